// The options of a path sum in a DVR, and the number of paths that they make.
import { numeric } from '@rholab/core';
import type { Tightener } from '@rholab/core';
import { MEBIBYTE, pow } from '@rholab/numerics';
import * as z from 'zod';
import type { Reaction } from '../model/reaction';
import type { DiscreteStates } from '../model/states';
import { fluxTimes } from '../running-rate';
import { levelsOf } from './dvr';
import { MOST_LEVELS } from './levels';

const between = (least: number, most: number): z.ZodType<number> =>
  numeric(z.int().min(least).max(most));

export const DVR_OPTIONS = {
  states: between(2, MOST_LEVELS)
    .optional()
    .describe(
      "A particle's number of states, M. If left out, those up to 10 k_B·T above the barrier.",
    ),
  slices: between(1, 64)
    .default(3)
    .describe('The slices N on each half of the contour of the flux.'),
  thermalSlices: between(1, 128)
    .optional()
    .describe('The slices of the partition functions; twice slices if left out.'),
  ends: z
    .enum(['dvr', 'point'])
    .default('dvr')
    .describe(
      "Next to a flux operator, a particle's path runs over the DVR, or stands at the surface, which is cheaper.",
    ),
  refine: between(1, 1000)
    .default(1)
    .describe('The flux is computed at this many times in each output interval.'),
  extrapolate: z
    .boolean()
    .default(false)
    .describe('Removes the error in 1/N², from the runs with N and N − 1 slices.'),
};

export type DvrOptions = z.infer<z.ZodObject<typeof DVR_OPTIONS>>;

export const TIGHTEN_DVR: Record<string, Tightener<DvrOptions>> = {
  states: (_, { states, gridPoints }) =>
    gridPoints !== undefined && Number(states) + 2 <= MOST_LEVELS ? Number(states) + 2 : undefined,
  slices: ({ slices }) => slices + 1,
  thermalSlices: ({ thermalSlices }) => thermalSlices && thermalSlices + 1,
  refine: ({ refine }) => 2 * refine,
};

export const pinStates = (
  options: object,
  { states, gridPoints }: Record<string, unknown>,
): Record<string, unknown> => (gridPoints === undefined ? { ...options } : { ...options, states });

/** Peak bytes, with the weights of this many contours held at once. */
export function dvrBytes(
  { system, times }: Reaction,
  { states = MOST_LEVELS, slices, thermalSlices = 0, refine }: DvrOptions,
  contours = 1,
): number {
  const values =
    (system.kind === 'states' ? system.reactant.length : states) *
    Math.max(2 * slices + 2, thermalSlices);
  return (
    (system.kind === 'particle' ? 24 * MEBIBYTE : 0) +
    32 * contours * values * values +
    256 * refine * times.length
  );
}

/** The sizes of one evaluation. */
export interface Resolution {
  readonly states: number;
  readonly slices: number;
  readonly thermalSlices: number;
}

export function resolutionOf(
  reaction: Reaction,
  {
    states,
    slices,
    thermalSlices = 2 * slices,
  }: Pick<DvrOptions, 'states' | 'slices' | 'thermalSlices'>,
): Resolution {
  const { system } = reaction;
  const count =
    system.kind === 'particle'
      ? (states ?? levelsOf(reaction, system).energies.length)
      : (system as DiscreteStates).reactant.length;
  // Without a bath, one slice is exact.
  return reaction.baths.length > 0
    ? { states: count, slices, thermalSlices }
    : { states: count, slices: 1, thermalSlices: 1 };
}

/** The paths of the flux at one time. Between two end points, only two of four pairs have a flux. */
export function fluxPaths(
  reaction: Reaction,
  { states, slices }: Resolution,
  { ends }: Pick<DvrOptions, 'ends'>,
): number {
  const atPoints = ends === 'point' && reaction.system.kind === 'particle';
  return atPoints ? 4 * pow(states, 2 * slices - 2) : pow(states, 2 * slices + 2);
}

export function pathCount(
  reaction: Reaction,
  resolution: Resolution,
  options: Pick<DvrOptions, 'ends' | 'refine'>,
): number {
  const { states, thermalSlices } = resolution;
  const each = fluxPaths(reaction, resolution, options);
  const times = fluxTimes(reaction.times, 1).length;
  return pow(states, thermalSlices) + (times > 0 ? each * (1 + options.refine * (times - 1)) : 0);
}

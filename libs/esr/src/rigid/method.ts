import type { Context, Method } from '@rholab/core';
import { errorFrom, warnOfPrecision } from '@rholab/gpu';
import { interleaved } from '@rholab/numerics';
import * as z from 'zod';
import { SCHNEIDER_1989 } from '../citations';
import { samplesOf } from '../cw/declare';
import { MOST_NODES, NODES_KNOB } from '../cw/experiment';
import { CONTOUR, modulationNodes, Readout } from '../cw/readout';
import type { CwSystem } from '../cw/system';
import { symmetryOf } from '../liouville/basis';
import { anisotropyOf, isStatic, leastWidth, tiltsOf } from '../model/scales';
import { nuclearStates } from '../model/species';
import type { Species } from '../model/species';
import { EQUATION } from '../truncation/declare';
import { tenth, tolerance } from '../truncation/options';
import { changeBetween, countKnob, settle } from '../truncation/settle';
import type { Knob, Measured, Settled } from '../truncation/settle';
import { powderSumOnGpu } from './gpu';
import { powderSum } from './powder';

/** Rings of orientations, fields of an exact sweep, points of the modulation, and tilts. */
type Grids = Readonly<Record<'rings' | 'fields' | 'nodes' | 'tilts', number>>;

const MOST_ORIENTATIONS = 3e6;
const MOST_COUNT = 2000;
/** On a GPU, the grids are refined no further than to this tolerance. */
const GPU_TOLERANCE = 1e-5;

/** `rounding` is relative to the peak. */
type Summed = Measured & { orientations: number; rounding: number };

const widthOf = (species: Species): number =>
  leastWidth(species) + CONTOUR * species.sites[0].relaxation.spread;

function firstRings(species: Species): number {
  const spread = Math.max(...species.sites.map((site) => anisotropyOf(site, species.field)));
  return 4 + Math.ceil(spread / (widthOf(species) + 2 * species.sites[0].relaxation.spread));
}

function orientationCount(species: Species, rings: number): number {
  const { stepK, isPlanar } = symmetryOf(species);
  return stepK === 0 ? (rings * rings) / 30 : (stepK === 2 && isPlanar ? 0.7 : 2.6) * rings * rings;
}

function converged(
  system: CwSystem,
  species: Species,
  tolerance: number,
  context: Context,
): Settled<Grids, Summed> {
  const { origin, modulation } = system;
  const { spread } = species.sites[0].relaxation;
  const isTilted =
    species.tilt === 'momd' && species.sites.some(({ relaxation }) => relaxation.tilted);
  const measure = ({ rings, fields, nodes, tilts }: Grids): Summed => {
    const readout = new Readout(system, spread, nodes, tolerance);
    const powder = {
      species,
      rings,
      tolerance,
      points: readout.points,
      tilts: tiltsOf(species, isTilted ? tilts : 1),
      sweep: origin === null ? undefined : { origin, fields },
    };
    if (!context.gpu) {
      const sums = powderSum(powder);
      return { ...readout.read(sums), orientations: sums.orientations, rounding: 0 };
    }
    const sums = powderSumOnGpu(powder, context.gpu, context);
    const [own, twin] = [readout.read(sums), readout.read(sums.twin)];
    return {
      ...own,
      orientations: sums.orientations,
      rounding: errorFrom(changeBetween(own, twin), 1),
    };
  };
  const knob = (name: keyof Grids, own = countKnob(name)): Knob<Grids> => ({
    name,
    raise: (grids) => ({ ...grids, [name]: own.raise(grids[name]) }),
  });
  const isCurved = origin !== null && !symmetryOf(species).isMirrored;
  const first = {
    rings: firstRings(species),
    fields: 2,
    nodes: modulationNodes(modulation, leastWidth(species), tolerance),
    tilts: 4,
  };
  return settle(first, measure(first), {
    knobs: [
      knob('rings'),
      ...(isCurved ? [knob('fields', { name: '', raise: (fields) => 3 * fields - 2 })] : []),
      ...(modulation && !spread ? [knob('nodes', NODES_KNOB)] : []),
      ...(isTilted ? [knob('tilts')] : []),
    ],
    tolerance: 0.9 * tolerance,
    evaluate: (grids) =>
      orientationCount(species, grids.rings) > MOST_ORIENTATIONS ||
      grids.nodes > MOST_NODES ||
      Math.max(grids.fields, grids.tilts) > MOST_COUNT
        ? null
        : measure(grids),
  });
}

export const rigidLimit: Method<CwSystem, { tolerance: number }> = {
  id: 'rigid-limit',
  title: 'Rigid-limit powder sum',
  description:
    'Ignores all motion and exchange, and adds the lines of every orientation on a grid that it refines to the tolerance.',
  version: 1,
  citations: [SCHNEIDER_1989],
  options: z.strictObject({ tolerance }),
  tighten: { tolerance: (options) => tenth(options.tolerance) },
  gpu: { refusal: () => null, tolerance: (_, options) => options.tolerance / 10 },
  equation: ({ species }) =>
    species.every(isStatic) ? EQUATION : { name: 'rigid limit', exact: false },
  memory: (system, options) =>
    Math.max(
      ...system.species.map((species) => samplesOf(system, species, options.tolerance).bytes),
    ) + 1e7,
  refusal({ species: all }) {
    if (all.some((species) => widthOf(species) === 0))
      return 'it needs a lorentzian or a gaussian width.';
    return all.some(
      (species) => orientationCount(species, 1.5 * firstRings(species)) > MOST_ORIENTATIONS,
    )
      ? `lines so narrow need over ${MOST_ORIENTATIONS} orientations.`
      : null;
  },
  seconds: (system, options) =>
    system.species.reduce((sum, species) => {
      const { points } = samplesOf(system, species, options.tolerance);
      const [rings, count] = [firstRings(species), nuclearStates(species.sites[0])];
      const line = (species.highField ? 1e-7 : 5e-6) + (system.origin === null ? 0 : 3e-9 * points);
      return (
        sum + 20 * orientationCount(species, rings) * count * count * line + 5e-7 * rings * points
      );
    }, 0),
  solve(system, options, context) {
    const parts = [0, 1].map(() => new Float64Array(2 * system.offsets.length));
    let [errorEstimate, orientations] = [0, 0];
    const aim = Math.max(options.tolerance, context.gpu ? GPU_TOLERANCE : 0);
    if (context.gpu) warnOfPrecision(context, options.tolerance, GPU_TOLERANCE);
    system.species.forEach((species, index) => {
      const { outcome, error: ofGrids } = converged(system, species, aim, context);
      const error = ofGrids + outcome.rounding;
      parts.forEach((part, k) =>
        interleaved.add(part, { re: species.weight, im: 0 }, outcome.parts[k]),
      );
      // The bins of the powder sum add a tenth of the tolerance.
      errorEstimate += species.weight * (error + aim / 10) * Math.max(...outcome.peaks);
      orientations += outcome.orientations;
      if (!(error <= aim)) {
        const message = `The powder sum's error is about ${error.toExponential(1)} of the peak. Widen the lines, or loosen the tolerance.`;
        context.warn({ code: 'not-converged', message });
      }
      if (!isStatic(species))
        context.warn({
          code: 'motion-ignored',
          message: 'The rigid limit ignores diffusion and exchange.',
        });
      context.progress((index + 1) / system.species.length);
    });
    return { ...system.dataset(parts), errorEstimate, statistics: { orientations } };
  },
};

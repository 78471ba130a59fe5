// Where the moments are cut off, how that is refined, and what it costs.
import { blockMapBytes, spectralRadius } from '@rholab/numerics';
import { integratorVectors } from '../heom/propagator';
import { propagationOf, stationaryVectors } from '../master/cost';
import { outputBytes } from '../outputs/readout';
import { DEFAULT_GRID, MOST_ORDER } from './options';
import type { MomentOptions } from './options';
import { gridPoints, ladder, position, quadrature } from './representations';
import type { Representation } from './representations';
import type { DampedMode, Structure } from './structure';

export type Resolution =
  { readonly order: number } | { readonly spacing: number; readonly extent: number };

const FIRST_ORDER = 3;
/** The states beside the integrators, with the complex copies that an operator multiplies. */
const STATE_VECTORS = 16;
/** For each element: its links on a mode, and the bytes of a link or of a matrix while they are built. */
const LINKS = 16;
const OBJECT_BYTES = 100;
/** Seconds for one multiply-add of an application, and the applications of a linear solve. */
const ENTRY_SECONDS = 4e-10;
const SOLVE_APPLICATIONS = 4000;

export const isFixed = ({ basis, order, spacing, extent }: MomentOptions): boolean =>
  (basis === 'fock' ? order : (spacing ?? extent)) !== undefined;

export const leastOrder = ({ modes }: Structure): number =>
  1 + Math.max(...modes.map(({ degree }) => degree));

export function firstResolution(structure: Structure, options: MomentOptions): Resolution {
  const { order = Math.max(FIRST_ORDER, leastOrder(structure)) } = options;
  const { spacing = DEFAULT_GRID.spacing, extent = DEFAULT_GRID.extent } = options;
  return options.basis === 'fock' ? { order } : { spacing, extent };
}

export const higherOrder = (order: number): number => order + Math.max(3, Math.round(order / 3));

/** A grid that only checks a fixed one is refined less, since its cost grows as spacing⁻³. */
export function finer(resolution: Resolution, onlyChecks: boolean): Resolution | undefined {
  if ('order' in resolution)
    return onlyChecks || resolution.order < MOST_ORDER / 4
      ? { order: higherOrder(resolution.order) }
      : undefined;
  const [closer, wider] = onlyChecks ? [0.8, 1.1] : [0.5, 1.25];
  return { spacing: closer * resolution.spacing, extent: wider * resolution.extent };
}

export function kindOf(
  { reducible }: DampedMode,
  { representation }: MomentOptions,
): 'quadrature' | 'ladder' {
  return representation !== 'auto' ? representation : reducible ? 'quadrature' : 'ladder';
}

/** The number of values of the second index. */
const widthOf = (mode: DampedMode, options: MomentOptions, order: number): number =>
  mode.reducible && kindOf(mode, options) === 'quadrature' ? mode.degree + 1 : order;

export function representationsOf(
  { modes }: Structure,
  options: MomentOptions,
  at: Resolution,
): Representation[] {
  return modes.map((mode) => {
    if (!('order' in at)) return position(mode, at.spacing, at.extent);
    return kindOf(mode, options) === 'ladder'
      ? ladder(mode, at.order)
      : quadrature(mode, at.order, widthOf(mode, options, at.order));
  });
}

export function countElements(
  { modes }: Structure,
  options: MomentOptions,
  at: Resolution,
): number {
  if (!('order' in at)) return gridPoints(at.spacing, at.extent);
  return modes.reduce((count, mode) => count * at.order * widthOf(mode, options, at.order), 1);
}

/** The multiply-adds on one element, for each of its entries. */
function workOf({ lindblad, modes, view }: Structure): number {
  const matrices = [
    ...lindblad.sandwiches.flatMap(({ left, right }) => [left, right]),
    ...modes.flatMap(({ forces }) =>
      forces.flatMap(({ real, imaginary }) => [real, real, imaginary, imaginary]),
    ),
  ];
  return matrices.reduce(
    (sum, each) => sum + (2 * (each?.entries ?? 0)) / view.target.dimension,
    4,
  );
}

export function bytesOf(structure: Structure, options: MomentOptions, at: Resolution): number {
  const { view, modes } = structure;
  const area = view.target.dimension * view.target.dimension;
  const elements = countElements(structure, options, at);
  const [size, links] = [elements * area, elements * LINKS * modes.length];
  // Evolution and steady state may each have their own equation.
  const equation =
    8 * size * integratorVectors(size) +
    blockMapBytes(area, 2 * modes.length, elements, links) +
    64 * area * workOf(structure);
  const states = 8 * size * (STATE_VECTORS + stationaryVectors(view, size));
  return 2 * equation + states + OBJECT_BYTES * (links + 10 * elements) + outputBytes(view);
}

/** Rough seconds on one core. */
export function secondsOf(structure: Structure, options: MomentOptions, at: Resolution): number {
  const { view, modes, lindblad } = structure;
  const elements = countElements(structure, options, at);
  const order = 'order' in at ? at.order : at.extent * at.extent + 7 / (at.spacing * at.spacing);
  const rate = modes.reduce(
    (sum, { decay, detuning, forces }) =>
      forces.reduce(
        (total, { real, imaginary }) =>
          total + 4 * Math.sqrt(order) * (real.normInfinity() + imaginary.normInfinity()),
        sum + order * (decay / 2 + Math.abs(detuning)),
      ),
    lindblad.channels.reduce((sum, { box }) => sum + spectralRadius(box), 0),
  );
  const solves =
    Number(Boolean(view.needs.steadyState) || view.startsSteady) +
    Number(Boolean(view.needs.resolvent));
  const applications = 100 + 4 * rate * propagationOf(view).span + SOLVE_APPLICATIONS * solves;
  const area = view.target.dimension * view.target.dimension;
  const each =
    2e-6 + elements * ENTRY_SECONDS * (area + 4) * (workOf(structure) + 8 * modes.length);
  return 0.01 + applications * each + 2e-5 * elements;
}

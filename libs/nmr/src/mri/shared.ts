// What the methods have in common: the options of the basis and the grid, and the checks of both.
import { differenceAt, InputError, positiveInteger } from '@rholab/core';
import type { Citation, Context, Dataset, Solution } from '@rholab/core';
import { maxAbs, productOf, spectralRadius, polyadicBounds } from '@rholab/numerics';
import * as z from 'zod';
import { widthOf } from './readings';
import { coarseGrid, gyrationsOf, largestOf, pointsNeeded } from './resolution';
import { scheduleOf } from './schedule';
import type { Schedule, Step } from './schedule';
import { spanOf } from './sequence/stages';
import { countStates, MOST_STATES } from './spin/space';
import type { BasisOptions } from './spin/space';
import type { MriSystem } from './system';

export const ALLAMI_2019: Citation = {
  key: 'Allami2019',
  authors: ['A. J. Allami', 'M. G. Concilio', 'P. Lally', 'I. Kuprov'],
  title: 'Quantum mechanical MRI simulations: Solving the matrix dimension problem',
  year: 2019,
  source: 'Sci. Adv.',
  volume: 5,
  page: 'eaaw8962',
};

export const DECLARED = {
  version: 1,
  citations: [ALLAMI_2019],
  equation: () => ({ name: 'Liouville equation with transport and kinetics', exact: true }),
};

export const BASIS_OPTIONS = {
  maxOrder: positiveInteger.optional().describe('Drops products of more spins than this.'),
  basis: z
    .enum(['complete', 'connected'])
    .default('complete')
    .describe('connected keeps only products of spins that couplings link among themselves.'),
};

export const TIGHTEN_BASIS = {
  maxOrder: ({ maxOrder }: BasisOptions, { isCut }: Record<string, unknown>): number | undefined =>
    isCut ? maxOrder && maxOrder + 1 : undefined,
};

export interface PointOptions extends BasisOptions {
  readonly points?: number[] | number;
  readonly checkGrid: boolean;
}

export const POINT_OPTIONS = {
  points: z
    .union([z.array(positiveInteger).max(3), positiveInteger], {
      error: 'a count, or one for each axis',
    })
    .optional()
    .describe('The cells along each axis. By default, enough for the gradients and the phantom.'),
  checkGrid: z.boolean().default(true).describe('Estimates the error from a run on a second grid.'),
  ...BASIS_OPTIONS,
};

export const TIGHTEN_POINTS = {
  points: (_: PointOptions, { points }: Record<string, unknown>): number[] | undefined =>
    Array.isArray(points) && points.length > 0
      ? points.map((count: number) => Math.ceil(1.5 * count))
      : undefined,
  ...TIGHTEN_BASIS,
};

export const pinPoints = (
  _: PointOptions,
  { points }: Record<string, unknown>,
): Record<string, unknown> => ({ points });

/** The grid of a run. `margin` is the factor over the Nyquist rule that the method needs. */
export function shapeOf(system: MriSystem, options: PointOptions, margin: number): number[] {
  const { points } = options;
  if (points === undefined) return pointsNeeded(system, scheduleOf(system, options), margin);
  if (!Array.isArray(points)) return system.size.map(() => points);
  if (points.length === system.size.length) return points;
  throw new InputError(`Found ${points.length} counts for ${system.size.length} axes.`, {
    path: ['options', 'points'],
    hint: 'Give one for each entry of sample.size.',
  });
}

/** The second grid is finer by this factor, or for more points than these, coarser. */
const SECOND_GRID = 1.25;
const FINER_UP_TO = 50_000;
/** A larger error than this share of the largest value draws a warning. */
const DOUBTFUL = 0.01;

export function secondShape(shape: readonly number[]): number[] {
  const factor = productOf(shape) <= FINER_UP_TO ? SECOND_GRID : 1 / SECOND_GRID;
  return shape.map((count) => Math.ceil(factor * count));
}

/** The bytes of the outputs, and of the superoperators with their restrictions. */
export function commonBytes(system: MriSystem, { space, scans }: Schedule): number {
  const entries = [...space.terms, ...space.kinetics].reduce(
    (sum, { matrix }) => sum + matrix.entries,
    0,
  );
  return 100 * widthOf(system) + 200 * entries + 1000 * space.size + 200 * scans.flat().length;
}

/** For a forecast: the entries of a step's spin generator, and about the angle through which it turns. */
export function effortOf(system: MriSystem): (step: Step) => { entries: number; angle: number } {
  const b0 = largestOf(system, system.b0);
  const known = new Map<unknown, Map<string, { entries: number; rate: number }>>();
  return ({ stage, active }) => {
    const { kind, isotope, nutation, sweep, gradient } = stage;
    const kinds = known.get(active) ?? new Map<string, { entries: number; rate: number }>();
    const key = [kind, isotope, nutation !== 0].join();
    known.set(active, kinds);
    if (!kinds.has(key)) {
      const local = active
        .terms(system, { ...stage, nutation: nutation && 1e-9, sweep: 0 })
        .map(({ field, matrix }) => ({ matrix: matrix.scaled(largestOf(system, field)) }));
      const rate = spectralRadius(
        polyadicBounds({ states: active.size, shape: [], local, spatial: [] }),
      );
      kinds.set(key, {
        entries: local.reduce((sum, { matrix }) => sum + matrix.entries, active.size),
        rate,
      });
    }
    const { entries, rate } = kinds.get(key)!;
    const field = gradient.reduce(
      (sum, g, axis) => sum + (Math.abs(g) * system.size[axis]) / 2,
      b0,
    );
    const zeeman = kind === 'evolve' ? field * maxAbs(gyrationsOf(active)) : 0;
    return {
      entries,
      angle: (rate + zeeman + 2 * Math.abs(nutation) + Math.abs(sweep)) * spanOf(stage),
    };
  };
}

function distance(a: Dataset, b: Dataset): number {
  const each = Object.entries(a.data).map(([name, variable]) =>
    maxAbs(variable.re.map((_, k) => differenceAt(variable, b.data[name], k))),
  );
  return maxAbs(each);
}

export const scaleOf = ({ data }: Dataset): number =>
  maxAbs(
    Object.entries(data).flatMap(([name, { re, im }]) =>
      name === 'time' ? [] : [maxAbs(re), maxAbs(im ?? [])],
    ),
  );

/** Adds the change that the next larger basis makes, if the options cut the basis. */
export function withBasisError(
  system: MriSystem,
  options: BasisOptions,
  context: Context,
  solution: Solution,
  solveIn: (schedule: Schedule) => Dataset,
): Solution {
  const { space, widest } = scheduleOf(system, options);
  const statistics = {
    states: space.size,
    activeStates: widest,
    isCut: space.isCut,
    ...solution.statistics,
  };
  if (!space.isCut) return { ...solution, statistics };
  const next = nextBasis(system, options);
  if (!next) {
    context.warn({
      code: 'basis-unchecked',
      message: 'The next larger basis is too large to run, so the error of this one is unknown.',
    });
    return { ...solution, errorEstimate: null, statistics };
  }
  const basisChange = distance(solution, solveIn(scheduleOf(system, next)));
  if (basisChange > DOUBTFUL * scaleOf(solution))
    context.warn({
      code: 'basis-not-converged',
      message: `The next larger basis changes the result by ${basisChange.toPrecision(2)}. Raise maxOrder, or use the complete basis.`,
    });
  const errorEstimate =
    solution.errorEstimate === null ? null : solution.errorEstimate + 2 * basisChange;
  return { ...solution, errorEstimate, statistics: { ...statistics, basisChange } };
}

function nextBasis(system: MriSystem, { maxOrder }: BasisOptions): BasisOptions | null {
  const next = { basis: 'complete', maxOrder: maxOrder && maxOrder + 1 } as const;
  return countStates(system, next.maxOrder) <= MOST_STATES / 8 ? next : null;
}

/** The most states of a stage in any basis that the run will use. */
export function widestOf(system: MriSystem, options: BasisOptions): number {
  const { space, widest } = scheduleOf(system, options);
  const next = space.isCut ? nextBasis(system, options) : null;
  return next ? scheduleOf(system, next).widest : widest;
}

/** Solves on the run's grid, and then checks the grid and the basis. */
export function solveOnGrids(
  system: MriSystem,
  options: PointOptions,
  margin: number,
  context: Context,
  solve: (
    schedule: Schedule,
    shape: readonly number[],
    progress: (fraction: number) => void,
  ) => Solution,
): Solution {
  const schedule = scheduleOf(system, options);
  const points = shapeOf(system, options, margin);
  const advised = pointsNeeded(system, schedule, margin);
  for (const warning of coarseGrid(system, schedule, points, advised)) context.warn(warning);
  const checks = options.checkGrid && points.length > 0;
  const solution = solve(schedule, points, (done) => context.progress(checks ? done / 2 : done));
  let errorEstimate = points.length > 0 ? null : solution.errorEstimate;
  if (checks) {
    const second = solve(schedule, secondShape(points), (done) => context.progress(0.5 + done / 2));
    // The slowest convergence, that of a sharp edge or a 3-point stencil, is of second order.
    const error = distance(solution, second) / (1 - 1 / (SECOND_GRID * SECOND_GRID));
    errorEstimate = error + (solution.errorEstimate ?? 0);
    const more = points.map((count, axis) => Math.max(2 * count, advised[axis])).join(', ');
    if (error > DOUBTFUL * scaleOf(solution) && error > 1e-9)
      context.warn({
        code: 'grid-not-converged',
        message: `A second grid puts the error at ${error.toPrecision(2)}. Try points: [${more}].`,
      });
  }
  const checked = { ...solution, errorEstimate, statistics: { points, ...solution.statistics } };
  return withBasisError(system, options, context, checked, (larger) =>
    solve(larger, points, () => undefined),
  );
}

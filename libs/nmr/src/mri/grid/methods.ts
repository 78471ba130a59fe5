// ∂ρ/∂t = Lρ on cell centres, where L is a sum of Kronecker products of spatial and spin factors.
// Allami, Concilio, Lally and Kuprov, Sci. Adv. 5, eaaw8962 (2019).
import { numeric } from '@rholab/core';
import type { Context, Method, Solution } from '@rholab/core';
import { MAX_SPARSE_ENTRIES, maxAbs, productOf, Workspace } from '@rholab/numerics';
import * as z from 'zod';
import { edgeWarnings, largestOf } from '../resolution';
import { scheduleOf } from '../schedule';
import type { Schedule } from '../schedule';
import { clockOf } from '../sequence/stages';
import {
  commonBytes,
  DECLARED,
  effortOf,
  pinPoints,
  POINT_OPTIONS,
  scaleOf,
  secondShape,
  shapeOf,
  solveOnGrids,
  TIGHTEN_POINTS,
  widestOf,
} from '../shared';
import type { PointOptions } from '../shared';
import { moves } from '../system';
import type { MriSystem } from '../system';
import { Mesh } from './mesh';
import { GridRun, KRYLOV_DIMENSION } from './propagate';
import type { Stencil } from './stencils';

interface GridOptions extends PointOptions {
  readonly stencil: Stencil;
  readonly tolerance: number;
  readonly integrator: 'faber' | 'arnoldi';
  readonly rf: 'rotating' | 'phase-grid';
  readonly phasePoints?: number;
}

/** How many times the Nyquist count a stencil needs. */
const MARGINS = { 3: 20, 5: 8, 7: 5, fourier: 1.25 };
/** Of an entry in the kernels' tables. */
const ENTRY_BYTES = 24;

const marginOf = (system: MriSystem, { stencil }: GridOptions): number =>
  MARGINS[system.species.some(moves) ? stencil : 'fourier'];

/** The phase grid holds every harmonic that links two coherence orders, with this many nodes. */
const exactPhasePoints = ({ space }: Schedule): number => 4 * maxAbs(space.orders.map(maxAbs)) + 1;

const phasePointsOf = (schedule: Schedule, options: GridOptions): number =>
  options.rf === 'rotating' ? 0 : (options.phasePoints ?? exactPhasePoints(schedule));

/** For the largest grid of a run: the complex numbers of the state, and the entries of a spatial row. */
function sizesOf(
  system: MriSystem,
  options: GridOptions,
): { shape: number[]; points: number; dimension: number; widths: number[] } {
  const own = shapeOf(system, options, marginOf(system, options));
  const shape = options.checkGrid
    ? secondShape(own).map((count, axis) => Math.max(count, own[axis]))
    : own;
  const points =
    productOf(shape) * Math.max(1, phasePointsOf(scheduleOf(system, options), options));
  const widths = system.species.some(moves)
    ? shape.map((count) => (options.stencil === 'fourier' ? count : options.stencil))
    : [];
  return { shape, points, dimension: points * widestOf(system, options), widths };
}

const hasChains = ({ species }: MriSystem): boolean =>
  species.some(
    ({ diffusion, velocity, tensor }) =>
      [diffusion, ...velocity].some(({ uniform }) => uniform === null) ||
      tensor.some((row, a) => row.some((entry, b) => entry && a !== b)),
  );

function openedEntries(system: MriSystem, options: GridOptions): number {
  const { points, dimension, widths } = sizesOf(system, options);
  const effort = effortOf(system);
  const spin = maxAbs(
    scheduleOf(system, options)
      .scans.flat()
      .map((step) => effort(step).entries),
  );
  const row = widths.reduce((a, b) => a + b, 0);
  return points * spin + dimension * (hasChains(system) ? (row * row) / 2 : row);
}

function memory(system: MriSystem, options: GridOptions): number {
  const { shape, points, dimension, widths } = sizesOf(system, options);
  const vectors =
    (options.integrator === 'faber' ? 4 : KRYLOV_DIMENSION + 3) + (hasChains(system) ? 2 : 0);
  const factors = widths.reduce((sum, width, axis) => sum + width * shape[axis], 0);
  const schedule = scheduleOf(system, options);
  const maps = 8 + 2 * schedule.space.terms.length + 5 * system.species.length;
  return (
    16 * vectors * dimension +
    8 * maps * points +
    (100 + 50 * system.species.length) * factors +
    commonBytes(system, schedule)
  );
}

function seconds(system: MriSystem, options: GridOptions): number {
  const { shape, points, widths } = sizesOf(system, options);
  const rates = system.species.map(({ diffusion, tensor, velocity }) =>
    shape.reduce((sum, count, axis) => {
      const k = (Math.PI * count) / system.size[axis];
      return (
        sum +
        k *
          (k * tensor[axis][axis] * largestOf(system, diffusion) +
            largestOf(system, velocity[axis]))
      );
    }, 0),
  );
  const row = widths.reduce((a, b) => a + b, 4) * (hasChains(system) ? 3 : 1);
  const effort = effortOf(system);
  let total = 0;
  for (const step of scheduleOf(system, options).scans.flat()) {
    const { entries, angle } = effort(step);
    const products = 15 + 1.3 * angle + (maxAbs(rates) * clockOf(step.stage)) / 8;
    total += 1e-3 + 1e-9 * products * points * (2 * entries + row * step.active.size);
  }
  return options.checkGrid ? 2 * total : total;
}

function solve(
  system: MriSystem,
  options: GridOptions,
  context: Context,
  opens: boolean,
): Solution {
  for (const warning of edgeWarnings(system)) context.warn(warning);
  const needed = exactPhasePoints(scheduleOf(system, options));
  const isPhaseCoarse = options.rf === 'phase-grid' && (options.phasePoints ?? needed) < needed;
  if (isPhaseCoarse)
    context.warn({
      code: 'coarse-phase-grid',
      message: `The coherence orders need ${needed} phasePoints. The error estimate leaves this out.`,
    });
  return solveOnGrids(
    system,
    options,
    marginOf(system, options),
    context,
    (schedule, shape, progress) =>
      Workspace.current.scoped(() => {
        const mesh = new Mesh(system, shape, options.stencil);
        const settings = { ...options, opens, phasePoints: phasePointsOf(schedule, options) };
        const { readings, counts, error } = new GridRun(system, schedule, mesh, settings).run(
          progress,
        );
        const dataset = readings.dataset();
        const initial = system.species.map(({ concentration }) => largestOf(system, concentration));
        return {
          ...dataset,
          errorEstimate: (error / system.scans.length) * Math.max(scaleOf(dataset), ...initial),
          statistics: {
            dimension: schedule.space.size * mesh.points,
            activeDimension: schedule.widest * mesh.points,
            applications: counts.applications,
            openedNonzeros: counts.opened,
            openedBytes: ENTRY_BYTES * counts.opened,
            unopenedNonzeros: counts.unopened,
            unopenedBytes: ENTRY_BYTES * counts.unopened,
          },
        };
      }),
  );
}

const SHARED = {
  ...DECLARED,
  options: z.strictObject({
    ...POINT_OPTIONS,
    stencil: numeric(z.literal([3, 5, 7, 'fourier']))
      .default(7)
      .describe('The points of a finite difference, or fourier.'),
    tolerance: numeric(z.number().min(1e-15).max(0.01))
      .default(1e-10)
      .describe("The error of a step, as a share of the state's norm."),
    integrator: z
      .enum(['faber', 'arnoldi'])
      .default('faber')
      .describe('How the exponential acts: by a polynomial series, or by Krylov steps.'),
    rf: z
      .enum(['rotating', 'phase-grid'])
      .default('rotating')
      .describe("Treats an offset in the pulse's frame, or with its phase as one more axis."),
    phasePoints: numeric(z.int().min(3).max(1000))
      .optional()
      .describe('The nodes of that axis. By default, enough to be exact.'),
  }),
  tighten: {
    ...TIGHTEN_POINTS,
    tolerance: ({ tolerance }) => (tolerance > 1e-13 ? tolerance / 100 : undefined),
    phasePoints: ({ rf, phasePoints }) =>
      rf === 'phase-grid' ? phasePoints && phasePoints + 4 : undefined,
  },
  pin: pinPoints,
  sizeAdvice: (system, options) =>
    `The state has ${widestOf(system, options)} spin states on ${shapeOf(system, options, marginOf(system, options)).join(' × ') || 1} points. Use a smaller sample, weaker gradients or maxOrder.`,
} satisfies Partial<Method<MriSystem, GridOptions>>;

export const mriPolyadic: Method<MriSystem, GridOptions> = {
  ...SHARED,
  id: 'mri-polyadic',
  title: 'Unopened Kronecker products',
  description:
    'Keeps the generator as a sum of Kronecker products, and applies it one axis at a time. It needs the memory of four to six state vectors.',
  memory,
  seconds,
  refusal: () => null,
  solve: (system, options, context) => solve(system, options, context, false),
};

export const mriSparse: Method<MriSystem, GridOptions> = {
  ...SHARED,
  id: 'mri-sparse',
  title: 'One sparse matrix',
  description:
    'Opens the Kronecker products of each stage into one sparse matrix. It gives the answer of mri-polyadic, in far more memory.',
  memory: (system, options) =>
    memory(system, options) + 5 * ENTRY_BYTES * openedEntries(system, options),
  seconds: (system, options) =>
    4 * seconds(system, options) +
    1e-7 * system.scans.flat().length * openedEntries(system, options),
  refusal: (system, options) =>
    openedEntries(system, options) > MAX_SPARSE_ENTRIES
      ? `the matrix would have more than ${MAX_SPARSE_ENTRIES} entries.`
      : null,
  solve: (system, options, context) => solve(system, options, context, true),
};

// The methods that follow one molecule at a time: at rest in a voxel, or on a random walk.
import {
  ensembleSize,
  positiveNumber,
  TIGHTEN_TRAJECTORIES,
  TRAJECTORY_OPTIONS,
} from '@rholab/core';
import type { Average, Context, Method } from '@rholab/core';
import { hypot, maxAbs, pow, productOf, runTask } from '@rholab/numerics';
import * as z from 'zod';
import { Readings, widthOf } from '../readings';
import { edgeWarnings, gyrationsOf, largestOf, longestScan } from '../resolution';
import { scheduleOf } from '../schedule';
import type { Schedule } from '../schedule';
import { hasGradient, spanOf } from '../sequence/stages';
import {
  BASIS_OPTIONS,
  commonBytes,
  DECLARED,
  effortOf,
  pinPoints,
  POINT_OPTIONS,
  scaleOf,
  shapeOf,
  solveOnGrids,
  TIGHTEN_BASIS,
  TIGHTEN_POINTS,
  withBasisError,
} from '../shared';
import type { PointOptions } from '../shared';
import type { BasisOptions } from '../spin/space';
import { moves } from '../system';
import type { MriSystem } from '../system';
import { recipeOf } from './follow';
import { KEPT_BYTES, MOST_DENSE } from './molecule';
import { VOXELS_AN_ITEM, voxelTask } from './voxels';
import { isHomogeneous, stepsOf, walkerSampler } from './walkers';

const VOXEL_MARGIN = 1.25;
/** The error that the automatic step aims at, as a share of the signal. */
const STEP_BIAS = 1e-3;

export function moleculeBytes(system: MriSystem, options: BasisOptions): number {
  const schedule = scheduleOf(system, options);
  const { widest, scans } = schedule;
  const dense = 16 * Math.min(widest, MOST_DENSE) * Math.min(widest, MOST_DENSE);
  return (
    2 * commonBytes(system, schedule) +
    10 * dense +
    Math.min(KEPT_BYTES, (dense + 2000) * scans.flat().length)
  );
}

/** The seconds for one molecule to pass through all scans. */
export function moleculeSeconds(system: MriSystem, { scans, space }: Schedule): number {
  const effort = effortOf(system);
  const varies = [system.b1, ...[...space.terms, ...space.kinetics].map(({ field }) => field)].some(
    ({ uniform }) => uniform === null,
  );
  return scans.flat().reduce((sum, step) => {
    const { stage, active } = step;
    const { entries, angle } = effort(step);
    const passes = Math.max(1, stage.samples);
    const isDense =
      !varies &&
      active.size <= MOST_DENSE &&
      !(stage.nutation && (hasGradient(stage) || system.b0.uniform === null));
    return (
      sum +
      3e-7 * passes +
      (isDense
        ? 2e-9 * passes * active.size * active.size
        : 5e-9 * entries * (10 * passes + 7 * angle))
    );
  }, 0);
}

export const mriVoxel: Method<MriSystem, PointOptions> = {
  ...DECLARED,
  id: 'mri-voxel',
  title: 'Independent voxels',
  description:
    'Propagates each voxel alone, to rounding, on all cores. Only the sum over the voxels has an error. Nothing may diffuse or flow.',
  options: z.strictObject(POINT_OPTIONS),
  tighten: TIGHTEN_POINTS,
  pin: pinPoints,
  tasks: [voxelTask.name],
  memory: moleculeBytes,
  refusal(system, options) {
    if (system.species.some(moves))
      return 'its voxels are independent, but a species diffuses or flows.';
    return productOf(shapeOf(system, options, VOXEL_MARGIN)) > 1e9
      ? 'it would need more than 1e9 voxels.'
      : null;
  },
  seconds: (system, options) =>
    (options.checkGrid ? 2.5 : 1) *
    productOf(shapeOf(system, options, VOXEL_MARGIN)) *
    moleculeSeconds(system, scheduleOf(system, options)),
  solve: (system, options, context) =>
    solveOnGrids(system, options, VOXEL_MARGIN, context, (schedule, shape, progress) => {
      const readings = new Readings(system);
      const { row: total } = readings;
      const items = {
        from: 0,
        to: Math.ceil(productOf(shape) / VOXELS_AN_ITEM) + 1,
        width: total.length,
      };
      runTask(voxelTask, { ...recipeOf(system, schedule), shape }, items, (item, row) => {
        for (let k = 0; k < row.length; k++) total[k] += row[k];
        progress((item + 1) / items.to);
      });
      const dataset = readings.dataset();
      return {
        ...dataset,
        errorEstimate: 1e-12 * scaleOf(dataset),
        statistics: { dimension: schedule.space.size * productOf(shape) },
      };
    }),
};

interface WalkerOptions extends BasisOptions {
  readonly trajectories: number;
  readonly targetStderr?: number;
  readonly step?: number;
}

/** A straight line between two places misses (γg)²D·dt²/12 of the rate of decay. Maps must be crossed slowly too. */
function standardStep(system: MriSystem, schedule: Schedule): number {
  const diffusion = maxAbs(
    system.species.map((one) => largestOf(system, one.diffusion) * maxAbs(one.tensor.flat())),
  );
  const speed = maxAbs(
    system.species.flatMap(({ velocity }) => velocity.map((part) => largestOf(system, part))),
  );
  const windings = schedule.scans.map((steps) =>
    steps.reduce((sum, { stage, active }) => {
      const rate = maxAbs(gyrationsOf(active)) * stage.gradient.reduce((a, b) => hypot(a, b), 0);
      return sum + rate * rate * spanOf(stage);
    }, 0),
  );
  const span = longestScan(system) || 1;
  const reach = Math.min(...system.size) / 20;
  const limits = [span, pow((12 * STEP_BIAS) / (diffusion * maxAbs(windings)), 0.5)];
  if (system.reflecting || !isHomogeneous(system, schedule))
    limits.push((reach * reach) / diffusion, reach / speed);
  if (!isHomogeneous(system, schedule))
    limits.push(span / 50, ...system.reactions.map(({ rate }) => 0.1 / largestOf(system, rate)));
  return Math.min(...limits);
}

function average(
  system: MriSystem,
  schedule: Schedule,
  options: WalkerOptions & { step: number },
  context: Context,
  role: 'signal' | 'bias' | 'basis',
): Average {
  const { trajectories, targetStderr, step } = options;
  const length = widthOf(system) / 2;
  return context.average({
    sampler: walkerSampler,
    setup: { ...recipeOf(system, schedule), step, isBias: role === 'bias' },
    width: 2 * length,
    count: trajectories,
    targetStderr,
    auxiliary: role !== 'signal',
    progress: role === 'signal' ? [0, 0.8] : [0.8, 1],
    summarise(moments) {
      const { re, im, stderr } = moments.variable([], 0, length, true);
      const readings = new Readings(system);
      readings.re.set(re);
      readings.im.set(im!);
      return readings.dataset(stderr);
    },
  });
}

export const mriMonteCarlo: Method<MriSystem, WalkerOptions> = {
  ...DECLARED,
  id: 'mri-monte-carlo',
  title: 'Random walkers',
  description:
    'Walkers diffuse, flow and react, each with its own spin state. It needs no grid, and measures the bias of its step by halving it along the same paths.',
  onRequest: true,
  tasks: [walkerSampler.name],
  options: z.strictObject({
    ...TRAJECTORY_OPTIONS,
    trajectories: ensembleSize(10_000, 'How many walkers to average; with targetStderr, the most.'),
    step: positiveNumber
      .optional()
      .describe('The longest step, in s. By default it aims at a bias of 0.1%.'),
    ...BASIS_OPTIONS,
  }),
  tighten: {
    ...TIGHTEN_TRAJECTORIES,
    ...TIGHTEN_BASIS,
    step: (_, { step }) => (step as number) / 2,
  },
  pin: (_, { step }) => ({ step }),
  memory: (system, options) => moleculeBytes(system, options) + 1e6 * system.species.length,
  refusal: ({ parameters }) =>
    parameters.probes.length > 0 ? 'walkers give no magnetization at a probe.' : null,
  seconds(system, options) {
    const schedule = scheduleOf(system, options);
    const [step, homogeneous] = [
      options.step ?? standardStep(system, schedule),
      isHomogeneous(system, schedule),
    ];
    const steps = schedule.scans
      .flat()
      .reduce(
        (sum, one) =>
          sum +
          Math.max(1, one.stage.samples) *
            (one.stage.kind === 'evolve' ? stepsOf(one, step, homogeneous) : 0),
        0,
      );
    return 1.4 * options.trajectories * (moleculeSeconds(system, schedule) + 2e-7 * steps);
  },
  solve(system, given, context) {
    for (const warning of edgeWarnings(system)) context.warn(warning);
    const schedule = scheduleOf(system, given);
    const options = { ...given, step: given.step ?? standardStep(system, schedule) };
    const { coords, data, statistics } = average(system, schedule, options, context, 'signal');
    const again = { step: options.step, ...schedule.basis, trajectories: statistics.samples };
    const few = { ...again, trajectories: Math.max(2, Math.ceil(statistics.samples / 8)) };
    const change = average(system, schedule, few, context, 'bias').data.signal;
    // The bias is of first order, so it is twice the change.
    const stepBias = 2 * maxAbs(change.re.map((re, k) => hypot(re, change.im![k])));
    const noise = statistics.largestStderr ?? Infinity;
    if (stepBias > 2 * noise + 6 * maxAbs(change.stderr ?? []) && stepBias > 1e-9)
      context.warn({
        code: 'step-bias',
        message: `The step biases the signal by about ${stepBias.toPrecision(2)}, which exceeds its noise. Shorten step.`,
      });
    const solution = {
      coords,
      data,
      errorEstimate: noise < Infinity ? stepBias + noise : null,
      statistics: { ...statistics, step: options.step, stepBias },
    };
    return withBasisError(system, given, context, solution, (larger) =>
      average(system, larger, again, context, 'basis'),
    );
  },
};

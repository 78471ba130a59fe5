// The N-slice path integral itself, with no sampling: Makri and Miller, J. Chem. Phys. 89, 2170 (1988),
// Eq. 3.1. Its distance from the exact answer is the error of the slicing alone.
import { numeric } from '@rholab/core';
import type { Context, Method, Solution } from '@rholab/core';
import { cAbs } from '@rholab/numerics';
import * as z from 'zod';
import { MAKRI_1988 } from '../citations';
import { isKernel, isPacket } from '../model/motion';
import type { KernelEnds, Motion, Packet } from '../model/motion';
import { pathRefusal } from '../model/propagation';
import type { Propagation } from '../model/propagation';
import { changeOf, datasetOf, rounded } from '../outputs';
import { kernelQuadrature } from './kernel-quadrature';
import {
  chooseGrid,
  firstGrid,
  MOST_AUTOMATIC_POINTS,
  splitOperator,
  splitOperatorTask,
} from './split-operator';

const GRID_TOLERANCE = 1e-7;
/** An error of the grid that draws a warning, and one of the slicing. */
const VISIBLE = 1e-3;
const COARSE = 0.02;
/** Doubling the slices removes 3/4 of an error of second order. The rest is a margin. */
const DOUBLING_FACTOR = 1.5;

interface Options {
  slices: number;
  points?: number;
}

function pointsOf({ motion, durations }: Propagation, { slices, points }: Options): number {
  return (
    points ??
    (isPacket(motion) ? firstGrid(motion, durations).points : slices === 2 ? 262144 : 2048)
  );
}

export const slicedQuadrature: Method<Propagation, Options> = {
  id: 'sliced-quadrature',
  title: 'The sliced path integral by quadrature',
  description:
    'The path integral of N slices with no sampling and no filter: split-operator steps for a packet, and a grid for a kernel of 2 or 3 slices.',
  version: 2,
  citations: [MAKRI_1988],
  options: z.strictObject({
    slices: numeric(z.int().min(1).max(1e7)).default(200).describe('The slices of each time.'),
    points: numeric(z.int().min(16).max(1e8).multipleOf(2))
      .optional()
      .describe(
        'An even number: the points of the grid, or for a kernel the most along each axis. Automatic if left out.',
      ),
  }),
  tighten: {
    slices: ({ slices }, { c }) => (c === undefined ? 2 * slices : undefined),
    points: (_, { points }) => 2 * Number(points),
  },
  tasks: [splitOperatorTask.name],
  equation: ({ motion }, { slices }) =>
    isPacket(motion)
      ? { name: 'Schrödinger equation', exact: true }
      : { name: `path integral of ${slices} slices`, exact: false },
  memory: (problem, options) =>
    (isPacket(problem.motion) ? 600 * pointsOf(problem, options) : 0) +
    problem.times.length * (32 * problem.positions.length + 500),
  sizeAdvice: () => 'Lower points, narrow the range, or give fewer times and positions.',
  refusal(problem, options) {
    if (isKernel(problem.motion)) {
      const isFew = options.slices === 2 || options.slices === 3;
      return isFew ? pathRefusal(problem) : 'a kernel takes 2 or 3 slices. Set slices.';
    }
    const needed = pointsOf(problem, options);
    return options.points || needed <= MOST_AUTOMATIC_POINTS
      ? null
      : `the packet needs ${needed} points or more over this range. Narrow the range, check the units, or set points.`;
  },
  seconds(problem, options) {
    const [points, count] = [pointsOf(problem, options), problem.times.length];
    if (isPacket(problem.motion)) return 1e-7 * points * options.slices * (3 * count + 20);
    return 8e-7 * count * points * (options.slices === 2 ? 1 : points);
  },
  solve: (problem, options, context) =>
    (isPacket(problem.motion) ? solvePacket : solveKernel)(problem, options, context),
};

function solvePacket(
  problem: Propagation,
  { slices, points }: Options,
  context: Context,
): Solution {
  const { motion, durations, positions } = problem;
  const slicing = { motion: motion as Motion<Packet>, durations, positions, slices };
  const { change, ...grid } = chooseGrid(slicing, GRID_TOLERANCE, points);
  const snapshots = splitOperator(slicing, grid, (done) => context.progress(done / 3));
  const doubled = splitOperator({ ...slicing, slices: 2 * slices }, grid, (done) =>
    context.progress((1 + 2 * done) / 3),
  );
  const errors = { grid: change, slicing: DOUBLING_FACTOR * changeOf(doubled, snapshots) };
  if (errors.grid > VISIBLE) {
    context.warn({
      code: 'not-converged',
      message: `A finer or wider grid moves the result by ${rounded(change)}. Raise points or slices, or widen the range.`,
    });
  }
  if (errors.slicing > COARSE) {
    context.warn({
      code: 'few-slices',
      message: `With ${slices} slices the error of the slicing is about ${rounded(errors.slicing)}. Raise slices.`,
    });
  }
  return {
    ...datasetOf(problem, snapshots),
    errorEstimate: errors.grid + errors.slicing + 1e-12,
    statistics: { ...grid, errors },
  };
}

function solveKernel(problem: Propagation, options: Options, context: Context): Solution {
  const { motion, durations, times } = problem;
  const points = pointsOf(problem, options);
  const values = Array.from(durations, (duration, k) => {
    context.progress(k / durations.length);
    return kernelQuadrature(motion as Motion<KernelEnds>, duration, options.slices, points);
  });
  const worst = values.findIndex((value) => !(value.change <= VISIBLE * cAbs(value)));
  if (worst >= 0) {
    context.warn({
      code: 'not-converged',
      message: `At t = ${rounded(times[worst], 4)} the grid cannot follow the integrand as c falls, and the kernel is uncertain by ${rounded(values[worst].change)}. Raise points above ${points}.`,
    });
  }
  return {
    ...datasetOf(problem, values),
    errorEstimate: values.reduce((most, { change }) => Math.max(most, change), 0),
    statistics: { points, c: values.map(({ c }) => c) },
  };
}

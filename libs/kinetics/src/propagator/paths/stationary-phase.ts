// The sliced path integral by stationary phase: the limit c → ∞ of Makri and Miller, J. Chem. Phys. 89, 2170
// (1988), Eq. 2.7. With many slices it is Van Vleck's kernel.
import { numeric } from '@rholab/core';
import type { Context, Method } from '@rholab/core';
import { cAbs, maxAbs } from '@rholab/numerics';
import * as z from 'zod';
import { MAKRI_1988 } from '../citations';
import { isKernel } from '../model/motion';
import type { KernelEnds, Motion } from '../model/motion';
import { isQuadratic } from '../model/potential';
import { pathRefusal } from '../model/propagation';
import type { Propagation } from '../model/propagation';
import { datasetOf, distance, rounded } from '../outputs';
import { DEFAULT_STARTS, stationaryPaths } from './stationary-paths';
import type { PathSearch } from './stationary-paths';

/** The strongest paths of each time are listed. */
const LISTED = 20;
/** The share of the kernel that the slicing may cost without a warning. */
const COARSE = 0.1;

interface Options {
  slices: number;
  starts: number;
}

export const stationaryPhase: Method<Propagation, Options> = {
  id: 'stationary-phase',
  title: 'Stationary phase',
  description:
    'Sums a kernel over the classical paths of the sliced action. It is exact for a quadratic potential, and misses tunnelling.',
  version: 1,
  citations: [MAKRI_1988],
  options: z.strictObject({
    slices: numeric(z.int().min(2).max(100_000)).default(10).describe('The slices of each time.'),
    starts: numeric(z.int().min(10).max(1e7))
      .default(DEFAULT_STARTS)
      .describe('The first steps that the search for paths tries, before it refines them.'),
  }),
  tighten: { slices: ({ slices }) => 2 * slices, starts: ({ starts }) => 2 * starts },
  equation: ({ motion }) =>
    isQuadratic(motion.potential)
      ? { name: 'Schrödinger equation', exact: true }
      : { name: 'semiclassical kernel', exact: false },
  memory: ({ times }, { slices, starts }) => 16 * slices * starts + 2000 * times.length,
  refusal: (problem) =>
    isKernel(problem.motion) ? pathRefusal(problem) : 'it takes a "kernel", and no packet.',
  seconds: ({ times }, { slices, starts }) => 3e-7 * times.length * starts * (slices + 10),
  solve(problem, { slices, starts }, context) {
    const motion = problem.motion as Motion<KernelEnds>;
    const warn = firstOfEachKind(context);
    const found = Array.from(problem.durations, (duration, k) => {
      context.progress(k / problem.times.length);
      const search = stationaryPaths(motion, duration, slices, starts);
      const slicing =
        1.5 * distance(search.sum, stationaryPaths(motion, duration, 2 * slices, starts).sum);
      for (const [code, text] of doubtsOf(search, slicing, motion))
        warn(code, `At t = ${rounded(problem.times[k], 4)} ${text}`);
      const strongest = search.paths
        .map(({ x, action, maslov, contribution }) => ({
          velocity: ((x[1] - x[0]) * slices) / problem.times[k],
          action,
          maslov,
          modulus: cAbs(contribution),
        }))
        .sort((a, b) => b.modulus - a.modulus);
      return {
        ...search.sum,
        slicing,
        count: strongest.length,
        listed: strongest.slice(0, LISTED),
      };
    });
    return {
      ...datasetOf(problem, found),
      errorEstimate: maxAbs(found.map((value) => value.slicing + 1e-12 * cAbs(value))),
      statistics: {
        pathCounts: found.map(({ count }) => count),
        paths: found.map(({ listed }) => listed),
      },
    };
  },
};

function* doubtsOf(
  { paths, sum, isCut, isComplete }: PathSearch,
  slicing: number,
  { potential }: Motion,
): Generator<[code: string, text: string]> {
  if (paths.length === 0)
    yield [
      'no-paths',
      'no classical path joins the two points, so this kernel is 0. The true one is not.',
    ];
  if (paths.some(({ isNearCaustic }) => isNearCaustic) && !isQuadratic(potential))
    yield ['caustic', 'a path is near a caustic, where stationary phase fails. Use filinov-mc.'];
  if (isCut)
    yield [
      'paths-left-out',
      'further classical paths leave the range, and are left out. The kernel depends on the range.',
    ];
  if (!isComplete) yield ['not-converged', 'the search for paths was cut short. Raise starts.'];
  if (slicing > COARSE * cAbs(sum))
    yield ['few-slices', `the error of the slicing is about ${rounded(slicing)}. Raise slices.`];
}

function firstOfEachKind(context: Context): (code: string, message: string) => void {
  const seen = new Set<string>();
  return (code, message) => {
    if (!seen.has(code)) context.warn({ code, message });
    seen.add(code);
  };
}

// The methods that need no grid.
import { numeric } from '@rholab/core';
import type { Context, Equation, Method, Solution } from '@rholab/core';
import { fallbackWarning } from '@rholab/gpu';
import { maxAbs } from '@rholab/numerics';
import * as z from 'zod';
import { SUTURINA_2016 } from '../citations';
import { termsUpTo } from '../harmonics';
import { isIsotropic, isPoint, radiusOf, sphericalGaussian } from '../source';
import { distanceOf } from '../tensor';
import { answer, solvesOf } from './answer';
import type { Solver } from './answer';
import { exactShifts, shiftTask } from './exact';
import { copiesOf, GPU_ACCURACY, shiftsOnGpu } from './gpu';
import { harmonicSolver, samplingOf } from './harmonic';
import { multipoleSolver } from './multipole';
import { CONTACT, nameOf, nucleusWithin } from './system';
import type { PcsSystem } from './system';

export const DISTRIBUTED: Equation = { name: 'dipolar shift of a density', exact: true };
const MOST_RANK = 60;
const MOST_GPU_TERMS = 1e6;
/** A Gaussian's bounding sphere, in deviations. There its shift is within 1% of a point's. */
const BOUNDING = 4;
/** A larger error, as a share of the largest shift, draws a warning. */
const DOUBTFUL = 0.02;

export const outputBytes = ({ points }: PcsSystem): number => 48 * points.length + 1e7;
const COMMON = {
  version: 1,
  citations: [SUTURINA_2016],
  equation: (): Equation => DISTRIBUTED,
  memory: outputBytes,
};
const countOf = (system: PcsSystem): number => (solvesOf(system) * system.points.length) / 3;

export function warnOfError(solution: Solution, context: Context, advice: string): Solution {
  const { pcs, field, shiftTensor } = solution.data;
  const size = Math.max(...[pcs, field, shiftTensor].map((variable) => maxAbs(variable?.re ?? [])));
  const error = solution.errorEstimate ?? 0;
  if (error > DOUBTFUL * size && error > 1e-9)
    context.warn({
      code: 'not-converged',
      message: `The shifts may be off by ${error.toPrecision(2)} ppm, and the largest is ${size.toPrecision(2)}. ${advice}`,
    });
  return solution;
}

export const exactSolver: Solver = (sources) => (chi, points) => {
  const values = exactShifts({ sources, chi, points });
  return { values, error: 1e-12 * maxAbs(values) };
};

export const pcsExact: Method<PcsSystem, object> = {
  ...COMMON,
  id: 'pcs-exact',
  title: 'Exact shifts of Gaussians',
  description:
    'Points and isotropic Gaussians in closed form, and other Gaussians by one adaptive quadrature.',
  options: z.strictObject({}),
  tighten: {},
  tasks: [shiftTask.name],
  gpu: {
    refusal: ({ sources }) =>
      sources.reduce((sum, source) => sum + copiesOf(source), 0) > MOST_GPU_TERMS
        ? 'its Gaussians are too many, or too flat, to be summed as isotropic ones.'
        : null,
    tolerance: () => 10 * GPU_ACCURACY,
  },
  refusal: ({ sources }) =>
    sources.some(({ cube }) => cube) ? 'a cube has no exact shift.' : null,
  seconds: (system) =>
    (countOf(system) / system.groups.length) *
    system.sources.reduce((sum, source) => sum + (isIsotropic(source) ? 3e-8 : 1e-5), 0),
  solve(system, _, context) {
    const { gpu } = context;
    if (!gpu) return answer(system, exactSolver);
    return answer(system, (sources) => (chi, points) => {
      const shifts = gpu.offload(() => () => shiftsOnGpu({ sources, chi, points }));
      if (shifts.fallback) context.warn(fallbackWarning(shifts.fallback));
      return shifts;
    });
  },
};

function centreRefusal(system: PcsSystem): string | null {
  const at = nucleusWithin(system.nuclei, system.centroid, CONTACT);
  return at < 0
    ? null
    : `${nameOf(system, at)} lies at the centroid, where a multipole is infinite.`;
}

function warnOfInside(system: PcsSystem, context: Context): void {
  const { sources, centroid, points } = system;
  const radius = radiusOf(sources, centroid, BOUNDING);
  const inside = Array.from({ length: points.length / 3 }, (_, k) => k).filter(
    (k) => distanceOf(points, k, centroid) < radius - CONTACT,
  );
  if (inside.length > 0)
    context.warn({
      code: 'inside-density',
      message: `The density reaches ${radius.toPrecision(3)} Å from its centroid, and the series holds only beyond that. ${inside.length} of ${points.length / 3} positions lie within, the first being ${nameOf(system, inside[0])}. Use pcs-exact, pcs-harmonic or a grid.`,
    });
}

export const pcsPoint: Method<PcsSystem, object> = {
  ...COMMON,
  id: 'pcs-point',
  title: 'Point centre',
  description:
    'Puts the whole density at its centroid, with the mean tensor. Its error is the term of rank 2.',
  options: z.strictObject({}),
  tighten: {},
  equation: ({ sources }) =>
    sources.length === 1 && isPoint(sources[0])
      ? DISTRIBUTED
      : { name: 'point dipole', exact: false },
  refusal: centreRefusal,
  seconds: (system) => 1e-6 * countOf(system),
  solve(system, _, context) {
    warnOfInside(system, context);
    const chi = new Float64Array(9);
    for (const group of system.groups)
      for (const { weight } of group.sources)
        group.chi.forEach((value, k) => (chi[k] += weight * value));
    const sources = [sphericalGaussian([...system.centroid], 0)];
    const { errorEstimate } = answer(system, multipoleSolver(system.centroid, 0));
    return { ...answer(system, exactSolver, [{ chi, sources }]), errorEstimate };
  },
};

const rankOptions = (least: number, usual: number): z.ZodObject =>
  z.strictObject({
    rank: numeric(z.int().min(least).max(MOST_RANK))
      .default(usual)
      .describe('The highest spherical rank of the density.'),
  });
const TIGHTEN_RANK = {
  rank: ({ rank }: { rank: number }): number | undefined =>
    rank < MOST_RANK ? Math.min(MOST_RANK, rank + 2 * Math.ceil((rank + 1) / 6)) : undefined,
};

export const pcsMultipole: Method<PcsSystem, { rank: number }> = {
  ...COMMON,
  id: 'pcs-multipole',
  title: 'Multipole series',
  description:
    'Sums the fields of the moments of the density. It holds outside the bounding sphere.',
  options: rankOptions(0, 4),
  tighten: TIGHTEN_RANK,
  refusal: centreRefusal,
  seconds: (system, { rank }) => 2e-8 * countOf(system) * termsUpTo(rank + 2),
  solve(system, { rank }, context) {
    warnOfInside(system, context);
    return warnOfError(
      answer(system, multipoleSolver(system.centroid, rank)),
      context,
      'Raise the rank, if the nuclei lie outside the density.',
    );
  },
};

export const pcsHarmonic: Method<PcsSystem, { rank: number }> = {
  ...COMMON,
  id: 'pcs-harmonic',
  title: 'Spherical harmonic expansion',
  description:
    'Expands the density in spherical harmonics on shells. It holds inside the density too.',
  options: rankOptions(2, 12),
  tighten: TIGHTEN_RANK,
  memory: (system, { rank }) =>
    outputBytes(system) +
    48 * samplingOf(system.sources, system.centroid, rank).shells * termsUpTo(rank + 2),
  refusal({ sources, centroid }, { rank }) {
    const { shells, rings } = samplingOf(sources, centroid, rank);
    return shells * rings * rings < 1e9
      ? null
      : 'a source is too narrow for its distance from the centroid.';
  },
  seconds(system, { rank }) {
    const { shells, rings } = samplingOf(system.sources, system.centroid, rank);
    const sampled =
      2 *
      shells *
      rings *
      rings *
      system.sources.reduce((sum, { cube }) => sum + (cube ? 5e-7 : 1e-7), 0);
    return sampled + 5e-8 * countOf(system) * termsUpTo(rank + 2);
  },
  solve: (system, { rank }, context) =>
    warnOfError(answer(system, harmonicSolver(system.centroid, rank)), context, 'Raise the rank.'),
};

// The exact two-electron state as a mean of determinants, whose orbitals feel a common noise in place
// of their repulsion. sampler.ts holds the equation of one.
import {
  ADAPTIVE_PATH_OPTIONS,
  numeric,
  pathCount,
  PathEnsemble,
  positiveInteger,
  TIGHTEN_ADAPTIVE_PATHS,
  WILKIE_2005,
} from '@rholab/core';
import type { Context, Method } from '@rholab/core';
import { complex, hermitianEigensystem, Matrix, multiply, SparseMatrix } from '@rholab/numerics';
import * as z from 'zod';
import { pairCount, pairsOf } from './integrals';
import type { Integrals } from './integrals';
import type { TwoElectrons } from './model';
import { datasetOf, memoryOf, rowWidth, SCHROEDINGER } from './outputs';
import { hartreeSampler } from './sampler';

/** Terms weaker than this share of the strongest are left out. */
const WEAKEST = 1e-10;
/** From this standard error on, the autocorrelation is mostly noise. */
const NOISY = 0.1;

const options = z.strictObject({
  ...ADAPTIVE_PATH_OPTIONS,
  terms: positiveInteger
    .optional()
    .describe(
      `How many of the strongest terms of the repulsion to keep; all above ${WEAKEST} of the strongest if left out.`,
    ),
  minOverlap: numeric(z.number().min(0.01).max(0.9))
    .default(0.3)
    .describe('The orbitals are mixed anew when the real part of their overlap falls below this.'),
});

/** The repulsion as Σ ω·O⊗O with symmetric O of Frobenius norm 1, by falling |ω|. */
function factorise({ orbitals, twoBody }: Integrals): { omega: number; operator(): Matrix }[] {
  const pairs = pairsOf(orbitals);
  const size = pairs.length;
  const scales = pairs.map(([i, j]) => (i === j ? 1 : Math.SQRT2));
  const scaled = twoBody.re.map(
    (value, at) => value * scales[at % size] * scales[Math.floor(at / size)],
  );
  const { values, vectors } = hermitianEigensystem(new Matrix(size, size, scaled));
  return Array.from(values, (omega, s) => ({
    omega,
    operator(): Matrix {
      const matrix = new Matrix(orbitals, orbitals);
      pairs.forEach(([i, j], p) => {
        matrix.re[i * orbitals + j] = matrix.re[j * orbitals + i] =
          vectors.re[p * size + s] / scales[p];
      });
      return matrix;
    },
  })).sort((a, b) => Math.abs(b.omega) - Math.abs(a.omega));
}

const onBothSpins = (matrix: Matrix): SparseMatrix =>
  SparseMatrix.identity(2).kronecker(SparseMatrix.fromDense(matrix));

function warnOfNoise(times: Float64Array, stderr: ArrayLike<number>, context: Context): void {
  const first = times.find((_, k) => stderr[k] > NOISY);
  if (first === undefined) return;
  context.warn({
    code: 'not-converged',
    message: `From t = ${first.toPrecision(3)} the standard error of the autocorrelation passes ${NOISY}. The variance grows exponentially in time, so shorten the times, or use full-ci.`,
  });
}

export const stochasticHartree: Method<TwoElectrons, z.output<typeof options>> = {
  id: 'stochastic-hartree',
  title: 'Stochastic Hartree products',
  description:
    'Averages determinants whose orbitals follow stochastic one-electron equations, by adaptive Runge–Kutta steps. The mean is exact, and its variance grows exponentially in time.',
  version: 1,
  citations: [WILKIE_2005],
  options,
  tighten: {
    ...TIGHTEN_ADAPTIVE_PATHS,
    terms: ({ terms }, statistics) => (terms === statistics.terms ? terms! + 1 : undefined),
  },
  onRequest: true,
  tasks: [hartreeSampler.name],
  equation: () => SCHROEDINGER,
  memory: (system, given) =>
    3 * memoryOf(system) +
    32 * rowWidth(system) * Math.min(given.keepTrajectories, pathCount(given)),
  refusal: () => null,
  seconds({ orbitals, times, span }, given) {
    const terms = Math.min(pairCount(orbitals), given.terms ?? Infinity);
    const stage = terms * (1e-7 + 4e-9 * orbitals * orbitals);
    return pathCount(given) * (times.length + span / (given.step ?? 0.05)) * 20 * stage;
  },
  solve(system, given, context) {
    const { integrals, initial, determinant, times, energies, span } = system;
    const all = factorise(integrals);
    const strongest = Math.abs(all[0].omega);
    const kept = all
      .filter(({ omega }) => Math.abs(omega) > WEAKEST * strongest)
      .slice(0, given.terms);
    const dropped = all.slice(kept.length).map(({ omega }) => omega);
    const operators = kept.map((term) => term.operator());
    const effective = integrals.oneBody.clone();
    operators.forEach((each, s) => effective.add(multiply(each, each), -kept[s].omega / 2));
    const sumOfSizes = (list: number[]): number => list.reduce((sum, x) => sum + Math.abs(x), 0);
    const strengths = kept.map(({ omega }) => omega);
    const paths = new PathEnsemble(
      {
        sampler: hartreeSampler,
        model: {
          drift: onBothSpins(effective).scaled(complex(0, -1)),
          operators: operators.map(onBothSpins),
          strengths: Float64Array.from(strengths),
          constant: integrals.constant,
          initial,
          determinant,
          minOverlap: given.minOverlap,
          times,
          energies,
        },
        channels: kept.length,
        width: rowWidth(system),
        stops: times,
        step: Math.min(0.5 / integrals.oneBody.normInfinity(), 0.1 / sumOfSizes(strengths)),
        pieces: [],
        kept: ['autocorrelation'],
        summarise: (moments) => datasetOf(system, (...place) => moments.variable(...place)),
      },
      given,
      context,
    );
    const { coords, data, errorEstimate, statistics } = paths.solve();
    warnOfNoise(times, data.autocorrelation.stderr ?? [], context);
    // ‖O⊗O‖ ≤ 1, so the dropped terms turn the state by at most this.
    const turn = span * sumOfSizes(dropped);
    const truncation = turn * Math.max(1, energies.length > 0 ? span / (2 * Math.PI) : 0);
    if (truncation > Math.max(1e-6, (statistics.largestStderr as number | null) ?? 0)) {
      context.warn({
        code: 'not-converged',
        message: `The ${dropped.length} dropped terms of the repulsion may change the result by up to ${truncation.toPrecision(2)}. Raise terms.`,
      });
    }
    return {
      coords,
      data,
      errorEstimate: errorEstimate! + truncation,
      statistics: { ...statistics, terms: kept.length, strengths, droppedStrengths: dropped },
    };
  },
};

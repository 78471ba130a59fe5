// Interacting pseudomodes: C(t) = gᵀ·e^(−Zt)·g with Z = iW + diag(κ)/2, W real symmetric and κ > 0. These
// are damped oscillators, so S = 2 Re gᵀ(Z − iω)⁻¹g is never negative.
// Medina, García-Vidal, Fernández-Domínguez and Feist, Phys. Rev. Lett. 126, 093601 (2021).
import {
  cDiv,
  cMul,
  complex,
  cScale,
  exp,
  generalEigensystem,
  leastSquares,
  log,
  Matrix,
  maxAbs,
  multiply,
  solveLeastSquares,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { noiseOf } from './exponentials';
import type { Exponential } from './exponentials';
import type { FrequencySamples } from './frequency-samples';

/** The unknowns grow as the square of the terms. */
export const MOST_PSEUDOMODE_TERMS = 24;
/** One sample in this many is fitted. */
const STRIDE = 5;
const ITERATIONS = 200;

/** With `count`/2 modes. The unknowns are g, ln κ and the upper triangle of W. */
export function pseudomodes(samples: FrequencySamples, count: number): Exponential[] {
  const modes = Math.floor(count / 2);
  const peak = maxAbs(samples.values);
  if (peak === 0) return [];
  // The fit is done in units in which the cutoff and the peak are 1.
  const unit = samples.bath.cutoff;
  const omegas = samples.omegas.filter((_, k) => k % STRIDE === 0).map((omega) => omega / unit);
  const values = samples.values.filter((_, k) => k % STRIDE === 0).map((value) => value / peak);
  const pairs = Array.from({ length: modes }, (_, i) =>
    Array.from({ length: modes - i }, (_, k) => [i, i + k]),
  ).flat();

  /** Z = V·diag(rates)·V⁻¹, and V⁻¹g. */
  const diagonalise = (x: Float64Array): { rates: Complex[]; vectors: Matrix; parts: Matrix } => {
    const z = Matrix.diagonal(x.subarray(modes, 2 * modes).map((value) => exp(value) / 2));
    const w = z.imaginary();
    pairs.forEach(([i, j], k) => (w[i * modes + j] = w[j * modes + i] = x[2 * modes + k]));
    const { values: rates, vectors } = generalEigensystem(z);
    const parts = solveLeastSquares(vectors, new Matrix(modes, 1, x.slice(0, modes)));
    return { rates, vectors, parts };
  };
  const termsOf = (x: Float64Array): Exponential[] => {
    const { rates, vectors, parts } = diagonalise(x);
    const left = multiply(new Matrix(1, modes, x.slice(0, modes)), vectors);
    return rates.map((rate, k) => ({ amplitude: cMul(left.get(0, k), parts.get(k, 0)), rate }));
  };
  // With r = (Z − iω)⁻¹g, dS = 2 Re(2·rᵀdg − rᵀ·dZ·r).
  const jacobian = (x: Float64Array): Float64Array[] => {
    const { rates, vectors, parts } = diagonalise(x);
    const resolved = Matrix.from(modes, omegas.length, (k, n) =>
      cDiv(parts.get(k, 0), complex(rates[k].re, rates[k].im - omegas[n])),
    );
    const r = multiply(vectors, resolved);
    const column = (f: (n: number) => number): Float64Array => omegas.map((_, n) => f(n));
    const product = (i: number, j: number, n: number): Complex => cMul(r.get(i, n), r.get(j, n));
    return [
      ...rates.map((_, i) => column((n) => 4 * r.get(i, n).re)),
      ...rates.map((_, i) => column((n) => -exp(x[modes + i]) * product(i, i, n).re)),
      ...pairs.map(([i, j]) => column((n) => (i === j ? 2 : 4) * product(i, j, n).im)),
    ];
  };

  const { area, edges } = quantiles(omegas, values, 2 * modes);
  const start = [
    ...Array.from({ length: modes }, () => Math.sqrt(area / (2 * Math.PI * modes))),
    ...Array.from({ length: modes }, (_, i) => log(edges[2 * i + 2] - edges[2 * i])),
    ...pairs.map(([i, j]) => (i === j ? edges[2 * i + 1] : 0)),
  ];
  const reach = (4 * samples.highest) / unit;
  const bound = (most: number, mostLog: number): number[] =>
    start.map((_, k) => (k >= modes && k < 2 * modes ? mostLog : most));
  const { x } = leastSquares(
    {
      start,
      lower: bound(-reach, log(1e-9)),
      upper: bound(reach, log(reach)),
      jacobian,
      maxIterations: ITERATIONS,
    },
    (trial) => {
      const terms = termsOf(trial);
      return omegas.map((omega, n) => noiseOf(terms, omega) - values[n]);
    },
  );
  return termsOf(x).map(({ amplitude, rate }) => ({
    amplitude: cScale(amplitude, peak * unit),
    rate: cScale(rate, unit),
  }));
}

/** The area under y, and the edges of `count` shares of it that are equal but for the far tails. */
function quantiles(
  x: Float64Array,
  y: Float64Array,
  count: number,
): { area: number; edges: number[] } {
  const sums = new Float64Array(x.length);
  for (let n = 1; n < x.length; n++)
    sums[n] = sums[n - 1] + ((y[n] + y[n - 1]) * (x[n] - x[n - 1])) / 2;
  const area = sums[x.length - 1];
  const edges = Array.from({ length: count + 1 }, (_, k) => {
    const wanted = area * (0.02 + (0.96 * k) / count);
    const n = sums.findIndex((sum) => sum >= wanted);
    return x[n] - ((x[n] - x[n - 1]) * (sums[n] - wanted)) / (sums[n] - sums[n - 1]);
  });
  return { area, edges };
}

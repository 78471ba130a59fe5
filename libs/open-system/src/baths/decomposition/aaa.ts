// A rational fit of S(ω) in barycentric form, whose poles below the real axis are the exponentials.
// Nakatsukasa, Sète and Trefethen, SIAM J. Sci. Comput. 40, A1494 (2018).
import {
  cAbs,
  cAdd,
  cDiv,
  complex,
  cSub,
  generalEigenvalues,
  LinearLeastSquares,
  Matrix,
  maxAbs,
  svd,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { noiseOf, upperRates } from './exponentials';
import type { Exponential } from './exponentials';
import type { FrequencySamples } from './frequency-samples';

/** A fit that misses by less than this share of the peak takes no more support points. */
const ROUNDING = 1e-13;
const NEWTON_STEPS = 3;

/** With `count` poles, conjugates included, at most. */
export function aaa({ omegas, values }: FrequencySamples, count: number): Exponential[] {
  const { support, weights } = barycentricFit(omegas, values, count + 1);
  const points = support.map((k) => omegas[k]);
  const rates = upperRates(polesOf(points, weights))
    .filter(({ im }) => im > 0)
    .map(({ re, im }) => complex(im, re));
  // Poles on the real axis are gone, so the residues of the others are fitted afresh.
  const columns = rates.flatMap((rate) =>
    [complex(1), complex(0, 1)].map((amplitude) =>
      omegas.map((omega) => noiseOf([{ amplitude, rate }], omega)),
    ),
  );
  const parts = new LinearLeastSquares(columns).solve(values);
  return rates.map((rate, k) => ({ amplitude: complex(parts[2 * k], parts[2 * k + 1]), rate }));
}

/** Each support point is the sample that the fit so far misses most. */
function barycentricFit(
  x: Float64Array,
  y: Float64Array,
  most: number,
): { support: number[]; weights: Float64Array } {
  const mean = y.reduce((a, b) => a + b) / y.length;
  const support: number[] = [];
  let misses = y.map((value) => Math.abs(value - mean));
  let weights: Float64Array = new Float64Array(0);
  while (support.length < most && maxAbs(misses) > ROUNDING * maxAbs(y)) {
    support.push(misses.indexOf(maxAbs(misses)));
    const taken = new Set(support);
    const loewner = support.map((j) =>
      y.map((value, i) => (taken.has(i) ? 0 : (value - y[j]) / (x[i] - x[j]))),
    );
    // Columns of one size keep the small weights accurate.
    const sizes = loewner.map((column) => maxAbs(column) || 1);
    const { vh } = svd(Matrix.from(x.length, support.length, (i, k) => loewner[k][i] / sizes[k]));
    const found = vh.re.slice(-support.length).map((weight, k) => weight / sizes[k]);
    misses = y.map((_, i) => {
      let [above, below] = [0, 0];
      for (let k = 0; k < found.length; k++) {
        above += found[k] * loewner[k][i];
        below += found[k] / (x[i] - x[support[k]]);
      }
      return Math.abs(above / below) || 0;
    });
    weights = found;
  }
  return { support, weights };
}

/** The zeros of Σ weight/(z − point): eigenvalues of a diagonal matrix plus one of rank 1, then polished. */
function polesOf(points: readonly number[], weights: Float64Array): Complex[] {
  const size = points.length - 1;
  if (size < 1) return [];
  const total = weights.reduce((a, b) => a + b) || Number.EPSILON * maxAbs(weights);
  const matrix = Matrix.from(
    size,
    size,
    (i, j) => (i === j ? points[i] : 0) - (weights[i] * (points[i] - points[size])) / total,
  );
  return generalEigenvalues(matrix).map((pole) => {
    for (let step = 0; step < NEWTON_STEPS; step++) {
      let [value, slope] = [complex(0), complex(0)];
      points.forEach((point, k) => {
        const distance = complex(pole.re - point, pole.im);
        const term = cDiv(complex(weights[k]), distance);
        [value, slope] = [cAdd(value, term), cSub(slope, cDiv(term, distance))];
      });
      const change = cDiv(value, slope);
      if (cAbs(change) < 0.01 * cAbs(pole)) pole = cSub(pole, change);
    }
    return pole;
  });
}

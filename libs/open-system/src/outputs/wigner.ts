// W(x, p) = (1/π)∫ρ(x + y, x − y)·e^(−2ipy) dy. Turned by 45°, a product of oscillator states is
//
//   ψₘ(x + y)·ψₙ(x − y) = Σₖ B(m, n, k)·ψₘ₊ₙ₋ₖ(√2·x)·ψₖ(√2·y),
//
// and each ψₖ is its own Fourier transform. So W is a sum of products ψⱼ(√2·x)·ψₖ(√2·p): N³ operations
// for the weights, and two matrix products for the whole grid. B is orthogonal, so nothing large cancels.
import { hermiteFunctions, Matrix, multiply } from '@rholab/numerics';

/** The Wigner function of ρ in the number basis, row-major over x and p, with α = (x + ip)/√2. */
export function wignerFunction(rho: Matrix, x: Float64Array, p: Float64Array): Float64Array {
  const weights = hermiteWeights(rho);
  const [alongX, alongP] = [x, p].map((points) => hermiteTable(points, weights.rows));
  return multiply(multiply(alongX, weights), alongP.transpose()).re;
}

/** ψⱼ(√2·point), by point and j. */
export function hermiteTable(points: Float64Array, size: number): Matrix {
  const table = new Matrix(points.length, size);
  points.forEach((point, k) =>
    hermiteFunctions(Math.SQRT2 * point, table.re.subarray(k * size, (k + 1) * size)),
  );
  return table;
}

/** B is built up one quantum at a time, from both neighbours, which is stable: Risbo, J. Geodesy 70, 383 (1996). */
export function hermiteWeights(rho: Matrix): Matrix {
  const levels = rho.rows;
  const size = 2 * levels - 1;
  const weights = new Matrix(size, size);
  const roots = Float64Array.from({ length: size }, (_, k) => Math.sqrt(k));
  // B(m, total − m, k) is at (m + 1)·width + k + 1, inside a border of zeros.
  const width = size + 1;
  let [last, next] = [0, 1].map(() => new Float64Array((levels + 1) * width));
  for (let total = 0; total < size; total++) {
    for (let m = Math.max(0, total - levels + 1); m <= Math.min(total, levels - 1); m++) {
      const [row, above] = [(m + 1) * width + 1, m * width + 1];
      const [a, b] = [m, total - m].map((n) => roots[n] / (Math.SQRT2 * total));
      const { re, im } = rho.get(m, total - m);
      const turned = Float64Array.of(re, im, -re, -im);
      for (let k = 0; k <= total; k++) {
        next[row + k] =
          total === 0
            ? 1 / Math.sqrt(Math.PI)
            : roots[total - k] * (a * last[above + k] + b * last[row + k]) +
              roots[k] * (a * last[above + k - 1] - b * last[row + k - 1]);
        weights.re[(total - k) * size + k] += turned[k & 3] * next[row + k];
      }
    }
    [last, next] = [next, last];
  }
  return weights;
}

// The singular values of a real bidiagonal matrix, each to high relative accuracy: Demmel and Kahan,
// SIAM J. Sci. Stat. Comput. 11, 873 (1990). Bulges are chased downwards, towards the small end.
import { hypot } from '../math';

const TOLERANCE = 8 * Number.EPSILON;
/** An entry this small is zero. The matrix has a norm of about 1. */
const FLOOR = 1e-145;
/** After this many sweeps without a deflation, each further one doubles what counts as negligible. */
const PATIENCE = 40;

/** Rotates vectors k and k + 1: (a, b) ← (cos·a + sin·b, cos·b − sin·a). */
export type Rotation = (k: number, cos: number, sin: number) => void;

/**
 * Replaces the diagonal `d` of an upper bidiagonal matrix by its singular values, with signs and in no
 * order, and destroys the superdiagonal `e`. Reports the rotations of the left and right vectors.
 */
export function diagonalizeBidiagonal(
  d: Float64Array,
  e: Float64Array,
  left: Rotation,
  right: Rotation,
): void {
  for (let last = d.length - 1, sweeps = 0, slack = 1; last > 0;) {
    const negligible = (k: number, beside: number): boolean =>
      Math.abs(e[k]) <= slack * (FLOOR + TOLERANCE * Math.abs(beside));
    if (negligible(last - 1, d[last])) {
      [sweeps, slack] = [0, 1];
      last--;
      continue;
    }
    let first = last - 1;
    while (first > 0 && e[first - 1] !== 0) first--;
    // `mu` bounds the smallest singular value of the block above from below.
    let [mu, smallest, largest] = [Math.abs(d[first]), Math.abs(d[first]), Math.abs(d[last])];
    let k = first;
    for (; k < last && !negligible(k, mu); k++) {
      mu = Math.abs(d[k + 1]) * (mu / (mu + Math.abs(e[k])));
      smallest = Math.min(smallest, mu);
      largest = Math.max(largest, Math.abs(d[k]), Math.abs(e[k]));
    }
    if (k < last) {
      e[k] = 0;
      continue;
    }
    if (++sweeps > PATIENCE) slack *= 2;
    // A shift would cost the smallest value its digits.
    const graded = 100 * d.length * smallest <= largest && sweeps < PATIENCE / 2;
    if (graded || smallest <= Number.EPSILON * largest) sweep(d, e, first, last, left, right);
    else shiftedSweep(d, e, first, last, left, right);
  }
}

function sweep(
  d: Float64Array,
  e: Float64Array,
  first: number,
  last: number,
  left: Rotation,
  right: Rotation,
): void {
  let [cos, leftCos, leftSin] = [1, 1, 0];
  for (let k = first; k < last; k++) {
    const radius = hypot(d[k] * cos, e[k]);
    const sin = radius === 0 ? 0 : e[k] / radius;
    cos = radius === 0 ? 1 : (d[k] * cos) / radius;
    if (k > first) e[k - 1] = leftSin * radius;
    const f = leftCos * radius;
    const g = d[k + 1] * sin;
    d[k] = hypot(f, g);
    leftCos = d[k] === 0 ? 1 : f / d[k];
    leftSin = d[k] === 0 ? 0 : g / d[k];
    right(k, cos, sin);
    left(k, leftCos, leftSin);
  }
  e[last - 1] = d[last] * cos * leftSin;
  d[last] *= cos * leftCos;
}

function shiftedSweep(
  d: Float64Array,
  e: Float64Array,
  first: number,
  last: number,
  left: Rotation,
  right: Rotation,
): void {
  // The smaller singular value of the last 2×2 block.
  const [a, b] = [Math.abs(d[last - 1]), Math.abs(d[last])];
  const shift = a * ((2 * b) / (hypot(a + b, e[last - 1]) + hypot(a - b, e[last - 1])));
  let f = (Math.abs(d[first]) - shift) * (Math.sign(d[first]) + shift / d[first]);
  let g = e[first];
  for (let k = first; k < last; k++) {
    let radius = hypot(f, g);
    let cos = radius === 0 ? 1 : f / radius;
    let sin = radius === 0 ? 0 : g / radius;
    if (k > first) e[k - 1] = radius;
    f = cos * d[k] + sin * e[k];
    e[k] = cos * e[k] - sin * d[k];
    g = sin * d[k + 1];
    d[k + 1] *= cos;
    right(k, cos, sin);
    d[k] = radius = hypot(f, g);
    cos = radius === 0 ? 1 : f / radius;
    sin = radius === 0 ? 0 : g / radius;
    f = cos * e[k] + sin * d[k + 1];
    d[k + 1] = cos * d[k + 1] - sin * e[k];
    if (k + 1 < last) {
      g = sin * e[k + 1];
      e[k + 1] *= cos;
    }
    left(k, cos, sin);
  }
  e[last - 1] = f;
}

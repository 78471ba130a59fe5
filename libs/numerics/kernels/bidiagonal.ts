// The singular values of a real bidiagonal matrix, each to high relative accuracy: Demmel and Kahan,
// SIAM J. Sci. Stat. Comput. 11, 873 (1990). Bulges are chased downwards, towards the small end.
import { rotate } from './vectors';

const TOLERANCE: f64 = 8 * f64.EPSILON;
/** An entry this small is zero. The matrix has a norm of about 1. */
const FLOOR: f64 = 1e-145;
/** After this many sweeps without a deflation, each further one doubles what counts as negligible. */
const PATIENCE: i32 = 40;

function get(list: usize, k: i32): f64 {
  return load<f64>(list + ((<usize>k) << 3));
}

function set(list: usize, k: i32, value: f64): void {
  store<f64>(list + ((<usize>k) << 3), value);
}

function hypot(a: f64, b: f64): f64 {
  const x = abs(a);
  const y = abs(b);
  const large = select(x, y, x > y);
  if (large == 0) return 0;
  const ratio = select(y, x, x > y) / large;
  return large * sqrt(1 + ratio * ratio);
}

/** Rotates rows k and k + 1: (a, b) ← (cos·a + sin·b, cos·b − sin·a). */
function turn(rows: usize, stride: usize, size: i32, k: i32, cos: f64, sin: f64): void {
  if (rows == 0) return;
  const row = rows + <usize>k * stride;
  inline.always(rotate(row, row + stride, size, cos, -sin));
}

/**
 * Replaces the diagonal `d` of an upper bidiagonal matrix by its singular values, with signs and in no
 * order, and destroys the superdiagonal `e`. The rows of `left` and `right`, which may be absent, are
 * rotated as the singular vectors are.
 */
export function diagonalizeBidiagonal(
  size: i32,
  d: usize,
  e: usize,
  left: usize,
  right: usize,
  stride: usize,
): void {
  let last = size - 1;
  let sweeps = 0;
  let slack: f64 = 1;
  while (last > 0) {
    if (abs(get(e, last - 1)) <= slack * (FLOOR + TOLERANCE * abs(get(d, last)))) {
      sweeps = 0;
      slack = 1;
      last--;
      continue;
    }
    let first = last - 1;
    while (first > 0 && get(e, first - 1) != 0) first--;
    // `mu` bounds the smallest singular value of the block above from below.
    let mu = abs(get(d, first));
    let smallest = mu;
    let largest = abs(get(d, last));
    let k = first;
    for (; k < last && abs(get(e, k)) > slack * (FLOOR + TOLERANCE * mu); k++) {
      mu = abs(get(d, k + 1)) * (mu / (mu + abs(get(e, k))));
      smallest = min(smallest, mu);
      largest = max(largest, max(abs(get(d, k)), abs(get(e, k))));
    }
    if (k < last) {
      set(e, k, 0);
      continue;
    }
    if (++sweeps > PATIENCE) slack *= 2;
    // A shift would cost the smallest value its digits.
    const graded = <f64>(100 * size) * smallest <= largest && sweeps < PATIENCE / 2;
    if (graded || smallest <= f64.EPSILON * largest)
      sweep(size, d, e, first, last, left, right, stride);
    else shiftedSweep(size, d, e, first, last, left, right, stride);
  }
}

function sweep(
  size: i32,
  d: usize,
  e: usize,
  first: i32,
  last: i32,
  left: usize,
  right: usize,
  stride: usize,
): void {
  let cos: f64 = 1;
  let leftCos: f64 = 1;
  let leftSin: f64 = 0;
  for (let k = first; k < last; k++) {
    const radius = hypot(get(d, k) * cos, get(e, k));
    const sin = radius == 0 ? 0 : get(e, k) / radius;
    cos = radius == 0 ? 1 : (get(d, k) * cos) / radius;
    if (k > first) set(e, k - 1, leftSin * radius);
    const f = leftCos * radius;
    const g = get(d, k + 1) * sin;
    const length = hypot(f, g);
    set(d, k, length);
    leftCos = length == 0 ? 1 : f / length;
    leftSin = length == 0 ? 0 : g / length;
    turn(right, stride, size, k, cos, sin);
    turn(left, stride, size, k, leftCos, leftSin);
  }
  set(e, last - 1, get(d, last) * cos * leftSin);
  set(d, last, get(d, last) * (cos * leftCos));
}

function shiftedSweep(
  size: i32,
  d: usize,
  e: usize,
  first: i32,
  last: i32,
  left: usize,
  right: usize,
  stride: usize,
): void {
  // The smaller singular value of the last 2×2 block.
  const a = abs(get(d, last - 1));
  const b = abs(get(d, last));
  const shift = a * ((2 * b) / (hypot(a + b, get(e, last - 1)) + hypot(a - b, get(e, last - 1))));
  const top = get(d, first);
  let f = (abs(top) - shift) * (copysign<f64>(1, top) + shift / top);
  let g = get(e, first);
  for (let k = first; k < last; k++) {
    let radius = hypot(f, g);
    let cos = radius == 0 ? 1 : f / radius;
    let sin = radius == 0 ? 0 : g / radius;
    if (k > first) set(e, k - 1, radius);
    f = cos * get(d, k) + sin * get(e, k);
    const beside = cos * get(e, k) - sin * get(d, k);
    g = sin * get(d, k + 1);
    const next = get(d, k + 1) * cos;
    turn(right, stride, size, k, cos, sin);
    radius = hypot(f, g);
    set(d, k, radius);
    cos = radius == 0 ? 1 : f / radius;
    sin = radius == 0 ? 0 : g / radius;
    f = cos * beside + sin * next;
    set(d, k + 1, cos * next - sin * beside);
    if (k + 1 < last) {
      g = sin * get(e, k + 1);
      set(e, k + 1, get(e, k + 1) * cos);
    }
    turn(left, stride, size, k, cos, sin);
  }
  set(e, last - 1, f);
}

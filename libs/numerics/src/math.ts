// Elementary functions that give the same bits in every JavaScript engine, which `Math.exp`,
// `Math.sin`, `**` and their kin do not. `Math.sqrt` is exact, and safe to use.
import atan from '@stdlib/math-base-special-atan';
import atan2 from '@stdlib/math-base-special-atan2';
import cos from '@stdlib/math-base-special-cos';
import exp from '@stdlib/math-base-special-exp';
import expm1 from '@stdlib/math-base-special-expm1';
import log from '@stdlib/math-base-special-ln';
import log1p from '@stdlib/math-base-special-log1p';
import pow from '@stdlib/math-base-special-pow';
import sin from '@stdlib/math-base-special-sin';
import tan from '@stdlib/math-base-special-tan';
import tanh from '@stdlib/math-base-special-tanh';

export { atan, atan2, cos, exp, expm1, log, log1p, pow, sin, tan, tanh };

/** √(a² + b²) without overflow or underflow. */
export function hypot(a: number, b: number): number {
  const large = Math.max(Math.abs(a), Math.abs(b));
  if (large === 0 || large === Infinity) return large;
  const ratio = Math.min(Math.abs(a), Math.abs(b)) / large;
  return large * Math.sqrt(1 + ratio * ratio);
}

/** The largest magnitude in a list, or 0 if it is empty. */
export function maxAbs(values: ArrayLike<number>): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k]));
  return largest;
}

/** The sum of a list, or of a function of its items, from first to last. */
export function sumOver(values: Iterable<number>): number;
export function sumOver<T>(items: Iterable<T>, f: (item: T) => number): number;
export function sumOver<T>(items: Iterable<T>, f?: (item: T) => number): number {
  let sum = 0;
  for (const item of items) sum += f ? f(item) : (item as number);
  return sum;
}

export function dotProduct(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

export const crossProduct = (a: ArrayLike<number>, b: ArrayLike<number>): number[] => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** `points` evenly spaced numbers, with both ends exact. */
export function linspace(from: number, to: number, points: number): Float64Array {
  const values = Float64Array.from({ length: points }, (_, k) =>
    k === 0 ? from : from + ((to - from) * k) / (points - 1),
  );
  if (points > 1) values[points - 1] = to;
  return values;
}

// Complex vectors whose real and imaginary parts alternate.
import { complex } from '../complex';
import type { Complex } from '../complex';
import { Matrix } from '../dense/matrix';

export function fromReal(values: ArrayLike<number>): Float64Array {
  const x = new Float64Array(2 * values.length);
  for (let k = 0; k < values.length; k++) x[2 * k] = values[k];
  return x;
}

export const at = (x: Float64Array, k: number): Complex => complex(x[2 * k], x[2 * k + 1]);

export function put(x: Float64Array, k: number, { re, im }: Complex): void {
  x[2 * k] = re;
  x[2 * k + 1] = im;
}

export const conjugate = (x: Float64Array): Float64Array => x.map((v, k) => (k & 1 ? -v : v));

/** xᵀy, or x†y with `sign` −1. */
export function dot(x: Float64Array, y: Float64Array, sign: 1 | -1 = 1): Complex {
  let rr = 0;
  let ii = 0;
  let ri = 0;
  let ir = 0;
  for (let k = 0; k < x.length; k += 2) {
    rr += x[k] * y[k];
    ii += x[k + 1] * y[k + 1];
    ri += x[k] * y[k + 1];
    ir += x[k + 1] * y[k];
  }
  return complex(rr - sign * ii, ri + sign * ir);
}

export function norm(x: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < x.length; k++) sum += x[k] * x[k];
  return Math.sqrt(sum);
}

/** y ← y + sign·a·x. */
export function add(y: Float64Array, { re, im }: Complex, x: Float64Array, sign: 1 | -1 = 1): void {
  const a = sign * re;
  const b = sign * im;
  for (let k = 0; k < y.length; k += 2) {
    const p = x[k];
    const q = x[k + 1];
    y[k] += a * p - b * q;
    y[k + 1] += a * q + b * p;
  }
}

/** x ← a·x. */
export function scale(x: Float64Array, { re, im }: Complex): void {
  for (let k = 0; k < x.length; k += 2) {
    const p = x[k];
    const q = x[k + 1];
    x[k] = re * p - im * q;
    x[k + 1] = re * q + im * p;
  }
}

/** y ← the product of d and x, entry by entry. */
export function times(y: Float64Array, d: Float64Array, x: Float64Array): void {
  for (let k = 0; k < y.length; k += 2) {
    const p = x[k];
    const q = x[k + 1];
    y[k] = d[k] * p - d[k + 1] * q;
    y[k + 1] = d[k] * q + d[k + 1] * p;
  }
}

/** The largest modulus of x − y, or of x. */
export function largest(x: Float64Array, y?: Float64Array): number {
  let squared = 0;
  for (let k = 0; k < x.length; k += 2) {
    const re = y ? x[k] - y[k] : x[k];
    const im = y ? x[k + 1] - y[k + 1] : x[k + 1];
    squared = Math.max(squared, re * re + im * im);
  }
  return Math.sqrt(squared);
}

/** The matrix with these rows. */
export function stack(rows: readonly Float64Array[]): Matrix {
  const columns = rows[0].length / 2;
  const matrix = new Matrix(rows.length, columns);
  const im = matrix.imaginary();
  rows.forEach((row, i) => {
    for (let j = 0; j < columns; j++) {
      matrix.re[i * columns + j] = row[2 * j];
      im[i * columns + j] = row[2 * j + 1];
    }
  });
  return matrix;
}

/** All entries of a matrix, row by row. */
export function flatten({ re, im }: Matrix): Float64Array {
  const x = fromReal(re);
  if (im) for (let k = 0; k < im.length; k++) x[2 * k + 1] = im[k];
  return x;
}

// Small complex matrices, as blocks of 2d² numbers in flat arrays: row-major, with each imaginary
// part after its real one. The kernels take the byte offset of an array of the workspace.
import { Workspace } from '@rholab/numerics';

/** Zeros in the workspace. */
export const allocate = (length: number): Float64Array => Workspace.current.vector(length).values;

export function allocateIntegers(length: number): Int32Array {
  const { buffer, byteOffset } = allocate(Math.ceil(length / 2));
  return new Int32Array(buffer, byteOffset, length);
}

/** The address of a copy of some arrays, one after another. */
export function addressOf(arrays: readonly Float64Array[]): number {
  const all = allocate(arrays.length * arrays[0].length);
  arrays.forEach((array, k) => all.set(array, k * array.length));
  return all.byteOffset;
}

/** Adds (re + i·im) times `length` numbers of `from` to `out`. */
export function addScaled(
  length: number,
  out: Float64Array,
  o: number,
  from: Float64Array,
  i: number,
  re: number,
  im = 0,
): void {
  for (const end = o + length; o < end; o += 2, i += 2) {
    const x = from[i];
    const y = from[i + 1];
    out[o] += re * x - im * y;
    out[o + 1] += re * y + im * x;
  }
}

export function copy(
  length: number,
  out: Float64Array,
  o: number,
  from: Float64Array,
  i: number,
): void {
  for (let k = 0; k < length; k++) out[o + k] = from[i + k];
}

/** The two blocks must not overlap. */
export function adjoint(
  d: number,
  out: Float64Array,
  o: number,
  from: Float64Array,
  i: number,
): void {
  for (let row = 0; row < d; row++) {
    for (let column = 0; column < d; column++, o += 2) {
      out[o] = from[i + 2 * (column * d + row)];
      out[o + 1] = -from[i + 2 * (column * d + row) + 1];
    }
  }
}

export function setIdentity(d: number, out: Float64Array, o: number): void {
  for (let k = 0; k < 2 * d * d; k++) out[o + k] = 0;
  for (let k = 0; k < d; k++) out[o + 2 * k * (d + 1)] = 1;
}

/** Re Tr(A†B), for all of `a` and as much of `b` from `j`. */
export function overlap(a: Float64Array, b: Float64Array, j = 0): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[j + k];
  return sum;
}

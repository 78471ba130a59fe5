import { Matrix } from '../dense/matrix';
import { multiply } from '../dense/multiply';

/** Up to this many complex multiply-adds, a plain loop is faster than the kernel with its copies. */
const SMALL_PRODUCT = 2500;

/** a·b, made for the many small complex factors of a sweep. */
export function product(a: Matrix, b: Matrix): Matrix {
  const { rows, columns: depth, re: aRe, im: aIm } = a;
  const { columns, re: bRe, im: bIm } = b;
  if (!aIm || !bIm || depth !== b.rows || rows * depth * columns > SMALL_PRODUCT)
    return multiply(a, b);
  const result = complexZeros(rows, columns);
  const re = result.re;
  const im = result.imaginary();
  for (let i = 0, out = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++, out++) {
      let x = 0;
      let y = 0;
      for (let p = i * depth, q = j, end = p + depth; p < end; p++, q += columns) {
        x += aRe[p] * bRe[q] - aIm[p] * bIm[q];
        y += aRe[p] * bIm[q] + aIm[p] * bRe[q];
      }
      re[out] = x;
      im[out] = y;
    }
  }
  return result;
}

/** Both parts share one allocation, which for a small matrix costs more than its arithmetic. */
export function complexZeros(rows: number, columns: number): Matrix {
  const length = rows * columns;
  const buffer = new ArrayBuffer(16 * length);
  return new Matrix(
    rows,
    columns,
    new Float64Array(buffer, 0, length),
    new Float64Array(buffer, 8 * length, length),
  );
}

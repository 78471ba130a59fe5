import { cDiv, cMul, complex } from '../complex';
import { NumericalError } from '../errors';
import { Matrix } from './matrix';
import { multiply } from './multiply';

/** Blocks up to this size are done row by row; larger ones are halved, and joined by a product. */
const BASE = 24;

/** PA = LU with partial pivoting, for solving square systems. */
export class LuFactors {
  private readonly factors: Matrix;
  /** Row k of PA is row order[k] of A. */
  private readonly order: Int32Array;
  private readonly size: number;

  /** Throws if a pivot is exactly zero. */
  constructor(matrix: Matrix) {
    this.size = matrix.rows;
    this.factors = matrix.clone();
    this.order = Int32Array.from({ length: this.size }, (_, k) => k);
    this.factorColumns(0, this.size);
  }

  /** X with A·X = B. */
  solve(b: Matrix): Matrix {
    const { columns } = b;
    const x = new Matrix(this.size, columns);
    this.order.forEach((row, k) => x.addRun(k * columns, b, row * columns, columns, 1, 0));
    this.substituteForward(x, 0, this.size, 0, columns);
    this.substituteBackward(x, 0, this.size);
    return x;
  }

  /** The smallest pivot over the largest. Near rounding, A is singular to working precision. */
  pivotRatio(): number {
    let smallest = Infinity;
    let largest = 0;
    for (let k = 0; k < this.size; k++) {
      smallest = Math.min(smallest, this.magnitude(k, k));
      largest = Math.max(largest, this.magnitude(k, k));
    }
    return smallest / largest;
  }

  private magnitude(row: number, column: number): number {
    const { re, im } = this.factors;
    const at = row * this.size + column;
    return Math.abs(re[at]) + (im ? Math.abs(im[at]) : 0);
  }

  private factorColumns(first: number, end: number): void {
    const { factors, size } = this;
    if (end - first > BASE) {
      const middle = (first + end) >> 1;
      this.factorColumns(first, middle);
      this.substituteForward(factors, first, middle, middle, end - middle);
      this.eliminate(factors, middle, size, first, middle, middle, end - middle);
      this.factorColumns(middle, end);
      return;
    }
    for (let k = first; k < end; k++) {
      this.pivot(k);
      const inverse = cDiv(complex(1), factors.get(k, k));
      for (let i = k + 1; i < size; i++) {
        const ratio = cMul(factors.get(i, k), inverse);
        factors.set(i, k, ratio);
        const length = end - k - 1;
        factors.addRun(i * size + k + 1, factors, k * size + k + 1, length, -ratio.re, -ratio.im);
      }
    }
  }

  private pivot(k: number): void {
    const { factors, size, order } = this;
    let best = k;
    for (let i = k + 1; i < size; i++) if (this.magnitude(i, k) > this.magnitude(best, k)) best = i;
    if (!(this.magnitude(best, k) > 0)) throw new NumericalError('A linear system is singular.');
    if (best === k) return;
    [order[k], order[best]] = [order[best], order[k]];
    for (const values of factors.im ? [factors.re, factors.im] : [factors.re]) {
      const row = values.slice(k * size, (k + 1) * size);
      values.copyWithin(k * size, best * size, (best + 1) * size);
      values.set(row, best * size);
    }
  }

  /** x[top..bottom) −= factors[top..bottom, first..end) · x[first..end), on `width` columns. */
  private eliminate(
    x: Matrix,
    top: number,
    bottom: number,
    first: number,
    end: number,
    column: number,
    width: number,
  ): void {
    const left = this.factors.block(top, first, bottom - top, end - first);
    x.add(multiply(left, x.block(first, column, end - first, width)), -1, top, column);
  }

  private subtractRow(x: Matrix, i: number, k: number, column: number, width: number): void {
    const { re, im } = this.factors.get(i, k);
    x.addRun(i * x.columns + column, x, k * x.columns + column, width, -re, -im);
  }

  private substituteForward(
    x: Matrix,
    first: number,
    end: number,
    column: number,
    width: number,
  ): void {
    if (end - first > BASE) {
      const middle = (first + end) >> 1;
      this.substituteForward(x, first, middle, column, width);
      this.eliminate(x, middle, end, first, middle, column, width);
      this.substituteForward(x, middle, end, column, width);
      return;
    }
    for (let i = first + 1; i < end; i++) {
      for (let k = first; k < i; k++) this.subtractRow(x, i, k, column, width);
    }
  }

  private substituteBackward(x: Matrix, first: number, end: number): void {
    if (end - first > BASE) {
      const middle = (first + end) >> 1;
      this.substituteBackward(x, middle, end);
      this.eliminate(x, first, middle, middle, end, 0, x.columns);
      this.substituteBackward(x, first, middle);
      return;
    }
    for (let i = end - 1; i >= first; i--) {
      for (let k = i + 1; k < end; k++) this.subtractRow(x, i, k, 0, x.columns);
      const inverse = cDiv(complex(1), this.factors.get(i, i));
      for (let j = 0; j < x.columns; j++) x.set(i, j, cMul(x.get(i, j), inverse));
    }
  }
}

import { complex } from '../complex';
import type { Complex } from '../complex';
import { hypot } from '../math';

/** A dense, row-major complex matrix. `im` is null for a real one, which then costs less. */
export class Matrix {
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly re: Float64Array = new Float64Array(rows * columns),
    public im: Float64Array | null = null,
  ) {}

  static identity(size: number): Matrix {
    return Matrix.diagonal(new Float64Array(size).fill(1));
  }

  static diagonal(values: ArrayLike<number>): Matrix {
    const matrix = new Matrix(values.length, values.length);
    for (let k = 0; k < values.length; k++) matrix.re[k * (values.length + 1)] = values[k];
    return matrix;
  }

  static from(
    rows: number,
    columns: number,
    entry: (row: number, column: number) => Complex | number,
  ): Matrix {
    const matrix = new Matrix(rows, columns);
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++) {
        const value = entry(i, j);
        matrix.set(i, j, typeof value === 'number' ? complex(value) : value);
      }
    }
    return matrix;
  }

  get(row: number, column: number): Complex {
    const at = row * this.columns + column;
    return complex(this.re[at], this.im ? this.im[at] : 0);
  }

  set(row: number, column: number, value: Complex): void {
    const at = row * this.columns + column;
    this.re[at] = value.re;
    if (this.im || value.im !== 0) this.imaginary()[at] = value.im;
  }

  /** The imaginary parts, which a real matrix gains by this call. */
  imaginary(): Float64Array {
    return (this.im ??= new Float64Array(this.re.length));
  }

  clone(): Matrix {
    return new Matrix(this.rows, this.columns, this.re.slice(), this.im?.slice());
  }

  /** A copy of the block whose first entry is (row, column). */
  block(row: number, column: number, rows: number, columns: number): Matrix {
    const cut = (source: Float64Array): Float64Array => {
      const values = new Float64Array(rows * columns);
      for (let i = 0; i < rows; i++) {
        const start = (row + i) * this.columns + column;
        values.set(source.subarray(start, start + columns), i * columns);
      }
      return values;
    };
    return new Matrix(rows, columns, cut(this.re), this.im && cut(this.im));
  }

  transpose(): Matrix {
    const { rows, columns } = this;
    const flip = (source: Float64Array): Float64Array => {
      const values = new Float64Array(source.length);
      for (let i = 0; i < rows; i++) {
        for (let j = 0; j < columns; j++) values[j * rows + i] = source[i * columns + j];
      }
      return values;
    };
    return new Matrix(columns, rows, flip(this.re), this.im && flip(this.im));
  }

  conjugate(): Matrix {
    return new Matrix(
      this.rows,
      this.columns,
      this.re.slice(),
      this.im?.map((value) => -value),
    );
  }

  adjoint(): Matrix {
    const result = this.transpose();
    const { im } = result;
    if (im) for (let k = 0; k < im.length; k++) im[k] = -im[k];
    return result;
  }

  /** this += factor · other, in place, with `other` placed at (row, column). */
  add(other: Matrix, factor: Complex | number = 1, row = 0, column = 0): this {
    const { re, im } = typeof factor === 'number' ? complex(factor) : factor;
    for (let i = 0; i < other.rows; i++) {
      const start = (row + i) * this.columns + column;
      this.addRun(start, other, i * other.columns, other.columns, re, im);
    }
    return this;
  }

  scaled(factor: Complex | number): Matrix {
    return new Matrix(this.rows, this.columns).add(this, factor);
  }

  trace(): Complex {
    let re = 0;
    let im = 0;
    for (let at = 0; at < this.re.length; at += this.columns + 1) {
      re += this.re[at];
      if (this.im) im += this.im[at];
    }
    return complex(re, im);
  }

  /** The largest sum of magnitudes along a row: the norm induced by the maximum norm. */
  normInfinity(): number {
    let largest = 0;
    for (let i = 0, at = 0; i < this.rows; i++) {
      let sum = 0;
      for (let j = 0; j < this.columns; j++, at++) {
        sum += this.im ? hypot(this.re[at], this.im[at]) : Math.abs(this.re[at]);
      }
      largest = Math.max(largest, sum);
    }
    return largest;
  }

  /** Adds (re + i·im) times `length` consecutive entries of `source` to those from `start`. */
  addRun(
    start: number,
    source: Matrix,
    from: number,
    length: number,
    re: number,
    im: number,
  ): void {
    addScaled(this.re, start, source.re, from, length, re);
    if (im !== 0) addScaled(this.imaginary(), start, source.re, from, length, im);
    if (!source.im) return;
    addScaled(this.re, start, source.im, from, length, -im);
    addScaled(this.imaginary(), start, source.im, from, length, re);
  }

  /** Σ conj(this[start + k]) · other[from + k] over `length` consecutive entries. */
  dotRun(start: number, other: Matrix, from: number, length: number): Complex {
    const part = (a: Float64Array | null, b: Float64Array | null): number =>
      a && b ? dot(a, start, b, from, length) : 0;
    return complex(
      part(this.re, other.re) + part(this.im, other.im),
      part(this.re, other.im) - part(this.im, other.re),
    );
  }
}

function addScaled(
  target: Float64Array,
  start: number,
  source: Float64Array,
  from: number,
  length: number,
  factor: number,
): void {
  if (factor === 0) return;
  for (let k = 0; k < length; k++) target[start + k] += factor * source[from + k];
}

export function dot(
  a: Float64Array,
  start: number,
  b: Float64Array,
  from: number,
  length: number,
): number {
  let even = 0;
  let odd = 0;
  let k = 0;
  for (; k + 1 < length; k += 2) {
    even += a[start + k] * b[from + k];
    odd += a[start + k + 1] * b[from + k + 1];
  }
  return even + odd + (k < length ? a[start + k] * b[from + k] : 0);
}

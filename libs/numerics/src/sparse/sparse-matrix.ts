import { complex } from '../complex';
import type { Complex } from '../complex';
import { Matrix } from '../dense/matrix';
import { CapacityError } from '../errors';
import { hypot } from '../math';

export const MAX_SPARSE_ENTRIES = 30_000_000;

/** An immutable complex matrix in compressed rows, with rising columns and no stored zero. */
export class SparseMatrix {
  constructor(
    readonly rows: number,
    readonly columns: number,
    /** Row i holds the entries start[i] to start[i + 1]. */
    readonly start: Int32Array,
    readonly column: Int32Array,
    readonly re: Float64Array,
    readonly im: Float64Array,
  ) {}

  /** Builds a matrix row by row. Entries may come in any order; repeated ones add up. */
  static build(
    rows: number,
    columns: number,
    fillRow: (row: number, add: (column: number, re: number, im: number) => void) => void,
  ): SparseMatrix {
    const builder = new RowBuilder(columns);
    const start = new Int32Array(rows + 1);
    const add = builder.add.bind(builder);
    for (let row = 0; row < rows; row++) {
      fillRow(row, add);
      start[row + 1] = builder.endRow();
    }
    return new SparseMatrix(rows, columns, start, ...builder.finish());
  }

  static zero(rows: number, columns = rows): SparseMatrix {
    return SparseMatrix.build(rows, columns, () => undefined);
  }

  static identity(size: number): SparseMatrix {
    const start = new Int32Array(size + 1);
    for (let row = 1; row <= size; row++) start[row] = row;
    const [re, im] = [new Float64Array(size).fill(1), new Float64Array(size)];
    return new SparseMatrix(size, size, start, start.slice(0, size), re, im);
  }

  static fromDense({ rows, columns, re, im }: Matrix): SparseMatrix {
    return SparseMatrix.build(rows, columns, (row, add) => {
      for (let j = 0, at = row * columns; j < columns; j++, at++) add(j, re[at], im ? im[at] : 0);
    });
  }

  /** Σ factor · matrix, over at least one matrix. */
  static sum(terms: readonly (readonly [Complex, SparseMatrix])[]): SparseMatrix {
    const { rows, columns } = terms[0][1];
    return SparseMatrix.build(rows, columns, (row, add) => {
      for (let k = 0; k < terms.length; k++) {
        terms[k][1].addRowTo(add, row, terms[k][0].re, terms[k][0].im);
      }
    });
  }

  get entries(): number {
    return this.column.length;
  }

  /** Whether it equals its adjoint to the last bit. */
  isSelfAdjoint(): boolean {
    if (this.rows !== this.columns) return false;
    const { start, column, re, im } = this;
    const next = start.slice();
    for (let row = 0, at = 0; row < this.rows; row++) {
      for (const end = start[row + 1]; at < end; at++) {
        const mirror = next[column[at]]++;
        if (mirror >= start[column[at] + 1] || column[mirror] !== row) return false;
        if (re[mirror] !== re[at] || im[mirror] !== -im[at]) return false;
      }
    }
    return true;
  }

  forEach(visit: (row: number, column: number, re: number, im: number) => void): void {
    for (let row = 0; row < this.rows; row++) {
      for (let at = this.start[row]; at < this.start[row + 1]; at++) {
        visit(row, this.column[at], this.re[at], this.im[at]);
      }
    }
  }

  get(row: number, column: number): Complex {
    let [low, high] = [this.start[row], this.start[row + 1]];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.column[middle] === column) return complex(this.re[middle], this.im[middle]);
      if (this.column[middle] < column) low = middle + 1;
      else high = middle;
    }
    return complex(0);
  }

  scaled(factor: Complex | number): SparseMatrix {
    const { re: a, im: b } = typeof factor === 'number' ? complex(factor) : factor;
    const [re, im] = [new Float64Array(this.entries), new Float64Array(this.entries)];
    // Adding 0 turns −0 into 0.
    for (let at = 0; at < re.length; at++) {
      re[at] = a * this.re[at] - b * this.im[at] + 0;
      im[at] = a * this.im[at] + b * this.re[at] + 0;
    }
    return this.withValues(re, im);
  }

  plus(other: SparseMatrix, factor: Complex | number = 1): SparseMatrix {
    return SparseMatrix.sum([
      [complex(1), this],
      [typeof factor === 'number' ? complex(factor) : factor, other],
    ]);
  }

  times(other: SparseMatrix): SparseMatrix {
    return SparseMatrix.build(this.rows, other.columns, (row, add) => {
      for (let at = this.start[row]; at < this.start[row + 1]; at++) {
        other.addRowTo(add, this.column[at], this.re[at], this.im[at]);
      }
    });
  }

  timesDense(other: Matrix): Matrix {
    const { start, column } = this;
    const { columns, re: xRe } = other;
    const xIm = other.im ?? new Float64Array(xRe.length);
    const [re, im] = [0, 1].map(() => new Float64Array(this.rows * columns));
    for (let row = 0; row < this.rows; row++) {
      for (let at = start[row]; at < start[row + 1]; at++) {
        const a = this.re[at];
        const b = this.im[at];
        for (
          let to = row * columns, from = column[at] * columns, end = to + columns;
          to < end;
          to++, from++
        ) {
          re[to] += a * xRe[from] - b * xIm[from];
          im[to] += a * xIm[from] + b * xRe[from];
        }
      }
    }
    return new Matrix(this.rows, columns, re, im);
  }

  kronecker(other: SparseMatrix): SparseMatrix {
    return SparseMatrix.build(this.rows * other.rows, this.columns * other.columns, (row, add) => {
      const outer = Math.floor(row / other.rows);
      for (let at = this.start[outer]; at < this.start[outer + 1]; at++) {
        const shift = this.column[at] * other.columns;
        other.addRowTo(add, row % other.rows, this.re[at], this.im[at], shift);
      }
    });
  }

  adjoint(): SparseMatrix {
    const start = new Int32Array(this.columns + 1);
    for (let at = 0; at < this.column.length; at++) start[this.column[at] + 1]++;
    for (let j = 0; j < this.columns; j++) start[j + 1] += start[j];
    const next = start.slice();
    const column = new Int32Array(this.entries);
    const re = new Float64Array(this.entries);
    const im = new Float64Array(this.entries);
    for (let row = 0, at = 0; row < this.rows; row++) {
      for (const end = this.start[row + 1]; at < end; at++) {
        const to = next[this.column[at]]++;
        column[to] = row;
        re[to] = this.re[at];
        im[to] = 0 - this.im[at];
      }
    }
    return new SparseMatrix(this.columns, this.rows, start, column, re, im);
  }

  transpose(): SparseMatrix {
    const { rows, columns, start, column, re, im } = this.adjoint();
    return new SparseMatrix(
      rows,
      columns,
      start,
      column,
      re,
      im.map((value) => -value),
    );
  }

  /** The real matrix of this one's real or imaginary parts. */
  part(which: 're' | 'im'): SparseMatrix {
    return this.withValues(this[which], new Float64Array(this.entries));
  }

  /** The largest sum of magnitudes along a row. */
  normInfinity(): number {
    const { start, re, im } = this;
    let largest = 0;
    for (let row = 0, at = 0; row < this.rows; row++) {
      let sum = 0;
      for (const end = start[row + 1]; at < end; at++)
        sum += im[at] === 0 ? Math.abs(re[at]) : hypot(re[at], im[at]);
      largest = Math.max(largest, sum);
    }
    return largest;
  }

  toDense(): Matrix {
    const matrix = new Matrix(this.rows, this.columns);
    this.forEach((row, column, re, im) => matrix.set(row, column, { re, im }));
    return matrix;
  }

  /** Other values in the places of this matrix's entries. Zeros among them are left out. */
  private withValues(re: Float64Array, im: Float64Array): SparseMatrix {
    const { rows, columns, start, column } = this;
    let count = 0;
    for (let at = 0; at < re.length; at++) if (re[at] !== 0 || im[at] !== 0) count++;
    if (count === re.length) return new SparseMatrix(rows, columns, start, column, re, im);
    const kept = new SparseMatrix(
      ...([rows, columns, new Int32Array(rows + 1), new Int32Array(count)] as const),
      ...([new Float64Array(count), new Float64Array(count)] as const),
    );
    for (let row = 0, at = 0, to = 0; row < rows && count > 0; kept.start[++row] = to) {
      for (const end = start[row + 1]; at < end; at++) {
        if (re[at] === 0 && im[at] === 0) continue;
        kept.column[to] = column[at];
        kept.re[to] = re[at];
        kept.im[to++] = im[at];
      }
    }
    return kept;
  }

  private addRowTo(
    add: (column: number, re: number, im: number) => void,
    row: number,
    factorRe: number,
    factorIm: number,
    shift = 0,
  ): void {
    for (let at = this.start[row]; at < this.start[row + 1]; at++) {
      const re = this.re[at];
      const im = this.im[at];
      add(this.column[at] + shift, factorRe * re - factorIm * im, factorRe * im + factorIm * re);
    }
  }
}

/** Gathers one row at a time in a dense accumulator, and appends it to growing arrays. */
class RowBuilder {
  private readonly sums: Float64Array;
  private readonly seen: Uint8Array;
  private readonly touched: Int32Array;
  private width = 0;
  private sorted = true;
  private count = 0;
  private column = new Int32Array(16);
  private re = new Float64Array(16);
  private im = new Float64Array(16);

  constructor(columns: number) {
    this.sums = new Float64Array(2 * columns);
    this.seen = new Uint8Array(columns);
    this.touched = new Int32Array(columns);
  }

  add(column: number, re: number, im: number): void {
    if (!this.seen[column]) {
      this.seen[column] = 1;
      if (this.width > 0 && this.touched[this.width - 1] > column) this.sorted = false;
      this.touched[this.width++] = column;
    }
    this.sums[2 * column] += re;
    this.sums[2 * column + 1] += im;
  }

  /** Returns the number of entries so far. */
  endRow(): number {
    const { sums, touched, width } = this;
    if (!this.sorted) touched.subarray(0, width).sort();
    if (this.count + width > this.column.length) this.grow(this.count + width);
    for (let k = 0; k < width; k++) {
      const j = touched[k];
      if (sums[2 * j] !== 0 || sums[2 * j + 1] !== 0) {
        this.column[this.count] = j;
        this.re[this.count] = sums[2 * j];
        this.im[this.count++] = sums[2 * j + 1];
      }
      sums[2 * j] = sums[2 * j + 1] = this.seen[j] = 0;
    }
    this.width = 0;
    this.sorted = true;
    return this.count;
  }

  finish(): [Int32Array, Float64Array, Float64Array] {
    const { count } = this;
    return [this.column.slice(0, count), this.re.slice(0, count), this.im.slice(0, count)];
  }

  private grow(needed: number): void {
    if (needed > MAX_SPARSE_ENTRIES) {
      throw new CapacityError(`An operator has more than ${MAX_SPARSE_ENTRIES} nonzero entries.`);
    }
    const { column, re, im } = this;
    (this.column = new Int32Array(2 * needed)).set(column);
    (this.re = new Float64Array(2 * needed)).set(re);
    (this.im = new Float64Array(2 * needed)).set(im);
  }
}

import { cAbs, complex, cPhase, cScale } from '../complex';
import type { Complex } from '../complex';
import { Workspace } from '../runtime/workspace';
import { Matrix } from './matrix';

/** A sum of squares below this has lost digits to underflow. */
const UNDERFLOW = 1e-290;

/**
 * A matrix in the workspace, where the kernels reflect it. Its entries should be at most about 1. Each
 * row holds its real parts and then, `gap` further on, any imaginary ones.
 */
export class Sheet {
  readonly values: Float64Array;
  readonly stride: number;
  readonly gap: number;
  readonly address: number;
  private readonly workspace = Workspace.current;

  /** `width` lets sheets of fewer columns share a layout, and so their reflections. */
  constructor(
    readonly rows: number,
    readonly columns: number,
    isComplex: boolean,
    readonly width = 8 * (Math.ceil(columns / 8) | 1),
  ) {
    this.gap = isComplex ? width : 0;
    this.stride = width + this.gap;
    ({ address: this.address, values: this.values } = this.workspace.vector(rows * this.stride));
  }

  /** A sheet of zeros with the same layout. */
  like(rows: number): Sheet {
    return new Sheet(rows, this.columns, this.gap > 0, this.width);
  }

  get(row: number, column: number): Complex {
    const at = row * this.stride + column;
    return complex(this.values[at], this.gap ? this.values[at + this.gap] : 0);
  }

  set(row: number, column: number, re: number, im: number): void {
    const at = row * this.stride + column;
    this.values[at] = re;
    if (this.gap) this.values[at + this.gap] = im;
  }

  /** The squared norm of a row from a column on. */
  squares(row: number, column: number): number {
    const { values, gap } = this;
    const start = row * this.stride + column;
    const end = row * this.stride + this.columns;
    let sum = 0;
    for (let at = start; at < end; at++) sum += values[at] * values[at];
    if (gap) for (let at = start + gap; at < end + gap; at++) sum += values[at] * values[at];
    return sum;
  }

  swapRows(a: number, b: number): void {
    const { values, stride } = this;
    for (let i = a * stride, j = b * stride, end = i + stride; i < end; i++, j++) {
      const saved = values[i];
      values[i] = values[j];
      values[j] = saved;
    }
  }

  /** Replaces a row x, from a column on, by the v of the reflection that maps it to image·e₁. */
  makeReflector(row: number, column: number): Complex {
    const { values, gap } = this;
    const [head, squares] = [this.get(row, column), this.squares(row, column)];
    const norm = squares < UNDERFLOW ? 0 : Math.sqrt(squares);
    const shift = cScale(cPhase(head), norm);
    const scale = norm === 0 ? 0 : 1 / Math.sqrt(norm * (norm + cAbs(head)));
    this.set(row, column, head.re + shift.re, head.im + shift.im);
    const [start, end] = [row * this.stride + column, row * this.stride + this.columns];
    for (let at = start; at < end; at++) values[at] *= scale;
    if (gap) for (let at = start + gap; at < end + gap; at++) values[at] *= scale;
    return cScale(shift, -1);
  }

  /** Applies the reflector in `source` at (row, column) to the same columns of the rows from `first` on. */
  reflectRows(first: number, source: Sheet, row: number, column: number): void {
    const [count, length] = [this.rows - first, source.columns - column];
    this.workspace.parallel(
      'reflectRows',
      count,
      count * length * (this.gap ? 8 : 2),
      this.addressOf(first, column),
      8 * this.stride,
      8 * this.gap,
      length,
      source.addressOf(row, column),
    );
  }

  /** Applies that reflector to the columns of the block at (corner, corner). The last row of `source` is scratch. */
  reflectColumns(corner: number, source: Sheet, row: number): void {
    source.values.fill(0, (source.rows - 1) * source.stride);
    this.workspace.kernels.reflectColumns(
      this.rows - corner,
      this.addressOf(corner, corner),
      8 * this.stride,
      8 * this.gap,
      this.columns - corner,
      source.addressOf(row, corner),
      source.addressOf(source.rows - 1, 0),
    );
  }

  /** A copy, or its transpose. Column j becomes column `order[j]`. */
  toMatrix(transposed: boolean, order?: Int32Array): Matrix {
    const { rows, columns, values, stride, gap } = this;
    const [down, across] = transposed ? [1, rows] : [columns, 1];
    const plane = (offset: number): Float64Array => {
      const out = new Float64Array(rows * columns);
      for (let i = 0; i < rows; i++) {
        for (let j = 0; j < columns; j++)
          out[i * down + (order ? order[j] : j) * across] = values[offset + i * stride + j];
      }
      return out;
    };
    const [re, im] = [plane(0), gap ? plane(gap) : null];
    return transposed ? new Matrix(columns, rows, re, im) : new Matrix(rows, columns, re, im);
  }

  private addressOf(row: number, column: number): number {
    return this.address + 8 * (row * this.stride + column);
  }
}

import { ketLength } from '../runtime/kets';
import { wordsOf, Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';
import type { SparseMatrix } from './sparse-matrix';

/** A column gets a layer of its own if a slice has this many of its eight numbers. */
const SHARED_COLUMN = 4;

/** Four rows. Their entries are given by their positions in the matrix. */
interface Slice {
  readonly real: number[][];
  readonly imaginary: number[][];
  /** Columns in which most of the rows have an entry. */
  readonly shared: number[];
}

/**
 * A matrix that acts on kets (see `KetSpace`), at a cost in proportion to its nonzero real and
 * imaginary parts. A layer of a slice holds one such part for each row, or one whole column.
 */
export class KetOperator {
  private readonly kernels = Workspace.current.kernels;
  readonly address: number;
  readonly slices: number;
  private readonly columnBytes: number;

  constructor(matrix: SparseMatrix) {
    this.slices = Math.ceil(matrix.rows / 4);
    this.columnBytes = 8 * ketLength(matrix.columns);
    const counts = new Uint8Array(matrix.columns);
    const depth = (rows: number[][]): number => Math.max(...rows.map((row) => row.length));
    let length = 0;
    for (let k = 0; k < this.slices; k++) {
      const { real, imaginary, shared } = sliceOf(matrix, 4 * k, counts);
      length += 2 + 6 * (depth(real) + depth(imaginary)) + 9 * shared.length;
    }
    const program = Workspace.current.vector(length);
    const [words, numbers] = [wordsOf(program), program.values];
    this.address = program.address;
    for (let k = 0, at = 0; k < this.slices; k++) {
      const { real, imaginary, shared } = sliceOf(matrix, 4 * k, counts);
      words.set([depth(real), depth(imaginary), shared.length], 2 * at);
      at += 2;
      for (const rows of [real, imaginary]) {
        const values = rows === real ? matrix.re : matrix.im;
        for (let row = 0; row < 4; row++) {
          for (let layer = 0; layer < rows[row].length; layer++) {
            words[2 * (at + 6 * layer) + row] = 16 * matrix.column[rows[row][layer]];
            numbers[at + 6 * layer + 2 + row] = values[rows[row][layer]];
          }
        }
        at += 6 * depth(rows);
      }
      for (const column of shared) {
        words[2 * at] = 16 * column;
        for (let row = 0; row < Math.min(4, matrix.rows - 4 * k); row++)
          ({ re: numbers[at + 1 + row], im: numbers[at + 5 + row] } = matrix.get(
            4 * k + row,
            column,
          ));
        at += 9;
      }
    }
  }

  /** y ← α·(M + β)·x, or y plus that, for each of the `columns` kets in x. Returns ‖y‖². */
  apply(
    y: Vector,
    x: Vector,
    alpha = 1,
    accumulate = false,
    columns = 1,
    betaRe = 0,
    betaIm = 0,
  ): number {
    const { address, slices, columnBytes, kernels } = this;
    let squares = 0;
    for (let k = 0; k < columns; k++) {
      const [to, from] = [y.address + 64 * slices * k, x.address + columnBytes * k];
      squares += kernels.ketProduct(
        address,
        slices,
        to,
        from,
        alpha,
        betaRe,
        betaIm,
        accumulate ? 1 : 0,
      );
    }
    return squares;
  }

  /** Adds the terms that follow `first` in a Taylor series. See `ketSeries` among the kernels. */
  series(
    first: Vector,
    columns: number,
    step: number,
    betaRe: number,
    betaIm: number,
    limit: number,
    most: number,
    norms: Vector,
  ): number {
    const { address, slices, kernels } = this;
    return kernels.ketSeries(
      address,
      slices,
      columns,
      first.address,
      step,
      betaRe,
      betaIm,
      limit,
      most,
      norms.address,
    );
  }
}

/** `counts` is scratch space of zeros. */
function sliceOf(matrix: SparseMatrix, first: number, counts: Uint8Array): Slice {
  const { start, column, re, im } = matrix;
  const end = Math.min(first + 4, matrix.rows);
  const slice: Slice = { real: [[], [], [], []], imaginary: [[], [], [], []], shared: [] };
  for (let at = start[first]; at < start[end]; at++) {
    const before = counts[column[at]];
    counts[column[at]] += Number(re[at] !== 0) + Number(im[at] !== 0);
    if (before < SHARED_COLUMN && counts[column[at]] >= SHARED_COLUMN)
      slice.shared.push(column[at]);
  }
  for (let row = first; row < end; row++) {
    for (let at = start[row]; at < start[row + 1]; at++) {
      if (counts[column[at]] >= SHARED_COLUMN) continue;
      if (re[at] !== 0) slice.real[row - first].push(at);
      if (im[at] !== 0) slice.imaginary[row - first].push(at);
    }
  }
  for (let at = start[first]; at < start[end]; at++) counts[column[at]] = 0;
  return slice;
}

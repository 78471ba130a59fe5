// The singular value decomposition, in three steps: a pivoted triangular factor, its bidiagonal form,
// and QR sweeps (Golub and Van Loan, Matrix Computations, §8.6). Pivoting stops at the numerical rank,
// so a matrix of low rank is cheap, and it keeps the small values of a graded matrix accurate.
import { cAbs, cConj, cMul, complex, cPhase } from '../complex';
import type { Complex } from '../complex';
import { NumericalError } from '../errors';
import { maxAbs } from '../math';
import { Workspace } from '../runtime/workspace';
import { diagonalizeBidiagonal } from './bidiagonal';
import { Matrix } from './matrix';
import { multiply } from './multiply';
import { Sheet } from './sheet';

/** A ≈ u·diag(values)·vh. */
export interface SingularValueDecomposition {
  /** Orthonormal columns. */
  readonly u: Matrix;
  /** Falling, and not negative. */
  readonly values: Float64Array;
  /** Orthonormal rows: V†. */
  readonly vh: Matrix;
  /** The Frobenius norm of what was cut off. */
  readonly discarded: number;
}

/** Without either, all min(rows, columns) values are kept. At least one always is. */
export interface SvdTruncation {
  /** Values up to this share of the largest are cut off. */
  readonly threshold?: number;
  readonly maxRank?: number;
}

/** Pivoting ends when the norm of all that is left is this share of the threshold. */
const PIVOT_MARGIN = 0.03;

export function svd(
  matrix: Matrix,
  { threshold = 0, maxRank = Infinity }: SvdTruncation = {},
): SingularValueDecomposition {
  const { rows, columns } = matrix;
  if (rows === 0 || columns === 0) {
    const [u, vh] = [new Matrix(rows, 0), new Matrix(0, columns)];
    return { u, values: new Float64Array(0), vh, discarded: 0 };
  }
  const scale = Math.max(maxAbs(matrix.re), matrix.im ? maxAbs(matrix.im) : 0) || 1;
  if (!matrix.re.every(Number.isFinite) || matrix.im?.every(Number.isFinite) === false)
    throw new NumericalError('A matrix to be decomposed holds a number that is not finite.');
  return Workspace.current.scoped(() => {
    // W is A or its transpose, whichever is wide. Its rows in `order` are L·Q, and `upper` is Lᵀ.
    const tall = rows >= columns;
    const wide = load(matrix, tall, scale);
    const { upper, order, remainder } = triangularize(wide, PIVOT_MARGIN * threshold);
    const { values, expand } = decompose(upper);
    let rank = 1;
    const limit = Math.min(maxRank, values.length);
    while (rank < limit && (threshold === 0 || values[rank] > threshold * values[0])) rank++;
    const [long, short] = [wide.like(rank), upper.like(rank)];
    expand(long, short);
    for (let k = upper.rows - 1; k >= 0; k--) long.reflectRows(0, wide, k, k);
    const cut = values.subarray(rank).reduceRight((sum, value) => sum + value * value, remainder);
    return {
      u: tall ? long.toMatrix(true) : short.toMatrix(true, order),
      values: values.slice(0, rank).map((value) => value * scale),
      vh: tall ? short.toMatrix(false, order) : long.toMatrix(false),
      discarded: scale * Math.sqrt(cut),
    };
  });
}

/** The X of least norm among those that minimise ‖A·X − B‖. Singular values up to `threshold` of the largest count as zero. */
export function solveLeastSquares(a: Matrix, b: Matrix, threshold = 64 * Number.EPSILON): Matrix {
  if (a.rows !== b.rows) throw new RangeError('The two sides have different numbers of rows.');
  const { u, values, vh } = svd(a, { threshold });
  const inverse = Matrix.diagonal(values.map((value) => (value > 0 ? 1 / value : 0)));
  return multiply(vh.adjoint(), multiply(inverse, multiply(b.adjoint(), u).adjoint()));
}

function load({ rows, columns, re, im }: Matrix, transposed: boolean, scale: number): Sheet {
  const [height, length] = transposed ? [columns, rows] : [rows, columns];
  const sheet = new Sheet(height, length, im !== null);
  const [down, across] = transposed ? [1, sheet.stride] : [sheet.stride, 1];
  const { values, gap } = sheet;
  for (let i = 0, from = 0; i < rows; i++) {
    for (let j = 0, at = i * down; j < columns; j++, from++, at += across) {
      values[at] = re[from] / scale;
      if (im) values[at + gap] = im[from] / scale;
    }
  }
  return sheet;
}

/** Leaves the reflectors of Q in `wide`. `remainder` is the sum of the squares that were left out. */
function triangularize(
  wide: Sheet,
  cut: number,
): { upper: Sheet; order: Int32Array; remainder: number } {
  const { rows } = wide;
  const order = Int32Array.from({ length: rows }, (_, k) => k);
  const squares = Float64Array.from(order, (row) => wide.squares(row, 0));
  const measured = squares.slice();
  const negligible = cut * cut * maxAbs(squares);
  const diagonal: Complex[] = [];
  let remainder = 0;
  for (let k = 0; k < rows; k++) {
    let [pivot, total] = [k, 0];
    for (let row = k; row < rows; row++) {
      if (squares[row] > squares[pivot]) pivot = row;
      total += squares[row];
    }
    if (k > 0 && cut > 0 && total <= negligible) {
      remainder = total;
      break;
    }
    wide.swapRows(k, pivot);
    for (const list of [order, squares, measured]) [list[k], list[pivot]] = [list[pivot], list[k]];
    diagonal.push(wide.makeReflector(k, k));
    wide.reflectRows(k + 1, wide, k, k);
    for (let row = k + 1; row < rows; row++) {
      const { re, im } = wide.get(row, k);
      squares[row] -= re * re + im * im;
      if (squares[row] < 1e-6 * measured[row])
        measured[row] = squares[row] = wide.squares(row, k + 1);
    }
  }
  const upper = new Sheet(diagonal.length, rows, wide.gap > 0);
  diagonal.forEach(({ re, im }, k) => {
    upper.set(k, k, re, im);
    for (let row = k + 1, at = row * wide.stride + k; row < rows; row++, at += wide.stride)
      upper.set(k, row, wide.values[at], wide.values[at + wide.gap]);
  });
  return { upper, order, remainder };
}

/** W = Σ value·x·yᵀ for a wide W. `expand` writes the leading x and y as the rows of two sheets. */
function decompose(wide: Sheet): { values: Float64Array; expand: (x: Sheet, y: Sheet) => void } {
  const size = wide.rows;
  const columns = new Sheet(size + 1, size, wide.gap > 0, wide.width);
  const [d, e] = [new Float64Array(size), new Float64Array(size - 1)];
  // W becomes lower bidiagonal, with the entries xPhase·(d or e)·yPhase.
  const [xPhases, yPhases]: Complex[][] = [[complex(1)], []];
  for (let k = 0; k < size; k++) {
    const diagonal = wide.makeReflector(k, k);
    d[k] = cAbs(diagonal);
    yPhases.push(cMul(cPhase(diagonal), cConj(xPhases[k])));
    if (k === size - 1) break;
    wide.reflectRows(k + 1, wide, k, k);
    for (let row = k + 1, at = row * wide.stride + k; row < size; row++, at += wide.stride)
      columns.set(k, row, wide.values[at], wide.values[at + wide.gap]);
    const below = columns.makeReflector(k, k + 1);
    e[k] = cAbs(below);
    xPhases.push(cPhase(cMul(cPhase(below), cConj(yPhases[k]))));
    wide.reflectColumns(k + 1, columns, k);
  }
  const [realX, realY] = [0, 1].map(() => new Sheet(size, size, false));
  for (let k = 0; k < size; k++) for (const sheet of [realX, realY]) sheet.set(k, k, 1, 0);
  diagonalizeBidiagonal(
    d,
    e,
    (k, cos, sin) => realY.rotate(k, k + 1, cos, sin),
    (k, cos, sin) => realX.rotate(k, k + 1, cos, sin),
  );
  const order = Array.from(d.keys()).sort((a, b) => Math.abs(d[b]) - Math.abs(d[a]));
  const withPhases = (target: Sheet, real: Sheet, phases: Complex[], signed: boolean): void => {
    for (let row = 0; row < target.rows; row++) {
      const sign = signed && d[order[row]] < 0 ? -1 : 1;
      for (let j = 0, at = order[row] * real.stride; j < size; j++, at++) {
        const value = sign * real.values[at];
        target.set(row, j, value * phases[j].re, value * phases[j].im);
      }
    }
  };
  return {
    values: Float64Array.from(order, (k) => Math.abs(d[k])),
    expand(x, y) {
      const own = columns.like(x.rows);
      withPhases(own, realX, xPhases, true);
      withPhases(y, realY, yPhases, false);
      for (let k = size - 2; k >= 0; k--) own.reflectRows(0, columns, k, k + 1);
      for (let k = size - 1; k >= 0; k--) y.reflectRows(0, wide, k, k);
      for (let row = 0; row < x.rows; row++) {
        for (let j = 0, at = row * own.stride; j < size; j++, at++)
          x.set(row, j, own.values[at], own.values[at + own.gap]);
      }
    },
  };
}

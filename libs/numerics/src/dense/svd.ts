// The singular value decomposition, in three steps: a pivoted triangular factor, its bidiagonal form,
// and QR sweeps (Golub and Van Loan, Matrix Computations, §8.6). Pivoting stops at the numerical rank,
// so a matrix of low rank is cheap, and it keeps the small values of a graded matrix accurate.
import { cAbs, cConj, cMul, complex, cPhase } from '../complex';
import type { Complex } from '../complex';
import { NumericalError } from '../errors';
import { maxAbs } from '../math';
import { Workspace } from '../runtime/workspace';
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
  /** With `norm`, the threshold is a share of the 2-norm of all values. */
  readonly relativeTo?: 'largest' | 'norm';
  readonly maxRank?: number;
}

/** The leading right singular vectors of a matrix. */
export interface RowSpace {
  /** Orthonormal rows: V†. */
  readonly vh: Matrix;
  /** The squared norm that was cut off, as a share of the whole. */
  readonly discardedWeight: number;
  /** Whether `maxRank` cut off more than the threshold would have. */
  readonly limited: boolean;
}

/** Pivoting ends when the norm of all that is left is this share of the threshold. */
const PIVOT_MARGIN = 0.03;

export function svd(matrix: Matrix, truncation: SvdTruncation = {}): SingularValueDecomposition {
  const { rows, columns } = matrix;
  if (rows === 0 || columns === 0) {
    const [u, vh] = [new Matrix(rows, 0), new Matrix(0, columns)];
    return { u, values: new Float64Array(0), vh, discarded: 0 };
  }
  const scale = scaleOf(matrix);
  return Workspace.current.scoped(() => {
    // W is A or its transpose, whichever is wide. Its rows in `order` are L·Q, and `upper` is Lᵀ.
    const tall = rows >= columns;
    const wide = load(matrix, tall, scale);
    const { upper, order, remainder } = triangularize(
      wide,
      PIVOT_MARGIN * (truncation.threshold ?? 0),
    );
    const { values, expand } = decompose(upper, true);
    const { rank, cut } = truncate(values, remainder, truncation);
    const [long, short] = [wide.like(rank), upper.like(rank)];
    expand(long, short);
    for (let k = upper.rows - 1; k >= 0; k--) long.reflectRows(0, wide, k, k);
    return {
      u: tall ? long.toMatrix(true) : short.toMatrix(true, order),
      values: values.slice(0, rank).map((value) => value * scale),
      vh: tall ? short.toMatrix(false, order) : long.toMatrix(false),
      discarded: scale * Math.sqrt(cut),
    };
  });
}

/** The `vh` of `svd`, without the cost of u. */
export function rowSpace(matrix: Matrix, truncation: SvdTruncation): RowSpace {
  return Workspace.current.scoped(() => {
    const transposed = load(matrix, true, scaleOf(matrix));
    const { upper, order, remainder } = triangularize(
      transposed,
      PIVOT_MARGIN * (truncation.threshold ?? 0),
    );
    const { values, expand } = decompose(upper, false);
    const { rank, cut, total, limited } = truncate(values, remainder, truncation);
    const rows = upper.like(rank);
    expand(null, rows);
    return { vh: rows.toMatrix(false, order), discardedWeight: cut / (total || 1), limited };
  });
}

/** The square R of A = QR, for an A with at least as many rows as columns. */
export function triangularFactor(matrix: Matrix): Matrix {
  const size = matrix.columns;
  const scale = scaleOf(matrix);
  return Workspace.current.scoped(() => {
    const sheet = load(matrix, true, scale);
    const { values, stride, gap } = sheet;
    const r = new Matrix(size, size);
    const im = gap ? r.imaginary() : null;
    for (let k = 0; k < size; k++) {
      const diagonal = sheet.makeReflector(k, k);
      sheet.reflectRows(k + 1, sheet, k, k);
      sheet.set(k, k, diagonal.re, diagonal.im);
      for (let j = k, at = k * stride + k; j < size; j++, at += stride) {
        r.re[k * size + j] = scale * values[at];
        if (im) im[k * size + j] = scale * values[at + gap];
      }
    }
    return r;
  });
}

/** The largest entry, which must be finite, or 1 for a matrix of zeros. */
function scaleOf({ re, im }: Matrix): number {
  const largest = Math.max(maxAbs(re), im ? maxAbs(im) : 0);
  if (Number.isFinite(largest)) return largest || 1;
  throw new NumericalError('A matrix to be decomposed holds a number that is not finite.');
}

/** `cut` and `total` are sums of squares. */
function truncate(
  values: Float64Array,
  remainder: number,
  { threshold = 0, relativeTo = 'largest', maxRank = Infinity }: SvdTruncation,
): { rank: number; cut: number; total: number; limited: boolean } {
  const squaresFrom = (first: number): number => {
    let sum = remainder;
    for (let k = values.length - 1; k >= first; k--) sum += values[k] * values[k];
    return sum;
  };
  const total = squaresFrom(0);
  const least = threshold * (relativeTo === 'norm' ? Math.sqrt(total) : values[0]);
  let wanted = 1;
  while (wanted < values.length && (threshold === 0 || values[wanted] > least)) wanted++;
  const rank = Math.max(1, Math.min(wanted, maxRank));
  return { rank, cut: squaresFrom(rank), total, limited: rank < wanted };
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
  const order = new Int32Array(rows).map((_, k) => k);
  const squares = new Float64Array(rows).map((_, row) => wide.squares(row, 0));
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
    swap(order, k, pivot);
    swap(squares, k, pivot);
    swap(measured, k, pivot);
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

function swap(list: Int32Array | Float64Array, a: number, b: number): void {
  const saved = list[a];
  list[a] = list[b];
  list[b] = saved;
}

/** W = Σ value·x·yᵀ for a wide W. `expand` writes the leading y, and with `both` the x, as the rows of sheets. */
function decompose(
  wide: Sheet,
  both: boolean,
): { values: Float64Array; expand: (x: Sheet | null, y: Sheet) => void } {
  const workspace = Workspace.current;
  const size = wide.rows;
  const columns = new Sheet(size + 1, size, wide.gap > 0, wide.width);
  const [diagonals, besides] = [workspace.vector(size), workspace.vector(size)];
  const [d, e] = [diagonals.values, besides.values];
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
  workspace.kernels.diagonalizeBidiagonal(
    size,
    diagonals.address,
    besides.address,
    realY.address,
    both ? realX.address : 0,
    8 * realX.stride,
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
    values: new Float64Array(order.map((k) => Math.abs(d[k]))),
    expand(x, y) {
      withPhases(y, realY, yPhases, false);
      for (let k = size - 1; k >= 0; k--) y.reflectRows(0, wide, k, k);
      if (!x) return;
      const own = columns.like(x.rows);
      withPhases(own, realX, xPhases, true);
      for (let k = size - 2; k >= 0; k--) own.reflectRows(0, columns, k, k + 1);
      for (let row = 0; row < x.rows; row++) {
        for (let j = 0, at = row * own.stride; j < size; j++, at++)
          x.set(row, j, own.values[at], own.values[at + own.gap]);
      }
    },
  };
}

// Linear least squares on a few long, real columns, by the one-sided Jacobi singular value
// decomposition (Hestenes, J. SIAM 6, 51, 1958). The normal equations are never formed.
import { Matrix } from '../dense/matrix';
import { svd } from '../dense/svd';
import { dotProduct, hypot, maxAbs } from '../math';

/** A singular value below this share of the largest counts as zero, unless a caller knows better. */
const CUTOFF = 1e-13;
const MOST_SWEEPS = 60;
/** From this many columns on, the SIMD decomposition is much quicker than Jacobi's. */
const MANY_COLUMNS = 12;

/** The Euclidean length, without overflow or underflow. */
export function euclideanNorm(values: Float64Array): number {
  const largest = maxAbs(values);
  if (largest === 0) return 0;
  let sum = 0;
  for (const value of values) sum += (value / largest) * (value / largest);
  return largest * Math.sqrt(sum);
}

/** A = U·Σ·Vᵀ·D, where the diagonal D makes the answer independent of the columns' units. */
export class LinearLeastSquares {
  /** The columns of U·Σ. */
  private readonly left: Float64Array[];
  private readonly right: Float64Array[];
  private readonly scales: number[];
  /** Of the singular values; 0 for those that are cut off. */
  private readonly squares: number[];

  constructor(
    columns: readonly Float64Array[],
    cutoff = CUTOFF,
    scales = columns.map(euclideanNorm),
  ) {
    this.scales = scales.map((scale) => scale || 1);
    this.left = columns.map((column, k) => column.map((value) => value / this.scales[k]));
    this.right = columns.map((_, k) => Float64Array.from(columns, (_, j) => Number(j === k)));
    const many = columns.length >= MANY_COLUMNS && columns[0].length >= columns.length;
    if (many) this.decompose();
    for (let sweep = 0, moved = !many; moved && sweep < MOST_SWEEPS; sweep++) {
      moved = false;
      for (let j = 1; j < columns.length; j++)
        for (let i = 0; i < j; i++) moved = this.orthogonalise(i, j) || moved;
    }
    const squares = this.left.map((column) => dotProduct(column, column));
    const least = cutoff * cutoff * maxAbs(squares);
    this.squares = squares.map((square) => (square > least ? square : 0));
  }

  /** The x that minimises |Ax − b|² + damping·|Dx|². */
  solve(b: Float64Array, damping = 0): Float64Array {
    const x = new Float64Array(this.left.length);
    this.squares.forEach((square, k) => {
      const share = square && dotProduct(this.left[k], b) / (square + damping);
      this.right[k].forEach((value, j) => (x[j] += (share * value) / this.scales[j]));
    });
    return x;
  }

  /** The length of the part of b that the columns can explain. */
  explained(b: Float64Array): number {
    const part = (square: number, k: number): number =>
      square && dotProduct(this.left[k], b) / Math.sqrt(square);
    return euclideanNorm(Float64Array.from(this.squares, part));
  }

  /** (AᵀA)⁻¹ as rows. It is NaN for each unknown that the columns do not determine. */
  covariance(): Float64Array[] {
    const { right, scales, squares } = this;
    const isLost = scales.map((_, j) => right.some((v, k) => !squares[k] && Math.abs(v[j]) > 1e-3));
    return scales.map((_, i) =>
      Float64Array.from(scales, (_, j) => {
        const sum = right.reduce((s, v, k) => s + (squares[k] && (v[i] * v[j]) / squares[k]), 0);
        return isLost[i] || isLost[j] ? NaN : sum / scales[i] / scales[j];
      }),
    );
  }

  private decompose(): void {
    const { left, right } = this;
    const [count, length] = [left.length, left[0].length];
    const transposed = new Matrix(count, length);
    left.forEach((column, k) => transposed.re.set(column, k * length));
    const { u, values, vh } = svd(transposed);
    values.forEach((value, k) => {
      for (let i = 0; i < length; i++) left[k][i] = value * vh.re[k * length + i];
      for (let j = 0; j < count; j++) right[k][j] = u.re[j * count + k];
    });
  }

  private orthogonalise(i: number, j: number): boolean {
    const [a, b] = [this.left[i], this.left[j]];
    const [aa, bb, ab] = [dotProduct(a, a), dotProduct(b, b), dotProduct(a, b)];
    if (!(Math.abs(ab) > 1e-14 * Math.sqrt(aa * bb))) return false;
    const ratio = (bb - aa) / (2 * ab);
    const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + hypot(1, ratio));
    const cosine = 1 / hypot(1, tangent);
    for (const [u, v] of [
      [a, b],
      [this.right[i], this.right[j]],
    ])
      for (let k = 0; k < u.length; k++) {
        const first = u[k];
        u[k] = cosine * (first - tangent * v[k]);
        v[k] = cosine * (v[k] + tangent * first);
      }
    return true;
  }
}

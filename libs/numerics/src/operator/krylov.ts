import type { Complex } from '../complex';
import { hessenbergEigenvalues } from '../dense/hessenberg';
import { Matrix } from '../dense/matrix';
import { fillScattered } from '../hash';
import { VectorSpace } from '../runtime/vectors';
import { Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';
import type { LinearOperator } from './linear-operator';

/** Arnoldi's orthonormal basis V of a Krylov space, with A·V = V·H + residual. */
export class KrylovBasis {
  readonly space: VectorSpace;
  readonly vectors: readonly Vector[];
  /** The number of products so far, which is the size of H. */
  dimension = 0;
  private readonly coefficients: Matrix;
  private readonly overlaps: Float64Array;

  /** A second pass of Gram–Schmidt is made where the first leaves less than `repeatBelow` of a vector. */
  constructor(
    size: number,
    readonly capacity: number,
    private readonly repeatBelow = 0.7,
  ) {
    this.space = new VectorSpace(size, capacity + 2);
    this.vectors = this.space.vectors(capacity + 1);
    this.coefficients = new Matrix(capacity + 1, capacity);
    this.overlaps = new Float64Array(capacity + 1);
  }

  /** Starts anew from a vector, and returns its norm. */
  start(vector: Vector): number {
    const norm = this.space.normOf(vector);
    this.space.add(norm > 0 ? 1 / norm : 0, vector).into(this.vectors[0]);
    this.coefficients.re.fill(0);
    this.dimension = 0;
    return norm;
  }

  /** Adds a vector, and returns the residual's norm: 0 once the space is invariant. */
  extend(operator: LinearOperator): number {
    const { space, vectors, overlaps, capacity } = this;
    const k = this.dimension++;
    const next = vectors[k + 1];
    const h = this.coefficients.re;
    operator.apply(next, vectors[k], 1, 0, 0);
    const full = space.normOf(next);
    let norm = full;
    for (let pass = 0; pass < 2 && (pass === 0 || norm < this.repeatBelow * full); pass++) {
      space.dots(next, vectors, k + 1, overlaps);
      space.add(1, next);
      for (let i = 0; i <= k; i++) {
        space.add(-overlaps[i], vectors[i]);
        h[i * capacity + k] += overlaps[i];
      }
      norm = space.into(next);
    }
    if (norm <= 64 * Number.EPSILON * full) return 0;
    space.add(1 / norm, next).into(next);
    return (h[(k + 1) * capacity + k] = norm);
  }

  /** A copy of the newest column of H, which ends with the residual's norm. */
  column(): Float64Array {
    return this.coefficients.block(0, this.dimension - 1, this.dimension + 1, 1).re;
  }

  /** H, with `extraRows` = 1 for the row that holds the residual's norm. */
  hessenberg(extraRows: 0 | 1 = 0): Matrix {
    return this.coefficients.block(0, 0, this.dimension + extraRows, this.dimension);
  }
}

/** Estimates of the outermost eigenvalues, from `from` or else from a fixed scattered vector. */
export function ritzValues(operator: LinearOperator, steps: number, from?: Vector): Complex[] {
  return Workspace.current.scoped(() => {
    const basis = new KrylovBasis(operator.size, Math.min(steps, operator.size), 0.01);
    if (!from) fillScattered(basis.vectors[0].values);
    basis.start(from ?? basis.vectors[0]);
    while (basis.dimension < basis.capacity && basis.extend(operator) > 0);
    return hessenbergEigenvalues(basis.hessenberg());
  });
}

// Restarted GMRES, preconditioned on the right: Saad and Schultz, SIAM J. Sci. Stat. Comput. 7, 856 (1986).
import { hypot } from '../math';
import { KrylovBasis } from '../operator/krylov';
import type { LinearOperator } from '../operator/linear-operator';
import { Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';

/** y ← an approximation to A⁻¹·x. */
export type Preconditioner = (y: Vector, x: Vector) => void;

export interface GmresOptions {
  /** The residual's norm at which to stop, given the norm of x. */
  readonly target: (norm: number) => number;
  readonly restart: number;
  readonly maxIterations: number;
  readonly preconditioner?: Preconditioner;
}

export interface GmresOutcome {
  readonly residual: number;
  readonly iterations: number;
  readonly converged: boolean;
}

/** A cycle that leaves more than this share of the residual has stalled. */
const STALL = 0.999;

/** Improves x towards A·x = b. */
export function gmres(
  operator: LinearOperator,
  x: Vector,
  b: Vector,
  { target, restart, maxIterations, preconditioner }: GmresOptions,
): GmresOutcome {
  return Workspace.current.scoped(() => {
    const basis = new KrylovBasis(operator.size, Math.min(restart, operator.size));
    const { space } = basis;
    const [work, image] = space.vectors(2);
    const precondition = (vector: Vector): Vector => {
      preconditioner?.(image, vector);
      return preconditioner ? image : vector;
    };
    const product: LinearOperator = {
      size: operator.size,
      bounds: () => operator.bounds(),
      apply: (y, vector) => operator.apply(y, precondition(vector), 1, 0, 0),
    };
    for (let iterations = 0, previous = Infinity; ;) {
      work.values.set(b.values);
      operator.apply(work, x, -1, 0, 1);
      const residual = basis.start(work);
      const wanted = target(space.normOf(x));
      if (residual <= wanted || iterations >= maxIterations || !(residual < STALL * previous))
        return { residual, iterations, converged: residual <= wanted };
      const fit = new LeastSquares(residual);
      const enough = Math.max(wanted / 4, 16 * Number.EPSILON * residual);
      for (let next = 1; next > 0 && fit.residual > enough && basis.dimension < basis.capacity;) {
        next = basis.extend(product);
        fit.append(basis.column());
        iterations++;
      }
      fit.solve().forEach((weight, k) => space.add(weight, basis.vectors[k]));
      space.into(work);
      const correction = precondition(work);
      space.add(1, x).add(1, correction).into(x);
      previous = residual;
    }
  });
}

/** min ‖β·e₁ − H·y‖ for a Hessenberg H that grows by columns, kept triangular by rotations. */
class LeastSquares {
  private readonly columns: Float64Array[] = [];
  private readonly rotations: [cos: number, sin: number][] = [];
  private readonly side: number[];

  constructor(beta: number) {
    this.side = [beta];
  }

  get residual(): number {
    return Math.abs(this.side[this.columns.length]);
  }

  append(column: Float64Array): void {
    const { rotations, side } = this;
    const k = this.columns.length;
    const rotate = (values: Float64Array | number[], i: number): void => {
      const [cos, sin] = rotations[i];
      [values[i], values[i + 1]] = [
        cos * values[i] + sin * values[i + 1],
        cos * values[i + 1] - sin * values[i],
      ];
    };
    for (let i = 0; i < k; i++) rotate(column, i);
    const radius = hypot(column[k], column[k + 1]);
    if (radius === 0) return;
    rotations.push([column[k] / radius, column[k + 1] / radius]);
    side.push(0);
    rotate(column, k);
    rotate(side, k);
    this.columns.push(column);
  }

  solve(): number[] {
    const y = this.side.slice(0, this.columns.length);
    for (let k = y.length - 1; k >= 0; k--) {
      y[k] /= this.columns[k][k];
      for (let i = 0; i < k; i++) y[i] -= this.columns[k][i] * y[k];
    }
    return y;
  }
}

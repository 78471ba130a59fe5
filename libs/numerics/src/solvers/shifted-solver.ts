import { LuFactors } from '../dense/lu';
import { Matrix } from '../dense/matrix';
import { denseMatrixOf } from '../integrate/dense-exponential';
import { spectralRadius } from '../operator/linear-operator';
import type { LinearOperator } from '../operator/linear-operator';
import type { Vector } from '../runtime/workspace';
import { gmres } from './gmres';
import type { GmresOutcome, Preconditioner } from './gmres';

/** Systems up to this size are factored. Those up to the second are, when all else has failed. */
export const DENSE_SIZE = 700;
const LARGEST_DENSE_SIZE = 4096;
const MAX_ITERATIONS = 20_000;
/** The residual that is asked for, in units of the rounding error of one product. */
const ROUNDINGS = 16;

/** A preconditioner that is costly to set up. */
export interface Preconditioning {
  /** How many plain iterations to try first. It falls to 0 once the set-up is paid for. */
  patience(): number;
  /** True if a solve still takes hundreds of iterations, so that a spectrum is cheaper through time. */
  readonly isRough?: boolean;
  /** An approximation to (shift − A)⁻¹. */
  create(shift: number): Preconditioner;
}

/** The length of a Krylov basis that takes about 250 MB, within limits. */
export function basisLength(size: number, most: number): number {
  return Math.min(size, most, Math.max(30, Math.floor(3e7 / size)));
}

const GMRES_LENGTH = 120;

/** How many vectors a `ShiftedSolver` keeps, at most. */
export function solverVectors(size: number): number {
  return basisLength(size, GMRES_LENGTH) + 3 + (size <= DENSE_SIZE ? 4 * size : 0);
}

/** Solves (shift − A)·x = b to rounding, by the cheapest means that succeeds. */
export class ShiftedSolver {
  private readonly shifted: LinearOperator;
  private readonly rounding: number;
  private factored: Preconditioner | undefined;

  constructor(
    operator: LinearOperator,
    private readonly shift: number,
    private readonly preconditioning?: Preconditioning,
  ) {
    this.rounding = Number.EPSILON * (spectralRadius(operator.bounds()) + shift);
    this.shifted = {
      size: operator.size,
      bounds: () => operator.bounds(),
      apply: (y, x, alpha, beta, gamma) =>
        operator.apply(y, x, -alpha, beta + alpha * shift, gamma),
    };
  }

  /** If the system is singular and has solutions, x is any one of them. */
  solve(x: Vector, b: Vector): GmresOutcome {
    const { shifted, preconditioning } = this;
    let iterations = 0;
    const attempt = (maxIterations: number, preconditioner?: Preconditioner): GmresOutcome => {
      const outcome = gmres(shifted, x, b, {
        target: (norm) => ROUNDINGS * this.rounding * norm,
        restart: basisLength(shifted.size, GMRES_LENGTH),
        maxIterations,
        preconditioner,
      });
      return { ...outcome, iterations: (iterations += outcome.iterations) };
    };
    x.values.fill(0);
    if (shifted.size > DENSE_SIZE && !this.factored) {
      const limit = shifted.size <= LARGEST_DENSE_SIZE ? shifted.size / 2 : MAX_ITERATIONS;
      let outcome = attempt(Math.min(limit, preconditioning?.patience() ?? limit));
      if (!outcome.converged && preconditioning)
        outcome = attempt(limit, preconditioning.create(this.shift));
      if (outcome.converged || shifted.size > LARGEST_DENSE_SIZE) return outcome;
    }
    return attempt(50, (this.factored ??= this.factor()));
  }

  private factor(): Preconditioner {
    const matrix = denseMatrixOf(this.shifted);
    // A shift within rounding keeps a singular matrix from giving a pivot of exactly zero.
    for (let at = 0; at < matrix.re.length; at += matrix.rows + 1) matrix.re[at] += this.rounding;
    const factors = new LuFactors(matrix);
    return (y, x) => y.values.set(factors.solve(new Matrix(matrix.rows, 1, x.values)).re);
  }
}

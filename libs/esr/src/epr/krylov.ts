// Functions of a generator A that is skew-symmetric, as −i·[H, ·] is on real and imaginary parts.
import { NumericalError, VectorSpace } from '@rholab/numerics';
import type { Vector } from '@rholab/numerics';
import type { Generator } from './generator';

export const KRYLOV_VECTORS = 24;
const MOST_RESTARTS = 200;

export class SkewKrylov {
  readonly space: VectorSpace;
  private readonly basis: Vector[];
  /** Each vector's length, and the triangular factor: its diagonal, the one two above, and the right-hand side. */
  private readonly lengths = new Float64Array(KRYLOV_VECTORS);
  private readonly diagonal = new Float64Array(KRYLOV_VECTORS);
  private readonly above = new Float64Array(KRYLOV_VECTORS + 2);
  private readonly weights = new Float64Array(KRYLOV_VECTORS + 2);

  constructor(
    private readonly generator: Generator,
    private readonly tolerance: number,
  ) {
    this.space = new VectorSpace(2 * generator.side * generator.side, KRYLOV_VECTORS + 1);
    this.basis = this.space.vectors(KRYLOV_VECTORS);
  }

  /**
   * x ← (1 − θ·A)⁻¹·b by GMRES from x = b, where `size` is ‖b‖. Arnoldi's matrix of a skew-symmetric A
   * has only the two diagonals beside the main one, so each new vector needs just the one before the last.
   */
  solve(x: Vector, theta: number, b: Vector, size: number): void {
    const { generator, basis, space } = this;
    const target = this.tolerance * size;
    let residual = Math.sqrt(generator.apply(basis[0], theta, b, 0, b));
    for (let restart = 0, start = b; restart < MOST_RESTARTS; restart++, start = x) {
      if (this.cycle(x, start, theta, residual, target) <= target) return;
      generator.apply(basis[0], theta, x, 1, b);
      residual = space.add(1, basis[0]).add(-1, x).into(basis[0]);
    }
    throw new NumericalError(
      `An implicit step did not converge: GMRES left a relative residual of ${(residual / size).toExponential(1)}. Shorten the step, or raise solverTolerance.`,
    );
  }

  /** x ← exp(h·A)·x, by Taylor series over pieces of the step. */
  exponentiate(x: Vector, step: number): void {
    const { generator, basis, space } = this;
    const pieces = Math.ceil(step * generator.norm());
    for (let piece = 0; piece < pieces; piece++) {
      space.add(1, x);
      for (
        let k = 0, term = x, squared = 1;
        squared > 1e-28 && k < KRYLOV_VECTORS;
        term = basis[k++]
      ) {
        squared = generator.apply(basis[k], step / pieces / (k + 1), term, 0, term);
        space.add(1, basis[k]);
      }
      space.into(x);
    }
  }

  /** Improves `start`, whose residual is the first vector, into x. Returns the new residual's length. */
  private cycle(x: Vector, start: Vector, theta: number, first: number, target: number): number {
    const { generator, basis, space, lengths, diagonal, above, weights } = this;
    let residual = (lengths[0] = first);
    let count = 0;
    // The sines of the last two Givens rotations, and the entry that the next one meets on the diagonal.
    let sine = 0;
    let olderSine = 0;
    let pivot = 1;
    for (; Math.abs(residual) > target && count + 1 < KRYLOV_VECTORS; count++) {
      const k = count;
      const gamma = k > 0 ? lengths[k] / lengths[k - 1] : 0;
      const next = Math.sqrt(
        generator.apply(
          basis[k + 1],
          theta / lengths[k],
          basis[k],
          gamma,
          basis[k > 0 ? k - 1 : 0],
        ),
      );
      lengths[k + 1] = next;
      above[k] = olderSine * lengths[k];
      const length = (diagonal[k] = Math.sqrt(pivot * pivot + next * next));
      olderSine = sine;
      const cosine = pivot / length;
      sine = -next / length;
      weights[k] = cosine * residual;
      residual *= -sine;
      pivot = 1 / cosine;
    }
    space.add(1, start);
    for (let k = count - 1; k >= 0; k--) {
      weights[k] = (weights[k] - (k + 2 < count ? above[k + 2] * weights[k + 2] : 0)) / diagonal[k];
      space.add(weights[k] / lengths[k], basis[k]);
    }
    space.into(x);
    return Math.abs(residual);
  }
}

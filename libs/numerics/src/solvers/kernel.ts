// The kernel of a generator A that conserves a linear function of the state, its "trace".
import { fillScattered } from '../hash';
import type { Probe } from '../integrate/propagator';
import { spectralRadius } from '../operator/linear-operator';
import type { LinearOperator } from '../operator/linear-operator';
import { VectorSpace } from '../runtime/vectors';
import { Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';
import { ShiftedSolver } from './shifted-solver';
import type { Preconditioning } from './shifted-solver';

/** What is left of a scattered vector, entry for entry, if the kernel has another direction. */
const SURVIVOR = 1e-5;
/** A mode that decays by less than this share of the spectral radius counts as conserved. */
export const SLOWEST_RATE = 1e-13;

export interface Accuracy {
  /** An estimate of the error, in the 2-norm. */
  readonly error: number;
  readonly converged: boolean;
}

export class Kernel {
  /** A − γ·unit·trace. It acts as A on traceless vectors, and is regular if the kernel is one line. */
  readonly deflated: LinearOperator;
  iterations = 0;
  private readonly space: VectorSpace;
  private readonly rate: number;
  private readonly radius: number;

  /** `unit` is any vector of trace 1. */
  constructor(
    private readonly operator: LinearOperator,
    private readonly trace: Probe,
    private readonly unit: Vector,
    private readonly preconditioning?: Preconditioning,
  ) {
    const space = (this.space = new VectorSpace(operator.size, 2));
    this.radius = spectralRadius(operator.bounds());
    const rate = (this.rate = operator.bounds().decay / 4 || this.radius);
    this.deflated = {
      size: operator.size,
      bounds: () => operator.bounds(),
      apply(y, x, alpha, beta, gamma) {
        operator.apply(y, x, alpha, beta, gamma);
        space
          .add(1, y)
          .add(-alpha * rate * trace.of(x.values), unit)
          .into(y);
      },
    };
  }

  /** ‖A·state‖. */
  residual(state: Vector): number {
    return Workspace.current.scoped(() => {
      const slope = this.space.vector();
      this.operator.apply(slope, state, 1, 0, 0);
      return this.space.normOf(slope);
    });
  }

  /** Writes the stationary vector of trace 1, or returns null if there is more than one. */
  unique(state: Vector): Accuracy | null {
    const { space, deflated, unit } = this;
    if (this.radius === 0 && space.size > 1) return null;
    state.values.set(unit.values);
    if (space.size === 1) return { error: 0, converged: true };
    return Workspace.current.scoped(() => {
      const solver = new ShiftedSolver(deflated, 0, this.preconditioning);
      const [known, side] = space.vectors(2);
      // A system whose solution is known shows whether the operator is regular.
      fillScattered(known.values);
      deflated.apply(side, known, -1, 0, 0);
      this.iterations += solver.solve(state, side).iterations;
      const miss = space.add(1, state).add(-1, known).norm();
      if (!(miss <= SURVIVOR)) {
        space.add(1, known).add(-this.trace.of(known.values), unit).into(known);
        const { error, converged } = this.project(known);
        if (converged && space.normOf(known) > SURVIVOR + 10 * error) return null;
        state.values.set(unit.values);
        return this.project(state);
      }
      // The miss lies along the slowest modes, so one more solve measures their lifetime.
      if (miss > 0) space.add(1, state).add(-1, known).into(known);
      this.iterations += solver.solve(state, known).iterations;
      const lifetime = space.normOf(state) / space.normOf(known);
      space.add(this.rate, unit).into(side);
      const { residual, converged, iterations } = solver.solve(state, side);
      this.iterations += iterations;
      space.add(1 / this.trace.of(state.values), state).into(state);
      const rounding = Number.EPSILON * space.normOf(state);
      const error = lifetime * (residual + rounding * this.radius) + 8 * rounding;
      return { error, converged };
    });
  }

  /**
   * Replaces a vector by its long-time average under exp(tA). Each step x ← s·(s − A)⁻¹·x keeps every
   * conserved quantity and damps all else; s falls until the slowest mode gives way.
   */
  project(state: Vector): Accuracy {
    const { space, operator, radius } = this;
    return Workspace.current.scoped(() => {
      const [slope, change] = space.vectors(2);
      const rounding = Number.EPSILON * radius * space.normOf(state);
      const drift = (): number => {
        operator.apply(slope, state, 1, 0, 0);
        return space.normOf(slope);
      };
      let [error, current] = [0, drift()];
      for (let shift = this.rate / 100; current > 64 * rounding; shift /= 100) {
        if (shift < SLOWEST_RATE * radius) break;
        const solver = new ShiftedSolver(operator, shift, this.preconditioning);
        for (let before = Infinity; current > 64 * rounding && current < before / 4;) {
          const { residual, converged, iterations } = solver.solve(change, slope);
          this.iterations += iterations;
          error += (residual + rounding) / shift;
          if (!converged) return { error, converged };
          space.add(1, state).add(1, change).into(state);
          [before, current] = [current, drift()];
        }
      }
      return { error, converged: true };
    });
  }
}

import type { Context } from '@rholab/core';
import { packHermitian, slice, unpackHermitian, Workspace } from '@rholab/numerics';
import type {
  LinearSystem,
  Matrix,
  Preconditioning,
  Propagator,
  ResolventProblem,
  ResolventSeries,
  Vector,
} from '@rholab/numerics';
import type { OpenSystem } from '../model/system';
import type { Frame } from '../outputs/frame';

/**
 * A linear equation of motion whose state is a row of packed Hermitian N×N matrices. The first is ρ, and
 * any others start at zero. This is all that steady states, correlations and spectra need of a method.
 */
export interface Dynamics {
  readonly system: OpenSystem;
  readonly context: Context;
  readonly generator: LinearSystem;
  readonly propagator: Propagator;
  readonly preconditioning?: Preconditioning;
  /** Other frames than the problem's serve only the evolution of ρ. */
  readonly frame?: Frame;
  /** Whether the equation may take ρ out of the positive matrices. */
  readonly mayLosePositivity?: boolean;
  /** How far an eigenvalue of ρ may fall below 0 without a warning, besides the integrator's error. */
  readonly allowedNegativity?: number;
  /** Is shown the initial state, the last of the evolution and then the steady one, where there are any. */
  witness?(state: Vector): void;
  /** The method's own way to the absorption, where it has one. */
  series?(problem: ResolventProblem, omegas: readonly number[]): ResolventSeries | undefined;
}

/** A state, and its error in the 2-norm. */
export interface Known {
  readonly state: Vector;
  readonly error: number;
}

export function stateFrom({ generator }: Dynamics, rho: Matrix): Vector {
  const state = Workspace.current.vector(generator.size);
  packHermitian(rho, state.values);
  return state;
}

export const densityMatrixIn = ({ system }: Dynamics, state: Vector): Matrix =>
  unpackHermitian(state.values, system.space.dimension);

export function blocksOf({ system, generator }: Dynamics, state: Vector): Vector[] {
  const length = system.space.dimension * system.space.dimension;
  return Array.from({ length: generator.size / length }, (_, k) =>
    slice(state, k * length, length),
  );
}

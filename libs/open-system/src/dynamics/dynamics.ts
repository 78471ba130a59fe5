import type { Context } from '@rholab/core';
import {
  Functional,
  packHermitian,
  packSparseHermitian,
  slice,
  unpackHermitian,
  Workspace,
} from '@rholab/numerics';
import type {
  LinearSystem,
  Matrix,
  Preconditioning,
  Probe,
  Propagator,
  ResolventProblem,
  ResolventSeries,
  SparseMatrix,
  Vector,
} from '@rholab/numerics';
import { densityMatrixOf } from '../model/state';
import type { State } from '../model/state';
import type { OpenSystem } from '../model/system';
import type { Frame } from '../outputs/frame';

/** For a state that holds ρ in another form. The propagator must translate its observers' probes itself. */
export interface Encoding {
  stateOf(initial: State): Vector;
  /** Any state of trace 1. */
  unit(): Vector;
  /** What `space.reduce` takes. */
  densityMatrix(state: Vector): Matrix;
  /** A functional of the packed ρ, as one of the state at t = 0. */
  probe(functional: Functional): Probe;
  /** The states of X₀ and X₁, which are Hermitian, in left·ρ·right = X₀ + i·X₁. */
  sandwich(state: Vector, left: SparseMatrix, right: SparseMatrix | null, time: number): Vector[];
}

/**
 * A linear equation of motion whose state is a row of packed Hermitian N×N matrices. The first is ρ, and
 * any others start at zero. This is all that steady states, correlations and spectra need of a method.
 */
export interface Dynamics {
  readonly system: OpenSystem;
  readonly context: Context;
  readonly generator: LinearSystem;
  readonly propagator: Propagator;
  readonly encoding?: Encoding;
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

export function initialState(dynamics: Dynamics, initial: State): Vector {
  if (dynamics.encoding) return dynamics.encoding.stateOf(initial);
  const rho = densityMatrixOf(dynamics.frame?.own?.initial ?? initial);
  if (rho.entries > rho.rows) return stateFrom(dynamics, rho.toDense());
  const state = Workspace.current.vector(dynamics.generator.size);
  packSparseHermitian(rho, state.values);
  return state;
}

/** Re Tr(operator·ρ), as a function of the state. */
export function traceWith({ encoding }: Dynamics, operator: SparseMatrix): Probe {
  const functional = Functional.trace(operator);
  return encoding?.probe(functional) ?? functional;
}

export const densityMatrixIn = ({ system, encoding, frame }: Dynamics, state: Vector): Matrix =>
  encoding?.densityMatrix(state) ??
  unpackHermitian(state.values, (frame?.own ?? system.space).dimension);

export function blocksOf({ system, generator }: Dynamics, state: Vector): Vector[] {
  const length = system.space.dimension * system.space.dimension;
  return Array.from({ length: generator.size / length }, (_, k) =>
    slice(state, k * length, length),
  );
}

import type { Vector } from '../runtime/workspace';
import type { Drive } from '../signal/drive';

/** A box that holds the spectrum: −decay ≤ Re z ≤ 0 and |Im z| ≤ frequency. It may be generous. */
export interface SpectralBox {
  readonly decay: number;
  readonly frequency: number;
}

/**
 * All that an integrator knows of a problem. Operators are real: a complex vector is stored as its
 * real and imaginary parts, and a Hermitian matrix as one real matrix (see `packHermitian`).
 */
export interface LinearOperator {
  readonly size: number;
  /** y ← α·A·x + β·x + γ·y. With γ = 0, y is not read. y and x are different vectors. */
  apply(y: Vector, x: Vector, alpha: number, beta: number, gamma: number): void;
  bounds(): SpectralBox;
}

export interface Sample {
  readonly time: number;
  readonly weight: number;
}

/** The equation y′ = A(t)·y. */
export interface LinearSystem {
  readonly size: number;
  /** Null if A does not depend on time. */
  readonly drive: Drive | null;
  /** The operator Σ weight · A(time), valid until the next call. */
  at(...samples: Sample[]): LinearOperator;
}

/** The system of an operator that does not depend on time. Sample weights must add up to 1. */
export function constantSystem(operator: LinearOperator): LinearSystem {
  return { size: operator.size, drive: null, at: () => operator };
}

/** A bound on the magnitude of every eigenvalue. */
export function spectralRadius({ decay, frequency }: SpectralBox): number {
  return decay + frequency;
}

// The hierarchy of pure states (Zhou, Gao and Shuai, J. Chem. Phys. 161, 084118, 2024, Eq. 31), with ħ = 1:
//
//   Ψ′ = −i·[H(t) + Σ Z(t)·f]·Ψ − Σₖ νₖ·bₖ†bₖ·Ψ + Σₖ f·(√|dₖ|·bₖ − dₖ/√|dₖ|·bₖ†)·Ψ,
//
// where k runs over the terms d·e^(−νt) of each bath, and f is that bath's coupling. Ψ starts as ψ ⊗ |0⟩,
// and ψ(t) is its component along |0⟩.
import { cAbs, complex, cScale } from '@rholab/numerics';
import type { Complex, SparseMatrix } from '@rholab/numerics';
import type { Exponential } from '../../baths/decomposition';

/** A time has one complex *weight* for each of the Hamiltonian's terms, and then each bath's Z. */
export interface Equation {
  /** The first term is constant, and has the weight 1. */
  readonly hamiltonian: readonly SparseMatrix[];
  readonly baths: readonly {
    readonly coupling: SparseMatrix;
    readonly terms: readonly Exponential[];
  }[];
}

export type Mode = Exponential & { readonly bath: number };

/** The factors of f·b† and of f·b. */
export function ladderOf({ amplitude }: Exponential): { raise: Complex; lower: Complex } {
  const root = Math.sqrt(cAbs(amplitude));
  return { raise: cScale(amplitude, -1 / root), lower: complex(root) };
}

/** Carries one Ψ. Wave functions and weights hold re and im in turn. */
export interface Propagator {
  start(psi: Float64Array): void;
  /** One step of the classical Runge–Kutta scheme, with the weights at its start, middle and end. */
  step(length: number, weights: readonly Float64Array[]): void;
  read(psi: Float64Array): void;
  /** Adds `share` times each bond dimension to the columns from `column` on, and then `share` if a limit has bound. */
  tally?(row: Float64Array, column: number, share: number): void;
}

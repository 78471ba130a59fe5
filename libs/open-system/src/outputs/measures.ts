// Functions of a density matrix. Near a zero eigenvalue they are not smooth, so each judges its own error.
import {
  hermitianEigensystem,
  hermitianEigenvalues,
  log,
  Matrix,
  multiply,
  spectralFunction,
  sumOver,
} from '@rholab/numerics';
import type { Measure } from '../model/formulas';
import type { Space } from '../model/space';
import type { State } from '../model/state';
import { spreadOver } from './outputs';

export interface Measurement {
  readonly value: number;
  /** Its error, given that of ρ in the Frobenius norm. */
  readonly error: (stateError: number) => number;
}

const SPIN_FLIP = Matrix.from(4, 4, (i, j) => (i + j !== 3 ? 0 : i === 0 || j === 0 ? -1 : 1));

export function measurer(measure: Measure, space: Space): (rho: Matrix) => Measurement {
  if (measure.kind === 'fidelity') return fidelityWith(measure.state);
  const { kind, parts } = measure;
  return (rho) => {
    const reduced = space.reduce(rho, parts);
    const { value, error } = { entropy, purity, concurrence }[kind](reduced);
    const spread = spreadOver(space.dimension / reduced.rows);
    return { value, error: (stateError) => error(spread * stateError) };
  };
}

const root = (value: number): number => Math.sqrt(Math.max(0, value));

/** How much Σ f(λ) may move if each λ moves by `shift`. It keeps only the eigenvalues. */
function movement(values: Float64Array, f: (value: number) => number): (shift: number) => number {
  return (shift) => {
    const moves = values.map((value) => f(Math.abs(value) + shift) - f(Math.max(0, value)));
    return 2 * Math.sqrt(sumOver(moves, (move) => move * move));
  };
}

function entropy(rho: Matrix): Measurement {
  const values = hermitianEigenvalues(rho);
  const term = (p: number): number => (p > 0 ? -p * log(p) : 0);
  return { value: sumOver(values, term), error: movement(values, term) };
}

function purity(rho: Matrix): Measurement {
  return { value: rho.dotRun(0, rho, 0, rho.re.length).re, error: (shift) => 2 * shift };
}

/**
 * Wootters, Phys. Rev. Lett. 80, 2245 (1998). The λ are the singular values of X = √ρᵀ·(σy⊗σy)·√ρ, taken
 * as eigenvalues of [[0, X], [X†, 0]], so that small ones keep their digits.
 */
function concurrence(rho: Matrix): Measurement {
  const { values, vectors } = hermitianEigensystem(rho);
  const at = (shift: number): number => {
    const half = spectralFunction({ values, vectors }, (p) => root(Math.max(0, p) + shift));
    const x = multiply(half.transpose(), SPIN_FLIP, half);
    const lambda = hermitianEigenvalues(new Matrix(8, 8).add(x, 1, 0, 4).add(x.adjoint(), 1, 4, 0));
    return Math.max(0, lambda[7] - lambda[6] - lambda[5] - lambda[4]);
  };
  const value = at(0);
  return { value, error: (shift) => 2 * Math.abs(at(shift) - value) + 4 * shift };
}

/** ⟨ψ|ρ|ψ⟩ for a ket, and (Tr √(√σ·ρ·√σ))² for a density matrix σ. */
function fidelityWith({ pure, matrix }: State): (rho: Matrix) => Measurement {
  const half = pure ? matrix.toDense() : rootOnSupport(matrix.toDense());
  const adjoint = half.adjoint();
  return (rho) => {
    const values = hermitianEigenvalues(multiply(adjoint, rho, half));
    if (values.length === 1) return { value: values[0], error: (shift) => shift };
    const [total, moved] = [sumOver(values, root), movement(values, root)];
    return { value: total * total, error: (shift) => 2 * total * moved(shift) + 4 * shift };
  };
}

/** B with B·B† = σ, and no column for an eigenvalue that is only rounding. */
function rootOnSupport(sigma: Matrix): Matrix {
  const { values, vectors } = hermitianEigensystem(sigma);
  const first = values.findIndex((value) => value > 8 * Number.EPSILON * values[values.length - 1]);
  const kept = vectors.block(0, first, sigma.rows, sigma.rows - first);
  return multiply(kept, Matrix.diagonal(values.subarray(first).map(root)));
}

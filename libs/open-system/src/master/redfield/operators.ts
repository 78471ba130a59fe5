// The Redfield operators Λ_ab = K_ab·G(E_b − E_a)/ħ, in the eigenbasis of a Hamiltonian.
import {
  hermitianEigensystem,
  hypot,
  Matrix,
  maxAbs,
  multiply,
  NumericalError,
} from '@rholab/numerics';
import type { Complex, Eigensystem, SparseMatrix } from '@rholab/numerics';

/** Levels closer than this share of the largest energy are degenerate, and so small a K_ab is zero. */
export const RESOLUTION = 1e-13;

/** A bath as the Redfield equation sees it. */
export interface Coupling {
  readonly operator: Matrix;
  /** G(ω), in the energy unit. */
  response(omega: number): Complex;
}

export interface RedfieldOperators extends Eigensystem {
  /** For each bath, K and Λ in the eigenbasis. */
  readonly baths: readonly { readonly k: Matrix; readonly lambda: Matrix }[];
}

export class DivergentRate extends NumericalError {}

export function redfieldOperators(
  basis: SparseMatrix,
  couplings: readonly Coupling[],
  hbar: number,
): RedfieldOperators {
  const { values, vectors } = hermitianEigensystem(basis.toDense());
  const [size, adjoint] = [values.length, vectors.adjoint()];
  const degenerate = RESOLUTION * maxAbs(values);
  const baths = couplings.map((coupling, index) => {
    const k = multiply(adjoint, coupling.operator, vectors);
    const negligible = RESOLUTION * Math.max(maxAbs(k.re), maxAbs(k.im ?? []));
    const lambda = new Matrix(size, size);
    for (let at = 0; at < size * size; at++) {
      const re = k.re[at];
      const im = k.im ? k.im[at] : 0;
      if ((im === 0 ? Math.abs(re) : hypot(re, im)) <= negligible) continue;
      const gap = values[at % size] - values[Math.floor(at / size)];
      const response = coupling.response(Math.abs(gap) <= degenerate ? 0 : gap);
      if (!Number.isFinite(response.re)) {
        throw new DivergentRate(
          `bath ${index} dephases the levels at an infinite Redfield rate, since J(ω)/ω diverges at ω = 0.`,
        );
      }
      lambda.re[at] = (re * response.re - im * response.im) * (1 / hbar);
      const imaginary = (re * response.im + im * response.re) * (1 / hbar);
      if (imaginary !== 0) lambda.imaginary()[at] = imaginary;
    }
    return { k, lambda };
  });
  return { values, vectors, baths };
}

/** A matrix of the eigenbasis, in the problem's basis. */
export const inSiteBasis = ({ vectors }: Eigensystem, matrix: Matrix): Matrix =>
  multiply(vectors, matrix, vectors.adjoint());

/** −Σ K·Λ in the eigenbasis: the baths' share of A in A·ρ + ρ·A†. */
export function driftOf({ values, baths }: RedfieldOperators): Matrix {
  const drift = new Matrix(values.length, values.length);
  for (const { k, lambda } of baths) drift.add(multiply(k, lambda), -1);
  return drift;
}

import { hermitianEigensystem, Matrix, multiply } from '@rholab/numerics';

/** What may be left off the diagonal, and how far equal eigenvalues may differ, as a share of the norm. */
const NEGLIGIBLE = 1e-10;

export interface JointBasis {
  /** Orthonormal columns. */
  readonly vectors: Matrix;
  /** Each matrix's eigenvalue on each vector. Those that are equal to rounding are equal exactly. */
  readonly spectra: readonly Float64Array[];
}

/** The basis in which all of some Hermitian matrices are diagonal. Null if they do not commute. */
export function jointBasis(matrices: readonly Matrix[], size: number): JointBasis | null {
  const spectraIn = (vectors: Matrix): JointBasis | null => {
    const spectra: Float64Array[] = [];
    for (const matrix of matrices) {
      const turned = multiply(vectors.adjoint(), matrix, vectors);
      const values = Float64Array.from({ length: size }, (_, a) => turned.get(a, a).re);
      const slack = NEGLIGIBLE * matrix.normInfinity();
      if (turned.add(Matrix.diagonal(values), -1).normInfinity() > slack) return null;
      spectra.push(snapped(values, slack));
    }
    return { vectors, spectra };
  };
  const typed = spectraIn(Matrix.identity(size));
  if (typed) return typed;
  // A combination with unrelated weights is degenerate only where all of them are.
  const mixture = matrices.reduce(
    (sum, each, k) => sum.add(each, 1 / (k + Math.PI) / (each.normInfinity() || 1)),
    new Matrix(size, size),
  );
  return spectraIn(hermitianEigensystem(mixture).vectors);
}

/** Each value replaced by the first that is within `slack` of it. */
export function snapped(values: Float64Array, slack: number): Float64Array {
  return values.map((value) => values.find((other) => Math.abs(other - value) <= slack) ?? value);
}

// The spin Hamiltonian in the Zeeman product basis. The electron comes first, and level 0 has m = +j.
import { complex, Matrix, SparseMatrix, spinMatrices } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { BOHR, NUCLEAR } from '../model/constants';
import { nuclearStates } from '../model/species';
import type { Site, Tensor } from '../model/species';

export interface Spins extends Pick<Site, 'g' | 'nuclei'> {
  readonly field: number;
  readonly terms: 'full' | 'secular-isotropic' | 'high-field';
}

export interface Interaction {
  readonly tensor: Tensor;
  /** The operator that it would be, if its tensor in the laboratory were this one. */
  operator(tensor: Matrix): SparseMatrix;
}

export interface Hamiltonian {
  readonly isotropic: SparseMatrix;
  /** Those that depend on the orientation. */
  readonly interactions: readonly Interaction[];
}

export const carrierOf = ({ g, field }: Spins): number => BOHR * g.isotropic * field;

/** The rows of the block of ρ that is propagated. In high field it is that of S₋. */
export const sideOf = (spins: Spins): number =>
  nuclearStates(spins) * (spins.terms === 'high-field' ? 1 : 2);

export function hamiltonianOf(spins: Spins): Hamiltonian {
  const { g, nuclei, field, terms } = spins;
  const sizes = [2, ...nuclei.map(({ spin }) => 2 * spin + 1)];
  const [S, ...I] = sizes.map((size, own) =>
    spinMatrices((size - 1) / 2).map((matrix) =>
      sizes
        .map((other, k) =>
          k === own ? SparseMatrix.fromDense(matrix) : SparseMatrix.identity(other),
        )
        .reduce((a, b) => a.kronecker(b)),
    ),
  );
  const axes = terms === 'high-field' ? [2] : [0, 1, 2];
  const zeeman = (tensor: Matrix): SparseMatrix =>
    SparseMatrix.sum(axes.map((a) => [tensor.get(a, 2), S[a].scaled(BOHR * field)]));
  const hyperfine = I.map((nucleus) => {
    const products = axes.map((a) => nucleus.map((part) => S[a].times(part)));
    return (tensor: Matrix): SparseMatrix =>
      SparseMatrix.sum(
        axes.flatMap((a, k) =>
          products[k].map((product, b): [Complex, SparseMatrix] => [tensor.get(a, b), product]),
        ),
      );
  });
  const unit = Matrix.diagonal(terms === 'full' ? [1, 1, 1] : [0, 0, 1]);
  return {
    isotropic: SparseMatrix.sum([
      [complex(g.isotropic), zeeman(unit)],
      ...nuclei.flatMap((nucleus, k): [Complex, SparseMatrix][] => [
        [complex(nucleus.hyperfine.isotropic), hyperfine[k](unit)],
        [complex(-nucleus.gn * NUCLEAR * field), I[k][2]],
      ]),
    ]),
    interactions: [
      { tensor: g, operator: zeeman },
      ...nuclei.map((nucleus, k) => ({ tensor: nucleus.hyperfine, operator: hyperfine[k] })),
    ].filter(({ tensor }) => tensor.spherical.some(({ re, im }) => re !== 0 || im !== 0)),
  };
}

export const anisotropyOf = ({ cartesian, isotropic }: Tensor): Matrix =>
  cartesian.clone().add(Matrix.identity(3), -isotropic);

/** Bounds in rad/ns: on what the orientation adds to a line's frequency, and on a line's distance from the carrier. */
export function spreadOf({ g, nuclei, field }: Spins): { anisotropic: number; whole: number } {
  const largest = (tensor: Tensor): number =>
    Math.sqrt((2 / 3) * anisotropyOf(tensor).re.reduce((sum, x) => sum + x * x, 0));
  const anisotropic = nuclei.reduce(
    (sum, { spin, hyperfine }) => sum + spin * largest(hyperfine),
    BOHR * field * largest(g),
  );
  const whole = nuclei.reduce(
    (sum, { spin, hyperfine }) => sum + spin * Math.abs(hyperfine.isotropic),
    anisotropic,
  );
  return { anisotropic, whole };
}

import { InputError } from '@rholab/core';
import { complex, Matrix, multiply } from '@rholab/numerics';
import type { OperatorReader } from '@rholab/open-system/model/reader';
import type { OperatorSource } from '@rholab/open-system/model/schema';
import { jointBasis } from '@rholab/open-system/path-integral/joint-basis';
import type { RateBath } from './reaction';
import type { RateParameters } from './schema';

/** A system in a basis in which the couplings and the reactant's projector are diagonal. */
export interface DiagonalSystem {
  /** H′ = H − Σ λs², in the energy unit. */
  readonly hamiltonian: Matrix;
  /** s on each state, for each bath. */
  readonly couplings: readonly Float64Array[];
  /** The share of each state that counts as reactant. */
  readonly reactant: Float64Array;
  /** The flux operator, times ħ. */
  readonly flux: Matrix;
}

export interface DiscreteStates extends DiagonalSystem {
  readonly kind: 'states';
  /** True if the typed basis is already that one. */
  readonly isTyped: boolean;
}

export function readStates(
  parameters: RateParameters,
  baths: readonly RateBath[],
  reader: OperatorReader,
): DiscreteStates {
  const read = (
    source: OperatorSource | undefined,
    name: string,
    ...keys: (string | number)[]
  ): Matrix => reader.constant(source ?? 0, ['parameters', ...keys], name).toDense();
  const typed = read(parameters.hamiltonian, 'The Hamiltonian', 'hamiltonian');
  const projector = read(parameters.reactant, "The reactant's projector", 'reactant');
  const operators = (parameters.baths ?? []).map(({ coupling }, k) =>
    read(coupling, 'The coupling', 'baths', k, 'coupling'),
  );
  const size = typed.rows;
  const path = ['parameters', 'reactant'];
  const count = projector.trace().re;
  if (
    multiply(projector, projector).add(projector, -1).normInfinity() > 1e-9 ||
    count < 0.5 ||
    count > size - 0.5
  ) {
    throw new InputError('This is not a projector on some of the states.', {
      path,
      hint: 'Add up the reactant states, as in "proj(q, 0)", and leave at least one for the products.',
    });
  }
  const basis = jointBasis([projector, ...operators], size);
  if (!basis) {
    throw jointBasis(operators, size)
      ? new InputError("The reactant's projector does not commute with every coupling.", {
          path,
          hint: 'A bath must not itself turn reactants into products. Choose eigenstates of the couplings.',
        })
      : new InputError('The couplings do not commute with each other.', {
          path: ['parameters', 'baths'],
          hint: 'The model open-system takes such baths, with the method heom.',
        });
  }
  const [weights, ...couplings] = basis.spectra;
  const reactant = weights.map(Math.round);
  const hamiltonian = multiply(basis.vectors.adjoint(), typed, basis.vectors);
  baths.forEach(({ counterterm, lambda }, k) => {
    if (!counterterm) hamiltonian.add(Matrix.diagonal(couplings[k].map((s) => s * s)), -lambda);
  });
  const h = Matrix.diagonal(reactant);
  const flux = multiply(hamiltonian, h).add(multiply(h, hamiltonian), -1).scaled(complex(0, 1));
  const isTyped = basis.vectors.clone().add(Matrix.identity(size), -1).normInfinity() === 0;
  return { kind: 'states', isTyped, hamiltonian, couplings, reactant, flux };
}

import { InputError } from '@rholab/core';
import type { Scope } from '@rholab/core';
import type { Tensor } from '@rholab/open-system/model/tensor';
import { readMass, readPotential, readRange } from './particle';
import type { Curve, Particle } from './particle';
import type { RateParameters, SolventSource } from './schema';
import type { DiscreteStates } from './states';

export interface Coordinate extends Pick<Particle, 'mass' | 'range'> {
  /** One for each state. */
  readonly potentials: readonly Curve[];
  /** True if a potential is a table, and so is known only within the range. */
  readonly isTabulated: boolean;
}

export interface Solvent {
  readonly isQuantum: boolean;
  readonly coordinates: readonly Coordinate[];
}

export function readSolvent(
  source: SolventSource,
  parameters: RateParameters,
  { reactant, isTyped }: DiscreteStates,
  scope: Scope<Tensor>,
): Solvent {
  if (!isTyped) {
    throw new InputError(
      'A solvent has one potential for each basis state, but the reactant or a coupling is not diagonal in that basis.',
      {
        path: ['parameters', 'solvent'],
        inKey: true,
        hint: 'Write the problem in their eigenbasis.',
      },
    );
  }
  const coordinates = source.coordinates.map(({ mass, potential, range: ends }, index) => {
    const path = ['parameters', 'solvent', 'coordinates', index];
    if (potential.length !== reactant.length) {
      throw new InputError(
        `There are ${potential.length} potentials for ${reactant.length} states.`,
        {
          path: [...path, 'potential'],
          hint: 'Give one for each basis state, in order.',
        },
      );
    }
    const range = readRange(ends, [...path, 'range'], scope);
    return {
      mass: readMass(mass, [...path, 'mass'], parameters, scope),
      range,
      potentials: potential.map((each, k) =>
        readPotential(each, path, ['potential', k], range, scope),
      ),
      isTabulated: potential.some((each) => typeof each === 'object'),
    };
  });
  return { isQuantum: source.statistics !== 'classical', coordinates };
}

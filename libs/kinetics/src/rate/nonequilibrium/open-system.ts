// A reaction as an `open-system` problem. Baths that have settled around the reactants are undisplaced
// ones that couple to s − s_R, under H′ and with the counterterm.
import { exp, hermitianEigensystem, Matrix, multiply, spectralFunction } from '@rholab/numerics';
import { parametersSchema } from '@rholab/open-system/model/schema';
import { OpenSystem } from '@rholab/open-system/model/system';
import type { Reaction } from '../model/reaction';
import type { DiscreteStates } from '../model/states';

export type Start = 'reactant' | 'bare';

export const sharesOneEquilibrium = ({ couplings, reactant }: DiscreteStates): boolean =>
  couplings.every((s) => new Set(s.filter((_, k) => reactant[k] === 1)).size === 1);

const known = new WeakMap<Reaction, Partial<Record<Start, OpenSystem>>>();

/** Its observables are `runningRate` and `population`. */
export function openSystemOf(reaction: Reaction, start: Start): OpenSystem {
  const system = known.get(reaction)?.[start] ?? build(reaction, start);
  known.set(reaction, { ...known.get(reaction), [start]: system });
  return system;
}

function build({ system, parameters, kT, times, units }: Reaction, start: Start): OpenSystem {
  const { hamiltonian, couplings, reactant, flux } = system as DiscreteStates;
  const { constants, temperature, baths = [] } = parameters;
  const inside = Array.from(reactant.keys()).filter((k) => reactant[k] === 1);
  const choice = Matrix.from(reactant.length, inside.length, (i, k) => Number(i === inside[k]));
  const levels = hermitianEigensystem(multiply(choice.adjoint(), hamiltonian, choice));
  const boltzmann = spectralFunction(levels, (energy) => exp((levels.values[0] - energy) / kT));
  const { length: _length, mass: _mass, ...shared } = parameters.units ?? {};
  return new OpenSystem(
    parametersSchema.parse({
      ...(parameters.units && { units: shared }),
      constants,
      space: [{ name: 'reactingSystem', levels: reactant.length }],
      hamiltonian: rowsOf(hamiltonian),
      baths: baths.map(({ density }, k) => {
        const origin = start === 'bare' ? 0 : couplings[k][inside[0]];
        const coupling = rowsOf(Matrix.diagonal(couplings[k].map((s) => s - origin)));
        return { coupling, density, temperature, counterterm: true };
      }),
      initial: rowsOf(multiply(choice, boltzmann, choice.adjoint())),
      observables: {
        runningRate: rowsOf(flux.scaled(-1 / units.hbar)),
        population: rowsOf(Matrix.diagonal(reactant)),
      },
      times: Array.from(times),
    }),
  );
}

const rowsOf = (matrix: Matrix): number[][][] =>
  Array.from({ length: matrix.rows }, (_, i) =>
    Array.from({ length: matrix.columns }, (_, j) => [matrix.get(i, j).re, matrix.get(i, j).im]),
  );

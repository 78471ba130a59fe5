import { hermitianEigenvalues, uncoupledBlocks } from '@rholab/numerics';
import type { OpenSystem } from '../model/system';
import { countUpTo } from './outputs';
import type { Outputs } from './outputs';

/** The lowest levels of H at t = 0, if the problem asks for them. */
export function lowestEigenvalues({ operators, units }: OpenSystem): Partial<Outputs> {
  const count = operators.requests.eigenvalues;
  if (count === 0) return {};
  const hamiltonian = operators.hamiltonian.at(0);
  const all = uncoupledBlocks(hamiltonian).flatMap(({ matrix }) => [
    ...hermitianEigenvalues(matrix),
  ]);
  const re = Float64Array.from(all).sort().slice(0, count);
  return {
    coords: { level: { values: countUpTo(count) } },
    data: { eigenvalues: { dims: ['level'], re, unit: units.energy } },
    errors: {
      eigenvalues: 4 * Number.EPSILON * Math.sqrt(all.length) * hamiltonian.normInfinity(),
    },
  };
}

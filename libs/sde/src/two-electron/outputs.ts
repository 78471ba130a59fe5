// What both methods report, and the memory that both need.
import type { Dataset, Equation, Variable } from '@rholab/core';
import { pairCount } from './integrals';
import type { TwoElectrons } from './model';

export const SCHROEDINGER: Equation = { name: 'Schrödinger equation', exact: true };

export const rowWidth = ({ times, energies }: TwoElectrons): number =>
  2 * times.length + energies.length;

export function memoryOf(system: TwoElectrons): number {
  const pairs = pairCount(system.orbitals);
  return (
    160 * pairs * pairs + 16 * system.times.length * system.energies.length + 400 * rowWidth(system)
  );
}

/** `read` makes a variable of some columns of a row. */
export function datasetOf(
  { times, energies }: TwoElectrons,
  read: (dims: string[], start: number, length: number, complex: boolean) => Variable,
): Dataset {
  const { coords, data }: Dataset = {
    coords: { t: { values: times } },
    data: { autocorrelation: read(['t'], 0, times.length, true) },
  };
  if (energies.length > 0) {
    coords.energy = { values: energies };
    data.spectrum = read(['energy'], 2 * times.length, energies.length, false);
  }
  return { coords, data };
}

import type { Path } from '@rholab/core';
import type { SparseMatrix } from '@rholab/numerics';
import { readDensity } from '../baths/density';
import type { SpectralDensity } from '../baths/density';
import { asTemperature } from './functions';
import type { OperatorReader } from './reader';
import type { Parameters } from './schema';

export interface Bath {
  /** Hermitian and dimensionless. */
  readonly coupling: SparseMatrix;
  readonly density: SpectralDensity;
  /** k_B·T in the energy unit. */
  readonly kT: number;
  /** If true, the system's Hamiltonian already holds λ·coupling². */
  readonly counterterm: boolean;
  readonly path: Path;
}

export function readBaths(reader: OperatorReader, parameters: Parameters, kB: number): Bath[] {
  const { scope } = reader;
  return (parameters.baths ?? [])
    .flatMap((entry, k) => reader.expand(entry, ['parameters', 'baths', k]).instances)
    .map(({ source, path, bindings }) => ({
      coupling: reader.constant(source.coupling, [...path, 'coupling'], 'The coupling', bindings),
      density: readDensity(source.density, [...path, 'density'], scope, bindings),
      kT: kB * scope.get(source.temperature, [...path, 'temperature'], asTemperature, bindings),
      counterterm: source.counterterm ?? false,
      path,
    }));
}

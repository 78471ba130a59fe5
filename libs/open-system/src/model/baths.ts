import { InputError } from '@rholab/core';
import type { Path, Units } from '@rholab/core';
import type { SparseMatrix } from '@rholab/numerics';
import { readDensity } from '../baths/density';
import type { SpectralDensity } from '../baths/density';
import { asTemperature } from './functions';
import type { Instance, OperatorReader } from './reader';
import type { Parameters } from './schema';

/** A bath without its coupling, which can be read before any operator is built. */
export interface Environment {
  readonly density: SpectralDensity;
  /** k_B·T in the energy unit. */
  readonly kT: number;
}

export interface Bath extends Environment {
  /** Hermitian and dimensionless. */
  readonly coupling: SparseMatrix;
  /** If true, the system's Hamiltonian already holds λ·coupling². */
  readonly counterterm: boolean;
  readonly path: Path;
}

type BathInstance = Instance<Exclude<NonNullable<Parameters['baths']>[number], { each: unknown }>>;

function instancesOf(reader: OperatorReader, parameters: Parameters): BathInstance[] {
  return (parameters.baths ?? []).flatMap(
    (entry, k) => reader.expand(entry, ['parameters', 'baths', k]).instances,
  );
}

function environmentOf(
  { scope }: OperatorReader,
  { source, path, bindings }: BathInstance,
  units: Units,
): Environment {
  const density = readDensity(source.density, [...path, 'density'], scope, bindings, units.energy);
  const { temperature } = source;
  if (temperature === undefined && density.parts.some(({ kind }) => kind !== 'exponentials')) {
    throw new InputError('The key "temperature" is missing.', {
      path,
      hint: 'Only a density of kind exponentials does without it. It may be 0.',
    });
  }
  const kT =
    units.kB * scope.get(temperature ?? 0, [...path, 'temperature'], asTemperature, bindings);
  return { density, kT };
}

export function readEnvironments(
  reader: OperatorReader,
  parameters: Parameters,
  units: Units,
): Environment[] {
  return instancesOf(reader, parameters).map((instance) => environmentOf(reader, instance, units));
}

export function readBaths(reader: OperatorReader, parameters: Parameters, units: Units): Bath[] {
  return instancesOf(reader, parameters).map((instance) => {
    const { source, path, bindings } = instance;
    return {
      coupling: reader.constant(source.coupling, [...path, 'coupling'], 'The coupling', bindings),
      ...environmentOf(reader, instance, units),
      counterterm: source.counterterm ?? false,
      path,
    };
  });
}

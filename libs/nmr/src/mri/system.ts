// The checked form of a problem: the sample, its species and reactions, and the stages of every scan.
import { InputError, quote, suggest } from '@rholab/core';
import type { Path, Scope } from '@rholab/core';
import { ISOTOPES } from '../isotopes';
import type { Isotope } from '../isotopes';
import { FieldReader, scopeOf, uniformField } from './field';
import type { Field } from './field';
import type { MapSource, Parameters } from './parameters';
import { readScans } from './sequence/stages';
import type { Scans } from './sequence/stages';
import { readInitial } from './spin/initial';
import type { Word } from './spin/initial';

export interface Nucleus extends Isotope {
  readonly name: string;
  /** In ppm. */
  readonly carrier: number;
}

export interface Spin extends Isotope {
  /** An index into the system's isotopes. */
  readonly isotope: number;
  /** From the carrier, in rad/s. */
  readonly offset: number;
  /** 1/T1 and 1/T2. */
  readonly rates: readonly [Field, Field];
  readonly polarization: number;
  readonly equilibrium: number;
  readonly position?: readonly number[];
}

export interface Species {
  readonly spins: readonly Spin[];
  readonly couplings: readonly (readonly [number, number, number])[];
  readonly concentration: Field;
  /** The diffusion tensor is the product of this field and this matrix. */
  readonly diffusion: Field;
  readonly tensor: readonly (readonly number[])[];
  readonly velocity: readonly Field[];
  readonly initial?: readonly Word[];
  readonly correlationTime?: number;
}

export interface Reaction {
  readonly from: number;
  readonly to: number;
  readonly rate: Field;
  readonly map: readonly (number | null)[];
}

export interface MriSystem extends Scans {
  readonly parameters: Parameters;
  readonly size: readonly number[];
  readonly reflecting: boolean;
  readonly isotopes: readonly Nucleus[];
  readonly b0: Field;
  readonly b1: Field;
  readonly coil: readonly [re: Field, im: Field];
  readonly species: readonly Species[];
  readonly reactions: readonly Reaction[];
}

export const moves = ({ diffusion, velocity }: Species): boolean =>
  [diffusion, ...velocity].some(({ uniform }) => uniform !== 0);

export function refuse(path: Path, message: string, hint: string): never {
  throw new InputError(message, { path: ['parameters', ...path], hint });
}

function checkAxes(list: readonly unknown[], axes: number, path: Path): void {
  if (list.length !== axes)
    refuse(
      path,
      `Found ${list.length} entries for ${axes} axes.`,
      'Give one for each entry of sample.size.',
    );
}

function isotopeAt(name: string, path: Path): Isotope {
  if (Object.hasOwn(ISOTOPES, name)) return ISOTOPES[name];
  refuse(path, `Unknown isotope ${quote(name)}.`, suggest(name, Object.keys(ISOTOPES), 'isotopes'));
}

/** L of L·Lᵀ, for a matrix with no negative eigenvalue; else null. */
export function choleskyOf(matrix: Species['tensor']): number[][] | null {
  const root = matrix.map((row) => row.map(() => 0));
  const rounding = 1e-12 * Math.max(0, ...matrix.flat().map(Math.abs));
  for (const [i, row] of matrix.entries()) {
    for (let j = 0; j <= i; j++) {
      const rest = root[j].reduce((sum, value, k) => sum - value * root[i][k], row[j]);
      if (i === j ? rest < -rounding : root[j][j] === 0 && Math.abs(rest) > rounding) return null;
      root[i][j] = i === j ? Math.sqrt(Math.max(0, rest)) : root[j][j] && rest / root[j][j];
    }
  }
  return root;
}

class SystemReader {
  readonly size: readonly number[];
  readonly fields: FieldReader;
  readonly isotopes: Nucleus[] = [];
  private readonly scope: Scope;

  constructor(private readonly parameters: Parameters) {
    this.size = parameters.sample?.size ?? [];
    this.scope = scopeOf(parameters);
    this.fields = new FieldReader(this.scope, this.size);
  }

  species(given: Parameters['species'][number], path: Path): Species {
    const full = ['parameters', ...path];
    const spins = given.spins.map((spin, k) => this.spin(spin, [...path, 'spins', k]));
    const pairs = new Set<string>();
    const couplings = given.couplings.map(([a, b, j], k) => {
      const place = [...path, 'couplings', k];
      if (a === b || Math.max(a, b) >= spins.length)
        refuse(
          place,
          `Spins ${a} and ${b} cannot couple.`,
          `Name two of 0 to ${spins.length - 1}.`,
        );
      const pair = [a, b].sort().join();
      if (pairs.has(pair))
        refuse(place, `Spins ${a} and ${b} couple twice.`, 'List each pair once.');
      pairs.add(pair);
      return [a, b, this.scope.real(j, ['parameters', ...place, 2])] as const;
    });
    if (given.correlationTime) {
      spins.forEach(({ position }, k) => {
        const place = [...path, 'spins', k];
        if (!position) refuse(place, 'Dipolar relaxation needs its position.', 'Add it, in Å.');
        const twin = spins.findIndex((other) => other.position?.join() === position.join());
        if (twin < k) refuse(place, `It lies on spin ${twin}.`, 'Move one of them.');
      });
    }
    const velocity = given.velocity ?? this.parameters.sample?.velocity ?? this.size.map(() => 0);
    const flow = [...(given.velocity ? path : ['sample']), 'velocity'];
    checkAxes(velocity, this.size.length, flow);
    const named = given.spins.map(({ name }, k) => ({ name, spin: spins[k].spin }));
    return {
      spins,
      couplings: couplings.filter(([, , j]) => j !== 0),
      concentration: this.fields.real(
        given.concentration,
        [...full, 'concentration'],
        'not negative',
      ),
      ...this.diffusion(given.diffusion, [...path, 'diffusion']),
      velocity: velocity.map((part, axis) => this.fields.real(part, ['parameters', ...flow, axis])),
      initial:
        given.initial === undefined
          ? undefined
          : readInitial(given.initial, named, this.parameters.constants, [...full, 'initial']),
      correlationTime: given.correlationTime,
    };
  }

  reaction(given: Parameters['reactions'][number], species: Species[], path: Path): Reaction {
    const names = this.parameters.species.map(({ name }) => name ?? '');
    const [from, to] = (['from', 'to'] as const).map((key) => {
      const name = given[key];
      if (names.filter((other) => other === name).length === 1) return names.indexOf(name);
      const hint = suggest(name, names.filter(Boolean), 'species');
      return refuse([...path, key], `Exactly one species must be named ${quote(name)}.`, hint);
    });
    const { spins } = species[from];
    const map = given.map ?? spins.map((_, k) => k);
    const hint =
      'In map, give each spin of the reactant a place of its own in the product, or null.';
    if (map.length !== spins.length)
      refuse([...path, 'map'], `Found ${map.length} entries for ${spins.length} spins.`, hint);
    map.forEach((target, k) => {
      if (target === null) return;
      if (species[to].spins[target]?.isotope !== spins[k].isotope || map.indexOf(target) < k)
        refuse(path, `The product has no free spin ${target} of the isotope of spin ${k}.`, hint);
    });
    const rate = this.fields.real(given.rate, ['parameters', ...path, 'rate'], 'not negative');
    return { from, to, map, rate };
  }

  private spin(given: Parameters['species'][number]['spins'][number], path: Path): Spin {
    const { field, carrier: carriers } = this.parameters;
    const { isotope: name, position } = given;
    const nucleus = isotopeAt(name, [...path, 'isotope']);
    const carrier = carriers[name] ?? 0;
    if (!this.isotopes.some((known) => known.name === name))
      this.isotopes.push({ ...nucleus, name, carrier });
    const real = (key: 'shift' | 'polarization' | 'equilibrium'): number =>
      this.scope.real(given[key], ['parameters', ...path, key]);
    const rate = (key: 't1' | 't2'): Field => {
      if (given[key] === undefined) return uniformField(0);
      const time = this.fields.real(given[key], ['parameters', ...path, key], 'positive');
      return { uniform: time.uniform && 1 / time.uniform, at: (r) => 1 / time.at(r) };
    };
    return {
      ...nucleus,
      isotope: this.isotopes.findIndex((known) => known.name === name),
      offset: nucleus.gamma * field * (real('shift') - carrier) * 1e-6,
      rates: [rate('t1'), rate('t2')],
      polarization: real('polarization'),
      equilibrium: real('equilibrium'),
      position,
    };
  }

  private diffusion(
    given: MapSource | (string | number)[][],
    path: Path,
  ): Pick<Species, 'diffusion' | 'tensor'> {
    const { size } = this;
    if (!Array.isArray(given)) {
      const diffusion = this.fields.real(given, ['parameters', ...path], 'not negative');
      const tensor = size.map((_, i) => size.map((_, j) => Number(i === j)));
      return { diffusion: size.length > 0 ? diffusion : uniformField(0), tensor };
    }
    for (const list of [given, ...given]) checkAxes(list, size.length, path);
    const tensor = given.map((row, i) =>
      row.map((entry, j) => this.scope.real(entry, ['parameters', ...path, i, j])),
    );
    if (
      tensor.some((row, i) => row.some((entry, j) => entry !== tensor[j][i])) ||
      !choleskyOf(tensor)
    )
      refuse(
        path,
        'This is no diffusion tensor.',
        'It must be symmetric, with no negative eigenvalue.',
      );
    return { diffusion: uniformField(Number(tensor.flat().some(Boolean))), tensor };
  }
}

export function buildSystem(parameters: Parameters): MriSystem {
  const reader = new SystemReader(parameters);
  const { size, fields, isotopes } = reader;
  const { sample, probes, carrier } = parameters;
  for (const name of Object.keys(carrier)) isotopeAt(name, ['carrier', name]);
  const species = parameters.species.map((given, k) => reader.species(given, ['species', k]));
  probes.forEach((probe, k) => {
    checkAxes(probe, size.length, ['probes', k]);
    if (probe.some((r, axis) => Math.abs(r) > size[axis] / 2))
      refuse(['probes', k], 'This lies outside the sample.', 'The box is centred on 0, in metres.');
  });
  const scans = readScans(parameters, isotopes);
  if (scans.samples === 0 && probes.length === 0)
    refuse(['sequence'], 'Nothing is reported.', 'Add an acquire event, or probes.');
  return {
    parameters,
    size,
    reflecting: sample?.boundary === 'reflecting',
    isotopes,
    b0: fields.real(sample?.b0 ?? 0, ['parameters', 'sample', 'b0']),
    b1: fields.real(sample?.b1 ?? 1, ['parameters', 'sample', 'b1']),
    coil: fields.complex(sample?.coil ?? 1, ['parameters', 'sample', 'coil']),
    species,
    reactions: parameters.reactions.map((given, k) =>
      reader.reaction(given, species, ['reactions', k]),
    ),
    ...scans,
  };
}

// What both models take from their parameters: tensors, files, the atoms of a structure and a field's grid.
import { InputError, quote, suggest } from '@rholab/core';
import type { Coord, Path, Warning } from '@rholab/core';
import { readPdb } from '@rholab/formats/read';
import type { Atom } from '@rholab/formats/read';
import { latticeIn } from './lattice';
import type { Lattice } from './lattice';
import type { GivenTensor, PcsParameters } from './parameters';
import { fromPrincipal } from './tensor';
import type { Tensor } from './tensor';

export const FIELD_DIMS = ['fieldX', 'fieldY', 'fieldZ'];
const MOST_FIELD_NODES = 161;

export const refusal = (path: Path, message: string, hint: string): InputError =>
  new InputError(message, { path: ['parameters', ...path], hint });

export const tensorOf = (chi: GivenTensor): Tensor =>
  Array.isArray(chi)
    ? Float64Array.from(chi.flat())
    : fromPrincipal(chi.axial, chi.rhombic, chi.euler);

/** Reads the text of a file. Its lines are not those of the problem, so a fault's goes in the message. */
export function reading<T>(path: Path, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { location, hint = '' } = error.details;
    throw refusal(path, location ? `Line ${location.line}: ${error.message}` : error.message, hint);
  }
}

export function fieldOf(field: PcsParameters['field']): Lattice | undefined {
  const lattice = field && latticeIn(field.center, field.size, field.spacing);
  if (!lattice || lattice.count <= MOST_FIELD_NODES) return lattice;
  throw refusal(
    ['field'],
    `The field has ${lattice.count} nodes on each axis, and the limit is ${MOST_FIELD_NODES}.`,
    'Widen its spacing.',
  );
}

export const countingCoord = (length: number, labels?: readonly string[]): Coord => ({
  values: new Float64Array(length).map((_, k) => k),
  ...(labels && { labels }),
});

/** Nuclei, each with a position in every model. */
export interface Sites {
  readonly count: number;
  readonly models: number;
  /** x, y and z of each nucleus, model by model. */
  readonly points: Float64Array;
  readonly labels?: readonly string[];
}

/** `tracks` has each nucleus's position in every model, or one position for all. */
export function sitesOf(
  tracks: readonly (readonly (readonly number[])[])[],
  labels?: readonly string[],
): Sites {
  const count = tracks.length;
  const models = tracks.reduce((most, { length }) => Math.max(most, length), 1);
  const points = new Float64Array(3 * count * models);
  for (let model = 0; model < models; model++)
    tracks.forEach((track, k) => points.set(track[model] ?? track[0], 3 * (model * count + k)));
  return { count, models, points, labels };
}

/** The mean of values at `points` over the models. */
export function meanOverModels({ count, models }: Sites, values: Float64Array): Float64Array {
  const mean = new Float64Array(count);
  for (let k = 0; k < count * models; k++) mean[k % count] += values[k] / models;
  return mean;
}

const canonical = (name: string): string => name.toUpperCase().replace(/^HN$/, 'H');
const keyOf = (residue: string, name: string): string =>
  `${residue.toUpperCase()} ${canonical(name)}`;
const isHydrogen = (name: string): boolean => /^\d?H/i.test(name);

function byKey(atoms: readonly Atom[]): Map<string, Atom[]> {
  const map = new Map<string, Atom[]>();
  for (const atom of atoms) {
    const key = keyOf(atom.residue, atom.name);
    map.set(key, [...(map.get(key) ?? []), atom]);
  }
  return map;
}

/** The chosen models and chain of a PDB file. */
export class Structure {
  /** Those of the first model. */
  readonly atoms: readonly Atom[];
  readonly warnings: Warning[] = [];
  private readonly models: { number: number; atoms: Map<string, Atom[]> }[];
  private readonly hasChains: boolean;

  constructor({ text, model, chain }: NonNullable<PcsParameters['structure']>) {
    const all = reading(['structure'], () => readPdb(text));
    const chosen = all.filter(
      ({ number }, k) => model === 'all' || (model === undefined ? k === 0 : number === model),
    );
    if (chosen.length === 0)
      throw refusal(
        ['structure', 'model'],
        `The file has no model ${model}.`,
        `Its models run from ${all[0].number} to ${all.at(-1)!.number}.`,
      );
    if (model === undefined && all.length > 1)
      this.warnings.push({
        code: 'first-model',
        message: `Only the first of the structure's ${all.length} models is used. Give "model: all" to average over them, or the number of one.`,
      });
    const kept = chosen.map(({ atoms }) =>
      atoms.filter((atom) => chain === undefined || atom.chain === String(chain)),
    );
    this.atoms = kept[0];
    if (this.atoms.length === 0)
      throw refusal(
        ['structure', 'chain'],
        `The structure has no chain ${quote(String(chain))}.`,
        suggest(String(chain), new Set(chosen[0].atoms.map((atom) => atom.chain)), 'chains'),
      );
    this.hasChains = this.atoms.some((atom) => atom.chain !== this.atoms[0].chain);
    this.models = chosen.map(({ number }, k) => ({ number, atoms: byKey(kept[k]) }));
  }

  labelOf({ chain, residue, name }: Atom): string {
    return `${this.hasChains ? `${chain}/` : ''}${residue} ${name}`;
  }

  /** HN is H. A residue of the polymer comes before a ligand or a water with its number. */
  find(residue: string, name: string, chain: string | undefined, path: Path): Atom | undefined {
    const all = (this.models[0].atoms.get(keyOf(residue, name)) ?? []).filter(
      (atom) => chain === undefined || atom.chain === chain,
    );
    const found = all.every(({ isHetero }) => isHetero)
      ? all
      : all.filter(({ isHetero }) => !isHetero);
    if (found.length < 2) return found[0];
    const chains = [...new Set(found.map((atom) => atom.chain))];
    throw refusal(
      path,
      `${found.length} atoms of the structure are ${residue} ${name}.`,
      chains.length > 1
        ? `Give the structure a "chain": ${chains.join(' or ')}.`
        : 'Number its residues so that none occurs twice in a chain.',
    );
  }

  /** An atom's position in each model. */
  trackOf(atom: Atom): (readonly number[])[] {
    const key = keyOf(atom.residue, atom.name);
    const inChain = (atoms?: Atom[]): Atom[] =>
      atoms?.filter(({ chain }) => chain === atom.chain) ?? [];
    const place = inChain(this.models[0].atoms.get(key)).indexOf(atom);
    return this.models.map(({ number, atoms }) => {
      const same = inChain(atoms.get(key))[place];
      if (same) return same.position;
      const message = `Model ${number} lacks the atom ${this.labelOf(atom)}.`;
      throw refusal(['structure'], message, 'Choose one model, or give all the same atoms.');
    });
  }

  /** The atoms with any of these names, or all. */
  select(names?: readonly string[]): Sites {
    const present = new Set(this.atoms.map(({ name }) => canonical(name)));
    names?.forEach((name, k) => {
      if (present.has(canonical(name))) return;
      const hint = this.lackOfHydrogens([name]) ?? suggest(name, present, 'names');
      throw refusal(['atoms', k], `No atom is named ${quote(name)}.`, hint);
    });
    const wanted = names ? new Set(names.map(canonical)) : present;
    const atoms = this.atoms.filter(({ name }) => wanted.has(canonical(name)));
    return sitesOf(
      atoms.map((atom) => this.trackOf(atom)),
      atoms.map((atom) => this.labelOf(atom)),
    );
  }

  /** A sentence, if that is why atoms of these names are missing. */
  lackOfHydrogens(names: readonly string[]): string | undefined {
    if (
      !names.some(isHydrogen) ||
      this.atoms.some(({ name, isHetero }) => !isHetero && isHydrogen(name))
    )
      return undefined;
    return 'The structure has no hydrogens, as is usual for a crystal. Add them with a modelling program.';
  }
}

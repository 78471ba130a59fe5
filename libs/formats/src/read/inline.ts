// Replaces each { file: NAME } of a problem by the content of that file.
import { decodeText, InputError, LIMITS, quote, suggest, validate } from '@rholab/core';
import type { Model, Path, Problem } from '@rholab/core';
import { jsonSchemaOf } from '../json-schema';
import { documentOf, isMap, mentionsFile, Places } from '../places';
import type { ColumnsForm, Forms, Schema } from '../places';
import { isTable, readData } from './data-file';
import { knownUnit, unitsClash } from './heading';
import { orientationKeys, readOrientations } from './orientations';
import { asArray, asColumns } from './shape';
import type { NamedColumns } from './shape';
import { isCrystalFile } from './simpson';
import type { Table } from './table';
import { readVoxels } from './voxels';

/** The bytes of a file, from a disk or from what was dropped on a page. It may throw an `InputError`. */
export type Opener = (name: string) => Uint8Array | Promise<Uint8Array>;

export interface InlinedProblem {
  readonly problem: Problem;
  /** Moves an error about inlined values to the file, and to the row, that they came from. */
  readonly locate: (error: InputError) => InputError;
}

interface Origin {
  readonly path: Path;
  readonly file: string;
  /** If the next step of a path is one of its rows. */
  readonly table?: Table;
}

/** The kind that a bare { file } means, where several are made of columns. */
const DEFAULT_KIND = 'table';

export async function inlineFiles(
  problem: Problem,
  model: Model,
  open: Opener,
): Promise<InlinedProblem> {
  const places = new Places(jsonSchemaOf(model.parameters));
  const origins: Origin[] = [];
  let bytesRead = 0;

  async function load(
    reference: Record<string, unknown>,
    forms: Forms | 'orientations' | 'voxels' | 'document',
    path: Path,
  ): Promise<unknown> {
    const { file, ...given } = reference;
    if (typeof file !== 'string' || file === '')
      throw new InputError('The name of the file is missing.', {
        path: [...path, 'file'],
        hint: 'Write it as text.',
      });
    // The third column of a .cry file is a weight, so its rows are not those of a list of crystallites.
    const form =
      typeof forms === 'string'
        ? undefined
        : formFor(given, isCrystalFile(file) ? { ...forms, matrix: false } : forms, path);
    const keys = forms === 'orientations' ? readingKeys(given, path) : {};
    const bytes = await Promise.resolve(file)
      .then(open)
      .catch((error: unknown) => {
        throw error instanceof InputError ? error.at({ path: [...path, 'file'] }) : error;
      });
    if ((bytesRead += bytes.length) > LIMITS.fileBytes && bytesRead > bytes.length)
      throw new InputError(`The files of this problem exceed ${LIMITS.fileBytes} bytes together.`, {
        path,
        hint: 'Name a matrix once under "operators", and use that name.',
      });
    try {
      if (forms === 'orientations') {
        const { table, ...lists } = readOrientations(file, bytes, keys);
        for (const key of Object.keys(lists)) origins.push({ path: [...path, key], file, table });
        const others = Object.entries(given).filter(([key]) => !Object.hasOwn(keys, key));
        return { kind: 'trajectory', ...Object.fromEntries(others), ...lists };
      }
      if (forms === 'voxels') {
        origins.push({ path, file });
        return { ...given, ...(await readVoxels(file, bytes)) };
      }
      if (forms === 'document') {
        origins.push({ path, file });
        return { ...given, text: decodeText(bytes) };
      }
      if (forms.text) {
        origins.push({ path, file });
        return decodeText(bytes);
      }
      const data = readData(file, bytes);
      if (!form) {
        const value = asArray(data, forms);
        origins.push({
          path,
          file,
          table: isTable(data) && data.rows > 1 && Array.isArray(value) ? data : undefined,
        });
        return value;
      }
      const columns = asColumns(data, form);
      checkUnits(columns, given.unit, problem.parameters.units);
      for (const key of Object.keys(columns.lists))
        origins.push({ path: [...path, key], file, table: columns.table });
      return { ...form.tags, ...given, ...columns.lists };
    } catch (error) {
      throw error instanceof InputError ? error.at({ file, path }) : error;
    }
  }

  async function visit(value: unknown, choices: Schema[], path: Path): Promise<unknown> {
    if (choices.length === 0 || !mentionsFile(value)) return value;
    if (isMap(value) && 'file' in value && places.inside(choices, 'file').length === 0) {
      if (documentOf(choices)) return load(value, 'document', path);
      const isMotion = choices.some(({ properties }) => properties?.times && properties.angles);
      const isVoxels = choices.some(({ properties }) => properties?.shape && properties.values);
      const forms = isMotion ? 'orientations' : isVoxels ? 'voxels' : places.forms(choices);
      if (forms) return load(value, forms, path);
      throw new InputError('A file cannot stand here.', {
        path,
        hint: 'A file may stand for a matrix, a list of numbers or a table.',
      });
    }
    const entries: [string | number, unknown][] = Array.isArray(value)
      ? [...value.entries()]
      : Object.entries(value as object);
    for (const entry of entries)
      entry[1] = await visit(entry[1], places.inside(choices, entry[0]), [...path, entry[0]]);
    return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  }

  const parameters = await visit(problem.parameters, places.choices(places.root), ['parameters']);
  return {
    problem: { ...problem, parameters: parameters as Problem['parameters'] },
    locate(error) {
      const { path = [] } = error.details;
      const origin = origins.find((one) => one.path.every((step, k) => step === path[k]));
      if (!origin) return error;
      const row = path[origin.path.length];
      const isRow = typeof row === 'number' && row < (origin.table?.rows ?? 0);
      const location = isRow ? origin.table?.errorAt(row, '').details.location : undefined;
      return error.at({ file: origin.file, location });
    },
  };
}

/** Those of the keys beside a trajectory's file that say how to read it. */
function readingKeys(
  given: Record<string, unknown>,
  path: Path,
): Parameters<typeof readOrientations>[2] {
  const twice = ['times', 'angles'].find((key) => key in given);
  if (!twice) return validate(orientationKeys, given, path);
  throw new InputError(`${quote(twice)} is given both here and by the file.`, {
    path: [...path, twice],
    inKey: true,
    hint: 'Remove one of them.',
  });
}

/** The map that the keys beside `file` belong to, or undefined for a list or a matrix. */
function formFor(
  given: Record<string, unknown>,
  forms: Forms,
  path: Path,
): ColumnsForm | undefined {
  const keys = Object.keys(given);
  const refuse = (key: string, message: string, hint: string): never => {
    throw new InputError(message, { path: [...path, key], inKey: true, hint });
  };
  if (forms.columns.length === 0 || (keys.length === 0 && (forms.list || forms.matrix))) {
    if (keys.length === 0) return undefined;
    refuse(keys[0], `The key ${quote(keys[0])} cannot stand beside "file" here.`, 'Remove it.');
  }
  const fitting = forms.columns.filter(({ tags }) =>
    keys.every((key) => !(key in tags) || tags[key] === given[key]),
  );
  const form = fitting.find(({ tags }) => tags.kind === DEFAULT_KIND) ?? fitting[0];
  if (!form) {
    const [tag] = Object.keys(forms.columns[0].tags);
    const kinds = forms.columns.map(({ tags }) => String(tags[tag]));
    refuse(
      tag,
      `This ${tag} cannot be read from a file.`,
      suggest(String(given[tag]), kinds, 'ones that can'),
    );
  }
  const twice = keys.find((key) => form.lists.includes(key));
  if (twice)
    refuse(twice, `${quote(twice)} is given both here and by the file.`, 'Remove one of them.');
  return form;
}

/** Nothing is converted, so a heading must not name another unit than the one that applies. */
function checkUnits({ units }: NamedColumns, own: unknown, ofProblem: unknown): void {
  const { time, energy } = (isMap(ofProblem) ? ofProblem : {}) as Record<
    string,
    string | undefined
  >;
  for (const [key, unit] of Object.entries(units)) {
    const expected =
      key === 't' ? time : key !== 'omega' ? undefined : typeof own === 'string' ? own : energy;
    if (!unitsClash(unit, expected)) continue;
    throw new InputError(
      `The heading gives ${key} in ${unit}, but it would be read in ${expected}.`,
      {
        hint: `Convert the column${key === 'omega' && knownUnit(unit) ? `, or write unit: ${knownUnit(unit)} beside the file's name` : ''}. If they are the same, head it "${key} (${expected})".`,
      },
    );
  }
}

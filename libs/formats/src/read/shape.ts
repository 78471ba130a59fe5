// Gives the content of a file the form that its place in a problem takes.
import { InputError, quote } from '@rholab/core';
import type { ColumnsForm, Forms } from '../places';
import { arrayOf, checkComplete, describeShape, tableOf, toDense } from './array';
import type { NumberArray } from './array';
import { asTable, isTable } from './data-file';
import type { Data } from './data-file';
import type { Entry } from './number';
import type { Table } from './table';

/** A square matrix of more rows than this, with at most this share of entries, is kept sparse. */
const SPARSE = { rows: 64, share: 0.25 };

function entriesOf({ re, im }: Pick<NumberArray, 're' | 'im'>): Entry[] {
  return Array.from(re, (value, k) => (im?.[k] ? [value, im[k]] : value));
}

/** A list, a matrix, or a map that holds one of them. */
export function asArray(data: Data, forms: Forms): unknown {
  const array = isTable(data) ? arrayOf(data) : data;
  const { shape, re, im } = array;
  const fault = re.findIndex(
    (value, k) => !Number.isFinite(value) || !Number.isFinite(im?.[k] ?? 0),
  );
  if (fault >= 0) {
    throw new InputError(
      `Entry ${array.places?.[fault] ?? fault}, counted from 0 along the rows, is not finite.`,
      {
        hint: 'Give a finite number everywhere.',
      },
    );
  }
  const isVector = shape.filter((size) => size > 1).length <= 1;
  if (isVector && forms.list) return entriesOf(toDense(array));
  if (isVector && forms.vectorKey) return { [forms.vectorKey]: entriesOf(toDense(array)) };
  if (!forms.matrix || shape.length !== 2) {
    throw new InputError(
      `The file holds ${describeShape(shape)}, but a ${forms.matrix ? 'matrix' : 'list'} is needed.`,
      {
        hint: forms.matrix
          ? 'Save an array with two axes.'
          : 'Save one column or one row. A lone column with decimal commas reads as two: use points.',
      },
    );
  }
  const [rows, columns] = shape;
  const sparse = forms.sparse && rows === columns && rows > SPARSE.rows && asSparse(array);
  if (sparse) return sparse;
  const entries = entriesOf(toDense(array));
  return Array.from({ length: rows }, (_, i) => entries.slice(i * columns, (i + 1) * columns));
}

function asSparse({ shape: [size], re, im, places }: NumberArray): object | undefined {
  const entries: number[][] = [];
  for (let k = 0; k < re.length; k++) {
    if (re[k] === 0 && !im?.[k]) continue;
    const place = places?.[k] ?? k;
    entries.push([Math.floor(place / size), place % size, re[k], ...(im?.[k] ? [im[k]] : [])]);
    if (entries.length > SPARSE.share * size * size) return undefined;
  }
  return { size, entries };
}

export interface NamedColumns {
  readonly table: Table;
  readonly lists: Record<string, Entry[]>;
  /** The unit in each list's heading. */
  readonly units: Record<string, string | undefined>;
}

/** Each list takes the column that is headed with its name, or else the next that is left. */
export function asColumns(data: Data, { lists, schema }: ColumnsForm): NamedColumns {
  const table = upright(asTable(data), lists.length);
  const named = lists.map((key) =>
    table.columns.filter(({ heading }) => heading?.name.toLowerCase() === key.toLowerCase()),
  );
  const twice = named.findIndex(({ length }) => length > 1);
  if (twice >= 0)
    throw new InputError(`Two columns are headed ${quote(lists[twice])}.`, {
      hint: 'Remove or rename one.',
    });
  const required = lists.filter((key) => schema.required?.includes(key));
  const allNamed = required.every((key) => named[lists.indexOf(key)].length > 0);
  const others = allNamed ? [] : table.columns.filter((column) => !named.flat().includes(column));
  const chosen = lists.map((key, k) => ({ key, column: named[k][0] ?? others.shift() }));
  if (others.length > 0 || chosen.some(({ key, column }) => !column && required.includes(key))) {
    const count = table.columns.length;
    throw table.errorAt(
      0,
      `The table has ${count} ${count === 1 ? 'column' : 'columns'}, but ${required.join(' and ')} are needed.`,
      `Keep just those, or head them ${required.map(quote).join(' and ')}.`,
    );
  }
  const found = chosen.filter(({ column }) => column);
  for (const { column } of found) checkComplete(table, table.columns.indexOf(column));
  return {
    table,
    lists: Object.fromEntries(found.map(({ key, column }) => [key, entriesOf(column)])),
    units: Object.fromEntries(found.map(({ key, column }) => [key, column.heading?.unit])),
  };
}

/** `numpy.save(name, [t, value])` lays the lists along the rows. */
function upright(table: Table, lists: number): Table {
  const { rows, columns } = table;
  if (rows !== lists || columns.length <= 2 * lists || columns[0].heading) return table;
  const { shape, re, im } = arrayOf(table);
  const turn = (values: Float64Array): Float64Array =>
    values.map((_, k) => values[(k % rows) * shape[1] + Math.floor(k / rows)]);
  return tableOf({ shape: [shape[1], rows], re: turn(re), im: im && turn(im) });
}

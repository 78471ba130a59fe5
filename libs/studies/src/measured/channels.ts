// Works out which columns of a table measure which variables of a result, and where.
import { InputError, nearest, quote, shapeOf, suggest } from '@rholab/core';
import type { Dataset, Warning } from '@rholab/core';
import { headingOf, knownUnit } from '@rholab/formats/read';
import { sizeOf, unravel } from '../labelled';
import type { Column, TableSettings } from './columns';
import { asSpectrum } from './spectrum';

export type Part = 're' | 'im';

/** The measurements of one variable. */
export interface Channel {
  readonly variable: string;
  readonly dims: readonly string[];
  /** The row of the table that holds each point. */
  readonly rows: readonly number[];
  /** For each dim, the coordinate of each point. */
  readonly at: readonly Float64Array[];
  readonly parts: readonly { readonly part: Part; readonly values: Float64Array }[];
  /** The standard error of each point, and of each of its parts. */
  readonly sigma?: Float64Array;
}

export interface Matched {
  readonly channels: Channel[];
  readonly warnings: Warning[];
}

const SIGMA = /^(?:(.+)_)?(?:stderr|sigma|error|err)$/i;
/** Columns that say nothing: our own exports end in one named `run`. */
const SILENT = ['-', 'run'];
const RENAME = 'Head the columns so, or name them in order with --columns.';

export function refuseData(message: string, hint?: string): never {
  throw new InputError(message, { path: ['settings', 'data'], hint });
}

/** With `anyUnit`, a variable may be measured in any unit, since it will be scaled. */
export function matchColumns(settings: TableSettings, result: Dataset, anyUnit = false): Matched {
  const { columns, warnings } = asSpectrum(headed(settings, result), result);
  const used = new Set<Column>();
  const take = (name: string, unit?: string): Column | undefined => {
    const [column, twin] = columns.filter((one) => one.name === name);
    if (twin) refuseData(`Two columns are headed ${quote(name)}.`, 'Remove or rename one.');
    if (column) used.add(checked(column, unit));
    return column;
  };
  const isOwn = (name = ''): boolean =>
    Object.hasOwn(result.data, name) || Object.hasOwn(result.coords, name);
  const channels = Object.entries(result.data).flatMap(([variable, { dims, unit, im }]) => {
    const expected = anyUnit ? undefined : unit;
    const part = (suffix: Part): Column | undefined =>
      isOwn(`${variable}_${suffix}`) ? undefined : take(`${variable}_${suffix}`, expected);
    const [real, imaginary] = [take(variable, expected) ?? part('re'), part('im')];
    const last = imaginary ?? real;
    if (!last) return [];
    const errors = columns.find(({ name = '' }, k) => {
      const match = isOwn(name) ? null : SIGMA.exec(name);
      return match && (match[1] ? match[1] === variable : columns[k - 1] === last);
    });
    if (errors) used.add(checked(errors, last.unit));
    const parts = { re: real?.values, im: imaginary?.values ?? real?.im };
    const coords = dims.map((dim) => take(dim, result.coords[dim].unit));
    const channel = channelOf(result, variable, parts, coords, errors);
    return [{ ...channel, isPartial: !parts.im && im?.some((value) => value !== 0) }];
  });
  const known = Object.keys({ ...result.coords, ...result.data });
  const others = columns.filter((one) => !used.has(one) && !SILENT.includes(one.name ?? '-'));
  if (channels.length === 0) {
    const stray = others.findLast(({ name }) => !isOwn(name))?.name ?? '';
    refuseData(
      'No column is headed with a variable of the result.',
      `${suggest(stray, Object.keys(result.data), 'variables')} ${RENAME}`,
    );
  }
  const unused = others.map(({ name = '' }): Warning => {
    const near = isOwn(name) ? undefined : nearest(name, known);
    const message = `The column ${quote(name)} is not used.${near ? ` Did you mean "${near}"?` : ''}`;
    return { code: 'unused-column', message };
  });
  const partial = channels
    .filter(({ isPartial }) => isPartial)
    .map(({ variable }): Warning => {
      const message = `${quote(variable)} is complex, and its column is taken for the real part.`;
      return { code: 'real-part', message };
    });
  return { channels, warnings: [...warnings, ...unused, ...partial] };
}

/** The columns under the headings that apply. Two bare columns are the result's only curve. */
function headed({ data, columns }: TableSettings, result: Dataset): readonly Column[] {
  if (columns && columns.length !== data.length) {
    throw new InputError(
      `This names ${columns.length} columns, and the table has ${data.length}.`,
      {
        path: ['settings', 'columns'],
        hint: 'Name each in order, with - for one to leave out.',
      },
    );
  }
  const curves = Object.entries(result.data).filter(([, { dims }]) => dims.length > 0);
  const isBare = data.length === 2 && data.every(({ name }) => name === undefined);
  const [name, { dims }] = curves.length === 1 ? curves[0] : ['', { dims: [] }];
  const headings = columns ?? (isBare && dims.length === 1 ? [dims[0], name] : undefined);
  if (headings) {
    return data.map((column, k) => {
      const { name, unit = column.unit } = headingOf(headings[k]);
      return { ...column, name, unit };
    });
  }
  // A variable's own name may look like one with a unit, as "P(0)" does.
  return data.map((column) => {
    const whole = [`${column.name}(${column.unit})`, `${column.name}[${column.unit}]`];
    const name = whole.find((text) => Object.hasOwn(result.data, text));
    return name ? { ...column, name, unit: undefined } : column;
  });
}

function checked(column: Column, expected: string | undefined): Column {
  const { name = '', unit, fault } = column;
  if (fault) refuseData(fault, 'Write it as in -1.5e-3, or leave the cell empty.');
  if (unit && expected && (knownUnit(unit) ?? unit) !== (knownUnit(expected) ?? expected)) {
    refuseData(
      `The column ${quote(name)} is in ${unit}, but ${expected} is needed.`,
      `Convert it. If they are the same, head it "${name} (${expected})", in the file or with --columns.`,
    );
  }
  return column;
}

function channelOf(
  result: Dataset,
  variable: string,
  given: Partial<Record<Part, Column['values']>>,
  coords: readonly (Column | undefined)[],
  errors: Column | undefined,
): Channel {
  const { dims } = result.data[variable];
  const lists = Object.entries(given).filter(([, values]) => values);
  let rows = [...lists[0][1].keys()].filter((row) => lists.every(([, list]) => list[row] !== null));
  // An exported table repeats a scalar in every row.
  if (dims.length === 0 && rows.every((row) => lists.every(([, l]) => l[row] === l[rows[0]])))
    rows = rows.slice(0, 1);
  if (rows.length === 0) refuseData(`The column ${quote(variable)} holds no number.`);
  const pick = ({ name, values }: Column): Float64Array =>
    Float64Array.from(
      rows,
      (row) =>
        values[row] ??
        refuseData(`Row ${row + 1} of the data has ${variable}, but no ${name}.`, 'Fill it in.'),
    );
  const shape = shapeOf(result, result.data[variable]);
  const isWhole = rows.length === sizeOf(shape) && coords.every((column) => !column);
  const at = dims.map((dim, d) => {
    const [column, { values }] = [coords[d], result.coords[dim]];
    if (column) return pick(column);
    if (isWhole || shape[d] === 1)
      return Float64Array.from(rows, (_, k) => values[unravel(k, shape)[d]]);
    return refuseData(`${quote(variable)} runs over ${dim}, and no column is headed so.`, RENAME);
  });
  const parts = lists.map(([part, values]) => ({ part: part as Part, values: pick({ values }) }));
  return { variable, dims, rows, at, parts, sigma: errors && pick(errors) };
}

/** Where a point lies, as in "t = 0.5". */
export const describePoint = ({ dims, at }: Channel, point: number): string =>
  dims.map((dim, d) => `${dim} = ${Number(at[d][point].toPrecision(6))}`).join(', ');

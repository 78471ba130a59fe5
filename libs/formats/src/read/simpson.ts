// The text files of SIMPSON (Bak, Rasmussen and Nielsen, J. Magn. Reson. 147, 296 (2000)), as tables.
import { InputError } from '@rholab/core';
import { headingOf } from './heading';
import { finiteAt, Lines } from './lines';
import { parseEntry } from './number';
import { checkSize } from './table';
import type { Table } from './table';

export const isSimpson = (text: string): boolean =>
  /^\uFEFF?\s*SIMP[ \t]*[\r\n]/.test(text.slice(0, 200));

export const isCrystalFile = (name: string): boolean => /\.cry$/i.test(name);

function numberAt(lines: Lines, line: number, cell: string): number {
  return finiteAt(lines, line, cell, parseEntry(cell));
}

/** The columns of rows that each hold one number for each of `names`. */
function columnsOf(
  lines: Lines,
  rows: readonly number[],
  names: readonly string[],
): Float64Array[] {
  checkSize(rows.length * names.length);
  const columns = names.map(() => new Float64Array(rows.length));
  rows.forEach((line, row) => {
    const cells = lines.content(line).trim().split(/\s+/);
    if (cells.length !== names.length)
      throw lines.error(
        line,
        `This row has ${cells.length} cells, and needs ${names.length}.`,
        `Write ${names.join(', ')}, divided by spaces.`,
      );
    cells.forEach((cell, k) => (columns[k][row] = numberAt(lines, line, cell)));
  });
  return columns;
}

function checkCount(lines: Lines, line: number, count: number, rows: readonly number[]): void {
  if (count === rows.length && count > 0) return;
  throw lines.error(
    line,
    `This announces ${count} rows, and the file holds ${rows.length}.`,
    'Check that the file is whole.',
  );
}

/** A count, and then α, β and the weight of each crystallite. */
export function readCrystalFile(text: string): Table {
  const lines = new Lines(text);
  const filled = lines.contentful();
  const [first, rows] = [filled.at(0), filled.slice(1)];
  if (first === undefined || !/^\s*\d+\s*$/.test(lines.content(first)))
    throw lines.error(
      first ?? 0,
      'A .cry file starts with its count of crystallites.',
      'Put the count on a line of its own.',
    );
  const names = ['alpha', 'beta', 'weight'];
  const columns = columnsOf(lines, rows, names);
  checkCount(lines, first, Number(lines.content(first)), rows);
  return {
    columns: columns.map((re, k) => ({ heading: headingOf(names[k]), re })),
    rows: rows.length,
    errorAt: (row, message, hint) => lines.error(rows[row], message, hint),
  };
}

/** A signal as `fid` over `t` in µs, or the real part of a spectrum as `spectrum` over `frequency` in Hz. */
export function readSimpson(text: string): Table {
  const lines = new Lines(text);
  const body = lines.contentful().slice(1);
  const [data, end] = ['DATA', 'END'].map((word) =>
    body.findIndex((line) => lines.raw(line).trim() === word),
  );
  if (data < 0 || end < data)
    throw new InputError('The lines DATA and END must enclose the points.', {
      hint: 'Check that the file is whole.',
    });
  const header = new Map<string, { line: number; value: string }>();
  for (const line of body.slice(0, data)) {
    const [, key, value] = /^\s*(\w+)\s*=(.*)$/.exec(lines.content(line)) ?? [];
    if (!key) throw lines.error(line, 'This is no line of the header.', 'Write KEY=VALUE.');
    header.set(key, { line, value: value.trim() });
  }
  for (const [key, allowed, hint] of [
    ['FORMAT', /^TEXT$/, 'Save the file as text.'],
    ['NI', /^[01]$/, 'Save one row of it.'],
    ['NELEM', /^1$/, 'Save one signal to a file.'],
    ['REF', /^-?0(\.0*)?$/, 'Save the points beside their axis, with fsave -xreim.'],
    ['TYPE', /^(FID|SPE)$/, 'It must be FID or SPE.'],
  ] as const) {
    const entry = header.get(key);
    if (entry && !allowed.test(entry.value))
      throw lines.error(entry.line, `A file with this ${key} cannot be read.`, hint);
  }
  const [points, sweep, type] = ['NP', 'SW', 'TYPE'].map((key) => {
    const entry = header.get(key);
    if (!entry)
      throw new InputError(`The header lacks ${key}.`, {
        hint: `Add the line ${key}=… above DATA.`,
      });
    return entry;
  });
  const rows = body.slice(data + 1, end);
  const [re, im] = columnsOf(lines, rows, ['the real part', 'the imaginary part']);
  checkCount(lines, points.line, numberAt(lines, points.line, points.value), rows);
  const width = numberAt(lines, sweep.line, sweep.value);
  if (width <= 0)
    throw lines.error(sweep.line, 'The spectral width must be positive.', 'Give it in Hz.');
  return {
    columns:
      type.value === 'FID'
        ? [
            { heading: headingOf('t (µs)'), re: re.map((_, k) => (1e6 * k) / width) },
            { heading: headingOf('fid'), re, im },
          ]
        : [
            {
              heading: headingOf('frequency (Hz)'),
              re: re.map((_, k) => (width * k) / rows.length - width / 2),
            },
            { heading: headingOf('spectrum'), re },
          ],
    rows: rows.length,
    errorAt: (row, message, hint) => lines.error(rows[row], message, hint),
  };
}

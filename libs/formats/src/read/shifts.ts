// Measured pseudocontact shifts: an .npc list of residue, atom, shift and error, or a table with headings.
import { InputError, quote } from '@rholab/core';
import { cellsOf } from './dialect';
import type { Separator } from './dialect';
import { Lines } from './lines';
import { isNumber, parseEntry } from './number';

/** It has a position, or else a residue and an atom. */
export interface Shift {
  readonly pcs: number;
  /** 0 if it is not given. */
  readonly error: number;
  readonly position?: readonly number[];
  readonly residue?: string;
  readonly atom?: string;
  readonly chain?: string;
  /** Counted from 1. */
  readonly line?: number;
}

const SEPARATORS: readonly Separator[] = ['\t', ';', ',', '|', ' '];
const NPC_COLUMNS = ['residue', 'atom', 'pcs', 'error'];
const SYNONYMS: Record<string, RegExp> = {
  residue: /^res(idue|id|i|num|seq)?$/,
  pcs: /^(pcs|shift)$/,
  error: /^(err(or)?|stderr|sigma|uncertainty|sd)$/,
};
const UNITS: Record<string, RegExp> = { pcs: /^ppm$/, error: /^ppm$/ };
const LENGTH_UNIT = /^(å|a|ang(stroms?)?)$/;
const HEADINGS = 'residue,atom,pcs or x,y,z,pcs';

interface Layout {
  readonly columns: readonly string[];
  readonly separator: Separator;
  readonly rows: readonly number[];
}

function headed(lines: Lines, rows: readonly number[]): Layout | undefined {
  for (const [k, line] of rows.entries()) {
    for (const separator of SEPARATORS) {
      const parts = cellsOf(lines.raw(line).toLowerCase(), separator).map(
        (cell) => /^(.*?)\s*(?:[([/]\s*(.*?)[)\]]?)?$/.exec(cell.slice(0, 100).normalize()) ?? [],
      );
      const columns = parts.map(
        ([, name = '']) => Object.keys(SYNONYMS).find((key) => SYNONYMS[key].test(name)) ?? name,
      );
      const has = (...names: string[]): boolean => names.every((name) => columns.includes(name));
      if (!has('residue', 'atom', 'pcs') && !has('x', 'y', 'z', 'pcs')) continue;
      if (k > 0 && cellsOf(lines.raw(rows[k - 1]), separator).filter(isNumber).length > 1)
        throw lines.error(rows[k - 1], 'This row stands above the headings.', 'Move it down.');
      columns.forEach((name, at) => {
        if (![...NPC_COLUMNS, 'chain', 'x', 'y', 'z'].includes(name)) return;
        if (columns.indexOf(name) < at)
          throw lines.error(line, `Two columns give ${name}.`, 'Give each metal its own file.');
        const unit = parts[at][2];
        if (unit && !(/^[xyz]$/.test(name) ? LENGTH_UNIT : UNITS[name])?.test(unit))
          throw lines.error(line, `${name} is in ${quote(unit)}.`, 'Convert it to ppm or Å.');
      });
      return { columns, separator, rows: rows.slice(k + 1) };
    }
  }
  return undefined;
}

/** Headings say what the columns are. Without any, the text is an .npc list, unless `format` denies it. */
export function readShifts(text: string, format?: 'npc' | 'csv'): Shift[] {
  const lines = new Lines(text);
  const all = lines.contentful();
  const layout = headed(lines, all);
  if (!layout && format === 'csv' && all.length > 0)
    throw lines.error(all[0], 'The table lacks its headings.', `Start it with ${HEADINGS}.`);
  const { columns, separator, rows } = layout ?? {
    columns: NPC_COLUMNS,
    separator: ' ',
    rows: all,
  };
  if (rows.length === 0)
    throw new InputError('The file holds no shift.', { hint: 'Write one on each line.' });
  const form = layout
    ? `Give a cell for each heading: ${columns.join(', ')}.`
    : 'Write residue, atom, shift and error, as in 12 H -0.35 0.02, or start the line with #.';
  const needed = columns.findLastIndex((name) => /^(residue|atom|pcs|[xyz])$/.test(name)) + 1;
  return rows.map((line) => {
    const cells = cellsOf(lines.raw(line).replace(layout ? /\s#\s.*/ : /#.*/, ''), separator);
    // A row that is short of cells, with nothing to mark the gap, may have lost any of them.
    const least =
      layout && separator === ' ' && columns.at(-1) !== 'error' ? columns.length : needed;
    if (cells.length < least || cells.slice(columns.length).some(Boolean))
      throw lines.error(line, `This line has ${cells.length} cells.`, form);
    const cell = (name: string): string => cells[columns.indexOf(name)] ?? '';
    const number = (name: string): number => {
      const value = parseEntry(cell(name));
      if (typeof value === 'number' && Number.isFinite(value)) return value;
      if (name === 'error' && Number.isNaN(value)) return 0;
      const message = `${quote(cell(name))} is not a number, as ${name} must be.`;
      throw lines.error(line, message, form, cell(name));
    };
    const shift = { pcs: number('pcs'), error: number('error'), line: line + 1 };
    if (shift.error < 0)
      throw lines.error(line, 'The error is negative.', 'Write 0 if it is unknown.', cell('error'));
    const isPlaced = ['x', 'y', 'z'].every((name) => columns.includes(name));
    if (isPlaced) return { ...shift, position: ['x', 'y', 'z'].map(number) };
    const [, whole, code = ''] = /^\+?(-?\d+)(?:[.,]0+|([A-Za-z]))?$/.exec(cell('residue')) ?? [];
    if (whole === undefined)
      throw lines.error(line, `${quote(cell('residue'))} is not the number of a residue.`, form);
    if (!/[a-z]/i.test(cell('atom')))
      throw lines.error(line, `${quote(cell('atom'))} is not the name of an atom.`, form);
    const residue = `${Number(whole)}${code.toUpperCase()}`;
    return { ...shift, residue, atom: cell('atom'), chain: cell('chain') || undefined };
  });
}

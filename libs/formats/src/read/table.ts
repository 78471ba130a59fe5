// The one reader of tables in text. docs/files.md lists the forms that it takes.
import { InputError, LIMITS, quote } from '@rholab/core';
import { cellsOf } from './dialect';
import type { Separator } from './dialect';
import type { Heading } from './heading';
import { layoutOf } from './layout';
import { Lines } from './lines';
import { parseEntry } from './number';

export interface Column {
  readonly heading?: Heading;
  /** NaN where a value is missing. */
  readonly re: Float64Array;
  im?: Float64Array;
  /** About its first cell that is no number. Whoever uses the column must throw this. */
  fault?: InputError;
  /** Parameters that the instrument recorded with this axis, in the units of the model's keys. */
  conditions?: Record<string, number>;
}

export interface Table {
  readonly columns: readonly Column[];
  readonly rows: number;
  /** An error that names a row, which is counted from 0. */
  errorAt(row: number, message: string, hint?: string): InputError;
}

export function readTable(text: string): Table {
  const lines = new Lines(text);
  const { separator, width, headings, rows } = layoutOf(lines);
  checkSize(rows.length * width);
  const columns = Array.from({ length: width }, (_, k): Column => ({
    heading: headings?.[k],
    re: new Float64Array(rows.length),
  }));
  const marks = new DecimalMarks(lines, separator);
  let shortest = { line: -1, length: width };
  rows.forEach((line, row) => {
    const cells = cellsOf(lines.content(line), separator);
    if (cells.length < shortest.length) shortest = { line, length: cells.length };
    if (cells.some((cell, k) => k >= width && cell !== ''))
      throw ragged(lines, line, cells.length, width);
    columns.forEach((column, k) => {
      const cell = cells[k] ?? '';
      const entry = parseEntry(cell);
      const [re, im] = typeof entry === 'object' ? entry : [entry, 0];
      column.re[row] = re ?? NaN;
      if (im !== 0) (column.im ??= new Float64Array(rows.length))[row] = im;
      if (re === undefined || Math.abs(re) === Infinity || Math.abs(im) === Infinity)
        column.fault ??= notANumber(lines, line, cell);
      else marks.see(line, cell);
    });
  });
  marks.finish();
  const isEmpty = ({ heading, re, fault }: Column): boolean =>
    !heading?.text && !fault && re.every(Number.isNaN);
  if (!columns.slice(shortest.length).every(isEmpty))
    throw ragged(lines, shortest.line, shortest.length, width);
  while (columns.length > 1 && isEmpty(columns[columns.length - 1])) columns.pop();
  while (columns.length > 1 && isEmpty(columns[0])) columns.shift();
  if (isRowNumbers(columns)) columns.shift();
  return {
    columns: joinComplex(columns),
    rows: rows.length,
    errorAt: (row, message, hint) => lines.error(rows[row], message, hint),
  };
}

export function checkSize(entries: number): void {
  if (entries <= LIMITS.fileEntries) return;
  throw new InputError(
    `The file holds ${entries} entries, and the limit is ${LIMITS.fileEntries}.`,
    {
      hint: 'Save a sparse matrix in Matrix Market format, or thin the data.',
    },
  );
}

function ragged(lines: Lines, line: number, found: number, width: number): InputError {
  return lines.error(
    line,
    `This row has ${found} ${found === 1 ? 'cell' : 'cells'}, but others have ${width}.`,
    'Give every row the same cells, and start any other line with #. With decimal commas, divide cells by semicolons.',
  );
}

function notANumber(lines: Lines, line: number, cell: string): InputError {
  const isGrouped = /^[-+]?\d{1,3}([,.' \u00a0\u202f]\d{3})+([.,]\d*)?$/.test(cell);
  const hint = isGrouped
    ? 'Save the numbers without thousands separators.'
    : 'Write it as in -1.5e-3 or 1+2i, or start the line with # to leave it out.';
  return lines.error(line, `${quote(cell)} is not a finite number.`, hint, cell);
}

/** pandas and R write a first column that counts the rows, and has no heading. */
function isRowNumbers([first, second]: readonly Column[]): boolean {
  return (
    first.heading?.text === '' &&
    !!second?.heading?.text &&
    first.re[0] <= 1 &&
    first.re.every((value, k) => value === first.re[0] + k)
  );
}

/** NAME_re and NAME_im are one column. */
function joinComplex(columns: readonly Column[]): Column[] {
  const named = new Map(columns.map((column) => [column.heading?.name, column]));
  return columns.flatMap((column) => {
    const [, name, part] = /^(.+)_(re|im)$/.exec(column.heading?.name ?? '') ?? [];
    const [re, im] = [named.get(`${name}_re`), named.get(`${name}_im`)];
    if (!part || !re || !im || re.im || im.im) return [column];
    if (part === 'im') return [];
    const heading = { ...re.heading, text: name, name };
    return [{ heading, re: re.re, im: im.re, fault: re.fault ?? im.fault }];
  });
}

/** Makes sure that a comma in a number is a decimal mark, and does not group thousands. */
class DecimalMarks {
  private point?: { line: number; cell: string };
  private comma?: { line: number; cell: string };
  private isSure: boolean;

  constructor(
    private readonly lines: Lines,
    separator: Separator,
  ) {
    this.isSure = separator === ';';
  }

  see(line: number, cell: string): void {
    if (!this.point && cell.includes('.')) this.point = { line, cell };
    if (!cell.includes(',')) return;
    this.comma ??= { line, cell };
    this.isSure ||= !/^\D?[1-9]\d{0,2},\d{3}$/.test(cell);
  }

  finish(): void {
    const { point, comma, isSure } = this;
    if (!comma || (isSure && !point)) return;
    const message = point
      ? `${quote(comma.cell)} has a comma, but ${quote(point.cell)} on line ${point.line + 1} has a point.`
      : `The comma of ${quote(comma.cell)} may be a decimal mark, or may group thousands.`;
    const hint = 'Use a decimal point throughout, and no thousands separators.';
    throw this.lines.error(comma.line, message, hint, comma.cell);
  }
}

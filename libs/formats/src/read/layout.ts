// Finds the parts of a table: what stands above it, its headings, and its rows.
import { InputError } from '@rholab/core';
import { cellsOf, commonest, separatorOf } from './dialect';
import type { Separator } from './dialect';
import { headingOf, knownUnit } from './heading';
import type { Heading } from './heading';
import type { Lines } from './lines';
import { isNumber, isText, parseEntry } from './number';

export interface Layout {
  readonly separator: Separator;
  /** Cells in a row. Empty ones at its end may be more or fewer. */
  readonly width: number;
  readonly headings?: readonly Heading[];
  /** The lines that hold data. */
  readonly rows: readonly number[];
}

const SAMPLE = { lines: 200, characters: 200_000 };
const MOST_LINES_ABOVE = 1000;
/** A mistyped number, which must not pass for a heading. */
const NUMBER_LIKE = /^[-+−.,oOl]?[.,]?\d[-+\d.,eEdDoOl' ]*$|^[+-]?inf(inity)?$|^#[A-Z/0]+[!?]$/i;

export function layoutOf(lines: Lines): Layout {
  const all = lines.contentful();
  const sample = sampleOf(lines, all);
  const separator = separatorOf(sample);
  const cellsAt = (k: number): string[] => cellsOf(lines.content(all[k]), separator);
  const typical = sample
    .map((line) => cellsOf(line, separator))
    .filter((row) => row.some(isNumber));
  const width = commonest(typical.map(({ length }) => length));
  const regular = typical.filter(({ length }) => length === width);
  const holdsNumbers = Array.from({ length: width }, (_, k) =>
    regular.some((row) => isNumber(row[k])),
  );
  const used = holdsNumbers.lastIndexOf(true) + 1;
  const isRow = (cells: string[]): boolean =>
    cells.length >= used &&
    cells.some(isNumber) &&
    holdsNumbers.every((numeric, k) => !numeric || !isText(cells[k]));
  let first = all.findIndex((_, k) => k > MOST_LINES_ABOVE || isRow(cellsAt(k)));
  if (first < 0 || first > MOST_LINES_ABOVE)
    first = all.findIndex((_, k) => k > MOST_LINES_ABOVE || cellsAt(k).some(isNumber));
  if (first < 0 || typical.length === 0) {
    const hint = 'Write rows of numbers, divided by commas, semicolons, tabs or spaces.';
    const message = 'The file holds no table of numbers.';
    throw all.length > 0
      ? lines.error(all[all.length - 1], message, hint)
      : new InputError(message, { hint });
  }
  // pandas numbers the columns of a matrix, and leaves the corner empty.
  const [corner, ...numbers] = cellsAt(first);
  if (corner === '' && numbers.every((cell, k) => cell === String(k)) && first + 1 < all.length) {
    return {
      separator,
      width,
      headings: ['', ...numbers].map(headingOf),
      rows: all.slice(first + 1),
    };
  }
  const fits = (cells?: string[]): cells is string[] =>
    cells !== undefined &&
    cells.length >= used &&
    cells.slice(width).every((cell) => cell === '') &&
    !cells.some((cell) => isNumber(cell) || NUMBER_LIKE.test(cell));
  const above = all.slice(0, first).map((_, k) => cellsAt(k));
  const comment = lines.commentAbove(all[first]);
  const commented = comment
    ? [separator, ' ', ','].map((one) => cellsOf(comment, one as Separator))
    : [];
  const [last, before] = [above.at(-1), above.at(-2)];
  let headings = [last, ...commented].find(fits)?.map(headingOf);
  if (fits(last) && fits(before) && last.every(isUnit))
    headings = before.map(headingOf).map((heading, k) => {
      const unit = last[k]?.replace(/^[([]|[)\]]$/g, '') ?? '';
      return isText(unit) ? { ...heading, unit } : heading;
    });
  // Below the last line of words, whatever looks like a row is one, so that its fault is reported.
  const words = above.findLastIndex(fits);
  const damaged = above.findIndex((cells, k) => k > words && looksLikeRow(cells, used));
  if (damaged >= 0)
    [first, headings] = [damaged, fits(above[words]) ? above[words].map(headingOf) : undefined];
  return { separator, width, headings, rows: all.slice(first) };
}

/** Lines from all over the file, since its top may be a long preamble. */
function sampleOf(lines: Lines, all: readonly number[]): string[] {
  const stride = Math.ceil(all.length / SAMPLE.lines);
  const sample: string[] = [];
  for (let k = all.length - 1, length = 0; k >= 0; k -= stride) {
    if (length > SAMPLE.characters && sample.length > 2) break;
    sample.unshift(lines.content(all[k]));
    length += sample[0].length;
  }
  return sample;
}

function isUnit(cell: string): boolean {
  return (
    /^[([].*[)\]]$|^(a\.u\.|arb.*)$/.test(cell) ||
    !!knownUnit(cell) ||
    Number.isNaN(parseEntry(cell))
  );
}

function looksLikeRow(cells: readonly string[], width: number): boolean {
  const numeric = cells.map((cell) => isNumber(cell) || NUMBER_LIKE.test(cell));
  return numeric[0] || (cells.length === width && numeric.includes(true));
}

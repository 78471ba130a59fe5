// Matrix Market (Boisvert, Pozo and Remington, NIST report 5935), in every layout and symmetry.
import { LIMITS, quote, suggest } from '@rholab/core';
import type { NumberArray } from './array';
import { finiteAt, Lines } from './lines';
import { parseEntry } from './number';
import { checkSize } from './table';

const BANNER = /^\s*%%?MatrixMarket[^\S\r\n]+(.*)/i;
const LAYOUTS = ['coordinate', 'array'];
/** The numbers in one value. */
const FIELDS: Record<string, number> = {
  real: 1,
  double: 1,
  integer: 1,
  'unsigned-integer': 1,
  complex: 2,
  pattern: 0,
};
/** The factors of the real and the imaginary part across the diagonal. */
const MIRRORS: Record<string, [number, number] | null> = {
  general: null,
  symmetric: [1, 1],
  'skew-symmetric': [-1, -1],
  hermitian: [1, -1],
};

export const isMatrixMarket = (text: string): boolean => BANNER.test(text.slice(0, 500));

export function readMatrixMarket(text: string): NumberArray {
  const lines = new Lines(text);
  const words = (BANNER.exec(text.slice(0, 500))?.[1] ?? '').trim().toLowerCase().split(/\s+/);
  const [, layout, field, symmetry] = [
    ['matrix'],
    LAYOUTS,
    Object.keys(FIELDS),
    Object.keys(MIRRORS),
  ].map((choices, k) => {
    if (choices.includes(words[k])) return words[k];
    const message = words[k]
      ? `${quote(words[k])} is not known here.`
      : 'The first line is not a whole banner.';
    const hint = words[k]
      ? suggest(words[k], choices, 'choices')
      : 'For example: %%MatrixMarket matrix coordinate real general';
    throw lines.error(0, message, hint);
  });
  const [isSparse, mirror] = [layout === 'coordinate', MIRRORS[symmetry]];
  const [sizeLine = 0, ...entries] = lines.contentful();
  const [rows, columns, listed] = numbersOn(
    lines,
    sizeLine,
    isSparse ? 3 : 2,
    'rows, columns and, if sparse, entries',
  );
  if (
    ![rows, columns].every(
      (size) => Number.isInteger(size) && size >= 1 && size <= LIMITS.fileEntries,
    )
  )
    throw lines.error(
      sizeLine,
      'The size is out of range.',
      `Give whole numbers from 1 to ${LIMITS.fileEntries}.`,
    );
  if (mirror && rows !== columns)
    throw lines.error(sizeLine, `A ${symmetry} matrix must be square.`, 'Call it general.');
  const gap = symmetry === 'skew-symmetric' ? 1 : 0;
  const count = isSparse ? listed : mirror ? ((rows - gap) * (rows - gap + 1)) / 2 : rows * columns;
  checkSize(mirror ? 2 * count : count);
  if (entries.length !== count) {
    throw lines.error(
      sizeLine,
      `This promises ${count} entries, but ${entries.length} follow.`,
      'The file may be cut short. Save it again.',
    );
  }
  const triplets = new Triplets(mirror ? 2 * count : count);
  const sides = new Set<boolean>();
  let next = [gap, 0];
  for (const line of entries) {
    const numbers = numbersOn(
      lines,
      line,
      (isSparse ? 2 : 0) + FIELDS[field],
      `an entry of a ${field} matrix`,
    );
    const [i, j] = isSparse ? numbers.splice(0, 2).map((index) => index - 1) : next;
    const [re = 1, im = 0] = numbers;
    next = i + 1 < rows ? [i + 1, j] : [mirror ? j + 1 + gap : 0, j + 1];
    if (!Number.isInteger(i) || !Number.isInteger(j) || i < 0 || j < 0 || i >= rows || j >= columns)
      throw lines.error(
        line,
        `This entry lies outside the ${rows} × ${columns} matrix.`,
        'Rows and columns count from 1.',
      );
    triplets.add(i * columns + j, re, im);
    if (!mirror) continue;
    if (i !== j) triplets.add(j * columns + i, mirror[0] * re, mirror[1] * im);
    else if (mirror[0] * re !== re || Math.abs(mirror[1] * im - im) > 1e-12 * Math.abs(re))
      throw lines.error(
        line,
        `A ${symmetry} matrix cannot have this on its diagonal.`,
        'Call it general.',
      );
    if (i !== j && sides.add(i > j).size > 1)
      throw lines.error(
        line,
        `A ${symmetry} file lists one triangle, but this lies in the other.`,
        'If the file lists every entry, call it general.',
      );
  }
  return { shape: [rows, columns], ...triplets.summed() };
}

function numbersOn(lines: Lines, line: number, count: number, what: string): number[] {
  const cells = lines.content(line).trim().split(/\s+/);
  if (cells.length !== count)
    throw lines.error(
      line,
      `Found ${cells.length} numbers, not ${count}.`,
      `This line holds ${what}.`,
    );
  return cells.map((cell) =>
    finiteAt(lines, line, cell, cell.includes(',') ? undefined : parseEntry(cell)),
  );
}

/** Entries in any order. Those at one place add up. */
class Triplets {
  private readonly parts: Float64Array[];
  private length = 0;

  constructor(capacity: number) {
    this.parts = [0, 1, 2].map(() => new Float64Array(capacity));
  }

  add(...triplet: [place: number, re: number, im: number]): void {
    triplet.forEach((value, k) => (this.parts[k][this.length] = value));
    this.length++;
  }

  summed(): Required<Omit<NumberArray, 'shape'>> {
    const [at, real, imaginary] = this.parts;
    const order = new Uint32Array(this.length)
      .map((_, k) => k)
      .sort((a, b) => at[a] - at[b] || a - b);
    const [places, re, im] = this.parts.map(() => new Float64Array(this.length));
    let last = -1;
    for (const k of order) {
      if (last < 0 || places[last] !== at[k]) places[++last] = at[k];
      re[last] += real[k];
      im[last] += imaginary[k];
    }
    return {
      places: places.slice(0, last + 1),
      re: re.slice(0, last + 1),
      im: im.slice(0, last + 1),
    };
  }
}

// Numbers as programs and people write them.

/** A real number, or a complex one as [re, im]. NaN marks a missing value. */
export type Entry = number | [number, number];

const UNSIGNED = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
const PLAIN = new RegExp(`^[+-]?${UNSIGNED}$`, 'i');
const IMAGINARY_UNIT = String.raw`\*?(?:im|[ij])`;
const IMAGINARY = new RegExp(`^([+-]?)(${UNSIGNED})${IMAGINARY_UNIT}$`);
const COMPLEX = new RegExp(`^([+-]?${UNSIGNED})([+-]-?)(${UNSIGNED})?${IMAGINARY_UNIT}$`);
const MISSING = /^(|[+-]?nan|na|n\/a|#n\/a|null|none|-|--)$/;
const LONGEST = 200;

/** The value of a cell, or undefined if it holds no number. A comma in it is a decimal comma. */
export function parseEntry(cell: string): Entry | undefined {
  if (cell.length > LONGEST) return undefined;
  if (PLAIN.test(cell)) return Number(cell);
  const text = cell
    .toLowerCase()
    .replace(/^\((?=.*[ij]m?\s*\)$)\s*(.*?)\s*\)$/, '$1')
    .replace(/[\u2212\u2010-\u2013]/g, '-')
    .replace(/\s*([+*-])\s*|\s+(?=[ij]m?$)/g, '$1')
    .replaceAll(',', '.')
    // Fortran writes 1.0D-3, and drops the letter of a three-digit exponent. Mathematica writes *^.
    .replace(/(?<=[\d.])(d|\*\^|\s?[×*]\s?10\^)(?=[+-]?\d)/g, 'e')
    .replace(/^([+-]?\d\.\d{3,})([+-][123]\d\d)$/, '$1e$2');
  if (PLAIN.test(text)) return Number(text);
  if (MISSING.test(text)) return NaN;
  const imaginary = IMAGINARY.exec(text);
  if (imaginary) return [0, Number(imaginary[1] + imaginary[2])];
  const complex = COMPLEX.exec(text);
  if (!complex) return undefined;
  const [, re, sign, im = '1'] = complex;
  return [Number(re), sign === '-' || sign === '+-' ? -Number(im) : Number(im)];
}

export function isNumber(cell: string): boolean {
  const entry = parseEntry(cell);
  return entry !== undefined && !Number.isNaN(entry);
}

export const isText = (cell: string): boolean => parseEntry(cell) === undefined;

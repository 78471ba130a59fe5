// How the lines of a table divide into cells.
import Papa from 'papaparse';
import { isNumber, isText } from './number';

/** A space stands for any run of white space. */
export type Separator = ',' | ';' | '\t' | '|' | ' ';

/** Where several explain a file equally well, the earlier is taken: "0,5" is two cells. */
const SEPARATORS: readonly Separator[] = [',', ';', '\t', '|', ' '];
const SAMPLED_LENGTH = 2000;

const FORTRAN_PAIR =
  /\( {0,30}([-+]?\d*\.[\dEeDd+-]{0,30}) {0,30}, {0,30}([-+]?)(\d*\.[\dEeDd+-]{0,30}) {0,30}\)/g;
/** The blanks of MATLAB's "1 + 2i", and of NumPy's "1. +2.j". */
const INSIDE_COMPLEX =
  /(?<=[\d.]) ([+−-]) {1,4}(?=[\d.][\d.eE+-]{0,30}[ij])|(?<=[\d.]) {1,20}(\+|(?<=\. +)-)(?=[\d.][\d.eE+-]{0,30}j)/g;
/** A quoted text or a word, with any unit in brackets that follows it. */
const WORD =
  /"([^"]{0,200})"|\S+(?: [([][^\s\d()[\]+.-][^()[\]]{0,30}[)\]]| [([]1\/\w{1,9}[)\]])?/g;

export function cellsOf(line: string, separator: Separator): string[] {
  if (line.includes('('))
    line = line.replace(FORTRAN_PAIR, (_, re, sign, im) => `${re}${sign || '+'}${im}i`);
  if (separator === ' ') {
    const joined = line.replace(INSIDE_COMPLEX, '$1$2').replace(/;\s*$/, '');
    return Array.from(joined.matchAll(WORD), (match) => match[1]?.trim() ?? match[0]);
  }
  const cells = line.includes('"')
    ? Papa.parse<string[]>(line.replaceAll(`${separator} "`, `${separator}"`), {
        delimiter: separator,
      }).data[0]
    : line.split(separator);
  return cells.map((cell) => cell.trim());
}

/** The separator under which the lines are most nearly numbers, in rows of one length. */
export function separatorOf(lines: readonly string[]): Separator {
  const scores = SEPARATORS.map((separator) => {
    const rows = lines
      .map((line) => cellsOf(line.slice(0, SAMPLED_LENGTH), separator))
      .filter((cells) => cells.some(isNumber));
    const width = commonest(rows.map(({ length }) => length));
    // Under a separator that the file lacks, each line is one cell. That is the reading of last resort.
    if (width === 1 && separator !== ' ') return 0;
    const merit = (cells: string[]): number =>
      (cells.length === width ? 1 : 0.9) * (1 - cells.filter(isText).length / cells.length);
    return rows.reduce((sum, cells) => sum + merit(cells), 0);
  });
  return SEPARATORS[scores.indexOf(Math.max(...scores))];
}

/** Of equally common values, the one that gets there first. */
export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  let [best, most] = [0, 0];
  for (const value of values) {
    const count = (counts.get(value) ?? 0) + 1;
    counts.set(value, count);
    if (count > most) [best, most] = [value, count];
  }
  return best;
}

import type { Document } from '../document';
import { arraysOf } from './arrays';
import type { NamedArray } from './arrays';

const ID_COLUMN = 'run';
/** A spreadsheet may start a cell after a semicolon or a tab too, whatever quotes stand around it. */
const FORMULA_START = /(^|[,;])(?=[\s"]*[=+\-@＝＋－＠])/g;

/** A cell that holds text, and that no spreadsheet takes for a formula. */
function textCell(text: string): string {
  const inert = text.replace(/\p{Cc}/gu, ' ').replace(FORMULA_START, "$1'");
  return /[",;#]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

const numberCell = (value: number): string => (Number.isFinite(value) ? String(value) : '');

/**
 * One table with one line of headings. Variables with the same dims share their rows, and are empty
 * in the others. Scalars and the id stand in every row.
 */
export function toCsv(document: Document): Uint8Array {
  const columns = arraysOf(document, {
    splitsComplex: true,
    allowed: (name) => name,
    reserved: [ID_COLUMN],
  });
  const keyOf = (dims: readonly NamedArray[]): string =>
    dims.map((dim) => columns.indexOf(dim)).join();
  const blocks = new Map(
    columns.filter(({ dims }) => dims.length > 0).map(({ dims }) => [keyOf(dims), dims]),
  );
  if (blocks.size === 0) blocks.set('', []);
  const headings = columns.map(({ name, unit }) => textCell(unit ? `${name} (${unit})` : name));
  const id = document.id ? [textCell(document.id)] : [];
  const text = new TextBuffer();
  text.addLine([...headings, ...id.map(() => ID_COLUMN)]);
  for (const [key, dims] of blocks) {
    const countOf = (some: readonly NamedArray[]): number =>
      some.reduce((count, { re }) => count * re.length, 1);
    const cells = columns.map((column): ((row: number) => string) => {
      const { re, isCoord, labels } = column;
      const stride = countOf(dims.slice(dims.indexOf(column) + 1));
      if (dims.includes(column)) {
        const texts = labels?.map(textCell) ?? Array.from(re, numberCell);
        return (row) => texts[Math.floor(row / stride) % re.length];
      }
      if (!isCoord && column.dims.length === 0) return () => numberCell(re[0]);
      return !isCoord && keyOf(column.dims) === key ? (row) => numberCell(re[row]) : () => '';
    });
    for (let row = 0, rows = countOf(dims); row < rows; row++)
      text.addLine([...cells.map((cell) => cell(row)), ...id]);
  }
  return text.bytes();
}

/** Gathers lines as bytes, since a large table is longer than a string may be. */
class TextBuffer {
  private readonly pieces: Uint8Array[] = [];
  private pending = '';

  addLine(cells: readonly string[]): void {
    this.pending += `${cells.join(',')}\n`;
    if (this.pending.length > 1 << 20) this.flush();
  }

  bytes(): Uint8Array {
    this.flush();
    const bytes = new Uint8Array(this.pieces.reduce((sum, { length }) => sum + length, 0));
    this.pieces.reduce((at, piece) => (bytes.set(piece, at), at + piece.length), 0);
    return bytes;
  }

  private flush(): void {
    this.pieces.push(new TextEncoder().encode(this.pending));
    this.pending = '';
  }
}

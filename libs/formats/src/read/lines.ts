import { InputError, LIMITS, quote } from '@rholab/core';

/** A spreadsheet's #N/A, #DIV/0! or #WERT! is a cell, and starts no comment. */
const HASH = String.raw`#(?!(?:N\/A|NV|[A-ZÀ-Ý/0¡¿]{3,12}[!?])\s*(?:[,;\t"|]|$|\s[-+\d.#]))`;
const COMMENT = new RegExp(String.raw`^\s*"?(?:${HASH}|%|!|\/\/|@|\x60{3})[#%!]*`);
const TRAILING_COMMENT = new RegExp(String.raw`(?<=[\d.ij)\]])\s{1,200}(${HASH}|!|\/\/|% ).*`);

/** The lines of a text. Each is known by its index, which is one less than its number. */
export class Lines {
  private readonly lines: string[];

  constructor(text: string) {
    this.lines = text.replace(/^\uFEFF+/, '').split(/\r*\n|\r/, LIMITS.fileLines + 1);
    if (this.lines.length > LIMITS.fileLines)
      throw new InputError(`The file has more than ${LIMITS.fileLines} lines.`, {
        hint: 'Thin the data.',
      });
    const long = this.lines.findIndex(({ length }) => length > LIMITS.lineLength);
    if (long >= 0) {
      throw this.error(
        long,
        `The line is longer than ${LIMITS.lineLength} characters.`,
        'Write a long list as a column.',
      );
    }
  }

  get count(): number {
    return this.lines.length;
  }

  /** A line as it stands. */
  raw(index: number): string {
    return this.lines[index];
  }

  /** Those that are neither comments nor empty. A spreadsheet's empty row is a row of separators. */
  contentful(): number[] {
    const indices: number[] = [];
    this.lines.forEach((line, index) => {
      if (
        /[^\s,;|"[\]]/.test(line) &&
        !COMMENT.test(line) &&
        !/^[\s|:]*[-=]{3}[-=\s|:+]*$/.test(line)
      )
        indices.push(index);
    });
    return indices;
  }

  /** A line without a comment at its end, and without the brackets of a printed array. */
  content(index: number): string {
    const line = this.lines[index].replace(TRAILING_COMMENT, '').replace(/[\u200b\uFEFF]/g, '');
    if (
      !/^\s*\[[\s[]*[-+\d.]|^[^[]*[\d.ij]\s*\]/.test(line.slice(0, 200)) &&
      !/^[^[]*\]\W{0,3}$/.test(line)
    )
      return line;
    return line.replace(/\][\],; ]{0,9}$|[[\]]/g, '');
  }

  /** The text of the last comment above a line, if only empty lines lie between them. */
  commentAbove(index: number): string | undefined {
    const line = this.lines.findLast((text, at) => at < index && /[\p{L}\d]/u.test(text));
    return line !== undefined && COMMENT.test(line) ? line.replace(COMMENT, '').trim() : undefined;
  }

  /** An error on a line, at a cell of it if one is given. */
  error(index: number, message: string, hint?: string, cell = ''): InputError {
    const text = this.lines[index];
    const column = Math.max(0, text.indexOf(cell)) + 1;
    return new InputError(message, {
      hint,
      location: { line: index + 1, column, text: text.slice(0, column + 200) },
    });
  }
}

/** The value that was read from a cell, or a refusal at its place if that is no finite real number. */
export function finiteAt(lines: Lines, line: number, cell: string, value: unknown): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  throw lines.error(
    line,
    `${quote(cell)} is not a finite number.`,
    'Write it as in -1.5e-3.',
    cell,
  );
}

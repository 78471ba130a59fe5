/** The keys and list indices that lead to a value in a problem. */
export type Path = readonly (string | number)[];

export interface Location {
  readonly line: number;
  readonly column: number;
  /** The text of that line. */
  readonly text: string;
}

export interface InputErrorDetails {
  readonly path?: Path;
  /** The position within the expression at `path`. */
  readonly offset?: number;
  /** Whether the fault is in the last key of `path`, and not in its value. */
  readonly inKey?: boolean;
  readonly hint?: string;
  readonly file?: string;
  readonly location?: Location;
}

/** Input that is refused. It says where the fault is, what it is, and how to mend it. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(
    message: string,
    readonly details: InputErrorDetails = {},
  ) {
    super(message);
  }

  /** The same error, with any details that it lacked. */
  at(details: InputErrorDetails): InputError {
    return new InputError(this.message, { ...details, ...definedOnly(this.details) });
  }

  /** The whole report, as lines of plain text. */
  describe(): string {
    const { path, hint, file, location } = this.details;
    const where =
      location && `${file ? `${file}, ` : ''}line ${location.line}, column ${location.column}`;
    const place = [where ?? file, path?.join('.')].filter(Boolean).join(': ');
    const lines = [place ? `${place}: ${this.message}` : this.message];
    if (location?.text.trim()) lines.push(...excerpt(location));
    if (hint) lines.push(`hint: ${hint}`);
    return lines.join('\n');
  }
}

export interface Warning {
  readonly code: string;
  readonly message: string;
}

function definedOnly<T extends object>(value: T): Partial<T> {
  return Object.fromEntries(Object.entries(value).filter(([, v]) => v !== undefined)) as Partial<T>;
}

function excerpt({ line, column, text }: Location): string[] {
  const start = Math.max(0, column - 70);
  const shown = `${start > 0 ? '…' : ''}${text.slice(start, start + 110).replaceAll('\t', ' ')}`;
  const gutter = ' '.repeat(String(line).length);
  return [
    `  ${line} | ${shown}`,
    `  ${gutter} | ${' '.repeat(column - 1 - start + Math.sign(start))}^`,
  ];
}

/** A user's text, cut to a length that fits a message. */
export function quote(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 57)}…` : text}"`;
}

/** A whole number as 1,234,567. `toLocaleString` would take tens of milliseconds to load its tables. */
export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

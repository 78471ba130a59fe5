// A problem's text, changed in place so that its comments and layout stay.
import type { Path } from '@rholab/core';
import { Document, isCollection, isScalar, parseDocument, visit } from 'yaml';

const STYLE = { lineWidth: 0, flowCollectionPadding: true };
const SYNTAX = { version: '1.2', merge: true, stringKeys: true } as const;
/** Beyond this many characters, YAML is slow to read, and JSON takes its place. */
const LONGEST_YAML = 200_000;
const FIRST_KEYS = ['title', 'model', 'parameters'];

export function toText(value: unknown): string {
  const json = JSON.stringify(value ?? null);
  if (json.length > LONGEST_YAML) return json;
  const keys = Object.entries(value ?? {});
  const first = FIRST_KEYS.flatMap((name) => keys.filter(([key]) => key === name));
  const document = new Document(Object.fromEntries([...first, ...keys]), {
    aliasDuplicateObjects: false,
  });
  visit(document, {
    Seq: (_, list) =>
      void (list.flow = list.items.every(
        (item) => isScalar(item) && typeof item.value === 'number',
      )),
  });
  return document.toString(STYLE);
}

/** Undefined if the text is not sound YAML. */
export function read(text: string): unknown {
  try {
    if (text.length > LONGEST_YAML) return undefined;
    const document = parseDocument(text, SYNTAX);
    return document.errors.length === 0 ? (document.toJS() ?? {}) : undefined;
  } catch {
    return undefined;
  }
}

/** The text with a value put in, or with `undefined` taken out. */
export function withEntry(text: string, path: Path, value: unknown): string {
  const document = parseDocument(text, SYNTAX);
  // What lies behind an alias is written out first, so that the other uses of the anchor stay.
  for (let depth = 1; depth < path.length; depth++) {
    const above = path.slice(0, depth);
    if (isCollection(document.getIn(above, true))) continue;
    const held = above.reduce<unknown>(
      (at, step) => (at as Record<string, unknown> | undefined)?.[step],
      document.toJS(),
    );
    document.setIn(above, document.createNode(typeof held === 'object' && held ? held : {}));
  }
  if (value === undefined) document.deleteIn(path);
  else document.setIn(path, typeof value === 'object' ? document.createNode(value) : value);
  return document.toString(STYLE);
}

/** A value as one line, as a field shows it. */
export function toLine(value: unknown): string {
  if (typeof value === 'string') return value;
  return value === null ? '' : new Document(value, { flow: true }).toString(STYLE).trim();
}

/** What a field holds: a number, a truth value, a list or a map if it reads as one, and else text. */
export function fromLine(line: string): unknown {
  const value = /^\s*([[{]|[-+.\d]|true\s*$|false\s*$)/.test(line) ? read(line) : undefined;
  const isBracketed = typeof value === 'object' && /^\s*[[{]/.test(line);
  return isBracketed || typeof value === 'boolean' || Number.isFinite(value) ? value : line;
}

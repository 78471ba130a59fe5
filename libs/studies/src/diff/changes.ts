import { canonicalJson } from '@rholab/core';

export interface Difference {
  readonly path: string;
  /** Null where that side has no such key. */
  readonly first: unknown;
  readonly second: unknown;
}

/** A longer list is bulk data, and differs as a whole. */
const MOST_ITEMS = 32;
const LONGEST_TEXT = 40;

/** The places at which two pieces of plain data differ. */
export function differencesOf(first: unknown, second: unknown, path = ''): Difference[] {
  if (canonicalJson(first ?? null) === canonicalJson(second ?? null)) return [];
  const [a, b] = [first, second].map((value) =>
    typeof value === 'object' && value !== null && !isBulk(value) ? value : undefined,
  ) as (Record<string, unknown> | undefined)[];
  if (!a || !b || Array.isArray(a) !== Array.isArray(b))
    return [{ path, first: abridged(first), second: abridged(second) }];
  const own = (map: Record<string, unknown>, key: string): unknown =>
    Object.hasOwn(map, key) ? map[key] : undefined;
  return Object.keys({ ...a, ...b }).flatMap((key) =>
    differencesOf(own(a, key), own(b, key), path ? `${path}.${key}` : key),
  );
}

const isBulk = (value: unknown): value is unknown[] =>
  Array.isArray(value) && value.length > MOST_ITEMS;

const abridged = (value: unknown): unknown =>
  isBulk(value) ? `a list of ${value.length}` : (value ?? null);

/** Two values for a table. Long ones are shown from just before where they part. */
export function cellsOf({ first, second }: Difference): (string | null)[] {
  const texts = [first, second].map((v) => (typeof v === 'string' ? v : JSON.stringify(v)));
  let shared = 0;
  while (shared < texts[0].length && texts[0][shared] === texts[1][shared]) shared++;
  const from = shared > LONGEST_TEXT - 10 ? shared - 10 : 0;
  return texts.map((text, k) => {
    if ([first, second][k] === null) return null;
    const shown = text.slice(from, from + LONGEST_TEXT).replace(/\s+/g, ' ');
    return `${from > 0 ? '…' : ''}${shown}${text.length > from + LONGEST_TEXT ? '…' : ''}`;
  });
}

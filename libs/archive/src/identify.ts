import { InputError, quote } from '@rholab/core';
import type { Database } from './database';

export type Kind = 'run' | 'study';

/** A run or a study, and whose it is. */
export interface Entry {
  readonly kind: Kind;
  readonly id: string;
  readonly owner: string | null;
}

export const TABLES = { run: '"Run"', study: '"Study"' } as const;

/** Up to three runs and three studies whose ids start with `prefix`. */
async function entriesStartingWith({ pool }: Database, prefix: string): Promise<Entry[]> {
  const start = prefix.toLowerCase();
  if (!/^[0-9a-f-]+$/.test(start)) return [];
  // The range lets the index serve, under any collation.
  const selects = Object.entries(TABLES).map(
    ([kind, table]) =>
      `(SELECT '${kind}' AS kind, id, owner FROM ${table} WHERE id >= $1 AND id < $1 || 'g' AND starts_with(id, $1) LIMIT 3)`,
  );
  return (await pool.query<Entry>(selects.join(' UNION ALL '), [start])).rows;
}

/** The one run or study whose id starts with `prefix`. */
export async function identify(database: Database, prefix: string, kind?: Kind): Promise<Entry> {
  const all = await entriesStartingWith(database, prefix);
  const found = all.filter((entry) => !kind || entry.kind === kind);
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    throw new InputError(`Several ids start with ${quote(prefix)}.`, {
      hint: `Give more of the id: ${found.map(({ id }) => id).join(', ')}`,
    });
  }
  const other = all.length === 1 ? `It is a ${all[0].kind}. ` : '';
  throw new InputError(`There is no ${kind ?? 'run or study'} ${quote(prefix)}.`, {
    hint: `${other}\`rholab list\` shows the ids.`,
  });
}

import type { Database } from './database';

/** A parameter set, as its newest run shows it. */
export interface ListedParameterSet {
  readonly hash: string;
  readonly model: string;
  readonly title: string | null;
  readonly runId: string;
}

/** In the order of their newest runs. `after` is the `runId` of the set before the page. */
export async function listParameterSets(
  { pool }: Database,
  { hash, model, after }: { hash?: string; model?: string | null; after?: string | null },
  limit: number,
): Promise<ListedParameterSet[]> {
  const { rows } = await pool.query<ListedParameterSet>(
    `SELECT "parameterSetHash" AS hash, "modelId" AS model, title, id AS "runId" FROM "Run" r
     WHERE ($1::text IS NULL OR "parameterSetHash" = $1) AND ($2::text IS NULL OR "modelId" = $2)
       AND ($3::text IS NULL OR ("createdAt", id) < (SELECT "createdAt", id FROM "Run" WHERE id = $3))
       AND NOT EXISTS (SELECT FROM "Run" n WHERE n."parameterSetHash" = r."parameterSetHash"
                       AND (n."createdAt", n.id) > (r."createdAt", r.id))
     ORDER BY "createdAt" DESC, id DESC LIMIT $4`,
    [hash, model, after, limit],
  );
  return rows;
}

export function countParameterSets({ prisma }: Database, model?: string | null): Promise<number> {
  return prisma.parameterSet.count({ where: { modelId: model ?? undefined } });
}

/** For each method that has run on some sets: its count of runs, and the newest that succeeded. */
export async function methodsOfSets(
  { pool }: Database,
  hashes: readonly string[],
): Promise<{ hash: string; id: string; runs: number }[]> {
  const { rows } = await pool.query<{ hash: string; id: string; runs: number }>(
    `SELECT DISTINCT ON (hash, method) "parameterSetHash" AS hash, id,
       count(*) OVER (PARTITION BY "parameterSetHash", method)::int AS runs
     FROM "Run" WHERE "parameterSetHash" = ANY($1::text[])
     ORDER BY hash, method, status = 'SUCCEEDED' DESC, "createdAt" DESC`,
    [hashes],
  );
  return rows;
}

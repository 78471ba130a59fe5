// What may be done to a run or a study after it has ended: annotating it, and deleting it.
import { InputError, quote } from '@rholab/core';
import type { Database } from './database';
import { TABLES } from './identify';
import type { Entry } from './identify';
import type { Remarks } from './records';

const LONGEST = { title: 500, note: 20_000, tag: 100 };
const MAX_TAGS = 100;

/** Whatever is left out stays. An empty title or note removes it. */
export interface Annotation {
  readonly title?: string | null;
  readonly note?: string | null;
  readonly addTags?: readonly string[] | null;
  readonly removeTags?: readonly string[] | null;
}

/** PostgreSQL holds no NUL, and no half of a surrogate pair. */
export const isStorable = (text: string): boolean => !/[\0\p{Surrogate}]/u.test(text);

export function checkAnnotation({ title, note, addTags, removeTags }: Annotation): void {
  const tags = [...(addTags ?? []), ...(removeTags ?? [])];
  const texts = [['title', title], ['note', note], ...tags.map((tag) => ['tag', tag])];
  for (const [what, text] of texts as [keyof typeof LONGEST, string | null][]) {
    if (text && text.length > LONGEST[what])
      throw new InputError(`A ${what} holds at most ${LONGEST[what]} characters.`);
    if (text && !isStorable(text))
      throw new InputError(`The ${what} holds a character that cannot be stored.`);
  }
  const bad = tags.find((tag) => !/^\S(.*\S)?$/.test(tag));
  if (bad !== undefined) {
    throw new InputError(`${quote(bad)} cannot be a tag.`, {
      hint: 'A tag is one line, with no space at its ends.',
    });
  }
}

export async function annotate(
  { pool }: Database,
  entry: Entry,
  change: Annotation,
): Promise<Remarks> {
  checkAnnotation(change);
  const tags = `ARRAY(SELECT DISTINCT tag FROM unnest(tags || $4::text[]) tag WHERE tag <> ALL($5::text[]) ORDER BY tag)`;
  const { rows } = await pool.query<Remarks>(
    `UPDATE ${TABLES[entry.kind]}
     SET title = nullif(coalesce($2, title), ''), note = nullif(coalesce($3, note), ''), tags = ${tags}
     WHERE id = $1 AND cardinality(${tags}) <= ${MAX_TAGS} RETURNING tags, note`,
    [entry.id, change.title, change.note, change.addTags ?? [], change.removeTags ?? []],
  );
  if (rows.length > 0) return rows[0];
  throw new InputError(`A ${entry.kind} takes at most ${MAX_TAGS} tags.`);
}

/** A study takes with it those of its own runs that nobody has annotated, repeated or reused. */
export async function remove({ prisma }: Database, { kind, id, owner }: Entry): Promise<void> {
  const runs = await prisma.$transaction(async (tx) => {
    const removed = await (kind === 'run'
      ? tx.$queryRaw<{ hash: string }[]>`
          DELETE FROM "Run" WHERE id = ${id} RETURNING "parameterSetHash" AS hash`
      : tx.$queryRaw<{ hash: string }[]>`
          DELETE FROM "Run" r USING "StudyRun" link
          WHERE link."studyId" = ${id} AND link."runId" = r.id AND r."forStudy"
            AND r.owner IS NOT DISTINCT FROM ${owner}::text AND r.tags = '{}' AND r.note IS NULL
            AND NOT EXISTS (SELECT FROM "Run" child WHERE child."parentId" = r.id)
            AND NOT EXISTS (SELECT FROM "StudyRun" other WHERE other."runId" = r.id AND other."studyId" <> ${id})
          RETURNING r."parameterSetHash" AS hash`);
    if (kind === 'study') await tx.study.deleteMany({ where: { id } });
    return removed;
  });
  // This fails, rightly, if a new run takes up one of the sets at this very moment.
  await prisma.$executeRaw`
    DELETE FROM "ParameterSet" p WHERE hash = ANY(${runs.map(({ hash }) => hash)}::text[])
      AND NOT EXISTS (SELECT FROM "Run" WHERE "parameterSetHash" = p.hash)`.catch(() => undefined);
}

/** Every tag of a run, the commonest first. */
export async function tagsInUse({ pool }: Database): Promise<{ name: string; runs: number }[]> {
  const { rows } = await pool.query<{ name: string; runs: number }>(
    `SELECT name, count(*)::int AS runs FROM "Run", unnest(tags) name
     WHERE tags <> '{}' GROUP BY name ORDER BY runs DESC, name LIMIT 1000`,
  );
  return rows;
}

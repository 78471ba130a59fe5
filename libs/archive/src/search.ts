// Filters, orders and pages of runs, as SQL. Every value of a user's is a bound parameter.
import { InputError, parseCondition, quote } from '@rholab/core';
import type { Condition } from '@rholab/core';
import type { Database } from './database';
import { Prisma } from './generated/client';
import type { RunStatus } from './records';

type Sql = Prisma.Sql;
const { sql, raw, join, empty } = Prisma;

export interface RunFilter {
  readonly model?: string | null;
  readonly method?: string | null;
  readonly status?: RunStatus | null;
  readonly parameterSet?: string | null;
  /** The id of a study that made or reused them. */
  readonly study?: string | null;
  readonly forStudy?: boolean | null;
  readonly owner?: string | null;
  /** It has all of them. */
  readonly tags?: readonly string[] | null;
  /** Each word starts a word of its title or note; or the text starts its id. */
  readonly text?: string | null;
  readonly createdFrom?: Date | null;
  readonly createdBefore?: Date | null;
  /** Conditions such as `parameters.constants.g>0.1`. */
  readonly where?: readonly string[] | null;
}

export interface RunOrder {
  /** One of `COLUMNS`, or the path of a number. Then only the runs that have it are listed. */
  readonly by: string;
  readonly descending: boolean;
}

export const NEWEST_FIRST: RunOrder = { by: 'created', descending: true };

export interface RunQuery {
  readonly filter?: RunFilter | null;
  readonly order?: RunOrder | null;
  readonly limit?: number;
  /** The cursor of the run before the page. */
  readonly after?: string | null;
}

const COLUMNS = new Map([
  ['created', []],
  ['title', [sql`coalesce(r.title, '')`]],
  ['model', [sql`r."modelId"`]],
  ['method', [sql`r.method`]],
  ['status', [sql`r.status`]],
  ['tag', [sql`array_to_string(r.tags, ' ')`]],
  ['owner', [sql`coalesce(r.owner, '')`]],
]);
const STATUSES = ['QUEUED', 'RUNNING', 'SUCCEEDED', 'FAILED', 'CANCELLED'];
const MAX_CONDITIONS = 10;
/** Up to this many matches of a condition are quicker to list than to meet among the newest runs. */
const FEW = 2000;

/** Whether ParameterNumber holds a path, by the rule of the SQL function `parameter_numbers`. */
function isIndexed(steps: readonly string[]): boolean {
  const indices = steps.filter((step) => /^\d+$/.test(step));
  return indices.length <= 1 && indices.every((k) => Number(k) < 8) && steps.join().length <= 200;
}

/** The rows `v` of a table of numbers that are `named` by a path. Their `key` is that `of` their run. */
type Numbers = Record<'table' | 'named' | 'key' | 'of', Sql>;

/** What a path means for the run `r`: a row of an index, or else a piece of JSON. */
function locate(path: string): { numbers?: Numbers; json: Sql | null } {
  const [root, ...steps] = path.split('.');
  const rest = steps.join('.');
  if (root === 'data' && rest) {
    const [table, named] = [sql`"Scalar" v`, sql`v.name = ${rest}`];
    return { numbers: { table, named, key: sql`v."runId"`, of: sql`r.id` }, json: null };
  }
  if (root === 'options' && rest) return { json: sql`r.options::jsonb #> ${steps}::text[]` };
  if (path === 'seed') return { json: sql`to_jsonb(r.seed)` };
  if (root === 'diagnostics' && rest) {
    return {
      json: sql`(SELECT diagnostics::jsonb #> ${steps}::text[] FROM "Result" WHERE "runId" = r.id)`,
    };
  }
  if (root !== 'parameters' || !rest) {
    throw new InputError(`Runs cannot be found or ordered by ${quote(path)}.`, {
      hint: `A path is parameters.PATH, data.SCALAR, options.NAME, diagnostics.NAME or seed. Runs can also be ordered by ${[...COLUMNS.keys()].join(', ')}.`,
    });
  }
  const json = sql`(SELECT parameters #> ${steps}::text[] FROM "ParameterSet" WHERE hash = r."parameterSetHash")`;
  if (!isIndexed(steps)) return { json };
  const [table, named] = [sql`"ParameterNumber" v`, sql`v.path = ${rest}`];
  return { numbers: { table, named, key: sql`v.hash`, of: sql`r."parameterSetHash"` }, json };
}

const numberIn = (json: Sql): Sql =>
  sql`CASE WHEN jsonb_typeof(${json}) = 'number' THEN (${json})::float8 END`;

/** The planner takes a number's name and value as independent, and so misjudges how rare a match is. */
async function matchSql({ prisma }: Database, numbers: Numbers, test: Sql): Promise<Sql> {
  const { table, named, key, of } = numbers;
  const rows = sql`FROM ${table} WHERE ${named} AND v.value ${test}`;
  const [{ keys }] = await prisma.$queryRaw<{ keys: string | null }[]>`
    SELECT CASE WHEN count(*) <= ${FEW} THEN coalesce(array_agg(key), '{}')::text END AS keys
    FROM (SELECT ${key} AS key ${rows} ORDER BY v.value LIMIT ${FEW + 1}) first`;
  return keys === null
    ? sql`EXISTS (SELECT ${rows} AND ${key} = ${of})`
    : sql`${of} IN (SELECT unnest(${keys}::text::text[]))`;
}

async function conditionSql(database: Database, condition: Condition): Promise<Sql> {
  const { path, operator, value } = condition;
  const { numbers, json } = locate(path);
  const is = raw(operator);
  if (typeof value === 'number') {
    const test = sql`${is} ${value}::float8`;
    return numbers ? matchSql(database, numbers, test) : sql`${numberIn(json as Sql)} ${test}`;
  }
  if (json) return sql`(${json}) #>> '{}' ${is} ${value}`;
  throw new InputError(`${quote(path)} is a number, and ${quote(value)} is not.`);
}

function textSql(text: string): Sql {
  const words = text.split(/\s+/).slice(0, 20);
  const query = words.map((word) => `'${word.replace(/['\\]/g, ' ').slice(0, 200)}':*`).join(' & ');
  const inWords = sql`to_tsvector('simple', coalesce(r.title, '') || ' ' || coalesce(r.note, '')) @@ to_tsquery('simple', ${query})`;
  const start = text.toLowerCase();
  if (!/^[0-9a-f-]{4,36}$/.test(start)) return inWords;
  return sql`(${inWords} OR (r.id >= ${start} AND r.id < ${`${start}g`} AND starts_with(r.id, ${start})))`;
}

async function filterSql(database: Database, filter: RunFilter): Promise<Sql[]> {
  const { model, method, status, parameterSet, study, forStudy, owner, tags, where } = filter;
  if (JSON.stringify(filter).includes('\\u0000'))
    throw new InputError('A filter cannot hold a null character.');
  if (where && where.length > MAX_CONDITIONS)
    throw new InputError(`A filter takes at most ${MAX_CONDITIONS} conditions.`);
  const given = <T>(value: T | null | undefined, clause: (value: T) => Sql): Sql[] =>
    value === null || value === undefined ? [] : [clause(value)];
  return [
    ...given(model, (id) => sql`r."modelId" = ${id}`),
    ...given(method, (id) => sql`r.method = ${id}`),
    ...given(status, (name) => sql`r.status = ${name}::"RunStatus"`),
    ...given(parameterSet, (hash) => sql`r."parameterSetHash" = ${hash}`),
    ...given(study, (id) => sql`r.id IN (SELECT "runId" FROM "StudyRun" WHERE "studyId" = ${id})`),
    ...given(forStudy, (is) => sql`r."forStudy" = ${is}`),
    ...given(owner, (name) => sql`r.owner = ${name}`),
    ...given(tags?.length ? tags : null, (all) => sql`r.tags @> ${all}::text[]`),
    ...given(filter.text?.trim() || null, textSql),
    ...given(
      filter.createdFrom,
      (date) => sql`r."createdAt" >= ${date.toISOString()}::timestamptz`,
    ),
    ...given(
      filter.createdBefore,
      (date) => sql`r."createdAt" < ${date.toISOString()}::timestamptz`,
    ),
    ...(await Promise.all(
      (where ?? []).map(parseCondition).map((each) => conditionSql(database, each)),
    )),
  ];
}

/** The runs of a query, and the keys by which they are sorted before their time and id. */
async function selection(
  database: Database,
  { filter, order }: RunQuery,
): Promise<{ from: Sql; clauses: Sql[]; keys: Sql[] }> {
  const clauses = [sql`true`, ...(await filterSql(database, filter ?? {}))];
  const from = sql`"Run" r`;
  const { by } = order ?? NEWEST_FIRST;
  const keys = COLUMNS.get(by);
  if (keys) return { from, clauses, keys };
  const { numbers, json } = locate(by);
  if (numbers) {
    const { table, named, key, of } = numbers;
    const joined = sql`${from} JOIN ${table} ON ${named} AND ${key} = ${of}`;
    return { from: joined, clauses, keys: [sql`v.value`] };
  }
  const key = numberIn(json as Sql);
  return { from, clauses: [...clauses, sql`${key} IS NOT NULL`], keys: [key] };
}

type Position = [key: string | number | null, createdAt: number, id: string];

function positionOf(cursor: string, by: string): Position {
  try {
    const position = JSON.parse(Buffer.from(cursor, 'base64url').toString()) as Position;
    const [key, time, id] = position;
    const fits =
      by === 'status'
        ? STATUSES.includes(key as string)
        : by === 'created' || typeof key === (COLUMNS.has(by) ? 'string' : 'number');
    const isTime = Number.isSafeInteger(time) && time >= 0 && time < 2e14;
    if (fits && isTime && /^[0-9a-f-]+$/.test(id) && !String(key).includes('\0')) return position;
  } catch {
    // It is refused below.
  }
  throw new InputError('This is not a cursor.', {
    path: ['after'],
    hint: 'Pass the endCursor of the page before, with the same order.',
  });
}

/** The ids of a page of runs, each with the cursor that goes on after it. */
export async function searchRuns(
  database: Database,
  query: RunQuery,
): Promise<{ id: string; cursor: string }[]> {
  const { by, descending } = query.order ?? NEWEST_FIRST;
  const { from, clauses, keys } = await selection(database, query);
  const all = [...keys, sql`r."createdAt"`, sql`r.id`];
  if (query.after) {
    const [key, time, id] = positionOf(query.after, by);
    const bounds = [
      ...keys.map(() => sql`${key}`),
      sql`${new Date(time).toISOString()}`,
      sql`${id}`,
    ];
    clauses.push(sql`(${join(all)}) ${raw(descending ? '<' : '>')} (${join(bounds)})`);
  }
  const rows = await database.prisma.$queryRaw<{ id: string; createdAt: Date; key: Position[0] }[]>`
    SELECT r.id, r."createdAt", to_json(${keys[0] ?? sql`NULL::int`}) AS key
    FROM ${from} WHERE ${join(clauses, ' AND ')}
    ORDER BY ${join(all.map((key) => sql`${key} ${raw(descending ? 'DESC' : 'ASC')}`))}
    ${query.limit === undefined ? empty : sql`LIMIT ${query.limit}`}`;
  return rows.map(({ id, createdAt, key }) => ({
    id,
    cursor: Buffer.from(JSON.stringify([key, createdAt.getTime(), id])).toString('base64url'),
  }));
}

export async function countRuns(database: Database, query: RunQuery): Promise<number> {
  const { from, clauses } = await selection(database, query);
  const [{ count }] = await database.prisma.$queryRaw<{ count: number }[]>`
    SELECT count(*)::int FROM ${from} WHERE ${join(clauses, ' AND ')}`;
  return count;
}

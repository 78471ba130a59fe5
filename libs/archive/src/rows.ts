// Between the records of records.ts and the tables of prisma/schema.prisma.
import { canonicalJson, findModel, hashText } from '@rholab/core';
import type { Backend, Diagnostics, Problem, Verdict } from '@rholab/core';
import { REGISTRY } from '@rholab/registry';
import { inStatements, toChunks } from './arrays';
import type { Prisma } from './generated/client';
import type { FinishedRun, Outcome, RunSummary, Settings, Submission } from './records';
import { insertSnapshots } from './snapshots';

export type Transaction = Prisma.TransactionClient;

export const SUMMARY = {
  omit: { source: true, overrides: true, request: true },
  include: {
    provenance: { omit: { runId: true } },
    result: { select: { digest: true, diagnostics: true } },
  },
} as const;

export function toSummary(row: Prisma.RunGetPayload<typeof SUMMARY>): RunSummary {
  const {
    id,
    title,
    status,
    method,
    methodVersion,
    parentId,
    error,
    progress,
    provenance,
    result,
  } = row;
  return {
    id,
    title,
    status,
    model: row.modelId,
    parameterSet: row.parameterSetHash,
    method,
    methodVersion,
    options: JSON.parse(row.options) as Settings['options'],
    seed: Number(row.seed),
    parentId,
    ...{
      fork: row.fork,
      owner: row.owner,
      backend: row.backend as Backend,
      tags: row.tags,
      note: row.note,
    },
    comparison: row.verdict
      ? { verdict: row.verdict as Verdict['verdict'], maxDifference: row.maxDifference }
      : null,
    error,
    progress,
    createdAt: row.createdAt,
    startedAt: row.startedAt,
    finishedAt: row.finishedAt,
    provenance,
    digest: result?.digest ?? null,
    diagnostics: result && (JSON.parse(result.diagnostics) as Diagnostics),
  };
}

export const SUBMISSION = { include: { parameterSet: { select: { canonical: true } } } } as const;

export function toSubmission(row: Prisma.RunGetPayload<typeof SUBMISSION>): Submission {
  const { id, createdAt, source, overrides, parentId, title } = row;
  const { fork, forStudy, owner, timeLimit } = row;
  const problem: Problem = {
    ...(title !== null && { title }),
    model: row.modelId,
    parameters: JSON.parse(row.parameterSet.canonical) as Problem['parameters'],
    ...(JSON.parse(row.request) as Pick<Problem, 'method' | 'options' | 'seed'>),
  };
  return {
    id,
    createdAt,
    problem,
    source,
    overrides,
    parentId,
    fork,
    forStudy,
    owner,
    backend: row.backend as Backend,
    timeLimit,
  };
}

export function parameterSetHash({ model, parameters }: Problem): string {
  return hashText(canonicalJson({ model, parameters }));
}

/** Equal for two runs exactly if they must give the same numbers. A migration repeats it in SQL. */
export function fingerprintOf(
  parameterSet: string,
  { method, methodVersion, options, seed }: Settings & { methodVersion: number },
): string {
  return hashText([parameterSet, method, methodVersion, seed, canonicalJson(options)].join(' '));
}

type RunRow = Prisma.RunCreateManyInput;

function settingsColumns({ method, options, seed }: Settings): Pick<RunRow, keyof Settings> {
  return { method, options: canonicalJson(options), seed };
}

function queuedRow(submission: Submission, settings: Settings): RunRow {
  const { id, createdAt, problem, source, overrides, parentId } = submission;
  const { fork, forStudy, owner, backend, timeLimit } = submission;
  const { title, model: modelId, parameters: _, ...request } = problem;
  return {
    ...{
      id,
      title,
      modelId,
      source,
      parentId,
      createdAt,
      fork,
      forStudy,
      owner,
      backend,
      timeLimit,
    },
    status: 'QUEUED',
    parameterSetHash: parameterSetHash(problem),
    overrides: [...overrides],
    request: canonicalJson(request),
    ...settingsColumns(settings),
  };
}

function endingColumns(parameterSet: string, outcome: Outcome): Partial<RunRow> {
  const { startedAt, finishedAt, result, error, comparison } = outcome;
  const common = { ...comparison, startedAt, finishedAt };
  if (!result) return { ...common, status: 'FAILED', error };
  return {
    ...common,
    ...settingsColumns(result),
    status: 'SUCCEEDED',
    progress: 1,
    methodVersion: result.methodVersion,
    fingerprint: fingerprintOf(parameterSet, result),
  };
}

/** Adds runs with their models and parameter sets. Returns the ids of those that were not there yet. */
async function insertRows(
  tx: Transaction,
  problems: readonly Problem[],
  rows: RunRow[],
): Promise<Set<string>> {
  const models = rows.map(({ modelId }) => modelId);
  await tx.model.createMany({
    data: [...new Set(models)].map((id) => ({ id, title: findModel(REGISTRY, id).model.title })),
    skipDuplicates: true,
  });
  const hashes = rows.map((row) => row.parameterSetHash);
  const texts = problems.map(({ parameters }) => canonicalJson(parameters));
  // One order of insertion keeps two writers from waiting for each other. The update changes nothing,
  // but keeps a set from being deleted before its new run is in.
  await tx.$executeRaw`
    WITH added AS (
      INSERT INTO "ParameterSet" (hash, "modelId", canonical, parameters)
      SELECT DISTINCT ON (hash) hash, model, canonical, canonical::jsonb
      FROM unnest(${hashes}::text[], ${models}::text[], ${texts}::text[]) AS given(hash, model, canonical)
      ORDER BY hash ON CONFLICT (hash) DO UPDATE SET "modelId" = excluded."modelId" WHERE false
      RETURNING hash, parameters
    )
    INSERT INTO "ParameterNumber" (hash, path, value)
    SELECT hash, path, value FROM added, parameter_numbers(parameters) ON CONFLICT DO NOTHING`;
  const added = await tx.run.createManyAndReturn({
    data: await withoutLostParents(tx, rows),
    skipDuplicates: true,
    select: { id: true },
  });
  return new Set(added.map(({ id }) => id));
}

/** A parent may have been deleted while its rerun was being solved. */
async function withoutLostParents(tx: Transaction, rows: RunRow[]): Promise<RunRow[]> {
  const parents = rows.flatMap(({ parentId }) => parentId ?? []);
  if (parents.length === 0) return rows;
  const stored = await tx.run.findMany({ where: { id: { in: parents } }, select: { id: true } });
  const known = new Set([...stored, ...rows].map(({ id }) => id));
  return rows.map((row) => (known.has(row.parentId ?? '') ? row : { ...row, parentId: null }));
}

async function insertResults(
  tx: Transaction,
  outcomes: readonly (Outcome & { id: string })[],
): Promise<void> {
  await tx.provenance.createMany({
    data: outcomes.map(({ id, provenance }) => ({ runId: id, ...provenance })),
  });
  const results = outcomes.flatMap(({ id: runId, result }) =>
    result ? [{ runId, result, ...toChunks(result) }] : [],
  );
  if (results.length === 0) return;
  await tx.result.createMany({
    data: results.map(({ runId, result, layout }) => ({
      runId,
      digest: result.digest,
      diagnostics: JSON.stringify(result.diagnostics),
      layout: layout as unknown as Prisma.InputJsonValue,
    })),
  });
  const chunks = results.flatMap(({ runId, chunks }) =>
    chunks.map((bytes, index) => ({ runId, index, bytes })),
  );
  for (const data of inStatements(chunks)) await tx.resultChunk.createMany({ data });
  await insertSnapshots(
    tx,
    results.flatMap(({ runId, result: { checkpoint: text } }) =>
      text ? [{ runId, kind: 'checkpoint', text }] : [],
    ),
  );
  const scalars = results.flatMap(({ runId, result }) =>
    Object.entries(result.data)
      .filter(([, { dims, re }]) => dims.length === 0 && Number.isFinite(re[0]))
      .map(([name, { re }]) => ({ runId, name, value: re[0] })),
  );
  if (scalars.length > 0) await tx.scalar.createMany({ data: scalars });
}

/** Adds queued runs. Returns the ids of those that were not there yet. */
export async function insertQueued(
  tx: Transaction,
  runs: readonly (Submission & Settings)[],
): Promise<string[]> {
  const rows = runs.map((run) => queuedRow(run, run));
  return [
    ...(await insertRows(
      tx,
      runs.map(({ problem }) => problem),
      rows,
    )),
  ];
}

/** Adds finished runs in a few statements, however many they are. Those already there are skipped. */
export async function insertFinished(
  tx: Transaction,
  runs: readonly FinishedRun[],
  reusable: (run: FinishedRun) => boolean = () => true,
): Promise<void> {
  const rows = runs.map((run) => {
    const row = queuedRow(run, run);
    return {
      ...row,
      ...endingColumns(row.parameterSetHash, run),
      ...{ tags: [...(run.tags ?? [])], note: run.note },
      ...(!reusable(run) && { fingerprint: null }),
    };
  });
  const problems = runs.map(({ problem }) => problem);
  const added = await insertRows(tx, problems, rows);
  await insertResults(
    tx,
    runs.filter(({ id }) => added.has(id)),
  );
}

/** Ends the run that `where` finds. Returns false, and writes nothing, if it finds none. */
export async function writeOutcome(
  tx: Transaction,
  where: Prisma.RunWhereInput & { id: string },
  outcome: Outcome,
): Promise<boolean> {
  const run = await tx.run.findFirst({ where, select: { parameterSetHash: true } });
  if (!run) return false;
  const data = endingColumns(run.parameterSetHash, outcome);
  if ((await tx.run.updateMany({ where, data })).count === 0) return false;
  if (outcome.result) await tx.snapshot.deleteMany({ where: { runId: where.id } });
  await insertResults(tx, [{ ...outcome, id: where.id }]);
  return true;
}

// Between the records of records.ts and the tables of prisma/schema.prisma.
import { canonicalJson, findModel, hashText } from '@rholab/core';
import type { Diagnostics, Problem, Verdict } from '@rholab/core';
import { REGISTRY } from '@rholab/registry';
import { toChunks } from './arrays';
import type { Prisma } from './generated/client';
import type { Outcome, RunSummary, Settings, Submission } from './records';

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
  const problem: Problem = {
    ...(title !== null && { title }),
    model: row.modelId,
    parameters: JSON.parse(row.parameterSet.canonical) as Problem['parameters'],
    ...(JSON.parse(row.request) as Pick<Problem, 'method' | 'options' | 'seed'>),
  };
  return { id, createdAt, problem, source, overrides, parentId };
}

export function parameterSetHash({ model, parameters }: Problem): string {
  return hashText(canonicalJson({ model, parameters }));
}

function settingsColumns({ method, options, seed }: Settings): {
  method: string;
  options: string;
  seed: number;
} {
  return { method, options: canonicalJson(options), seed };
}

/** Adds a queued run, with its model and parameter set. Returns false if the run is there already. */
export async function insertRun(
  tx: Transaction,
  submission: Submission,
  settings: Settings,
): Promise<boolean> {
  const { id, createdAt, problem, source, overrides, parentId } = submission;
  const { title, model: modelId, parameters, ...request } = problem;
  const hash = parameterSetHash(problem);
  const canonical = canonicalJson(parameters);
  await tx.model.createMany({
    data: { id: modelId, title: findModel(REGISTRY, modelId).model.title },
    skipDuplicates: true,
  });
  await tx.$executeRaw`
    INSERT INTO "ParameterSet" (hash, "modelId", canonical, parameters)
    VALUES (${hash}, ${modelId}, ${canonical}, ${canonical}::text::jsonb) ON CONFLICT DO NOTHING`;
  const { count } = await tx.run.createMany({
    data: {
      id,
      title,
      status: 'QUEUED',
      modelId,
      parameterSetHash: hash,
      source,
      overrides: [...overrides],
      request: canonicalJson(request),
      ...settingsColumns(settings),
      parentId,
      createdAt,
    },
    skipDuplicates: true,
  });
  return count > 0;
}

/** Ends the run that `where` finds. Returns false, and writes nothing, if it finds none. */
export async function writeOutcome(
  tx: Transaction,
  where: Prisma.RunWhereInput & { id: string },
  { startedAt, finishedAt, provenance, result, error, comparison }: Outcome,
): Promise<boolean> {
  const ending = result
    ? {
        status: 'SUCCEEDED' as const,
        progress: 1,
        methodVersion: result.methodVersion,
        ...settingsColumns(result),
      }
    : { status: 'FAILED' as const, error };
  const { count } = await tx.run.updateMany({
    where,
    data: { ...ending, ...comparison, startedAt, finishedAt },
  });
  if (count === 0) return false;
  const runId = where.id;
  await tx.provenance.createMany({ data: { runId, ...provenance } });
  if (!result) return true;
  const { layout, chunks } = toChunks(result);
  const diagnostics = JSON.stringify(result.diagnostics);
  await tx.result.createMany({
    data: {
      runId,
      digest: result.digest,
      diagnostics,
      layout: layout as unknown as Prisma.InputJsonValue,
    },
  });
  for (const [index, bytes] of chunks.entries())
    await tx.resultChunk.createMany({ data: { runId, index, bytes } });
  const scalars = Object.entries(result.data)
    .filter(([, { dims, re }]) => dims.length === 0 && Number.isFinite(re[0]))
    .map(([name, { re }]) => ({ runId, name, value: re[0] }));
  if (scalars.length > 0) await tx.scalar.createMany({ data: scalars });
  return true;
}

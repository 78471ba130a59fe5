// Whole runs and studies, on their way to or from another archive.
import { digestOf, InputError } from '@rholab/core';
import type { Archive } from './archive';
import type { Entry } from './identify';
import type { FinishedRun, RunStatus, RunSummary } from './records';
import { insertFinished, parameterSetHash } from './rows';
import { insertStudy, Studies } from './studies';
import type { StoredStudy } from './studies';

export interface Holdings {
  readonly runs: readonly FinishedRun[];
  readonly studies: readonly StoredStudy[];
}

export interface Intake {
  readonly runs: readonly string[];
  readonly studies: readonly string[];
  /** The count of those that the archive held already. */
  readonly known: number;
}

const BATCH = 200;

const inBatches = <T>(items: readonly T[]): T[][] =>
  Array.from({ length: Math.ceil(items.length / BATCH) }, (_, k) =>
    items.slice(k * BATCH, (k + 1) * BATCH),
  );

const wasSolved = ({ provenance }: RunSummary): boolean => provenance !== null;

/** The entries, with the runs of each study and the ancestors of each run. */
export async function gather(archive: Archive, entries: readonly Entry[]): Promise<Holdings> {
  const unfinished = (kind: string, id: string, status: string): InputError =>
    new InputError(`The ${kind} ${id} is ${status}, and has nothing to export.`);
  const studies: StoredStudy[] = [];
  for (const { id } of entries.filter(({ kind }) => kind === 'study')) {
    const study = await new Studies(archive.database).read(id);
    if (!['SUCCEEDED', 'FAILED'].includes(study.status))
      throw unfinished('study', id, study.status);
    if (!studies.some((other) => other.id === id)) studies.push(study);
  }
  const named = new Set(entries.filter(({ kind }) => kind === 'run').map(({ id }) => id));
  const wanted = new Set([...named, ...studies.flatMap(({ runIds }) => runIds)]);
  const runs: FinishedRun[] = [];
  for (let done = 0; done < wanted.size;) {
    const ids = [...wanted].slice(done);
    done = wanted.size;
    for (const batch of inBatches(ids)) {
      const summaries = await archive.runs(batch);
      for (const run of summaries) {
        if (named.has(run.id) && !wasSolved(run)) throw unfinished('run', run.id, run.status);
        if (run.parentId) wanted.add(run.parentId);
      }
      runs.push(...(await wholeRuns(archive, summaries.filter(wasSolved))));
    }
  }
  runs.sort((a, b) => a.createdAt.getTime() - b.createdAt.getTime() || a.id.localeCompare(b.id));
  return { runs, studies };
}

async function wholeRuns(archive: Archive, runs: readonly RunSummary[]): Promise<FinishedRun[]> {
  const submissions = await archive.submissions(runs.map(({ id }) => id));
  const results = await archive.results(runs);
  return runs.flatMap((run, k) => {
    const { method, options, seed, startedAt, finishedAt, provenance, error, comparison } = run;
    const submission = submissions.find(({ id }) => id === run.id);
    if (!submission || !startedAt || !finishedAt || !provenance) return [];
    return {
      ...submission,
      ...{ method, options, seed, startedAt, finishedAt, provenance, error, comparison },
      ...{ result: results[k], tags: run.tags, note: run.note },
    };
  });
}

/**
 * Stores all of the holdings, or none. A digest shows that numbers are intact, and not that they are
 * right, so only `trusted` runs are ever reused in place of a solve.
 */
export async function takeIn(
  archive: Archive,
  { runs, studies }: Holdings,
  trusted: (run: FinishedRun) => boolean,
): Promise<Intake> {
  const clash = (id: string): InputError =>
    new InputError(`The archive holds something else under the id ${id}. Nothing was imported.`);
  const present = new Set<string>();
  for (const batch of inBatches(runs)) {
    for (const { id, digest, parameterSet } of await archive.runs(batch.map((run) => run.id))) {
      const { result, problem } = batch.find((run) => run.id === id) as FinishedRun;
      if (digest !== (result?.digest ?? null) || parameterSet !== parameterSetHash(problem))
        throw clash(id);
      present.add(id);
    }
  }
  const { prisma } = archive.database;
  for (const { id, summary } of studies) {
    const row = await prisma.study.findUnique({ where: { id }, select: { digest: true } });
    if (row && row.digest !== (summary && digestOf(summary.dataset))) throw clash(id);
    if (row) present.add(id);
  }
  const [newRuns, newStudies] = [
    runs.filter(({ id }) => !present.has(id)),
    studies.filter(({ id }) => !present.has(id)),
  ];
  await prisma.$transaction(
    async (tx) => {
      for (const batch of inBatches(parentsFirst(newRuns)))
        await insertFinished(tx, batch, trusted);
      for (const study of newStudies) await insertStudy(tx, study, study);
    },
    { timeout: 3_600_000 },
  );
  const ids = (items: readonly { id: string }[]): string[] => items.map(({ id }) => id);
  return { runs: ids(newRuns), studies: ids(newStudies), known: present.size };
}

/** Copies every solved run and ended study, a part at a time. Copying again adds only what is new. */
export async function copyAll(source: Archive, target: Archive): Promise<Intake> {
  const { prisma } = source.database;
  const oldestFirst = { orderBy: { createdAt: 'asc' }, select: { id: true } } as const;
  const where = { status: { in: ['SUCCEEDED', 'FAILED'] as RunStatus[] } };
  const studies = await prisma.study.findMany({ where, ...oldestFirst });
  const runs = await prisma.run.findMany({
    where,
    orderBy: { createdAt: 'asc' },
    select: { id: true, fingerprint: true },
  });
  const intakes: Intake[] = [];
  for (const batch of inBatches(runs)) {
    const solved = (await source.runs(batch.map(({ id }) => id))).filter(wasSolved);
    // A run without a fingerprint is never reused, there as here.
    const doubted = new Set(
      batch.filter(({ fingerprint }) => fingerprint === null).map(({ id }) => id),
    );
    const holdings = { runs: await wholeRuns(source, solved), studies: [] };
    intakes.push(await takeIn(target, holdings, ({ id }) => !doubted.has(id)));
  }
  for (const { id } of studies) {
    const holdings = { runs: [], studies: [await new Studies(source.database).read(id)] };
    intakes.push(await takeIn(target, holdings, () => true));
  }
  return {
    runs: intakes.flatMap((intake) => intake.runs),
    studies: intakes.flatMap((intake) => intake.studies),
    known: intakes.reduce((sum, { known }) => sum + known, 0),
  };
}

function parentsFirst(runs: readonly FinishedRun[]): FinishedRun[] {
  const waiting = new Map(runs.map((run) => [run.id, run]));
  const ordered: FinishedRun[] = [];
  for (const start of runs) {
    const line: FinishedRun[] = [];
    for (let run = waiting.get(start.id); run; run = waiting.get(run.parentId ?? '')) {
      waiting.delete(run.id);
      line.push(run);
      if (line.some(({ id }) => id === run?.parentId))
        throw new InputError(`Run ${run.id} is its own ancestor. Nothing was imported.`);
    }
    ordered.push(...line.reverse());
  }
  return ordered;
}

import { InputError, quote } from '@rholab/core';
import type { Result } from '@rholab/core';
import { chunksOf, fromChunks, toDataset } from './arrays';
import type { Extent, Layout } from './arrays';
import { openDatabase } from './database';
import type { Database } from './database';
import { ArchiveError } from './errors';
import type { Prisma } from './generated/client';
import { Inbox } from './inbox';
import type { ArchiveLocation } from './location';
import type { FinishedRun, RunStatus, RunSummary, Submission } from './records';
import { insertFinished, SUBMISSION, SUMMARY, toSubmission, toSummary } from './rows';

export interface RunFilter {
  readonly model?: string | null;
  readonly method?: string | null;
  readonly status?: RunStatus | null;
  readonly parameterSet?: string | null;
  /** The id of a study that made or reused them. */
  readonly study?: string;
  readonly forStudy?: boolean;
}

/** A place in the list of runs, which goes from the newest to the oldest. */
export type RunPosition = Pick<RunSummary, 'createdAt' | 'id'>;

/** The runs and their results. */
export class Archive {
  private intake: Promise<void> = Promise.resolve();
  private readonly reported = new Set<string>();

  private constructor(
    readonly database: Database,
    private readonly inbox: Inbox,
  ) {}

  static async open(location: ArchiveLocation): Promise<Archive> {
    const archive = new Archive(await openDatabase(location), new Inbox(location));
    try {
      await archive.takeInbox();
      return archive;
    } catch (error) {
      await archive.close();
      throw error;
    }
  }

  close(): Promise<void> {
    return this.database.close();
  }

  /** Stores the runs that commands have left in the inbox. */
  takeInbox(): Promise<void> {
    const drain = async (): Promise<void> => {
      for (const fault of await this.inbox.drain((run) => this.store([run]))) {
        if (!this.reported.has(fault)) process.stderr.write(`warning: ${fault}\n`);
        this.reported.add(fault);
      }
    };
    return (this.intake = this.intake.then(drain, drain));
  }

  /** Stores finished runs. If the database fails, they wait in the inbox for the next connection. */
  async save(...runs: FinishedRun[]): Promise<void> {
    try {
      await this.store(runs);
    } catch (error) {
      if (process.env.RHOLAB_DEBUG) console.error(error);
      for (const run of runs) this.inbox.put(run);
      const others = runs.length > 1 ? ` and ${runs.length - 1} more` : '';
      throw new ArchiveError(
        `The database did not take run ${runs[0].id}${others}. It is kept in ${this.inbox.folder}, and will be stored at the next connection.`,
      );
    }
  }

  /** The run whose id starts with `prefix`. */
  async find(prefix: string): Promise<RunSummary> {
    const start = prefix.toLowerCase();
    const where = { id: { startsWith: start } };
    const rows = /^[0-9a-f-]+$/.test(start)
      ? await this.prisma.run.findMany({ where, take: 3, ...SUMMARY })
      : [];
    if (rows.length === 1) return toSummary(rows[0]);
    throw rows.length === 0
      ? new InputError(`There is no run ${quote(prefix)}.`, {
          hint: '`rholab list` shows the ids.',
        })
      : new InputError(`Several runs start with ${quote(prefix)}.`, {
          hint: `Give more of the id: ${rows.map(({ id }) => id).join(', ')}`,
        });
  }

  /** Those of the runs that exist, in no order. */
  async runs(ids: readonly string[]): Promise<RunSummary[]> {
    return (await this.prisma.run.findMany({ where: { id: { in: [...ids] } }, ...SUMMARY })).map(
      toSummary,
    );
  }

  /** The reruns of some runs, oldest first. */
  async childrenOf(ids: readonly string[]): Promise<RunSummary[]> {
    const where = { parentId: { in: [...ids] } };
    return (
      await this.prisma.run.findMany({ where, orderBy: { createdAt: 'asc' }, ...SUMMARY })
    ).map(toSummary);
  }

  async list(filter: RunFilter, limit?: number, after?: RunPosition): Promise<RunSummary[]> {
    const older: Prisma.RunWhereInput | undefined = after && {
      createdAt: { lte: after.createdAt },
      OR: [{ createdAt: { lt: after.createdAt } }, { id: { lt: after.id } }],
    };
    const rows = await this.prisma.run.findMany({
      where: { ...conditions(filter), ...older },
      orderBy: [{ createdAt: 'desc' }, { id: 'desc' }],
      take: limit,
      ...SUMMARY,
    });
    return rows.map(toSummary);
  }

  count(filter: RunFilter): Promise<number> {
    return this.prisma.run.count({ where: conditions(filter) });
  }

  async submissions(ids: readonly string[]): Promise<Submission[]> {
    return (await this.prisma.run.findMany({ where: { id: { in: [...ids] } }, ...SUBMISSION })).map(
      toSubmission,
    );
  }

  async layouts(ids: readonly string[]): Promise<{ id: string; layout: Layout }[]> {
    const rows = await this.prisma.result.findMany({
      where: { runId: { in: [...ids] } },
      select: { runId: true, layout: true },
    });
    return rows.map(({ runId, layout }) => ({ id: runId, layout: layout as unknown as Layout }));
  }

  /** Arrays of any runs, read in one query. */
  async arrays(wanted: readonly { id: string; extent: Extent }[]): Promise<Float64Array[]> {
    const OR = wanted.map(({ id, extent }) => ({ runId: id, index: { in: chunksOf(extent) } }));
    const rows = await this.prisma.resultChunk.findMany({ where: { OR } });
    const chunks = new Map(rows.map(({ runId, index, bytes }) => [`${runId} ${index}`, bytes]));
    return wanted.map(({ id, extent }) =>
      fromChunks(
        extent,
        chunksOf(extent).map((index) => chunks.get(`${id} ${index}`) ?? new Uint8Array()),
      ),
    );
  }

  /** A run's whole result, checked against its digest. Null if it has none. */
  async result(run: RunSummary): Promise<Result | null> {
    return (await this.results([run]))[0];
  }

  async results(runs: readonly RunSummary[]): Promise<(Result | null)[]> {
    const rows = await this.prisma.result.findMany({
      where: { runId: { in: runs.map(({ id }) => id) } },
      select: { runId: true, layout: true, chunks: { orderBy: { index: 'asc' } } },
    });
    const stored = new Map(rows.map((row) => [row.runId, row]));
    return runs.map(({ id, model, method, methodVersion, options, seed, digest, diagnostics }) => {
      const row = stored.get(id);
      if (!row || digest === null || diagnostics === null || methodVersion === null) return null;
      const chunks = row.chunks.map(({ bytes }) => bytes);
      const dataset = toDataset(row.layout as unknown as Layout, chunks, digest, `run ${id}`);
      return { ...dataset, model, method, methodVersion, options, seed, digest, diagnostics };
    });
  }

  private get prisma(): Database['prisma'] {
    return this.database.prisma;
  }

  /** Storing a run twice changes nothing. */
  private async store(runs: readonly FinishedRun[]): Promise<void> {
    await this.prisma.$transaction((tx) => insertFinished(tx, runs));
  }
}

function conditions(filter: RunFilter): Prisma.RunWhereInput {
  const { model, method, status, parameterSet, study, forStudy } = filter;
  return {
    modelId: model ?? undefined,
    method: method ?? undefined,
    status: status ?? undefined,
    parameterSetHash: parameterSet ?? undefined,
    studies: study ? { some: { studyId: study } } : undefined,
    forStudy,
  };
}

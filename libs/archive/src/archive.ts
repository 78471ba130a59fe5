import { digestOf, InputError, mapArrays, quote } from '@rholab/core';
import type { Result } from '@rholab/core';
import { chunksOf, fromChunks } from './arrays';
import type { Extent, Layout } from './arrays';
import { openDatabase } from './database';
import type { Database } from './database';
import { ArchiveError } from './errors';
import type { Prisma } from './generated/client';
import { Inbox } from './inbox';
import type { ArchiveLocation } from './location';
import type { FinishedRun, RunStatus, RunSummary, Submission } from './records';
import { insertRun, SUBMISSION, SUMMARY, toSubmission, toSummary, writeOutcome } from './rows';

export interface RunFilter {
  readonly model?: string | null;
  readonly method?: string | null;
  readonly status?: RunStatus | null;
  readonly parameterSet?: string | null;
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
      for (const fault of await this.inbox.drain((run) => this.store(run))) {
        if (!this.reported.has(fault)) process.stderr.write(`warning: ${fault}\n`);
        this.reported.add(fault);
      }
    };
    return (this.intake = this.intake.then(drain, drain));
  }

  /** Stores a finished run. If the database fails, the run waits in the inbox for the next connection. */
  async save(run: FinishedRun): Promise<void> {
    try {
      await this.store(run);
    } catch {
      this.inbox.put(run);
      throw new ArchiveError(
        `The database did not take run ${run.id}. It is kept in ${this.inbox.folder}, and will be stored at the next connection.`,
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
    const { id, model, method, methodVersion, options, seed, digest, diagnostics } = run;
    if (digest === null || diagnostics === null || methodVersion === null) return null;
    const [{ layout }] = await this.layouts([id]);
    const rows = await this.prisma.resultChunk.findMany({
      where: { runId: id },
      orderBy: { index: 'asc' },
    });
    const dataset = mapArrays(layout, (extent) =>
      fromChunks(
        extent,
        chunksOf(extent).map((k) => rows[k]?.bytes ?? new Uint8Array()),
      ),
    );
    if (digestOf(dataset) !== digest)
      throw new ArchiveError(`The stored numbers of run ${id} do not match their digest.`);
    return { ...dataset, model, method, methodVersion, options, seed, digest, diagnostics };
  }

  private get prisma(): Database['prisma'] {
    return this.database.prisma;
  }

  /** Storing a run twice changes nothing. */
  private async store(run: FinishedRun): Promise<void> {
    await this.prisma.$transaction(async (tx) => {
      if (await insertRun(tx, run, run)) await writeOutcome(tx, { id: run.id }, run);
    });
  }
}

function conditions({ model, method, status, parameterSet }: RunFilter): Prisma.RunWhereInput {
  return {
    modelId: model ?? undefined,
    method: method ?? undefined,
    status: status ?? undefined,
    parameterSetHash: parameterSet ?? undefined,
  };
}

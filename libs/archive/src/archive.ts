import type { Result } from '@rholab/core';
import { chunksOf, fromChunks, toDataset } from './arrays';
import type { Extent, Layout } from './arrays';
import { openDatabase } from './database';
import type { Database } from './database';
import { ArchiveError, isDiskFull } from './errors';
import { identify } from './identify';
import type { Kind } from './identify';
import { Inbox } from './inbox';
import type { ArchiveLocation } from './location';
import type { FinishedRun, RunStatus, RunSummary, Submission } from './records';
import { insertFinished, SUBMISSION, SUMMARY, toSubmission, toSummary } from './rows';
import { countRuns, searchRuns } from './search';
import type { RunQuery } from './search';

const UUID_LENGTH = 36;
const IDS_IN_A_QUERY = 5000;
const CHUNK_TABLES = { run: ['"ResultChunk"', '"runId"'], study: ['"StudyChunk"', '"studyId"'] };

export interface ArrayRequest {
  readonly kind: Kind;
  readonly id: string;
  readonly extent: Extent;
}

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
        `The database did not take run ${runs[0].id}${others}${isDiskFull(error) ? ', since its disk is full' : ''}. It is kept in ${this.inbox.folder}, and will be stored at the next connection.`,
      );
    }
  }

  /** The run whose id starts with `prefix`. */
  async find(prefix: string): Promise<RunSummary> {
    const isWhole = prefix.length === UUID_LENGTH && /^[0-9a-f-]+$/.test(prefix);
    const [found] = isWhole ? await this.runs([prefix]) : [];
    return found ?? (await this.runs([(await identify(this.database, prefix, 'run')).id]))[0];
  }

  /** Those of the runs that exist, in no order. */
  async runs(ids: readonly string[]): Promise<RunSummary[]> {
    return (await this.prisma.run.findMany({ where: { id: { in: [...ids] } }, ...SUMMARY })).map(
      toSummary,
    );
  }

  /** The reruns and forks of some runs, oldest first. */
  async childrenOf(ids: readonly string[]): Promise<RunSummary[]> {
    const where = { parentId: { in: [...ids] } };
    return (
      await this.prisma.run.findMany({ where, orderBy: { createdAt: 'asc' }, ...SUMMARY })
    ).map(toSummary);
  }

  /** A page of runs, with the cursor that goes on after each. */
  async page(query: RunQuery): Promise<{ runs: RunSummary[]; cursors: string[]; more: boolean }> {
    const { limit = Infinity } = query;
    const found = await searchRuns(this.database, {
      ...query,
      limit: limit < Infinity ? limit + 1 : undefined,
    });
    const page = found.slice(0, limit);
    const runs = new Map<string, RunSummary>();
    for (let from = 0; from < page.length; from += IDS_IN_A_QUERY) {
      const ids = page.slice(from, from + IDS_IN_A_QUERY).map(({ id }) => id);
      for (const run of await this.runs(ids)) runs.set(run.id, run);
    }
    return {
      runs: page.flatMap(({ id }) => runs.get(id) ?? []),
      cursors: page.map(({ cursor }) => cursor),
      more: found.length > limit,
    };
  }

  count(query: RunQuery = {}): Promise<number> {
    return countRuns(this.database, query);
  }

  /** The count of runs of each status. */
  async census(): Promise<Record<RunStatus, number>> {
    const counts = { QUEUED: 0, RUNNING: 0, SUCCEEDED: 0, FAILED: 0, CANCELLED: 0 };
    for (const { status, _count } of await this.prisma.run.groupBy({ by: 'status', _count: true }))
      counts[status] = _count;
    return counts;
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

  /** Arrays of any runs and studies, or stretches of them, in one query for each kind. */
  async arrays(wanted: readonly ArrayRequest[]): Promise<Float64Array[]> {
    const chunks = new Map<string, Uint8Array>();
    for (const [kind, [table, owner]] of Object.entries(CHUNK_TABLES)) {
      const keys = wanted
        .filter((request) => request.kind === kind)
        .flatMap(({ id, extent }) => chunksOf(extent).map((index) => [id, index] as const));
      if (keys.length === 0) continue;
      const { rows } = await this.database.pool.query<{ key: string; bytes: Buffer }>(
        `SELECT ${owner} || ' ' || index AS key, bytes FROM ${table}
         WHERE (${owner}, index) IN (SELECT * FROM unnest($1::text[], $2::int[]))`,
        [keys.map(([id]) => id), keys.map(([, index]) => index)],
      );
      for (const { key, bytes } of rows) chunks.set(key, bytes);
    }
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

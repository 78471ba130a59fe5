// graphile-worker delivers the ids of runs and studies. The row itself says who may work on it: a worker
// claims it by raising `attempts`, and may write to it only while that number stands. A job that is
// delivered twice, or late, therefore does no harm.
import { Logger, run as runJobs, runMigrations } from 'graphile-worker';
import type { RunnerOptions } from 'graphile-worker';
import type { Database } from './database';
import { Prisma } from './generated/client';
import { TABLES } from './identify';
import type { Entry, Kind } from './identify';
import type { Outcome, RunStatus, Settings, Submission } from './records';
import { SILENCE_SECONDS } from './roster';
import { insertQueued, writeOutcome } from './rows';
import type { Transaction } from './rows';
import { insertSnapshots } from './snapshots';
import type { SnapshotKind } from './snapshots';
import { studyRow } from './studies';
import type { StudySubmission } from './studies';

const { raw } = Prisma;
const MAX_CRASHES = 3;
/** The task that takes a row `r`. A run that needs a GPU has its own, which only such workers ask for. */
const TASK = {
  run: raw(`CASE r.backend WHEN 'gpu' THEN 'solve-gpu' ELSE 'solve' END`),
  study: raw(`'study'`),
};
/** A person's run goes before the many of a study. */
const PRIORITY = { run: raw('r."forStudy"::int'), study: raw('0') };

/** A worker's right to one attempt at a run or a study. */
export interface Claim {
  readonly kind: Kind;
  readonly id: string;
  readonly attempts: number;
}

export interface State {
  readonly id: string;
  readonly status: RunStatus;
  readonly progress: number;
  readonly error: string | null;
}

export interface Consumer {
  readonly workerId: string;
  readonly kind: Kind;
  readonly gpu?: boolean;
  readonly concurrency: number;
  work(claim: Claim): Promise<void>;
  onError(message: string): void;
}

export class Queue {
  private constructor(private readonly database: Database) {}

  static async open(database: Database): Promise<Queue> {
    const queue = new Queue(database);
    await runMigrations(queue.options(() => undefined));
    return queue;
  }

  /** The runs and their jobs are committed together. One that is there already is only linked to the study. */
  async submit(runs: readonly (Submission & Settings)[], study?: Claim): Promise<void> {
    await this.prisma.$transaction(async (tx) => {
      // A study that was cancelled must not leave runs behind.
      if (study && !(await holds(tx, study))) return;
      await addJobs(tx, 'run', await insertQueued(tx, runs));
      const links = study ? runs.map(({ id }) => ({ studyId: study.id, runId: id })) : [];
      if (study) await tx.studyRun.createMany({ data: links, skipDuplicates: true });
    });
  }

  async submitStudy(study: StudySubmission, reuse: boolean): Promise<void> {
    await this.prisma.$transaction(async (tx) => {
      await tx.study.createMany({ data: { ...studyRow(study), status: 'QUEUED', reuse } });
      await addJobs(tx, 'study', [study.id]);
    });
  }

  /** What has ended stays as it is. A study's waiting runs are cancelled with it. */
  async cancel({ kind, id }: Pick<Entry, 'kind' | 'id'>): Promise<void> {
    const status = { in: ['QUEUED', 'RUNNING'] as RunStatus[] };
    const data = { status: 'CANCELLED', finishedAt: new Date() } as const;
    await this.prisma.$transaction(async (tx) => {
      if (kind === 'study') await tx.study.updateMany({ where: { id, status }, data });
      const which =
        kind === 'run' ? { id } : { forStudy: true, studies: { some: { studyId: id } } };
      await tx.run.updateMany({ where: { ...which, status }, data });
    });
  }

  /** Those that exist, in no order. */
  states(kind: Kind, ids: readonly string[]): Promise<State[]> {
    return this.prisma.$queryRaw<State[]>`
      SELECT id, status::text, progress, error FROM ${raw(TABLES[kind])} WHERE id = ANY(${ids}::text[])`;
  }

  /** The runs and studies of one owner that have not ended, without the runs that studies make. */
  async backlog(owner: string): Promise<number> {
    const where = { owner, status: { in: ['QUEUED', 'RUNNING'] as RunStatus[] } };
    const runs = await this.prisma.run.count({ where: { ...where, forStudy: false } });
    return runs + (await this.prisma.study.count({ where }));
  }

  /** Hands queued work to a consumer. Resolves to the function that stops this. */
  async consume(consumer: Consumer): Promise<() => Promise<void>> {
    const { kind, workerId, concurrency } = consumer;
    const task = async (payload: unknown): Promise<void> => {
      const [claim] = await this.prisma.$queryRaw<Omit<Claim, 'kind'>[]>`
        UPDATE ${raw(TABLES[kind])}
        SET status = 'RUNNING', attempts = attempts + 1, "workerId" = ${workerId}, "startedAt" = now(), "heartbeatAt" = now()
        WHERE id = ${(payload as { id: string }).id} AND status = 'QUEUED' RETURNING id, attempts`;
      if (claim) await consumer.work({ ...claim, kind });
    };
    const names = kind === 'study' ? ['study'] : ['solve', ...(consumer.gpu ? ['solve-gpu'] : [])];
    const runner = await runJobs({
      ...this.options((message) => consumer.onError(message)),
      concurrency,
      taskList: Object.fromEntries(names.map((name) => [name, task])),
      crontab: '',
    });
    return () => runner.stop();
  }

  /** Records a sign of life. False means that the work was cancelled, or given to another worker. */
  async heartbeat({ kind, id, attempts }: Claim, progress: number): Promise<boolean> {
    const count = await this.prisma.$executeRaw`
      UPDATE ${raw(TABLES[kind])} SET "heartbeatAt" = now(), progress = ${progress}
      WHERE id = ${id} AND attempts = ${attempts} AND status = 'RUNNING'`;
    return count > 0;
  }

  /** Replaces a run's snapshot of one kind, if the claim still stands. */
  async keep(claim: Claim, kind: SnapshotKind, text: string): Promise<void> {
    await this.prisma.$transaction(async (tx) => {
      if (!(await holds(tx, claim))) return;
      await tx.snapshot.deleteMany({ where: { runId: claim.id, kind } });
      await insertSnapshots(tx, [{ runId: claim.id, kind, text }]);
    });
  }

  /** False if the claim no longer stands. Then nothing is written. */
  finish({ id, attempts }: Claim, outcome: Outcome): Promise<boolean> {
    return this.prisma.$transaction((tx) =>
      writeOutcome(tx, { id, attempts, status: 'RUNNING' }, outcome),
    );
  }

  /** Puts work back. With the cause of a `crash`, it fails instead if that has happened too often. */
  async giveBack(claim: Claim, crash?: string): Promise<void> {
    const { kind, id } = claim;
    const table = raw(TABLES[kind]);
    await this.prisma.$transaction(async (tx) => {
      const held = await holds(tx, claim);
      if (!held) return;
      const crashes = held.crashes + (crash === undefined ? 0 : 1);
      if (crashes >= MAX_CRASHES) {
        await tx.$executeRaw`
          UPDATE ${table} SET status = 'FAILED', crashes = ${crashes}, "finishedAt" = now(),
            error = ${`The ${kind} was given up after ${crashes} crashes. ${crash}`} WHERE id = ${id}`;
        return;
      }
      await tx.$executeRaw`
        UPDATE ${table} SET status = 'QUEUED', crashes = ${crashes}, progress = 0, "startedAt" = NULL WHERE id = ${id}`;
      await addJobs(tx, kind, [id]);
    });
  }

  /** Queues again the work whose workers have died. */
  async recoverOrphans(): Promise<Claim[]> {
    const silentSince = Prisma.sql`now() - make_interval(secs => ${SILENCE_SECONDS})`;
    const recovered: Claim[] = [];
    for (const kind of ['run', 'study'] as const) {
      const table = raw(TABLES[kind]);
      const orphans = await this.prisma.$queryRaw<Claim[]>`
        SELECT ${kind} AS kind, id, attempts FROM ${table}
        WHERE status = 'RUNNING' AND "heartbeatAt" < ${silentSince}`;
      for (const claim of orphans) await this.giveBack(claim, 'Its worker stopped answering.');
      recovered.push(...orphans);
      // A worker that dies between taking a job and claiming its row would lock that job for hours.
      const stuck = await this.prisma.$queryRaw<{ id: string }[]>`
        SELECT r.id FROM graphile_worker.jobs j JOIN ${table} r ON j.key = r.id
        WHERE r.status = 'QUEUED' AND (j.locked_at < ${silentSince} OR j.run_at > now() + interval '10 s')`;
      await addJobs(
        this.prisma,
        kind,
        stuck.map(({ id }) => id),
      );
    }
    return recovered;
  }

  private get prisma(): Database['prisma'] {
    return this.database.prisma;
  }

  private options(onError: (message: string) => void): RunnerOptions {
    const { pool, embedded } = this.database;
    return {
      pgPool: pool,
      noHandleSignals: true,
      // The embedded database is one session: it shares prepared statements, and delivers no NOTIFY.
      noPreparedStatements: embedded,
      pollInterval: embedded ? 150 : 1000,
      logger: new Logger(() => (level, message) => {
        if (String(level) === 'error') onError(message.split('\n')[0]);
      }),
    };
  }
}

/** Locks the row of a claim that still stands. */
async function holds(
  tx: Transaction,
  { kind, id, attempts }: Claim,
): Promise<{ crashes: number } | undefined> {
  const [row] = await tx.$queryRaw<{ crashes: number }[]>`
    SELECT crashes FROM ${raw(TABLES[kind])}
    WHERE id = ${id} AND attempts = ${attempts} AND status = 'RUNNING' FOR UPDATE`;
  return row;
}

async function addJobs(tx: Transaction, kind: Kind, ids: readonly string[]): Promise<void> {
  if (ids.length === 0) return;
  await tx.$executeRaw`
    SELECT graphile_worker.add_job(${TASK[kind]}, json_build_object('id', r.id), job_key => r.id, priority => ${PRIORITY[kind]})
    FROM ${raw(TABLES[kind])} r WHERE id = ANY(${ids}::text[])`;
}

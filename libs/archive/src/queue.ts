// graphile-worker delivers the ids of runs. The run's own row says who may solve it: a worker claims
// it by raising `attempts`, and may write to it only while that number stands. A job that is
// delivered twice, or late, therefore does no harm.
import { Logger, run as runJobs, runMigrations } from 'graphile-worker';
import type { RunnerOptions } from 'graphile-worker';
import type { Database } from './database';
import type { Outcome, Settings, Submission } from './records';
import { insertRun, writeOutcome } from './rows';
import type { Transaction } from './rows';

const TASK = 'solve';
/** A running run whose worker has been silent for this long is queued again. */
const ORPHAN_SECONDS = 15;
const MAX_ATTEMPTS = 3;

/** A worker's right to one attempt at a run. */
export interface Claim {
  readonly id: string;
  readonly attempts: number;
}

export class Queue {
  private constructor(private readonly database: Database) {}

  static async open(database: Database): Promise<Queue> {
    const queue = new Queue(database);
    await runMigrations(queue.options);
    return queue;
  }

  /** The run and its job are committed together. */
  async submit(submission: Submission, settings: Settings): Promise<void> {
    await this.prisma.$transaction(async (tx) => {
      if (await insertRun(tx, submission, settings)) await addJob(tx, submission.id);
    });
  }

  /** A run that has ended stays as it is. */
  async cancel(id: string): Promise<void> {
    await this.prisma.run.updateMany({
      where: { id, status: { in: ['QUEUED', 'RUNNING'] } },
      data: { status: 'CANCELLED', finishedAt: new Date() },
    });
  }

  /** Hands queued runs to `solve`, one at a time. Resolves to the function that stops this. */
  async consume(solve: (claim: Claim) => Promise<void>): Promise<() => Promise<void>> {
    const task = async (payload: unknown): Promise<void> => {
      const [claim] = await this.prisma.$queryRaw<Claim[]>`
        UPDATE "Run" SET status = 'RUNNING', attempts = attempts + 1, "startedAt" = now(), "heartbeatAt" = now()
        WHERE id = ${(payload as { id: string }).id} AND status = 'QUEUED' RETURNING id, attempts`;
      if (claim) await solve(claim);
    };
    const runner = await runJobs({
      ...this.options,
      concurrency: 1,
      taskList: { [TASK]: task },
      crontab: '',
    });
    return () => runner.stop();
  }

  /** Records a sign of life. False means that the run was cancelled, or given to another worker. */
  async heartbeat({ id, attempts }: Claim, progress: number): Promise<boolean> {
    const count = await this.prisma.$executeRaw`
      UPDATE "Run" SET "heartbeatAt" = now(), progress = ${progress}
      WHERE id = ${id} AND attempts = ${attempts} AND status = 'RUNNING'`;
    return count > 0;
  }

  async finish(claim: Claim, outcome: Outcome): Promise<void> {
    await this.prisma.$transaction((tx) =>
      writeOutcome(tx, { ...claim, status: 'RUNNING' }, outcome),
    );
  }

  /** Puts a run back, for a worker that is shutting down. */
  async giveBack(claim: Claim): Promise<void> {
    await this.prisma.$transaction(async (tx) => {
      const data = { status: 'QUEUED', progress: 0, startedAt: null } as const;
      const { count } = await tx.run.updateMany({ where: { ...claim, status: 'RUNNING' }, data });
      if (count > 0) await addJob(tx, claim.id);
    });
  }

  /** Queues again the runs whose workers have died, and fails those that keep outliving them. */
  async recoverOrphans(): Promise<void> {
    const orphans = await this.prisma.$queryRaw<Claim[]>`
      SELECT id, attempts FROM "Run"
      WHERE status = 'RUNNING' AND "heartbeatAt" < now() - make_interval(secs => ${ORPHAN_SECONDS})`;
    for (const claim of orphans) {
      if (claim.attempts < MAX_ATTEMPTS) await this.giveBack(claim);
      else {
        const error = `The run was started ${claim.attempts} times, and its worker stopped each time.`;
        const data = { status: 'FAILED', error, finishedAt: new Date() } as const;
        await this.prisma.run.updateMany({ where: { ...claim, status: 'RUNNING' }, data });
      }
    }
    // A worker that dies between taking a job and claiming its run would lock that job for hours.
    await this.prisma.$executeRaw`
      SELECT graphile_worker.add_job(${TASK}, json_build_object('id', r.id), job_key => r.id)
      FROM "Run" r JOIN graphile_worker.jobs j ON j.key = r.id
      WHERE r.status = 'QUEUED' AND j.locked_at < now() - make_interval(secs => ${ORPHAN_SECONDS})`;
  }

  private get prisma(): Database['prisma'] {
    return this.database.prisma;
  }

  private get options(): RunnerOptions {
    const { pool, embedded } = this.database;
    return {
      pgPool: pool,
      noHandleSignals: true,
      // The embedded database is one session: it shares prepared statements, and delivers no NOTIFY.
      noPreparedStatements: embedded,
      pollInterval: embedded ? 100 : 1000,
      logger: new Logger(() => (level, message) => {
        if (String(level) === 'error') process.stderr.write(`queue: ${message.split('\n')[0]}\n`);
      }),
    };
  }
}

async function addJob(tx: Transaction, id: string): Promise<void> {
  await tx.$executeRaw`SELECT graphile_worker.add_job(${TASK}, json_build_object('id', ${id}::text), job_key => ${id})`;
}

import type { Database } from './database';

/** A worker, or the holder of a run, that has been silent for this long is taken for dead. */
export const SILENCE_SECONDS = 15;

export interface WorkerCard {
  readonly id: string;
  readonly host: string;
  readonly version: string;
  readonly device: string;
  readonly backends: readonly string[];
  readonly threads: number;
}

export interface LiveWorker extends WorkerCard {
  readonly startedAt: Date;
  readonly heartbeatAt: Date;
  readonly runIds: readonly string[];
}

/** The workers that are alive. All times are the database's, so machines' clocks need not agree. */
export class Roster {
  constructor(private readonly database: Database) {}

  /** Also forgets the workers that have fallen silent. */
  async announce({ id, host, version, device, backends, threads }: WorkerCard): Promise<void> {
    const { pool } = this.database;
    await pool.query(
      `INSERT INTO "Worker" (id, host, version, device, backends, threads, "startedAt", "heartbeatAt")
       VALUES ($1, $2, $3, $4, $5, $6, now(), now()) ON CONFLICT (id) DO UPDATE SET "heartbeatAt" = now()`,
      [id, host, version, device, backends, threads],
    );
    await pool.query(`DELETE FROM "Worker" WHERE "heartbeatAt" < now() - interval '1 hour'`);
  }

  async leave(id: string): Promise<void> {
    await this.database.prisma.worker.deleteMany({ where: { id } });
  }

  async live(): Promise<LiveWorker[]> {
    const { rows } = await this.database.pool.query<LiveWorker>(
      `SELECT w.*, ARRAY(SELECT id FROM "Run" WHERE status = 'RUNNING' AND "workerId" = w.id) AS "runIds"
       FROM "Worker" w WHERE "heartbeatAt" > now() - make_interval(secs => $1) ORDER BY "startedAt", id`,
      [SILENCE_SECONDS],
    );
    return rows;
  }
}

import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { localProvenance, Roster } from '@rholab/archive';
import type { Archive, Kind } from '@rholab/archive';
import type { Claim, Queue } from '@rholab/archive/queue';
import {
  checkpointInterval,
  defaultThreads,
  findGpu,
  SolverCrash,
  SolverPool,
} from '@rholab/runner';
import { Facilities, isOutage, log, messageOf, persistently } from '@rholab/service';
import { workOnRun } from './run';
import { workOnStudy } from './study';

/** Also the longest that a cancelled run goes on. */
const HEARTBEAT_MS = 400;
const ROUNDS_MS = 3000;
/** A study mostly waits for its runs, so a worker can direct several. */
const STUDIES_AT_ONCE = 4;
const WORK = { run: workOnRun, study: workOnStudy };

export interface WorkerSettings {
  readonly threads?: number;
  /** Runs at once, which share the threads. */
  readonly concurrency?: number;
  /** For each run, in seconds and MiB. */
  readonly timeLimit?: number;
  readonly memoryLimit?: number;
  /** The seconds that runs in progress get to finish, when the worker is told to stop. */
  readonly grace?: number;
}

/** Solves queued work in child processes, so that this one stays free to report and to cancel. */
export class Worker {
  private readonly id = randomUUID();
  private readonly facilities: Facilities;
  private readonly pool: SolverPool;
  private readonly roster: Roster;
  private readonly shutdown = { run: new AbortController(), study: new AbortController() };
  private readonly consumers: (() => Promise<void>)[] = [];
  private gpu = false;
  private rounds: NodeJS.Timeout | undefined;

  constructor(
    archive: Archive,
    private readonly settings: WorkerSettings,
  ) {
    this.pool = new SolverPool(settings.threads ?? defaultThreads(), settings.concurrency);
    this.facilities = new Facilities(archive);
    this.roster = new Roster(archive.database);
  }

  async start(): Promise<void> {
    // A bad setting should stop the worker, and not fail each of its runs.
    checkpointInterval();
    this.pool.start();
    const [{ queue }, { adapter }] = await Promise.all([this.facilities.queueing(), findGpu()]);
    const gpu = (this.gpu = adapter !== null);
    await this.makeRounds(queue);
    const onError = (message: string): void => log('warn', 'queue.error', { message });
    const rounds = oneAtATime(() =>
      this.makeRounds(queue).catch((error) => onError(messageOf(error))),
    );
    this.rounds = setInterval(rounds, ROUNDS_MS);
    const places = { run: this.pool.places, study: STUDIES_AT_ONCE };
    for (const [kind, concurrency] of Object.entries(places) as [Kind, number][]) {
      const work = (claim: Claim): Promise<void> => this.work(queue, claim);
      this.consumers.push(
        await queue.consume({ workerId: this.id, kind, gpu, concurrency, work, onError }),
      );
    }
    log('info', 'worker.started', {
      worker: this.id,
      threads: this.pool.cores,
      gpu: adapter?.name,
    });
  }

  /** Whatever has not ended within the grace goes back to the queue. */
  async stop(): Promise<void> {
    const stopped = Promise.all(this.consumers.map((stop) => stop()));
    this.shutdown.study.abort();
    await Promise.race([stopped, sleep(1000 * (this.settings.grace ?? 0), null, { ref: false })]);
    this.shutdown.run.abort();
    await stopped;
    clearInterval(this.rounds);
    this.pool.close();
    this.facilities.close();
    await this.roster.leave(this.id).catch(() => undefined);
    log('info', 'worker.stopped', { worker: this.id });
  }

  private async makeRounds(queue: Queue): Promise<void> {
    const { host, version, device, threads } = localProvenance(this.pool.cores);
    const backends = this.gpu ? ['cpu', 'gpu'] : ['cpu'];
    await this.roster.announce({ id: this.id, host, version, device, threads, backends });
    for (const { kind, id } of await queue.recoverOrphans())
      log('warn', `${kind}.orphaned`, { id });
  }

  private async work(queue: Queue, claim: Claim): Promise<void> {
    const { facilities, pool, settings } = this;
    const { kind, id } = claim;
    const revoked = new AbortController();
    const signal = AbortSignal.any([revoked.signal, this.shutdown[kind].signal]);
    setMaxListeners(0, signal);
    let share = 0;
    const beat = async (): Promise<void> => {
      // While the database is away, the work goes on.
      if (!(await queue.heartbeat(claim, share).catch(() => true))) revoked.abort();
    };
    const heartbeat = setInterval(oneAtATime(beat), HEARTBEAT_MS);
    try {
      const limits = { seconds: settings.timeLimit, memory: settings.memoryLimit };
      const progress = (fraction: number): void => void (share = fraction);
      const ending = await WORK[kind]({ claim, facilities, pool, limits, signal, progress });
      if (ending) log('info', `${kind}.${ending.error === null ? 'succeeded' : 'failed'}`, { id });
    } catch (error) {
      const isBlameless = signal.aborted || isOutage(error);
      if (!isBlameless) log('error', `${kind}.crashed`, { id, message: messageOf(error) });
      const cause =
        error instanceof SolverCrash ? error.message : "Its worker's log has the cause.";
      await persistently(() => queue.giveBack(claim, isBlameless ? undefined : cause), signal);
    } finally {
      clearInterval(heartbeat);
      revoked.abort();
    }
  }
}

/** A task for a timer, which is skipped while its last call is still under way. */
function oneAtATime(task: () => Promise<unknown>): () => void {
  let current: Promise<unknown> | undefined;
  return () => void (current ??= task().finally(() => (current = undefined)));
}

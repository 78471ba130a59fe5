import type { ChildProcess } from 'node:child_process';
import { availableParallelism } from 'node:os';
import type { Readable } from 'node:stream';
import { deserialize } from 'node:v8';
import { InputError } from '@rholab/core';
import type { Backend, EnsembleHost, Problem, Result } from '@rholab/core';
import type { Study } from '@rholab/studies';
import { launch } from './launch';
import { BULLETIN_PIPE } from './messages';
import type { Bulletin, GpuFinding, PlanSummary, Reply, Request } from './messages';

/** Memory bandwidth, not arithmetic, limits the kernels beyond this many threads. */
const MOST_DEFAULT_THREADS = 8;

export const defaultThreads = (): number => Math.min(availableParallelism(), MOST_DEFAULT_THREADS);

/** The seconds between checkpoints, if the environment gives them. */
export function checkpointInterval(): number | undefined {
  const text = process.env.RHOLAB_CHECKPOINT_SECONDS;
  if (!text) return undefined;
  if (Number(text) > 0) return Number(text);
  throw new InputError('Give a positive number.', { file: 'RHOLAB_CHECKPOINT_SECONDS' });
}

/** A run that was accepted, but gave no result. */
export class RunFailure extends Error {
  override readonly name = 'RunFailure';
}

/** A run whose process died. Another try may succeed. */
export class SolverCrash extends RunFailure {}

export interface SolveControls extends EnsembleHost {
  readonly threads?: number;
  readonly backend?: Backend;
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
}

/** A child process that solves one problem at a time, and is kept for the next. */
export class Solver {
  private child: ChildProcess | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private solves = 0;
  private onBulletin: ((bulletin: Bulletin) => void) | undefined;

  /** Starts the process early, so that it loads while the caller does other work. */
  start(): this {
    this.process();
    return this;
  }

  /** Rejects with an `InputError` if the problem is refused. */
  plan(problem: Problem, signal?: AbortSignal, backend?: Backend): Promise<PlanSummary> {
    return this.ask({ kind: 'plan', problem, backend }, { signal }) as Promise<PlanSummary>;
  }

  /** A driver that crashes the process counts as no adapter. */
  findGpu(): Promise<GpuFinding> {
    const finding = this.ask({ kind: 'gpu' }, {}) as Promise<GpuFinding>;
    return finding.catch(() => ({ installed: true, adapter: null }));
  }

  /** Says what a study would do, or rejects with an `InputError`. */
  checkStudy(study: Study, signal?: AbortSignal): Promise<string> {
    return this.ask({ kind: 'study', study }, { signal }) as Promise<string>;
  }

  /** Rejects with an `InputError`, a `RunFailure`, or the reason of the abort signal. */
  solve(problem: Problem, controls: SolveControls = {}): Promise<Result> {
    const threads = controls.threads ?? defaultThreads();
    const { backend = 'cpu', resume, checkpointSeconds = checkpointInterval() } = controls;
    const wants = { partial: !!controls.onPartial, checkpoint: !!controls.onCheckpoint };
    const serial = ++this.solves;
    return this.ask(
      { kind: 'solve', problem, threads, backend, serial, resume, checkpointSeconds, wants },
      controls,
    ) as Promise<Result>;
  }

  /** Solves all on the GPU at once, so that they can share its dispatches. Each has its result or its error. */
  async solveAll(problems: readonly Problem[], signal?: AbortSignal): Promise<(Result | Error)[]> {
    const replies = (await this.ask({ kind: 'batch', problems }, { signal })) as Reply[];
    return replies.map((reply) =>
      reply.kind === 'done' ? (reply.value as Result) : errorOf(reply),
    );
  }

  get pid(): number | undefined {
    return this.child?.pid;
  }

  /** Stops the process at once. A later call starts another. */
  close(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }

  private process(): ChildProcess {
    if (this.child?.connected) return this.child;
    this.close();
    this.child = launch();
    const input = this.child.stdio?.[BULLETIN_PIPE] as Readable | undefined;
    if (input) readBulletins(input, (bulletin) => this.onBulletin?.(bulletin));
    return this.child;
  }

  private ask(request: Request, controls: SolveControls): Promise<unknown> {
    const answer = this.queue.then(() => this.exchange(request, controls));
    this.queue = answer.catch(() => undefined);
    return answer;
  }

  private exchange(request: Request, controls: SolveControls): Promise<unknown> {
    const { signal, onProgress } = controls;
    signal?.throwIfAborted();
    const child = this.process();
    return new Promise((resolve, reject) => {
      const settle = (error?: Error, value?: unknown): void => {
        child.off('message', onReply).off('close', onClose);
        this.onBulletin = undefined;
        signal?.removeEventListener('abort', onAbort);
        if (error) reject(error);
        else resolve(value);
      };
      const onReply = (reply: Reply): void => {
        if (reply.kind === 'progress') onProgress?.(reply.fraction);
        else if (reply.kind === 'done') settle(undefined, reply.value);
        else settle(errorOf(reply));
      };
      const onClose = (code: number | null, killedBy: string | null): void =>
        settle(
          new SolverCrash(
            `The solver's process ended (${killedBy ?? `exit ${code}`}). The machine may be out of memory.`,
          ),
        );
      const onAbort = (): void => {
        settle(signal?.reason as Error);
        this.close();
      };
      this.onBulletin = (bulletin) => {
        if (request.kind !== 'solve' || bulletin.serial !== request.serial) return;
        if (bulletin.kind === 'partial') controls.onPartial?.(bulletin.value);
        else controls.onCheckpoint?.(bulletin.value);
      };
      child.on('message', onReply).on('close', onClose);
      signal?.addEventListener('abort', onAbort);
      child.send(request);
    });
  }
}

/** Looks in a process of its own, so that no solver carries the driver's memory without need. */
export function findGpu(): Promise<GpuFinding> {
  const solver = new Solver();
  return solver.findGpu().finally(() => solver.close());
}

function errorOf(reply: Reply): Error {
  if (reply.kind === 'refused') return new InputError(reply.message, reply.details);
  return new RunFailure(reply.kind === 'failed' ? reply.message : 'The solver gave no result.');
}

/** A line that a killed process left unfinished is dropped. */
function readBulletins(input: Readable, receive: (bulletin: Bulletin) => void): void {
  let pending = '';
  input.on('error', () => undefined).setEncoding('latin1');
  input.on('data', (chunk: string) => {
    const [first, ...others] = chunk.split('\n');
    pending += first;
    for (const next of others) {
      receive(deserialize(Buffer.from(pending, 'base64')) as Bulletin);
      pending = next;
    }
  });
}

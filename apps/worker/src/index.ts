import { localProvenance } from '@rholab/archive';
import type { Archive } from '@rholab/archive';
import type { Claim, Queue } from '@rholab/archive/queue';
import { InputError, judgeRerun } from '@rholab/core';
import type { Result } from '@rholab/core';
import { RunFailure, Solver } from '@rholab/runner';

/** Also the longest that a cancelled run goes on. */
const HEARTBEAT_MS = 400;
const RECOVERY_MS = 5000;

/** Solves queued runs in a child process, so that this one stays free to report and to cancel. */
export class Worker {
  private readonly solver = new Solver();
  private readonly shutdown = new AbortController();
  private stopConsuming: (() => Promise<void>) | undefined;
  private recovery: NodeJS.Timeout | undefined;

  constructor(
    private readonly archive: Archive,
    private readonly queue: Queue,
    private readonly threads: number,
  ) {}

  async start(): Promise<void> {
    this.solver.start();
    await this.queue.recoverOrphans();
    // While the database is away, these fail, and are simply tried again.
    this.recovery = setInterval(
      () => void this.queue.recoverOrphans().catch(() => undefined),
      RECOVERY_MS,
    );
    this.stopConsuming = await this.queue.consume((claim) => this.work(claim));
  }

  /** A run in progress goes back to the queue. */
  async stop(): Promise<void> {
    clearInterval(this.recovery);
    const stopped = this.stopConsuming?.();
    this.shutdown.abort();
    await stopped;
    this.solver.close();
  }

  private async work(claim: Claim): Promise<void> {
    const { archive, queue, threads } = this;
    const revoked = new AbortController();
    const signal = AbortSignal.any([revoked.signal, this.shutdown.signal]);
    let progress = 0;
    const heartbeat = setInterval(() => {
      queue.heartbeat(claim, progress).then(
        (held) => held || revoked.abort(),
        () => undefined,
      );
    }, HEARTBEAT_MS);
    try {
      const [{ problem, parentId }] = await archive.submissions([claim.id]);
      const startedAt = new Date();
      let [result, error]: [Result | null, string | null] = [null, null];
      try {
        result = await this.solver.solve(problem, {
          threads,
          signal,
          onProgress: (done) => (progress = done),
        });
      } catch (fault) {
        if (signal.aborted) return await queue.giveBack(claim);
        if (!(fault instanceof InputError || fault instanceof RunFailure)) throw fault;
        error = fault instanceof InputError ? fault.describe() : fault.message;
      }
      const finishedAt = new Date();
      const original =
        parentId === null ? null : await archive.result(await archive.find(parentId));
      const comparison = original && result && judgeRerun(original, result);
      await queue.finish(claim, {
        startedAt,
        finishedAt,
        provenance: localProvenance(threads),
        result,
        error,
        comparison,
      });
    } finally {
      clearInterval(heartbeat);
    }
  }
}

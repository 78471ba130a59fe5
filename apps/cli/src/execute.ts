import { localProvenance } from '@rholab/archive/deposit';
import type { FinishedRun, Submission } from '@rholab/archive/deposit';
import { defaultThreads, RunFailure } from '@rholab/runner';
import type { Solver } from '@rholab/runner';
import { Progress } from './progress';
import { inform } from './terminal';

const SIGNALS = { SIGINT: 130, SIGTERM: 143 } as const;

/** Runs a task that Ctrl-C ends at once. Every write to the archive is atomic, so that is always safe. */
export async function interruptible<T>(stop: () => void, task: () => Promise<T>): Promise<T> {
  const interrupt = (signal: keyof typeof SIGNALS): void => {
    stop();
    inform('Interrupted.');
    process.exit(SIGNALS[signal]);
  };
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  try {
    return await task();
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    stop();
  }
}

/** Solves a submission here and now, with progress. A failure is an outcome too; a refusal is thrown. */
export async function execute(
  solver: Solver,
  submission: Submission,
  threads = defaultThreads(),
): Promise<FinishedRun> {
  const progress = new Progress();
  const startedAt = new Date();
  const stop = (): void => {
    progress.clear();
    solver.close();
  };
  const ending = await interruptible(stop, async () => {
    try {
      const result = await solver.solve(submission.problem, {
        threads,
        onProgress: (done) => progress.update(done),
      });
      return {
        method: result.method,
        options: result.options,
        seed: result.seed,
        result,
        error: null,
      };
    } catch (error) {
      if (!(error instanceof RunFailure)) throw error;
      return { ...(await solver.plan(submission.problem)), result: null, error: error.message };
    }
  });
  return {
    ...submission,
    ...ending,
    startedAt,
    finishedAt: new Date(),
    provenance: localProvenance(threads),
    comparison: null,
  };
}

import { provenanceOf } from '@rholab/archive/deposit';
import type { CheckpointFile, FinishedRun, Settings, Submission } from '@rholab/archive/deposit';
import { figureOf, toTerminal } from '@rholab/plot';
import { defaultThreads, RunFailure } from '@rholab/runner';
import type { Solver } from '@rholab/runner';
import { Progress } from './progress';
import { describeEnsemble } from './report';
import { inform } from './terminal';

const SIGNALS = { SIGINT: 130, SIGTERM: 143 } as const;

/** Runs a task that Ctrl-C ends at once. Every write to the archive is atomic, so that is always safe. */
export async function interruptible<T>(
  stop: () => void,
  task: () => Promise<T>,
  farewell = (): string => 'Interrupted.',
): Promise<T> {
  const interrupt = (signal: keyof typeof SIGNALS): void => {
    stop();
    inform(farewell());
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

/** Where an ensemble saves its state as it goes, and what it starts from if that holds none. */
export interface Continuation {
  readonly file?: CheckpointFile;
  readonly resume?: string;
}

/** Solves a submission here and now, with progress. A failure is an outcome too; a refusal is thrown. */
export async function execute(
  solver: Solver,
  submission: Submission,
  threads = defaultThreads(),
  { file, resume }: Continuation = {},
): Promise<FinishedRun> {
  const progress = new Progress();
  const startedAt = new Date();
  const stop = (): void => {
    progress.clear();
    solver.close();
  };
  let sofar: string | undefined;
  const save = (checkpoint: string): void => {
    const fault = file?.write(checkpoint);
    if (!fault) return;
    progress.clear();
    inform(`warning: ${fault}`);
  };
  const farewell = (): string =>
    `Interrupted${sofar ? ` after ${sofar}` : ''}.${file?.exists ? ' The same command goes on from its last checkpoint.' : ''}`;
  const solve = async (): Promise<Settings & Pick<FinishedRun, 'result' | 'error'>> => {
    try {
      const result = await solver.solve(submission.problem, {
        threads,
        backend: submission.backend,
        resume: file?.read() ?? resume,
        onProgress: (done) => progress.update(done, sofar),
        onCheckpoint: file && save,
        onPartial(partial) {
          sofar = describeEnsemble(partial);
          progress.draw((style) => toTerminal(figureOf(partial), style));
        },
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
  };
  const ending = await interruptible(stop, solve, farewell);
  // A GPU keeps no checkpoints, so the file may be that of an interrupted run on the CPU.
  if (ending.result && !ending.result.gpu) file?.remove();
  return {
    ...submission,
    ...ending,
    startedAt,
    finishedAt: new Date(),
    provenance: provenanceOf(ending.result, threads, submission.backend),
    comparison: null,
  };
}

// What every study shares on the command line: cores, the archive, progress, Ctrl-C and the report.
import { randomUUID } from 'node:crypto';
import type { Archive, Studies, StudySubmission } from '@rholab/archive';
import { archiveLocation, localProvenance } from '@rholab/archive/deposit';
import { REGISTRY } from '@rholab/registry';
import { RunFailure, SolverPool } from '@rholab/runner';
import type { Lab, Summary } from '@rholab/studies';
import { checkBackend } from '../backend';
import type { RunFlags } from '../commands/run';
import { interruptible } from '../execute';
import { checkOutputs } from '../output';
import { Progress } from '../progress';
import { LocalExecutor } from './executor';
import { reportStudy, toStored } from './report';
import type { StudyResult } from './report';

const TICK_MS = 100;

/** Where a study comes from. */
export interface Origin extends Pick<StudySubmission, 'title' | 'source' | 'overrides'> {
  /** Places an error on its line of a file, or on the flag that caused it. */
  readonly locate: (error: unknown) => unknown;
}

export interface Undertaking extends Origin, Pick<StudySubmission, 'definition'> {
  readonly carryOut: (lab: Lab) => Promise<Summary>;
}

/** `prepare` reads and checks the study, while the first solver starts. */
export async function conduct(flags: RunFlags, prepare: () => Promise<Undertaking>): Promise<void> {
  const pool = new SolverPool(flags.threads).start();
  let archive: Archive | undefined;
  try {
    checkBackend(flags.backend);
    checkOutputs(flags.out);
    const { carryOut, locate, ...origin } = await prepare();
    const provenance = localProvenance(pool.cores);
    const study = { ...origin, id: randomUUID(), createdAt: new Date(), provenance };
    let studies: Studies | undefined;
    let executor = new LocalExecutor(pool);
    if (flags.archive) {
      const { Archive, Reuse, Studies } = await import('@rholab/archive');
      archive = await Archive.open(archiveLocation());
      const reuse = flags.reuse === false ? undefined : new Reuse(archive);
      [studies, executor] = [
        new Studies(archive.database),
        new LocalExecutor(pool, archive, reuse),
      ];
      await studies.begin(study);
    }
    const result = await watch(pool, executor, carryOut).catch(async (error: unknown) => {
      await executor.settle();
      const outcome = {
        summary: null,
        error: (error as Error).message,
        runIds: [...executor.runIds],
      };
      await studies?.finish(study, outcome).catch(() => undefined);
      throw locate(error);
    });
    let id: string | null = null;
    try {
      const error = result.failure ?? null;
      await studies?.finish(study, {
        summary: toStored(result),
        error,
        runIds: [...executor.runIds],
      });
      if (studies) id = study.id;
    } finally {
      // A summary that could not be archived is still shown and written.
      await reportStudy({ ...study, id }, result, flags);
    }
    if (result.failure) throw new RunFailure(result.failure);
  } finally {
    pool.close();
    await archive?.close();
  }
}

/** Carries a study out with progress, until it ends or is interrupted. */
async function watch(
  pool: SolverPool,
  executor: LocalExecutor,
  carryOut: Undertaking['carryOut'],
): Promise<StudyResult> {
  const started = performance.now();
  const progress = new Progress();
  let share = 0;
  const ticker = setInterval(() => {
    const { solved, reused, failed } = executor.counts;
    progress.update(share, `${solved + reused + failed} runs done`);
  }, TICK_MS);
  const stop = (): void => {
    clearInterval(ticker);
    progress.clear();
    pool.close();
  };
  const summary = await interruptible(stop, () =>
    carryOut({ registry: REGISTRY, executor, progress: (fraction) => void (share = fraction) }),
  );
  return { ...summary, counts: executor.counts, seconds: (performance.now() - started) / 1000 };
}

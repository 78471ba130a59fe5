// What every study shares on the command line: cores, the archive, progress, Ctrl-C and the report.
import { randomUUID } from 'node:crypto';
import type { StudySubmission } from '@rholab/archive';
import { provenanceOf } from '@rholab/archive/deposit';
import { InputError } from '@rholab/core';
import { NO_ADAPTER } from '@rholab/gpu/device';
import { RunFailure, SolverPool } from '@rholab/runner';
import type { Catalogue, Facilities, Reference } from '@rholab/service';
import { carryOut } from '@rholab/service/definition';
import type { Definition } from '@rholab/service/definition';
import type { StudyResult } from '@rholab/service/documents';
import { LocalExecutor } from '@rholab/service/executor';
import { withCatalogue, withFacilities } from '../catalogue';
import type { RunFlags } from '../commands/run';
import { interruptible } from '../execute';
import { followAndShow } from '../follow';
import { checkOutputs } from '../output';
import { Progress } from '../progress';
import { inform } from '../terminal';
import { reportStudy } from './report';

const TICK_MS = 100;

/** Where a study comes from. */
export interface Origin extends Pick<StudySubmission, 'title' | 'source' | 'overrides'> {
  /** Places an error on its line of a file, or on the flag that caused it. */
  readonly locate: (error: unknown) => unknown;
}

export interface Undertaking extends Origin {
  readonly definition: Definition;
}

/** `prepare` reads and checks the study, while the first solver starts. */
export async function conduct(flags: RunFlags, prepare: () => Promise<Undertaking>): Promise<void> {
  const pool = new SolverPool(flags.threads);
  if (flags.server === undefined) pool.start();
  try {
    checkOutputs(flags.out);
    const undertaking = await prepare();
    const delegate = async (catalogue: Catalogue): Promise<void> =>
      followAndShow(catalogue, await submitStudy(catalogue, undertaking, flags), flags, true);
    if (flags.server !== undefined) return await withCatalogue(flags, delegate);
    if (!flags.archive) return await conductHere(pool, undertaking, flags);
    await withFacilities(async (facilities) => {
      const service = new (await import('@rholab/service')).Service(facilities);
      const isShared =
        !flags.local && flags.backend === 'cpu' && !facilities.archive.database.embedded;
      const workers = isShared ? await service.workers() : 0;
      if (workers === 0) return conductHere(pool, undertaking, flags, facilities);
      inform(`The study goes to the queue (workers: ${workers}). --local would solve it here.`);
      pool.close();
      return delegate(service);
    });
  } finally {
    pool.close();
  }
}

export async function submitStudy(
  catalogue: Catalogue,
  { definition, title, source, overrides, locate }: Undertaking,
  { reuse, backend }: Pick<RunFlags, 'reuse' | 'backend'>,
): Promise<Reference> {
  if (backend === 'gpu') {
    throw new InputError('A queued study computes on the CPU.', {
      file: '--backend',
      hint: 'Run it on the machine with the GPU, or submit its runs one by one.',
    });
  }
  if (backend === 'auto') inform('A queued study computes on the CPU.');
  try {
    return {
      kind: 'study',
      id: await catalogue.submitStudy(definition, { title, source, overrides, reuse }),
    };
  } catch (error) {
    throw locate(error);
  }
}

async function conductHere(
  pool: SolverPool,
  { locate, ...origin }: Undertaking,
  flags: RunFlags,
  { archive }: Partial<Facilities> = {},
): Promise<void> {
  const provenance = provenanceOf({ gpu: await gpuFor(pool, flags) }, pool.cores);
  const study = { ...origin, id: randomUUID(), createdAt: new Date(), provenance };
  const store = archive && (await import('@rholab/archive'));
  const studies = archive && store && new store.Studies(archive.database);
  const reuse = archive && store && flags.reuse !== false ? new store.Reuse(archive) : undefined;
  const executor = new LocalExecutor(pool, { archive, reuse, backend: flags.backend });
  await studies?.begin(study);
  const result = await watch(pool, executor, origin.definition).catch(async (error: Error) => {
    await studies?.finish(study, executor.outcomeOf(error)).catch(() => undefined);
    throw locate(error);
  });
  let id: string | null = null;
  try {
    await studies?.finish(study, executor.outcomeOf(result));
    if (studies) id = study.id;
  } finally {
    // A summary that could not be archived is still shown and written.
    await reportStudy({ ...study, id }, result, flags);
  }
  if (result.failure) throw new RunFailure(result.failure);
}

/** The adapter of a study that needs one. Without it, every run would fail. */
async function gpuFor(pool: SolverPool, { backend }: RunFlags): Promise<string | undefined> {
  if (backend !== 'gpu') return undefined;
  const { adapter } = await pool.use((solver) => solver.findGpu());
  if (!adapter) throw new RunFailure(NO_ADAPTER);
  return adapter.name;
}

/** Carries a study out with progress, until it ends or is interrupted. */
function watch(
  pool: SolverPool,
  executor: LocalExecutor,
  definition: Definition,
): Promise<StudyResult> {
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
  return interruptible(stop, () =>
    executor.conduct(
      (lab) => carryOut(definition, lab),
      (fraction) => void (share = fraction),
    ),
  );
}

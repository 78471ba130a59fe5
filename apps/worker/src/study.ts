import { localProvenance, Reuse, Studies } from '@rholab/archive';
import { InputError } from '@rholab/core';
import { carryOut, persistently, QueueExecutor } from '@rholab/service';
import type { Definition } from '@rholab/service';
import type { Ending, Job } from './job';

/** Directs a claimed study. Its runs go to the queue, so that every worker takes part. */
export async function workOnStudy(job: Job): Promise<Ending> {
  const { claim, facilities, pool, limits, signal } = job;
  const { archive, checker } = facilities;
  const studies = new Studies(archive.database);
  const { definition, owner, reuse } = await persistently(() => studies.read(claim.id), signal);
  const executor = new QueueExecutor({
    ...{ archive, pool, checker, claim, owner, limits, signal },
    ...(await facilities.queueing()),
    reuse: reuse ? new Reuse(archive) : undefined,
  });
  const ending = await executor
    .conduct((lab) => carryOut(definition as Definition, lab), job.progress)
    .catch((error: unknown) => {
      if (error instanceof InputError) return error;
      throw error;
    });
  const outcome = executor.outcomeOf(ending);
  const provenance = localProvenance(pool.cores);
  const stored = await persistently(
    () => studies.finishClaimed(claim, outcome, provenance),
    signal,
  );
  return stored ? outcome : undefined;
}

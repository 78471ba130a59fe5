import type { State } from '@rholab/archive/queue';
import { RunFailure } from '@rholab/runner';
import type { Catalogue, Reference } from '@rholab/service';
import { showEntry } from './commands/show';
import { Progress } from './progress';
import type { ReportFlags } from './report';
import { inform } from './terminal';

const INTERRUPTED = 130;

/** Waits for queued work, with progress. With `owned`, Ctrl-C cancels it too. */
export async function follow(catalogue: Catalogue, work: Reference, owned = false): Promise<State> {
  const progress = new Progress();
  const cancel = (): void => {
    progress.clear();
    inform(`Cancelling the ${work.kind} ${work.id}.`);
    void catalogue.cancel(work).finally(() => process.exit(INTERRUPTED));
  };
  if (owned) process.once('SIGINT', cancel);
  let last: State | undefined;
  try {
    for await (const state of catalogue.watch(work)) {
      if (!last && state.status === 'QUEUED') await warnIfUnattended(catalogue);
      progress.update((last = state).progress, state.status === 'QUEUED' ? 'queued' : undefined);
    }
    return last as State;
  } finally {
    process.off('SIGINT', cancel);
    progress.clear();
  }
}

/** Waits, and then shows the result as if it had been solved here. */
export async function followAndShow(
  catalogue: Catalogue,
  work: Reference,
  flags: ReportFlags,
  owned = false,
): Promise<void> {
  const { status, error } = await follow(catalogue, work, owned);
  await showEntry(catalogue, work, flags, status !== 'SUCCEEDED');
  if (status !== 'SUCCEEDED')
    throw new RunFailure(
      `The ${work.kind} ${work.id} ${error ? `failed. ${error}` : 'was cancelled.'}`,
    );
}

export async function warnIfUnattended(catalogue: Catalogue): Promise<void> {
  if ((await catalogue.workers()) === 0)
    inform('No worker is running, so it waits. Start one with `rholab worker` or `rholab serve`.');
}

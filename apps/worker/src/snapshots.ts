import { setTimeout as sleep } from 'node:timers/promises';
import { partialText, readCheckpoint } from '@rholab/archive';
import type { SnapshotKind, Submission } from '@rholab/archive';
import type { EnsembleHost } from '@rholab/core';
import { log, messageOf, persistently } from '@rholab/service';
import type { Job } from './job';

/** After a write, the database is left alone for this many times as long. */
const REST = 10;

/**
 * Lets a run's ensembles go on from an earlier attempt, or from the run that it is a fork of, and
 * stores their state as they go. Call `settled` once the solve is over.
 */
export async function ensembleHost(
  { claim, facilities, signal }: Job,
  { parentId, fork }: Submission,
): Promise<EnsembleHost & { settled: () => Promise<void> }> {
  const { queue } = await facilities.queueing();
  const checkpointOf = (id: string): Promise<string | undefined> =>
    persistently(() => readCheckpoint(facilities.archive.database, id), signal);
  let resume = claim.attempts > 1 ? await checkpointOf(claim.id) : undefined;
  // A rerun is there to check its parent, so it takes nothing from it.
  if (fork && parentId) resume ??= await checkpointOf(parentId);

  // One write at a time. Of what arrives meanwhile, only the newest of each kind is kept.
  const waiting = new Map<SnapshotKind, () => string>();
  const over = new AbortController();
  let writing: Promise<void> | undefined;
  const drain = async (): Promise<void> => {
    for (const [kind, text] of waiting) {
      waiting.delete(kind);
      const started = performance.now();
      await queue.keep(claim, kind, text()).catch((error: unknown) => {
        log('warn', 'run.snapshot-lost', { id: claim.id, kind, message: messageOf(error) });
      });
      const rest = REST * (performance.now() - started);
      await sleep(rest, null, { signal: over.signal }).catch(() => undefined);
    }
    writing = undefined;
  };
  const offer = (kind: SnapshotKind, text: () => string): void => {
    waiting.set(kind, text);
    writing ??= drain();
  };
  return {
    resume,
    onCheckpoint: (checkpoint) => offer('checkpoint', () => checkpoint),
    onPartial: (partial) => offer('partial', () => partialText(partial)),
    async settled() {
      over.abort();
      await writing;
    },
  };
}

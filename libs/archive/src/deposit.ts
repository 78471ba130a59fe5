// The part of the archive that `rholab run` needs. It loads no database code unless there is a server.
import { ArchiveError, isDiskFull } from './errors';
import { Inbox } from './inbox';
import type { ArchiveLocation } from './location';
import type { FinishedRun } from './records';

export * from './checkpoint-file';
export * from './errors';
export * from './location';
export * from './provenance';
export * from './records';

/** Somewhere to leave finished runs. */
export interface Depository {
  save(run: FinishedRun): Promise<void>;
  close(): Promise<void>;
}

/** Fails at once if runs could not be kept there. */
export async function openDepository(location: ArchiveLocation): Promise<Depository> {
  if (location.url) return (await import('./archive')).Archive.open(location);
  const inbox = new Inbox(location);
  const attempt = (action: () => void): Promise<void> => {
    try {
      return Promise.resolve(action());
    } catch (error) {
      const cause = isDiskFull(error) ? 'its disk is full' : (error as Error).message;
      return Promise.reject(
        new ArchiveError(
          `The archive cannot be written: ${cause}. RHOLAB_HOME chooses another folder.`,
        ),
      );
    }
  };
  await attempt(() => inbox.prepare());
  return { save: (run) => attempt(() => inbox.put(run)), close: () => Promise.resolve() };
}

import type { Archive } from '@rholab/archive';
import { Worker } from '@rholab/worker';
import type { WorkerSettings } from '@rholab/worker';
import { withFacilities } from '../catalogue';
import { inform, print } from '../terminal';

export function work(flags: WorkerSettings): Promise<void> {
  return withFacilities(({ archive }) => workUntilStopped(archive, flags, 'Waiting for runs.'));
}

/** Without settings, this only waits. */
export async function workUntilStopped(
  archive: Archive,
  settings: WorkerSettings | null,
  greeting: string,
): Promise<void> {
  const worker = settings && new Worker(archive, settings);
  // `once` lets a second Ctrl-C end the process on the spot.
  const stopped = new Promise((resolve) =>
    process.once('SIGINT', resolve).once('SIGTERM', resolve),
  );
  try {
    await worker?.start();
    print(greeting);
    if (process.stderr.isTTY) inform('Press Ctrl-C to stop.');
    await stopped;
  } finally {
    await worker?.stop();
  }
}

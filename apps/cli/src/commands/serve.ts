import { startServer } from '@rholab/api';
import { newSubmission } from '@rholab/archive';
import type { Archive } from '@rholab/archive';
import { Queue } from '@rholab/archive/queue';
import { defaultThreads, Solver } from '@rholab/runner';
import { Worker } from '@rholab/worker';
import { execute } from '../execute';
import { loadProblem } from '../load';
import { inform, print } from '../terminal';
import { withArchive } from '../with-archive';

const FIRST_EXAMPLES = ['rabi-oscillation', 'jaynes-cummings'];

interface ServeFlags {
  readonly port?: number;
  readonly host: string;
  readonly examples?: boolean;
  readonly threads?: number;
}

export function serve(flags: ServeFlags): Promise<void> {
  return withArchive(async (archive) => {
    const queue = await Queue.open(archive.database);
    const server = await startServer({ archive, queue }, flags);
    try {
      if (flags.examples && (await archive.count({})) === 0) await runFirstExamples(archive);
      await workUntilStopped(
        archive,
        queue,
        flags.threads,
        `Catalogue  ${server.url}\nGraphQL    ${server.url}graphql`,
      );
    } finally {
      await server.close();
    }
  });
}

export function work(flags: { threads?: number }): Promise<void> {
  return withArchive(async (archive) =>
    workUntilStopped(
      archive,
      await Queue.open(archive.database),
      flags.threads,
      'Waiting for runs.',
    ),
  );
}

async function runFirstExamples(archive: Archive): Promise<void> {
  for (const name of FIRST_EXAMPLES) {
    inform(`Running the example ${name}`);
    const { problem, source } = await loadProblem(name);
    await archive.save(
      await execute(new Solver(), newSubmission(problem, { source: source.text })),
    );
  }
}

async function workUntilStopped(
  archive: Archive,
  queue: Queue,
  threads: number | undefined,
  greeting: string,
): Promise<void> {
  const worker = new Worker(archive, queue, threads ?? defaultThreads());
  try {
    await worker.start();
    // `once` lets a second Ctrl-C end the process on the spot.
    const stopped = new Promise((resolve) =>
      process.once('SIGINT', resolve).once('SIGTERM', resolve),
    );
    print(greeting);
    inform('Press Ctrl-C to stop.');
    await stopped;
  } finally {
    await worker.stop();
  }
}

import { startServer } from '@rholab/api';
import type { ServerSettings } from '@rholab/api';
import { newSubmission } from '@rholab/archive';
import type { Archive } from '@rholab/archive';
import { Solver } from '@rholab/runner';
import { withFacilities } from '../catalogue';
import { execute } from '../execute';
import { loadProblem } from '../load';
import { SHELF } from '../shelf';
import { inform } from '../terminal';
import { workUntilStopped } from './worker';
import type { WorkerSettings } from '@rholab/worker';

const FIRST_EXAMPLES = ['rabi-oscillation', 'mollow-triplet', 'jaynes-cummings'];

interface ServeFlags extends ServerSettings, WorkerSettings {
  readonly examples?: boolean;
  readonly worker: boolean;
  readonly backlog: number;
}

export function serve(flags: ServeFlags): Promise<void> {
  return withFacilities(async (facilities) => {
    const { archive } = facilities;
    const server = await startServer(facilities, SHELF, flags);
    try {
      if (flags.examples && (await archive.count()) === 0) await runFirstExamples(archive);
      if (server.needsTokens)
        inform(
          `${flags.public ? 'Writing' : 'Reading or writing'} needs a token: rholab token create NAME`,
        );
      const greeting = `Catalogue  ${server.url}\nGraphQL    ${server.url}graphql`;
      await workUntilStopped(archive, flags.worker ? flags : null, greeting);
    } finally {
      await server.close();
    }
  }, flags.backlog);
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

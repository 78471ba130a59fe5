// The entry of a thread that helps with large kernels and with named tasks.
import { parentPort } from 'node:worker_threads';
import { joinTeam } from '@rholab/numerics/team';
import { TASKS } from '@rholab/registry/tasks';
import type { Errand } from './messages';

async function run(errand: Errand): Promise<void> {
  if (errand.kind === 'team') return joinTeam(errand.invitation);
  // A member of a team needs only the kernels, and starts sooner without the rest.
  const { joinTask } = await import('@rholab/numerics');
  if (errand.kind === 'load') await TASKS[errand.task]();
  else joinTask(await TASKS[errand.assignment.task](), errand.assignment);
}

// Errands run in turn: a team that was joined early would keep the thread from an earlier task.
let queue = Promise.resolve();
parentPort?.on('message', (errand: Errand) => void (queue = queue.then(() => run(errand))));

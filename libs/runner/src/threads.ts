import { Worker } from 'node:worker_threads';
import { installedPath } from '@rholab/installation';
import type { Threads } from '@rholab/numerics';
import { TASKS } from '@rholab/registry/tasks';
import type { Errand } from './messages';

const helpers = new Map<number, Worker>();

function send(member: number, errand: Errand): void {
  let helper = helpers.get(member);
  if (!helper) {
    helper = new Worker(installedPath('dist', 'helper-thread.js'), { execArgv: [] });
    helper.unref();
    // The leader does whatever a helper leaves undone, and a later run starts another.
    helper.on('error', (error) => {
      if (process.env.RHOLAB_DEBUG) console.error(error);
      helpers.delete(member);
    });
    helpers.set(member, helper);
  }
  helper.postMessage(errand);
}

function listed(task: string): string {
  if (Object.hasOwn(TASKS, task)) return task;
  throw new Error(`The task ${task} is missing from the registry's list of tasks.`);
}

/** Threads for a solve in this process. Each starts on first use, and serves later solves too. */
export function nodeThreads(count: number): Threads {
  return {
    count,
    invite: (invitation) => send(invitation.member, { kind: 'team', invitation }),
    assign(member, assignment) {
      listed(assignment.task);
      send(member, { kind: 'task', assignment });
    },
    prepare(task) {
      for (let member = 1; member < count; member++)
        send(member, { kind: 'load', task: listed(task) });
    },
  };
}

import { Worker } from 'node:worker_threads';
import { installedPath } from '@rholab/installation';
import type { Threads } from '@rholab/numerics';

const helpers = new Map<number, Worker>();

/** Threads for a solve in this process. Each starts on first use, and serves later solves too. */
export function nodeThreads(count: number): Threads {
  return {
    count,
    invite(invitation) {
      let helper = helpers.get(invitation.member);
      if (!helper) {
        helper = new Worker(installedPath('dist', 'helper-thread.js'), { execArgv: [] });
        helper.unref();
        helpers.set(invitation.member, helper);
      }
      helper.postMessage(invitation);
    },
  };
}

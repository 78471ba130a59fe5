// Starts a solver's process. This file loads nothing large, so a command can start one before its own code.
import { fork } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { availableParallelism } from 'node:os';
import { installedPath } from '@rholab/installation';

let spare: ChildProcess | undefined;

function start(): ChildProcess {
  // Without the baseline compiler, a kernel is fast from its first call. V8's own four threads
  // would take the cores from the solve while they compile.
  const compilers = Math.min(4, Math.max(1, availableParallelism() - 1));
  const child = fork(installedPath('dist', 'solver-process.js'), {
    execArgv: ['--no-liftoff', `--v8-pool-size=${compilers}`],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', process.env.RHOLAB_DEBUG ? 'inherit' : 'ignore', 'ipc', 'pipe'],
  });
  // A failure to start or to send also ends in 'close', which its user handles.
  return child.on('error', () => undefined);
}

function hold(child: ChildProcess, how: 'ref' | 'unref'): ChildProcess {
  for (const handle of [child, child.channel, ...((child.stdio ?? []) as (Socket | null)[])])
    handle?.[how]();
  return child;
}

/** Starts the next solver now. If none is needed after all, it ends with this process. */
export function launchAhead(): void {
  spare ??= hold(start(), 'unref');
}

export function launch(): ChildProcess {
  const ready = spare?.connected ? hold(spare, 'ref') : undefined;
  spare = undefined;
  return ready ?? start();
}

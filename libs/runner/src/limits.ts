import type { Problem, Result } from '@rholab/core';
import { RunFailure } from './solver';
import type { SolveControls, Solver } from './solver';

/** The longest wait that a timer can hold. */
const LONGEST_MS = 0x7fffffff;
const MEASURE_EVERY_MS = 200;
const OUT_OF_TIME = 'It was given up at its time limit';

export interface RunLimits {
  readonly seconds?: number;
  /** The resident memory of the solver's process, in MiB. */
  readonly memory?: number;
}

/** Whether a run's error says that it ran out of time. */
export const isOutOfTime = (error: string | null): boolean => !!error?.startsWith(OUT_OF_TIME);

/** Solves a problem, but fails with a `RunFailure` as soon as it passes a limit. */
export async function solveWithin(
  solver: Solver,
  problem: Problem,
  controls: SolveControls,
  { seconds = Infinity, memory = Infinity }: RunLimits,
): Promise<Result> {
  const stop = new AbortController();
  const fail = (message: string): void => stop.abort(new RunFailure(message));
  const measure = async (): Promise<void> => {
    const { default: usage } = await import('pidusage');
    if (solver.pid && (await usage(solver.pid)).memory > memory * (1 << 20))
      fail(`It was given up at its worker's memory limit of ${memory} MiB.`);
  };
  const expire = (): void => fail(`${OUT_OF_TIME} of ${Number(seconds.toPrecision(3))} s.`);
  const timers = [
    1000 * seconds < LONGEST_MS ? setTimeout(expire, 1000 * seconds) : undefined,
    // A process that has just ended cannot be measured, and need not be.
    memory < Infinity
      ? setInterval(() => void measure().catch(() => undefined), MEASURE_EVERY_MS)
      : undefined,
  ];
  const signal = controls.signal ? AbortSignal.any([controls.signal, stop.signal]) : stop.signal;
  try {
    return await solver.solve(problem, { ...controls, signal });
  } finally {
    timers.forEach(clearTimeout);
  }
}

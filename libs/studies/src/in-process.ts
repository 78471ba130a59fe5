import { InputError, solveWith } from '@rholab/core';
import type { Problem, Registry, Result } from '@rholab/core';
import { NumericalError } from '@rholab/numerics';
import type { Executor, Lab, Run } from './study';

/** A first solve this short is spent mostly in compiling, and is not counted. */
const WARM_UP_SECONDS = 0.5;

/** Solves a problem as often as `count` timings need, and returns the result with them. */
export async function withTimings(solve: () => Promise<Result>, count: number): Promise<Result> {
  const result = await solve();
  const { seconds } = result.diagnostics;
  const timings = seconds < WARM_UP_SECONDS ? [] : [seconds];
  while (timings.length < count) timings.push((await solve()).diagnostics.seconds);
  return { ...result, diagnostics: { ...result.diagnostics, timings } };
}

/** A lab that solves in this thread and archives nothing. It cannot stop a run at its time limit. */
export function inProcessLab(registry: Registry): Lab {
  const solve = (problem: Problem): Promise<Result> =>
    Promise.resolve().then(() => solveWith(registry, problem));
  const executor: Executor = {
    async run(problem, { timings } = {}): Promise<Run> {
      try {
        const result = await (timings
          ? withTimings(() => solve(problem), timings)
          : solve(problem));
        return { id: null, result, error: null };
      } catch (error) {
        if (error instanceof InputError) return refused(error);
        if (error instanceof NumericalError)
          return { id: null, result: null, error: error.message };
        throw error;
      }
    },
    recall: () => Promise.reject(new InputError('There is no archive to take a run from.')),
  };
  return { registry, executor, progress: () => undefined };
}

export function refused(refusal: InputError): Run {
  const place = refusal.details.path?.join('.');
  return {
    id: null,
    result: null,
    error: `${place ? `${place}: ` : ''}${refusal.message}`,
    refusal,
  };
}

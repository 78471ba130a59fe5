import type { Problem, Result } from '@rholab/core';
import { NumericalError } from '@rholab/numerics';
import type { Executor } from '../study';

/** A run without which the study cannot go on. */
export async function solvedOrThrown(
  executor: Executor,
  problem: Problem,
): Promise<{ id: string | null; result: Result }> {
  const { id, result, error, refusal } = await executor.run(problem);
  if (result) return { id, result };
  throw refusal ?? new NumericalError(`The problem could not be solved. ${error}`);
}

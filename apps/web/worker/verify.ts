import { digestOf, judgeRerun, toProblem } from '@rholab/core';
import { solve } from '@rholab/registry';
import { resultOf } from './archived';
import type { Recalled, Verification } from './protocol';

/** Solves a run again. The verdict rests on the numbers that the server gave, and not on its word. */
export function verify(
  { problem, archived }: Recalled,
  onProgress: (fraction: number) => void,
): Verification {
  const { method, options, seed } = archived;
  const original = resultOf(archived);
  const result = solve(toProblem({ ...problem, method, options, seed }), { onProgress });
  const { digest, methodVersion, diagnostics } = result;
  const verdict = judgeRerun({ ...original, digest: digestOf(original) }, result);
  return { ...verdict, digest, methodVersion, seconds: diagnostics.seconds };
}

import { digestOf, judgeRerun, toProblem } from '@rholab/core';
import { solve, solveOnGpu } from '@rholab/registry';
import { resultOf } from './archived';
import type { Recalled, Verification } from './protocol';

/** Solves a run again. The verdict rests on the numbers that the server gave, and not on its word. */
export async function verify(
  { problem, archived, onGpu }: Recalled & { onGpu?: boolean },
  onProgress: (fraction: number) => void,
): Promise<Verification> {
  const { method, options, seed } = archived;
  const original = resultOf(archived);
  const asked = toProblem({ ...problem, method, options, seed });
  const result = onGpu
    ? await solveOnGpu(asked, { backend: 'gpu', gpu: navigator.gpu, onProgress })
    : solve(asked, { onProgress });
  const { digest, methodVersion, gpu, diagnostics } = result;
  const verdict = judgeRerun({ ...original, digest: digestOf(original) }, result);
  return { ...verdict, digest, methodVersion, gpu, seconds: diagnostics.seconds };
}

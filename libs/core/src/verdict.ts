import { hypot } from '@rholab/numerics';
import { canonicalJson } from './problem/problem';
import { differenceAt, shapeOf } from './result';
import type { Result } from './result';

export interface Verdict {
  readonly verdict: 'identical' | 'within-tolerance' | 'different';
  /** Null if the two results do not hold the same variables, or one lacks a value. */
  readonly maxDifference: number | null;
}

type Judged = Pick<Result, 'coords' | 'data' | 'digest' | 'diagnostics'>;

/** Whether a rerun agrees with its original: bit for bit, within their stated errors, or not at all. */
export function judgeRerun(original: Judged, rerun: Judged): Verdict {
  if (original.digest === rerun.digest) return { verdict: 'identical', maxDifference: 0 };
  const outline = (result: Judged): string =>
    canonicalJson(
      Object.fromEntries(
        Object.entries(result.data).map(([name, v]) => [name, [v.dims, shapeOf(result, v)]]),
      ),
    );
  if (outline(original) !== outline(rerun)) return { verdict: 'different', maxDifference: null };
  const allowed =
    (original.diagnostics.errorEstimate ?? 0) + (rerun.diagnostics.errorEstimate ?? 0);
  let [largest, within] = [0, true];
  for (const [name, a] of Object.entries(original.data)) {
    const b = rerun.data[name];
    for (let k = 0; k < a.re.length; k++) {
      const difference = differenceAt(a, b, k);
      largest = Math.max(largest, difference);
      within &&= difference <= allowed + 4 * hypot(a.stderr?.[k] ?? 0, b.stderr?.[k] ?? 0);
    }
  }
  return {
    verdict: within ? 'within-tolerance' : 'different',
    maxDifference: largest < Infinity ? largest : null,
  };
}

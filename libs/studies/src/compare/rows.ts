// One method's run, measured against its references.
import type { Result, Warning } from '@rholab/core';
import {
  deviationInSigmas,
  isStochastic,
  maxDeviation,
  noiseOf,
  roundingOf,
} from '../accuracy/distance';
import type { Entrant, LeftOut } from '../accuracy/field';
import type { References, Yardstick } from '../accuracy/reference';
import { brief } from '../labelled';

/** The largest of many deviations rarely passes this many standard errors by chance. */
const SUSPECT_SIGMAS = 5;
/** An error estimate that falls short by this factor draws a warning. */
const SUSPECT_FACTOR = 10;

export interface Row {
  readonly entrant: Entrant;
  readonly id: string | null;
  readonly result: Result;
  readonly yardstick: Yardstick;
  /** From the best solution of its own equation. */
  readonly numerical: number;
  /** Of that solution from the exact one. Null where there is none. */
  readonly theory: number | null;
  /** From the exact solution, or else from the best there is. */
  readonly total: number;
  readonly sigmas: number | null;
}

/** The entrant's row, or why it has none. */
export async function rowOf(
  entrant: Entrant,
  references: References,
  onSolved: () => void,
): Promise<Row | LeftOut> {
  const { id, result, error } = await references.run(entrant.problem);
  onSolved();
  if (!result) return { method: entrant.label, reason: String(error) };
  references.checkAgainstArchived(result);
  const yardstick = await references.yardstickFor(entrant);
  if (yardstick) return measure(entrant, id, result, yardstick);
  return { method: entrant.label, reason: 'No reference fits in the budget.' };
}

function measure(entrant: Entrant, id: string | null, result: Result, yardstick: Yardstick): Row {
  const { own, exact } = yardstick;
  // An ensemble cannot resolve less than one sample adds to it, whatever its spread has been so far.
  const { errorEstimate, samples } = result.diagnostics;
  const oneSample = typeof samples === 'number' ? noiseOf(result) / Math.sqrt(samples) : 0;
  const floor =
    (errorEstimate ?? 0) + (own.uncertainty ?? 0) + 1e3 * roundingOf(result) + oneSample;
  return {
    ...{ entrant, id, result, yardstick },
    numerical: maxDeviation(result, own.result),
    theory: entrant.equation.exact ? 0 : exact && maxDeviation(own.result, exact.result),
    total: maxDeviation(result, (exact ?? own).result),
    sigmas:
      isStochastic(result) || isStochastic(own.result)
        ? deviationInSigmas(result, own.result, floor)
        : null,
  };
}

export function doubtsOf({
  entrant: { label },
  result,
  yardstick: { own },
  numerical,
  sigmas,
}: Row): Warning[] {
  const { errorEstimate } = result.diagnostics;
  const explained =
    (errorEstimate ?? Infinity) + (own.uncertainty ?? Infinity) + 1e3 * roundingOf(result);
  if (sigmas === null ? numerical <= SUSPECT_FACTOR * explained : sigmas <= SUSPECT_SIGMAS)
    return [];
  const by =
    sigmas === null
      ? `${brief(numerical)}, far more than its error estimate`
      : `${brief(sigmas)} standard errors`;
  return [{ code: 'disagreement', message: `${label} differs from its reference by ${by}.` }];
}

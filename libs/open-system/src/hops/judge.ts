// The doubts about a result of the hierarchy of pure states.
import type { Context, Dataset, Moments } from '@rholab/core';
import { hypot, maxAbs } from '@rholab/numerics';
import type { HopsPlan } from './plan';

/** The trace may miss 1 by so many standard errors, and by this much in any case. */
const TRACE = { sigmas: 4, slack: 1e-3, samples: 16 };
/** From so many trajectories on, none should have more than this share of the weight. */
const WEIGHT = { samples: 1000, share: 0.05 };
/** An error is worth a warning above this share of a variable, and above so many standard errors. */
const NOTABLE = { share: 0.01, sigmas: 3, floor: 1e-4 };
/** The noise may miss its covariance by so many times fitTolerance. */
const NOISE_SLACK = 10;

const short = (value: number): number => Number(value.toPrecision(2));

/** The trace where it is farthest from 1, and the largest share of one trajectory in it. */
export function judgeWeights(
  levels: readonly Moments[],
  column: number,
  times: number,
  context: Context,
): Record<string, number | null> {
  const [{ count, mean, least, most }] = levels;
  let worst = { trace: 1, stderr: 0, excess: -Infinity };
  let largestShare = 0;
  for (let at = column; at < column + times; at++) {
    const trace = levels.reduce((total, level) => total + level.mean[at], 0);
    const stderr = levels.reduce((total, level) => hypot(total, level.stderr(at)), 0);
    const excess = Math.abs(trace - 1) / (TRACE.sigmas * (stderr || 0) + TRACE.slack);
    if (excess > worst.excess) worst = { trace, stderr, excess };
    largestShare = Math.max(
      largestShare,
      Math.max(most[at], -least[at]) / Math.abs(count * mean[at]),
    );
  }
  if (worst.excess > 1 && count >= TRACE.samples) {
    context.warn({
      code: 'trace',
      message: `The mean trace reaches ${worst.trace.toPrecision(4)} ± ${short(worst.stderr)}, and should be 1. Deepen the hierarchy, shorten the step, or run more trajectories.`,
    });
  }
  if (count >= WEIGHT.samples && largestShare > WEIGHT.share) {
    context.warn({
      code: 'uneven-weights',
      message: `One of ${count} trajectories has ${short(100 * largestShare)}% of the weight, so the standard errors cannot be trusted. Use hops-nonlinear, whose trajectories weigh the same.`,
    });
  }
  return { trace: worst.trace, traceStderr: count > 1 ? worst.stderr : null, largestShare };
}

export function judgeError(
  data: Dataset['data'],
  errors: Record<string, number>,
  cause: string,
  advice: string,
  context: Context,
): void {
  const found = Object.entries(data).find(([name, { re, im = [], stderr = [] }]) => {
    const size = Math.max(maxAbs(re), maxAbs(im));
    return (
      errors[name] >
      Math.max(NOTABLE.floor, NOTABLE.share * size, NOTABLE.sigmas * (maxAbs(stderr) || 0))
    );
  });
  if (!found) return;
  const [name] = found;
  context.warn({
    code: 'not-converged',
    message: `${cause} may change "${name}" by about ${short(errors[name])}. ${advice}`,
  });
}

export function judgeBaths(
  { environments, options }: HopsPlan,
  noiseErrors: readonly number[],
  context: Context,
): void {
  environments.forEach(({ fit, strength }, k) => {
    if (strength * fit.misfit > options.fitTolerance) {
      context.warn({
        code: 'bath-fit',
        message: `The best fit of a bath, with ${fit.terms.length} exponentials, misses by ${short(strength * fit.misfit)}, which is above fitTolerance. Shorten the times, or try another splitting.`,
      });
    }
    if (strength * noiseErrors[k] > NOISE_SLACK * options.fitTolerance) {
      context.warn({
        code: 'noise-cutoff',
        message: `The noise misses the double integral of a bath's correlation function by ${short(strength * noiseErrors[k])}. Raise noiseCutoff, or shorten the step.`,
      });
    }
  });
}

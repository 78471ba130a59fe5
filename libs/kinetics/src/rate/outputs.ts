// What every method of `reaction-rate` reports, and how it judges a plateau.
import { resolveUnits } from '@rholab/core';
import type { Context, Solution, Variable } from '@rholab/core';
import { maxAbs } from '@rholab/numerics';
import type { Reaction } from './model/reaction';
import { harmonicTstRate } from './model/transition-state';

/** The drift of a plateau, as a share of the rate, that is always allowed and that is never. */
const DRIFT = { allowed: 0.02, most: 0.1 };
/** The share of the reactants that may be gone by the last time. */
const DEPLETION = 0.1;
/** Shares of a result: an error that is called unconverged, a bias that matters, and noise that hides it. */
const ERROR_LIMIT = 0.1;
const BIAS_LIMIT = 0.005;
const NOISE_LIMIT = 1 / 3;

/** Values, and an estimate of the error of each. That of sampling is apart from it. */
export interface Estimate {
  readonly values: Float64Array;
  readonly errors: Float64Array;
  readonly stderr?: Float64Array;
}

/**
 * In the problem's units. `flux`, `runningRate` and `population` are over its times. `rate` is the last
 * `runningRate`, unless it is given.
 */
export type Findings = Partial<
  Record<
    'partition' | 'reactantPartition' | 'flux' | 'runningRate' | 'population' | 'rate',
    Estimate
  >
>;

export const single = (value: number, error: number): Estimate => ({
  values: Float64Array.of(value),
  errors: Float64Array.of(error),
});

const lastOf = ({ values, errors, stderr }: Estimate, divisor = 1): Estimate => {
  const last = (list: Float64Array): Float64Array => list.slice(-1).map((each) => each / divisor);
  return { values: last(values), errors: last(errors), stderr: stderr && last(stderr) };
};

/** The result, with the rate and what follows from it. */
export function rateSolution(
  reaction: Reaction,
  findings: Findings,
  context: Context,
  statistics: Record<string, unknown> = {},
): Solution {
  const { times, units, system, kT } = reaction;
  const data: Record<string, Variable> = {};
  const errorEstimates: Record<string, number> = {};
  const report = (
    name: string,
    estimate: Estimate | undefined,
    dims: string[] = [],
    unit?: string,
  ): void => {
    if (!estimate) return;
    data[name] = { dims, re: estimate.values, stderr: estimate.stderr, unit };
    errorEstimates[name] = maxAbs(estimate.errors);
  };
  const perTime = units.time && `1/${units.time}`;
  const { flux, runningRate } = findings;
  const remarks: Record<string, string> = {};
  report('partition', findings.partition);
  report('reactantPartition', findings.reactantPartition);
  report('flux', flux, ['t'], perTime && `${perTime}^2`);
  report('runningRate', runningRate, ['t'], perTime);
  report('population', findings.population, ['t']);
  if (runningRate) {
    judgePlateau(times, runningRate, context);
    warnOfDepletion(runningRate.values[times.length - 1], times[times.length - 1], context);
  }
  const found = findings.rate ?? (runningRate && lastOf(runningRate));
  if (found) {
    const [rate, error] = [found.values[0], found.errors[0] + (found.stderr?.[0] ?? 0)];
    report('rate', found, [], perTime);
    if (units.time && units.energy && rate > 0) {
      const perSecond =
        (rate * units.hbar) / resolveUnits({ energy: units.energy, time: 's' }).hbar;
      remarks['per second'] =
        `${perSecond.toPrecision(4)} ± ${((perSecond * error) / rate).toPrecision(2)}, a lifetime of ${(1 / rate).toPrecision(4)} ${units.time}`;
    }
    const tst = system.kind === 'particle' ? harmonicTstRate(system, kT) / units.hbar : undefined;
    if (tst !== undefined && tst > 0) {
      report('tstRate', single(tst, 1e-6 * tst), [], perTime);
      report('transmission', lastOf(found, tst));
    } else if (tst !== undefined) {
      context.warn({
        code: 'no-transition-state',
        message:
          'tstRate and transmission are left out: the reactants have no smooth minimum, or the classical rate is too small to hold.',
      });
    }
  }
  return {
    coords: runningRate ? { t: { values: times, unit: units.time } } : {},
    data,
    errorEstimate: Math.max(...Object.values(errorEstimates)),
    statistics: { ...statistics, errorEstimates, remarks },
  };
}

/** Judges the last value. `advice` says how to lower its error. */
export function warnOfError(
  name: string,
  estimate: Estimate,
  advice: string,
  context: Context,
): void {
  const { values, errors } = lastOf(estimate);
  const share = Math.abs(errors[0] / values[0]);
  if (!(share > ERROR_LIMIT)) return;
  context.warn({
    code: 'not-converged',
    message: `The error of ${name} may be ${share < 10 ? `${Math.round(100 * share)}% of` : 'many times'} it. ${advice}`,
  });
}

/** Judges the last value of a sampled result. `count` is the option that counts the samples. */
export function warnOfSampling(
  name: string,
  estimate: Estimate,
  count: string,
  context: Context,
): void {
  const { values, errors, stderr } = lastOf(estimate);
  const [bias, noise] = [errors, stderr ?? [0]].map(([each]) => Math.abs(each / values[0]));
  const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;
  if (Number.isNaN(stderr?.[0]))
    context.warn({ code: 'noisy', message: `One sample has no standard error. Raise ${count}.` });
  else if (noise > NOISE_LIMIT) {
    context.warn({
      code: 'sign-problem',
      message: `The samples cancel so far that ${name} is lost in their noise: its standard error is ${percent(noise)} of it. Raise ${count} a hundredfold, or shorten the times.`,
    });
  } else if (noise > ERROR_LIMIT) {
    context.warn({
      code: 'noisy',
      message: `The standard error of ${name} is ${percent(noise)} of it. Raise ${count}.`,
    });
  }
  if (bias > Math.max(BIAS_LIMIT, 2 * noise)) {
    context.warn({
      code: 'bias',
      message: `The bias of ${name} may be ${percent(bias)}, which its standard error of ${percent(noise)} does not cover. More ${count} will not help; the diagnostic errorBudget names the options that will.`,
    });
  }
}

export function judgePlateau(
  times: Float64Array,
  { values, errors, stderr }: Estimate,
  context: Context,
): void {
  const last = times.length - 1;
  const rate = values[last];
  const first = times.findLastIndex((time) => time <= 0.75 * times[last]);
  const drift = maxAbs(values.subarray(Math.max(0, first)).map((value) => value - rate)) / rate;
  const error = errors[last] + 2 * (stderr?.[last] ?? 0);
  const allowed = Math.min(DRIFT.most, Math.max(DRIFT.allowed, error / rate));
  const isJudged = times[0] < times[last];
  if (!isJudged || !(rate > 0 && drift <= allowed)) {
    const why = !isJudged
      ? 'One time cannot show whether runningRate has a plateau'
      : rate > 0
        ? `runningRate has no plateau: it moves by ${(100 * drift).toPrecision(2)}% over the last quarter of the times`
        : 'runningRate has no plateau above 0';
    context.warn({
      code: 'no-plateau',
      message: `${why}, so "rate" may be no rate constant. Look at the curve, and give more or later times.`,
    });
  }
}

export function warnOfDepletion(rate: number, time: number, context: Context): void {
  if (rate * time > DEPLETION) {
    context.warn({
      code: 'fast-reaction',
      message: `rate × time is ${(rate * time).toPrecision(2)}, so the reaction is not slow against the decay of the flux, and a rate constant describes it poorly.`,
    });
  }
}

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

/** Values, and an estimate of the error of each. */
export interface Estimate {
  readonly values: Float64Array;
  readonly errors: Float64Array;
}

/** In the problem's units. `flux` and `runningRate` are over its times. */
export type Findings = Partial<
  Record<'partition' | 'reactantPartition' | 'flux' | 'runningRate', Estimate>
>;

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
    data[name] = { dims, re: estimate.values, unit };
    errorEstimates[name] = maxAbs(estimate.errors);
  };
  const single = (value: number, error: number): Estimate => ({
    values: Float64Array.of(value),
    errors: Float64Array.of(error),
  });
  const perTime = units.time && `1/${units.time}`;
  const { flux, runningRate } = findings;
  const remarks: Record<string, string> = {};
  report('partition', findings.partition);
  report('reactantPartition', findings.reactantPartition);
  report('flux', flux, ['t'], perTime && `${perTime}^2`);
  report('runningRate', runningRate, ['t'], perTime);
  if (runningRate) {
    const [rate, error] = [runningRate.values, runningRate.errors].map(
      (list) => list[times.length - 1],
    );
    report('rate', single(rate, error), [], perTime);
    judgePlateau(times, runningRate, context);
    if (units.time && units.energy && rate > 0) {
      const perSecond =
        (rate * units.hbar) / resolveUnits({ energy: units.energy, time: 's' }).hbar;
      remarks['per second'] =
        `${perSecond.toPrecision(4)} ± ${((perSecond * error) / rate).toPrecision(2)}, a lifetime of ${(1 / rate).toPrecision(4)} ${units.time}`;
    }
    const tst = system.kind === 'particle' ? harmonicTstRate(system, kT) / units.hbar : undefined;
    if (tst !== undefined && tst > 0) {
      report('tstRate', single(tst, 1e-6 * tst), [], perTime);
      report('transmission', single(rate / tst, error / tst));
    } else if (tst !== undefined) {
      context.warn({
        code: 'no-transition-state',
        message:
          'tstRate and transmission are left out: the reactants have no smooth minimum, or the classical rate is too small to hold.',
      });
    }
  }
  return {
    coords: times.length > 0 ? { t: { values: times, unit: units.time } } : {},
    data,
    errorEstimate: Math.max(...Object.values(errorEstimates)),
    statistics: { ...statistics, errorEstimates, remarks },
  };
}

function judgePlateau(times: Float64Array, { values, errors }: Estimate, context: Context): void {
  const last = times.length - 1;
  const rate = values[last];
  const first = times.findLastIndex((time) => time <= 0.75 * times[last]);
  const drift = maxAbs(values.subarray(Math.max(0, first)).map((value) => value - rate)) / rate;
  const allowed = Math.min(DRIFT.most, Math.max(DRIFT.allowed, errors[last] / rate));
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
  if (rate * times[last] > DEPLETION) {
    context.warn({
      code: 'fast-reaction',
      message: `rate × time is ${(rate * times[last]).toPrecision(2)}, so the reaction is not slow against the decay of the flux, and a rate constant describes it poorly.`,
    });
  }
}

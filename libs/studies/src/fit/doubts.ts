// The reasons for which a fit's values or standard errors should not be taken as they stand.
import type { Warning } from '@rholab/core';
import { euclideanNorm, pow } from '@rholab/numerics';
import { brief } from '../labelled';
import type { Estimates } from './estimates';
import type { Optimum, Task } from './search';

/** A statistic this many standard deviations out is no accident. */
const UNLIKELY = 3.5;
const TIGHT_CORRELATION = 0.999;

export function doubtsOf(task: Task, optimum: Optimum, estimates: Estimates): Warning[] {
  const { names, stderr, correlation, chiSquared, freedom, isAbsolute } = estimates;
  const warnings: Warning[] = [];
  const warn = (code: string, message: string): void => void warnings.push({ code, message });
  const listed = (test: (k: number) => boolean): string =>
    names.filter((_, k) => test(k)).join(', ');

  const held = listed((k) => optimum.atBound[k]);
  if (held) warn('at-bound', `${held} ended on a bound, where a standard error is only a guide.`);
  const lost = listed((k) => Number.isNaN(optimum.covariance[k][k]));
  if (lost)
    warn(
      'undetermined',
      `The data do not determine ${lost}: each acts only together with others, or not at all.`,
    );
  const tied = listed((k) =>
    correlation[k].some((c, j) => j !== k && Math.abs(c) > TIGHT_CORRELATION),
  );
  if (tied)
    warn('correlated', `The data hardly tell ${tied} apart. Fix one of them, or measure more.`);
  const loose = listed((k) => !!task.unknowns[k]?.log && stderr[k] > 0.5 * optimum.values[k]);
  if (loose)
    warn('loose', `The error of ${loose} is so large that its interval is far from symmetric.`);

  // The cube root of χ² is nearly normal (Wilson and Hilferty, PNAS 17, 684, 1931).
  const variance = 2 / (9 * freedom);
  const excess = (pow(chiSquared / freedom, 1 / 3) - 1 + variance) / Math.sqrt(variance);
  if (isAbsolute && Math.abs(excess) > UNLIKELY) {
    const cause =
      excess > 0
        ? 'the model is wrong, the minimum is a local one, or the errors are too small'
        : 'the errors are too large';
    warn(
      'chi-squared',
      `χ² is ${brief(chiSquared / freedom)} for each degree of freedom: ${cause}. --weights relative takes the errors' size from the residuals.`,
    );
  }

  const scatter = Math.sqrt(isAbsolute ? Math.max(chiSquared, task.misfit.points) : chiSquared);
  if (optimum.modelNoise > 0.3 * scatter) {
    warn(
      'model-error',
      "The model's numerical error is not small beside the scatter of the data, and the standard errors leave it out. Tighten the method's options, or refine its grid.",
    );
  }
  const isAboveNoise =
    Math.sqrt(chiSquared) > Math.max(optimum.modelNoise, 1e-7 * task.misfit.signal);
  task.misfit.split(optimum.residuals).forEach((parts, k) => {
    const { variable, at } = task.channels[k];
    if (isAboveNoise && parts.some((residuals) => isPatterned(residuals, at)))
      warn(
        'patterned-residuals',
        `The residuals of ${variable} are not random, so the standard errors are too small. The minimum may be a local one: try another start.`,
      );
  });
  return warnings;
}

/** Whether neighbouring residuals are more alike than chance allows. */
function isPatterned(residuals: Float64Array, at: readonly Float64Array[]): boolean {
  const order = [...residuals.keys()].sort((a, b) =>
    at.reduce((sign, x) => sign || x[a] - x[b], 0),
  );
  const length = euclideanNorm(residuals);
  const unit = order.map((k) => residuals[k] / length);
  const lagged = unit.reduce((sum, value, k) => (k > 0 ? sum + value * unit[k - 1] : 0), 0);
  return lagged > Math.min(0.9, UNLIKELY / Math.sqrt(unit.length));
}

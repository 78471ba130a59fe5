// Standard errors and correlations, from the covariance at the optimum.
import { euclideanNorm } from '@rholab/numerics';
import { namesOf } from '../paths';
import type { Optimum, Task } from './search';

export interface Estimates {
  /** These three follow the optimum's values. */
  readonly names: readonly string[];
  readonly stderr: readonly number[];
  readonly correlation: readonly Float64Array[];
  readonly chiSquared: number;
  readonly freedom: number;
  /** Whether the data's errors are taken as they stand, and not scaled to the residuals. */
  readonly isAbsolute: boolean;
}

/** `taken` are the names that the summary has already. */
export function estimatesOf(
  { unknowns, shift, misfit }: Task,
  { residuals, covariance, values }: Optimum,
  isAbsolute: boolean,
  taken: readonly string[],
): Estimates {
  const others = [
    ...(shift ? [`${shift.dim}_shift`] : []),
    ...misfit.terms.map(({ name }) => name),
  ];
  const paths = unknowns.map(({ path, name }) => name ?? path);
  const length = euclideanNorm(residuals);
  const freedom = misfit.points - values.length;
  const widths = covariance.map((row, k) => Math.sqrt(row[k]));
  return {
    names: [...namesOf(paths, [...taken, ...others]), ...others],
    stderr: widths.map((width) => (isAbsolute ? width : (width * length) / Math.sqrt(freedom))),
    correlation: covariance.map((row, i) => row.map((value, j) => value / widths[i] / widths[j])),
    chiSquared: length * length,
    freedom,
    isAbsolute,
  };
}

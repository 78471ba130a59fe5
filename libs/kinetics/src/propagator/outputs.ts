// The variables of a `path-propagator` result.
import type { Dataset } from '@rholab/core';
import { cAbs, cSub } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { isKernel } from './model/motion';
import type { Propagation } from './model/propagation';

/** What a grid method finds at one time. */
export interface Snapshot extends Complex {
  readonly density: Float64Array;
}

export const rounded = (value: number, digits = 2): number => Number(value.toPrecision(digits));
export const distance = (a: Complex, b: Complex): number => cAbs(cSub(a, b));

export function datasetOf(
  { motion, times, positions, units, length }: Propagation,
  values: readonly (Complex & Partial<Snapshot>)[],
  stderr?: Float64Array,
): Dataset {
  const t = { values: times, unit: units.time };
  const unit = length && `1/${length}`;
  const [re, im] = (['re', 'im'] as const).map((part) => Float64Array.from(values, (v) => v[part]));
  const amplitude = { dims: ['t'], re, im, stderr };
  if (isKernel(motion)) return { coords: { t }, data: { kernel: { ...amplitude, unit } } };
  // The squared modulus of a mean is too large by its variance. The noise may lie along the mean.
  const survival = {
    dims: ['t'],
    re: re.map((x, k) => x * x + im[k] * im[k] - (stderr ? stderr[k] * stderr[k] : 0)),
    stderr: stderr?.map((s, k) => s * Math.sqrt(4 * (re[k] * re[k] + im[k] * im[k]) + 2 * s * s)),
  };
  if (positions.length === 0) return { coords: { t }, data: { amplitude, survival } };
  const density = new Float64Array(times.length * positions.length);
  values.forEach((value, k) => density.set(value.density!, k * positions.length));
  return {
    coords: { t, x: { values: positions, unit: length } },
    data: { amplitude, survival, density: { dims: ['t', 'x'], re: density, unit } },
  };
}

/** The largest change of an amplitude, a survival probability or a density. */
export function changeOf(first: readonly Snapshot[], second: readonly Snapshot[]): number {
  return first.reduce((largest, a, k) => {
    const b = second[k];
    return a.density.reduce(
      (most, value, j) => Math.max(most, Math.abs(value - b.density[j])),
      Math.max(largest, distance(a, b) * Math.max(1, cAbs(a) + cAbs(b))),
    );
  }, 0);
}

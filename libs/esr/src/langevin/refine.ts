import type { Dataset, Solution } from '@rholab/core';
import { NumericalError } from '@rholab/numerics';
import { largestOf } from './schemes';

const SETTLED = 1e-9;
const MOST_FACTOR = 32;

/** Doubles the resolution of a reference until its result stands still. */
export function refined(
  rowAt: (factor: number) => Float64Array,
  dataset: (row: Float64Array) => Dataset,
): Solution {
  for (let factor = 2, before = rowAt(1); factor <= MOST_FACTOR; factor *= 2) {
    const row = rowAt(factor);
    const errorEstimate = largestOf(dataset(row.map((value, k) => value - before[k])));
    if (errorEstimate <= SETTLED) return { ...dataset(row), errorEstimate };
    before = row;
  }
  throw new NumericalError('The reference solution does not settle. Shorten the times.');
}

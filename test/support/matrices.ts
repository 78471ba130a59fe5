import { fillScattered, Matrix } from '@rholab/numerics';
import fc from 'fast-check';
import { expect } from 'vitest';

export const seeds = fc.nat();

/** A seeded property test. */
export function forAll(arbitraries, check, numRuns = 40) {
  fc.assert(fc.property(...arbitraries, check), { seed: 1, numRuns });
}

/** A patternless matrix: real for an even seed, and complex for an odd one. */
export function scattered(rows, columns, seed) {
  const matrix = new Matrix(rows, columns);
  fillScattered(matrix.re, seed);
  if (seed % 2 === 1) fillScattered(matrix.imaginary(), seed + 1);
  return matrix;
}

export function expectSame(found, wanted, tolerance) {
  expect([found.rows, found.columns]).toEqual([wanted.rows, wanted.columns]);
  expect(found.clone().add(wanted, -1).normInfinity()).toBeLessThanOrEqual(tolerance);
}

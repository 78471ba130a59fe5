// A number that is no f32 lies between two. A run takes the nearer, and its twin takes the other. The
// two then differ by at least twice what the rounding of that number has cost the run.
import type { Context } from '@rholab/core';

/** The distance between 1 and the next f32. */
export const F32_EPSILON = 1.1920928955078125e-7;
/** The tightest tolerance that f32 is trusted with. */
export const F32_TOLERANCE = 1e-6;

const float = new Float32Array(1);
const bits = new Int32Array(float.buffer);

/** What to add to the bits of the nearest f32 to get the other neighbour: −1, 1, or 0 if it is exact. */
export function roundingOf(value: number): number {
  return Math.sign(Math.abs(value) - Math.abs(Math.fround(value)));
}

export function otherNeighbour(value: number): number {
  float[0] = value;
  bits[0] += roundingOf(value);
  return float[0];
}

/** The error of a state of this norm. A distance is a measurement and no bound, and twins share some rounding. */
export const errorFrom = (distance: number, norm: number): number =>
  2 * distance + 4 * F32_EPSILON * norm;

export function warnOfPrecision(context: Context, tolerance: number, least = F32_TOLERANCE): void {
  if (tolerance >= least) return;
  context.warn({
    code: 'single-precision',
    message: `A GPU computes in f32, which cannot meet the tolerance ${tolerance}. The error estimate says what it reached.`,
  });
}

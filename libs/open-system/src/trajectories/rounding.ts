// A GPU draws a trajectory from the same random numbers as the CPU. So its first few can be drawn again
// in f64, and what they differ by is the cost of f32.
import type { Context } from '@rholab/core';
import { errorFrom } from '@rholab/gpu';
import { Random } from '@rholab/numerics';
import type { Columns } from './columns';
import type { Follow } from './sampling/trajectory';

const SAMPLE = 8;
/** Trajectories that part by more have lost each other. */
const PARTED = 0.01;

/**
 * The error of ρ in the trace norm. It takes the median, since one trajectory may by chance jump on
 * the other side of an output time. `outputs` counts the columns that depend on the state.
 */
export function roundingError(
  rows: readonly Float32Array[],
  follow: Follow,
  columns: Columns,
  outputs: number,
  context: Context,
): number {
  const gains = new Float64Array(outputs).fill(1);
  for (const { column, length, complex, gain } of columns.fields)
    gains.fill(gain || 1, column, column + (complex ? 2 : 1) * length);
  const deviations = rows.slice(0, SAMPLE).map((row, index) => {
    const exact = new Float64Array(row.length);
    follow(new Random(context.seed, index), exact, index);
    return gains.reduce((most, gain, k) => Math.max(most, Math.abs(row[k] - exact[k]) / gain), 0);
  });
  const median = deviations.sort((a, b) => a - b)[deviations.length >> 1];
  if (median > PARTED) {
    context.warn({
      code: 'single-precision',
      message: `Trajectories in f32 part from the same ones in f64 by ${median.toPrecision(2)}, so the GPU's result could not be confirmed. Check it on the CPU.`,
    });
  }
  return errorFrom(median, 1);
}

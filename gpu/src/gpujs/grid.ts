// A function on a grid, W = X·C·Pᵀ, from its weights C in a basis of products. The Wigner function is one.
import { maxAbs } from '@rholab/numerics';
import type { Matrix } from '@rholab/numerics';
import { GpuError } from '../device';
import { MOST_ENTRIES, productKernel } from './product';
import { withGpuJs } from './runtime';
import type { Computed } from './runtime';

const SAMPLE_ROWS = 5;

/**
 * The grid of each matrix of weights, one after the other. All matrices are real, and `across` is Pᵀ.
 * The deviation is absolute.
 */
export function expandOnGrid(
  weights: readonly Matrix[],
  along: Matrix,
  across: Matrix,
): Promise<Computed<Float64Array>> {
  const [size, { rows }, { columns }] = [across.rows, along, across];
  const strip = Math.min(rows, Math.floor(MOST_ENTRIES / Math.max(size, columns)));
  if (size * Math.max(size, columns) > MOST_ENTRIES)
    throw new GpuError('The grid, or the number of levels, is too large for its gpu.js kernel.');
  return withGpuJs(async (runtime) => {
    const first = productKernel(runtime, { count: 1, rows: size, inner: size, columns });
    const second = productKernel(runtime, { count: 1, rows: strip, inner: size, columns });
    const right = Float32Array.from(across.re);
    const value = new Float64Array(weights.length * rows * columns);
    let deviation = 0;
    for (const [index, own] of weights.entries()) {
      const grid = value.subarray(index * rows * columns, (index + 1) * rows * columns);
      const half = await first(Float32Array.from(own.re), right);
      for (let top = 0; top < rows; top += strip) {
        const left = new Float32Array(strip * size);
        left.set(along.re.subarray(top * size, (top + strip) * size));
        const part = await runtime.read(await second(left, half));
        grid.set(part.subarray(0, (rows - top) * columns), top * columns);
      }
      for (let k = 0; k < SAMPLE_ROWS; k++) {
        const row = Math.floor(((k + 0.5) * rows) / SAMPLE_ROWS);
        const exact = rowTimes(rowTimes(along.re.subarray(row * size), own), across);
        const miss = maxAbs(exact.map((each, column) => each - grid[row * columns + column]));
        deviation = Math.max(deviation, grid.every(Number.isFinite) ? miss : Infinity);
      }
    }
    return { value, deviation };
  });
}

function rowTimes(row: Float64Array, { rows, columns, re }: Matrix): Float64Array {
  const out = new Float64Array(columns);
  for (let k = 0; k < rows; k++)
    for (let j = 0; j < columns; j++) out[j] += row[k] * re[k * columns + j];
  return out;
}

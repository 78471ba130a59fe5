// Cubic grids, and interpolation on a grid by six Lagrange points on each axis.
import type { Coord } from '@rholab/core';
import type { Point } from './tensor';

/** `count` nodes on each axis, row-major from a corner. */
export interface Lattice {
  readonly corner: readonly number[];
  readonly spacing: number;
  readonly count: number;
}

/** The spacing is rounded, so that nodes lie on the faces. */
export function latticeIn(centre: readonly number[], size: number, spacing: number): Lattice {
  const steps = Math.max(1, Math.round(size / spacing));
  return { corner: centre.map((x) => x - size / 2), spacing: size / steps, count: steps + 1 };
}

export const cubed = (x: number): number => x * x * x;

/** x, y and z of each node. */
export function nodesOf({ corner, spacing, count }: Lattice): Float64Array {
  const strides = [count * count, count, 1];
  return new Float64Array(3 * cubed(count)).map(
    (_, k) => corner[k % 3] + spacing * (Math.floor(k / 3 / strides[k % 3]) % count),
  );
}

export const axesOf = (lattice: Lattice, names: readonly string[]): Record<string, Coord> =>
  Object.fromEntries(
    names.map((name, a) => {
      const values = new Float64Array(lattice.count);
      return [
        name,
        { values: values.map((_, k) => lattice.corner[a] + k * lattice.spacing), unit: 'Å' },
      ];
    }),
  );

export const LAGRANGE_POINTS = 6;

/** Writes the weights of the six nodes around a fractional index, and returns the first of them. */
export function lagrangeWeights(index: number, weights: Float64Array, at = 0): number {
  const base = Math.floor(index);
  const t = index - base;
  const [low, middle, high] = [(t + 2) * (t + 1), t * (t - 1), (t - 2) * (t - 3)];
  weights[at] = (-(t + 1) * middle * high) / 120;
  weights[at + 1] = ((t + 2) * middle * high) / 24;
  weights[at + 2] = (-low * (t - 1) * high) / 12;
  weights[at + 3] = (low * t * high) / 12;
  weights[at + 4] = (-low * middle * (t - 3)) / 24;
  weights[at + 5] = (low * middle * (t - 2)) / 120;
  return base - 2;
}

export type Scalar3 = (x: number, y: number, z: number) => number;

/** A function of fractional indices. Beyond the grid, the values repeat or are 0. */
export function interpolant(values: Float64Array, shape: Point, isPeriodic: boolean): Scalar3 {
  const weights = new Float64Array(3 * LAGRANGE_POINTS);
  const offsets = new Int32Array(3 * LAGRANGE_POINTS);
  const prepare = (axis: number, index: number, stride: number): void => {
    const [n, at] = [shape[axis], axis * LAGRANGE_POINTS];
    const first = lagrangeWeights(index, weights, at);
    for (let k = 0, node = first; k < LAGRANGE_POINTS; k++, node++) {
      const isInside = node >= 0 && node < n;
      if (!isInside && !isPeriodic) weights[at + k] = 0;
      offsets[at + k] = stride * (isInside ? node : ((node % n) + n) % n);
    }
  };
  return (x, y, z) => {
    prepare(0, x, shape[1] * shape[2]);
    prepare(1, y, shape[2]);
    prepare(2, z, 1);
    let sum = 0;
    for (let i = 0; i < 6; i++) {
      for (let j = 6; j < 12 && weights[i] !== 0; j++) {
        const row = offsets[i] + offsets[j];
        let line = 0;
        for (let k = 12; k < 18; k++) line += weights[k] * values[row + offsets[k]];
        sum += weights[i] * weights[j] * line;
      }
    }
    return sum;
  };
}

export function interpolateAt(
  values: Float64Array,
  { corner, spacing, count }: Lattice,
  points: Float64Array,
  isPeriodic: boolean,
): Float64Array {
  const at = interpolant(values, [count, count, count], isPeriodic);
  const index = (k: number, a: number): number => (points[3 * k + a] - corner[a]) / spacing;
  return new Float64Array(points.length / 3).map((_, k) =>
    at(index(k, 0), index(k, 1), index(k, 2)),
  );
}

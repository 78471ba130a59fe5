// Derivatives and interpolation on cell centres. A reflecting wall mirrors the cells, which folds a
// periodic axis of twice the length; a flux changes its sign in the mirror.
import { parity, sin, SparseMatrix, tan } from '@rholab/numerics';

export type Stencil = 3 | 5 | 7 | 'fourier';

export interface Axis {
  readonly length: number;
  readonly count: number;
  readonly reflecting: boolean;
}

/** The weights at distances 0, 1, … of the first and the second derivative. */
export const CENTRAL = {
  3: [
    [0, 1 / 2],
    [-2, 1],
  ],
  5: [
    [0, 2 / 3, -1 / 12],
    [-5 / 2, 4 / 3, -1 / 12],
  ],
  7: [
    [0, 3 / 4, -3 / 20, 1 / 60],
    [-49 / 18, 3 / 2, -3 / 20, 1 / 90],
  ],
};

/** Trefethen, Spectral Methods in MATLAB (2000), Ch. 3. The two ends of an even period share a weight. */
function fourierWeights(period: number, order: 1 | 2): number[] {
  const unit = Math.PI / period;
  const isEven = period % 2 === 0;
  return Array.from({ length: 1 + (period >> 1) }, (_, j) => {
    if (j === 0)
      return order === 1 ? 0 : -(unit * unit * (period * period + (isEven ? 2 : -1))) / 3;
    const [sine, tangent] = [sin(j * unit), tan(j * unit)];
    if (order === 1) return 2 * j === period ? 0 : (-parity(j) * unit) / (isEven ? tangent : sine);
    return (
      (-parity(j) * (2 * j === period ? 1 : 2) * unit * unit) / (sine * (isEven ? sine : tangent))
    );
  });
}

/** The cell that an index stands for, and whether that is seen in a mirror. */
function fold({ count, reflecting }: Axis, index: number): [cell: number, mirrored: boolean] {
  const period = reflecting ? 2 * count : count;
  const place = ((index % period) + period) % period;
  return place < count ? [place, false] : [period - 1 - place, true];
}

export function derivative(
  axis: Axis,
  stencil: Stencil,
  order: 1 | 2,
  ofFlux = false,
): SparseMatrix {
  const { count, length, reflecting } = axis;
  const weights =
    stencil === 'fourier'
      ? fourierWeights(reflecting ? 2 * count : count, order)
      : CENTRAL[stencil][order - 1];
  const scale = order === 1 ? count / length : (count * count) / (length * length);
  return SparseMatrix.build(count, count, (row, add) => {
    for (let j = 1 - weights.length; j < weights.length; j++) {
      const [cell, mirrored] = fold(axis, row + j);
      const sign = (order === 1 && j < 0) !== (mirrored && ofFlux) ? -1 : 1;
      add(cell, sign * scale * weights[Math.abs(j)], 0);
    }
  });
}

/** The row-major points and weights that interpolate to a position, with six Lagrange points an axis. */
export function interpolation(
  axes: readonly Axis[],
  position: readonly number[],
): (readonly [number, number])[] {
  const offsets = [-2, -1, 0, 1, 2, 3];
  return axes.reduce<(readonly [number, number])[]>(
    (points, axis, a) => {
      const place = (position[a] / axis.length + 0.5) * axis.count - 0.5;
      const base = Math.floor(place);
      return points.flatMap(([index, weight]) =>
        offsets.map(
          (j) =>
            [
              index * axis.count + fold(axis, base + j)[0],
              offsets.reduce((w, k) => (k === j ? w : (w * (place - base - k)) / (j - k)), weight),
            ] as const,
        ),
      );
    },
    [[0, 1]],
  );
}

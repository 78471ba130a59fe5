// What every solver of G(z) = vᵀ·(A + z)⁻¹·v takes and gives. Points and values are interleaved.
import type { Complex, ResolventValues, ShiftWindow, SplitMatrix } from '@rholab/numerics';
import type { Tally } from './solver';

export interface Resolvent {
  readonly matrix: SplitMatrix;
  /** A real unit vector. */
  readonly start: Float64Array;
  /** Makes the matrix A + z + (z − origin)·factor·Z, as a sweep of the field does. */
  readonly sweep?: {
    readonly matrix: SplitMatrix;
    readonly origin: Complex;
    readonly factor: Complex;
  };
}

export interface Pole {
  readonly position: Complex;
  readonly weight: Complex;
}

/** What only a single matrix has. */
export interface Details {
  /** G = Σ weight/(position + z), heaviest first. */
  readonly poles?: readonly Pole[];
  readonly shifts?: readonly number[];
  readonly residuals?: readonly number[];
  readonly brokeDown?: boolean;
}

export interface Resolved extends ResolventValues {
  readonly tally: Tally;
  readonly details?: Details;
}

/** The line that holds points of one real part. */
export function windowOf(points: Float64Array): ShiftWindow {
  let [from, to] = [Infinity, -Infinity];
  for (let k = 1; k < points.length; k += 2)
    [from, to] = [Math.min(from, points[k]), Math.max(to, points[k])];
  return { damping: points[0], from, to };
}

export const emptyValues = ({ length }: Float64Array): ResolventValues => ({
  value: new Float64Array(length),
  slope: new Float64Array(length),
});

// The corner of an L-curve, where ln(misfit) against ln(penalty) bends most (Hansen and O'Leary,
// SIAM J. Sci. Comput. 14, 1487, 1993).
import { solveSmall } from '../dense/small';

/** The curvature is sampled this many times between two points. */
const SAMPLES = 20;
/** Where the curve moves at less than this share of its top speed, its bending is noise. */
const STANDSTILL = 0.05;

/** The first two derivatives of the natural quintic spline through values at 0, 1, 2, … */
function splineDerivatives(values: readonly number[]): (t: number) => [number, number] {
  // The spline is Σ aₖ|t − k|⁵ plus a parabola, with the aₖ orthogonal to every parabola.
  const n = values.length;
  const matrix = new Float64Array((n + 3) * (n + 3));
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < n; k++) {
      const d = Math.abs(i - k);
      matrix[i * (n + 3) + k] = d * d * d * d * d;
    }
    [1, i, i * i].forEach((power, p) => {
      matrix[i * (n + 3) + n + p] = matrix[(n + p) * (n + 3) + i] = power;
    });
  }
  const a = Float64Array.of(...values, 0, 0, 0);
  solveSmall(matrix, a);
  return (t) => {
    let [slope, bend] = [a[n + 1] + 2 * a[n + 2] * t, 2 * a[n + 2]];
    for (let k = 0; k < n; k++) {
      const cube = Math.abs(t - k) * (t - k) * (t - k);
      slope += 5 * a[k] * cube * (t - k);
      bend += 20 * a[k] * cube;
    }
    return [slope, bend];
  };
}

/**
 * Takes the logarithms at three or more weights that rise by one factor. `at` is a fractional index
 * among them. A curve without a corner has no positive curvature, or has it at an end.
 */
export function lCurveCorner(
  logMisfit: readonly number[],
  logPenalty: readonly number[],
): { at: number; curvature: number } {
  const [across, up] = [logMisfit, logPenalty].map(splineDerivatives);
  const samples = Array.from({ length: SAMPLES * (logMisfit.length - 1) + 1 }, (_, k) => {
    const [[x1, x2], [y1, y2]] = [across(k / SAMPLES), up(k / SAMPLES)];
    const speed = Math.sqrt(x1 * x1 + y1 * y1);
    return {
      at: k / SAMPLES,
      speed,
      curvature: (x1 * y2 - y1 * x2) / (speed * speed * speed) || 0,
    };
  });
  const fastest = Math.max(...samples.map(({ speed }) => speed));
  return samples
    .filter(({ speed }) => !(speed < STANDSTILL * fastest))
    .reduce((best, next) => (next.curvature > best.curvature ? next : best));
}

import { hashNumbers } from '../hash';

export type Interpolation = 'spline' | 'linear' | 'hold';

/** A function through samples that is a cubic between neighbouring knots, and zero outside them. */
export class PiecewiseCubic {
  /** Equal for equal functions. */
  readonly key: string;
  /** On piece k the value is Σₙ coefficients[4k + n] · (x − knots[k])ⁿ. */
  private readonly coefficients: Float64Array;

  /** Needs at least two knots, in strictly rising order. A spline has not-a-knot ends. */
  constructor(
    readonly knots: Float64Array,
    values: Float64Array,
    interpolation: Interpolation,
  ) {
    const widths = knots.subarray(1).map((knot, k) => knot - knots[k]);
    const chords = widths.map((width, k) => (values[k + 1] - values[k]) / width);
    const slopes = interpolation === 'spline' ? splineSlopes(widths, chords) : null;
    this.coefficients = new Float64Array(4 * widths.length);
    widths.forEach((width, k) => {
      const piece = [values[k], interpolation === 'hold' ? 0 : chords[k], 0, 0];
      if (slopes) {
        const bend = (slopes[k] + slopes[k + 1] - 2 * chords[k]) / width;
        piece.splice(1, 3, slopes[k], (chords[k] - slopes[k]) / width - bend, bend / width);
      }
      this.coefficients.set(piece, 4 * k);
    });
    this.key = hashNumbers([...knots, ...this.coefficients]);
  }

  /** The piece that holds x: −1 before the first knot, and the number of pieces after the last. */
  pieceOf(x: number): number {
    const { knots } = this;
    let [low, high] = [0, knots.length - 1];
    if (x < knots[low]) return -1;
    if (x > knots[high]) return high;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (x < knots[middle]) high = middle;
      else low = middle;
    }
    return low;
  }

  value(x: number): number {
    const piece = this.pieceOf(x);
    return this.isOutside(piece) ? 0 : this.onPiece(piece, x - this.knots[piece]);
  }

  /** Writes the value and its first two derivatives to `out`. x must lie within the knots. */
  derivatives(x: number, out: Float64Array): void {
    const piece = this.pieceOf(x);
    const c = this.coefficients;
    const y = x - this.knots[piece];
    const at = 4 * piece;
    out[0] = this.onPiece(piece, y);
    out[1] = c[at + 1] + y * (2 * c[at + 2] + 3 * y * c[at + 3]);
    out[2] = 2 * c[at + 2] + 6 * y * c[at + 3];
  }

  /** Bounds on the values between `low` and `high`. */
  range(low: number, high: number): [number, number] {
    const { knots, coefficients } = this;
    let [least, most] = [Infinity, -Infinity];
    for (let piece = this.pieceOf(low), last = this.pieceOf(high); piece <= last; piece++) {
      let [left, right, sag] = [0, 0, 0];
      if (!this.isOutside(piece)) {
        const from = Math.max(low, knots[piece]) - knots[piece];
        const to = Math.min(high, knots[piece + 1]) - knots[piece];
        const curvature =
          2 * Math.abs(coefficients[4 * piece + 2]) +
          6 * to * Math.abs(coefficients[4 * piece + 3]);
        [left, right] = [this.onPiece(piece, from), this.onPiece(piece, to)];
        sag = (curvature * (to - from) * (to - from)) / 8;
      }
      least = Math.min(least, left - sag, right - sag);
      most = Math.max(most, left + sag, right + sag);
    }
    return [least, most];
  }

  private isOutside(piece: number): boolean {
    return piece < 0 || piece === this.knots.length - 1;
  }

  private onPiece(piece: number, x: number): number {
    const c = this.coefficients;
    const at = 4 * piece;
    return c[at] + x * (c[at + 1] + x * (c[at + 2] + x * c[at + 3]));
  }
}

/** The slope at each knot, from the tridiagonal system that makes the curvature continuous. */
function splineSlopes(h: Float64Array, chords: Float64Array): Float64Array {
  const last = h.length;
  if (last === 1) return Float64Array.of(chords[0], chords[0]);
  if (last === 2) {
    const bend = (chords[1] - chords[0]) / (h[0] + h[1]);
    return Float64Array.of(
      chords[0] - bend * h[0],
      chords[0] + bend * h[0],
      chords[1] + bend * h[1],
    );
  }
  const endValue = (near: number, far: number): number =>
    ((3 * h[near] + 2 * h[far]) * h[far] * chords[near] + h[near] * h[near] * chords[far]) /
    (h[near] + h[far]);
  const row = (k: number): number[] => {
    if (k === 0) return [0, h[1], h[0] + h[1], endValue(0, 1)];
    if (k === last) return [h[k - 1] + h[k - 2], h[k - 2], 0, endValue(k - 1, k - 2)];
    return [
      h[k],
      2 * (h[k - 1] + h[k]),
      h[k - 1],
      3 * (h[k] * chords[k - 1] + h[k - 1] * chords[k]),
    ];
  };
  const slopes = new Float64Array(last + 1);
  const ratios = new Float64Array(last + 1);
  for (let k = 0; k <= last; k++) {
    const [below, middle, above, value] = row(k);
    const pivot = k === 0 ? middle : middle - below * ratios[k - 1];
    ratios[k] = above / pivot;
    slopes[k] = (k === 0 ? value : value - below * slopes[k - 1]) / pivot;
  }
  for (let k = last - 1; k >= 0; k--) slopes[k] -= ratios[k] * slopes[k + 1];
  return slopes;
}

// The full propagators G(a, b) on the nodes of the contour. With N steps, the nodes 0 … N are −t … 0⁻,
// and N + 1 … 2N + 1 are 0⁺ … t. One that passes 0 holds O, and so has a layer for each probe.
import { addScaled, copy, product, setIdentity } from './blocks';
import { atStops } from './expansion';
import type { Expansion } from './expansion';
import type { Sequence } from './sequences';

export class Contour {
  readonly d: number;
  /** The numbers in a block, and in one for each probe. */
  readonly size: number;
  readonly width: number;
  /** The node 0⁻. */
  readonly origin: number;
  readonly last: number;
  readonly values: Float64Array;
  /** The results of `chain` and `interpolate`. */
  readonly diagram: Float64Array;
  readonly between: Float64Array;
  private readonly partial: Float64Array;

  constructor(readonly expansion: Expansion) {
    const d = (this.d = expansion.energies.length);
    const width = (this.width = expansion.probes.length);
    this.size = 2 * d * d;
    this.origin = expansion.steps;
    this.last = 2 * expansion.steps + 1;
    this.values = new Float64Array(this.at(this.last, this.last) + width);
    [this.diagram, this.between, this.partial] = [0, 1, 2].map(() => new Float64Array(width));
    for (let a = 0; a <= this.last; a++) setIdentity(d, this.values, this.at(a, a));
  }

  /** The place of G(a, b) in `values`. */
  at(a: number, b: number): number {
    return (((a * (2 * this.last + 1 - a)) >> 1) + b) * this.width;
  }

  /** How many numbers G(a, b) has. */
  span(a: number, b: number): number {
    return a < this.origin + 0.5 && b > this.origin + 0.5 ? this.width : this.size;
  }

  pointOf(node: number): number {
    return node - this.origin - (node > this.origin ? 1 : 0);
  }

  nodeOf(point: number): number {
    return point + this.origin + (point < 0 ? 0 : 1);
  }

  /** A product, in which a factor of one block serves every layer of the other. */
  multiply(
    out: Float64Array,
    o: number,
    a: Float64Array,
    i: number,
    spanA: number,
    b: Float64Array,
    j: number,
    spanB: number,
    add = false,
  ): void {
    for (let k = 0; k < spanA || k < spanB; k += this.size)
      product(this.d, out, o + k, a, k < spanA ? i + k : i, b, k < spanB ? j + k : j, add);
  }

  /** G(x, y), linear on triangles, for y up to the node `end`. Returns its span. */
  interpolate(x: number, y: number, end: number): number {
    const { values, between } = this;
    const i = Math.min(x | 0, end - 1);
    const j = Math.min(y | 0, end - 1);
    const low = Math.min(x - i, y - j);
    const high = Math.max(x - i, y - j);
    const first = this.at(i, j);
    const third = this.at(i + 1, j + 1);
    const second = x - i <= y - j ? first + this.width : third - this.width;
    const span = this.span(x, y);
    for (let k = 0; k < span; k++)
      between[k] =
        (1 - high) * values[first + k] +
        (high - low) * values[second + k] +
        low * values[third + k];
    return span;
  }

  /** W·G(sₘ, end)·W ⋯ G(s₁, s₂)·W. Returns its span. */
  chain({ count, points, labels }: Sequence, end: number): number {
    const { diagram, between, partial, size } = this;
    const { baths } = this.expansion;
    let left = baths[labels[count - 1]].operator;
    let span = size;
    for (let k = count - 2, y = end; k >= 0; k--) {
      const x = this.nodeOf(points[k]);
      const own = this.interpolate(x, y, end);
      this.multiply(partial, 0, left, 0, span, between, 0, own);
      span = Math.max(span, own);
      this.multiply(diagram, 0, partial, 0, span, baths[labels[k]].operator, 0, size);
      left = diagram;
      y = x;
    }
    return span;
  }

  /** Turns the integral in `slope` into ∂G(a, b)/∂b = sgn(b)·(iH·G + integral). */
  completeSlope(slope: Float64Array, o: number, a: number, b: number): void {
    const { d, values } = this;
    const { energies } = this.expansion;
    const [at, span] = [this.at(a, b), this.span(a, b)];
    for (let k = 0, row = 0; k < span; k += 2 * d, row++)
      addScaled(2 * d, slope, o + k, values, at + k, 0, energies[row % d]);
    if (b <= this.origin) for (let k = 0; k < span; k++) slope[o + k] = -slope[o + k];
  }

  /** Euler's step to G(a, b), from the propagator at `from`. */
  predict(a: number, b: number, from: number, slope: Float64Array, o: number): void {
    const [at, span] = [this.at(a, b), this.span(a, b)];
    copy(span, this.values, at, this.values, from);
    addScaled(span, this.values, at, slope, o, this.expansion.step);
  }

  /** Makes Heun's step of it, given its first slope again and the second. */
  correct(a: number, b: number, first: Float64Array, o: number, second: Float64Array): void {
    const [at, span, half] = [this.at(a, b), this.span(a, b), this.expansion.step / 2];
    for (let k = 0; k < span; k++) this.values[at + k] += half * (second[k] - first[o + k]);
  }

  /** G(a, 0⁺) = O·G(a, 0⁻). */
  passOrigin(): void {
    const { values, origin, width, size } = this;
    const { probes } = this.expansion;
    for (let a = 0; a <= origin; a++)
      this.multiply(
        values,
        this.at(a, origin + 1),
        probes,
        0,
        width,
        values,
        this.at(a, origin),
        size,
      );
  }

  /** G(−t, t) at the stops. */
  result(): Float64Array {
    const { origin, width } = this;
    const grid = new Float64Array((origin + 1) * width);
    for (let n = 0; n <= origin; n++)
      copy(width, grid, n * width, this.values, this.at(origin - n, origin + 1 + n));
    return atStops(grid, width, this.expansion.step, this.expansion.stops);
  }
}

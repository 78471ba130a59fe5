// The full propagators G(a, b) on the nodes of the contour. With N steps, the nodes 0 … N are −t … 0⁻,
// and N + 1 … 2N + 1 are 0⁺ … t. One that passes 0 holds O, and so has a layer for each probe.
import { Workspace } from '@rholab/numerics';
import { addressOf, addScaled, allocate, copy, setIdentity } from './blocks';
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
  /** The kernels' scratch. Its first block is the last diagram, for the first probe. */
  readonly diagram: Float64Array;
  private readonly addresses: Record<'values' | 'work' | 'operators' | 'probes', number>;
  private readonly kernels = Workspace.current.kernels;

  constructor(readonly expansion: Expansion) {
    const d = (this.d = expansion.energies.length);
    const width = (this.width = expansion.probes.length);
    this.size = 2 * d * d;
    this.origin = expansion.steps;
    this.last = 2 * expansion.steps + 1;
    this.values = allocate(this.at(this.last, this.last) + width);
    this.diagram = allocate(3 * width);
    this.addresses = {
      values: this.values.byteOffset,
      work: this.diagram.byteOffset,
      operators: addressOf(expansion.baths.map(({ operator }) => operator)),
      probes: addressOf([expansion.probes]),
    };
    for (let a = 0; a <= this.last; a++) setIdentity(d, this.values, this.at(a, a));
  }

  /** The place of G(a, b) in `values`. */
  at(a: number, b: number): number {
    return (((a * (2 * this.last + 1 - a)) >> 1) + b) * this.width;
  }

  /** How many numbers G(a, b) has. */
  span(a: number, b: number): number {
    return a <= this.origin && b > this.origin ? this.width : this.size;
  }

  pointOf(node: number): number {
    return node - this.origin - (node > this.origin ? 1 : 0);
  }

  /** Adds Σ(q)·G(a, q) to `out`, for `count` nodes from q on that lie on one branch. Both are addresses. */
  addProducts(out: number, sigma: number, a: number, q: number, b: number, count = 1): void {
    const { d, width, addresses } = this;
    this.kernels.sumStacks(
      d,
      out,
      sigma,
      8 * this.span(q, b),
      this.address(a, q),
      8 * this.span(a, q),
      count,
      8 * width,
      addresses.work,
    );
  }

  /**
   * Adds the weighted W·U(start, s, end) at the address `out`. With a `start` of −1, the factor G(start, s₁)
   * is left out, and the rest is shared between the two nodes around s₁.
   */
  addDiagram(out: number, sequence: Sequence, start: number, end: number): void {
    const { values, operators, work } = this.addresses;
    const { count, pointsAt, labelsAt, re, im } = sequence;
    this.kernels.addFullDiagram(
      this.d,
      8 * this.width,
      this.origin,
      values,
      operators,
      count,
      pointsAt,
      labelsAt,
      start,
      end,
      work,
      out,
      re,
      im,
    );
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
    const { d, origin, width, size, addresses } = this;
    for (let a = 0; a <= origin; a++)
      this.kernels.multiplyStacks(
        d,
        this.address(a, origin + 1),
        addresses.probes,
        8 * width,
        this.address(a, origin),
        8 * size,
      );
  }

  /** G(0⁻, b) = G(0⁺, b)·O. */
  startAtOrigin(b: number): void {
    const { d, origin, width, size, addresses } = this;
    this.kernels.multiplyStacks(
      d,
      this.address(origin, b),
      this.address(origin + 1, b),
      8 * size,
      addresses.probes,
      8 * width,
    );
  }

  private address(a: number, b: number): number {
    return this.addresses.values + 8 * this.at(a, b);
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

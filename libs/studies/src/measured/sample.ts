// The values of a result at a channel's points: as they stand on its grid, and by Lagrange
// interpolation between.
import type { Dataset } from '@rholab/core';
import { describePoint, refuseData } from './channels';
import type { Channel, Part } from './channels';

/** Nodes of the interpolating polynomial, and of the cruder one that estimates its error. */
const NODES = { fine: 6, crude: 4 };
/** A point this near a node, in its own size and in the nodes' distance, is that node printed briefly. */
const PRINTED = { size: 5e-6, spacing: 1e-3 };

type Stencil = readonly (readonly [index: number, weight: number])[];

class Axis {
  private readonly order: number[];
  private readonly nodes: number[];
  /** Whether every point is a node but for the digits that were printed. */
  readonly snaps: boolean;

  constructor(
    values: Float64Array,
    private readonly points: Float64Array,
  ) {
    this.order = [...values.keys()]
      .sort((a, b) => values[a] - values[b])
      .filter((index, k, all) => k === 0 || values[index] !== values[all[k - 1]]);
    this.nodes = this.order.map((index) => values[index]);
    this.snaps = points.every((x) => !this.isInside(x) || this.nodeAt(x, PRINTED.size) >= 0);
  }

  /** Null outside the grid. */
  stencil(point: number, count: number): Stencil | null {
    const { nodes, order } = this;
    const x = this.points[point];
    const node = this.nodeAt(x, this.snaps || !this.isInside(x) ? PRINTED.size : 0);
    if (node >= 0) return [[order[node], 1]];
    if (!this.isInside(x)) return null;
    // On a short grid, the crude polynomial must still differ from the fine one.
    const size = Math.min(count, nodes.length - Number(count < NODES.fine));
    const first = Math.max(0, Math.min(nodes.length - size, this.above(x) - (size >> 1)));
    const near = nodes.slice(first, first + size);
    return near.map((own, k) => [
      order[first + k],
      near.reduce(
        (weight, other, j) => (j === k ? weight : (weight * (x - other)) / (own - other)),
        1,
      ),
    ]);
  }

  private isInside(x: number): boolean {
    return x >= this.nodes[0] && x <= this.nodes[this.nodes.length - 1];
  }

  /** The first node that is not below x, or else the last. */
  private above(x: number): number {
    let [low, high] = [0, this.nodes.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.nodes[middle] < x) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private nodeAt(x: number, share: number): number {
    const { nodes } = this;
    const high = this.above(x);
    const node = high > 0 && x - nodes[high - 1] < nodes[high] - x ? high - 1 : high;
    const other = Math.max(1, high);
    const spacing = nodes.length > 1 ? nodes[other] - nodes[other - 1] : Math.abs(x);
    const reach = Math.min(share * Math.abs(x), PRINTED.spacing * spacing) + 1e-12 * spacing;
    return Math.abs(x - nodes[node]) <= reach ? node : -1;
  }
}

export class Sampler {
  private readonly axes: Axis[];

  constructor(
    private readonly result: Dataset,
    private readonly channel: Channel,
  ) {
    this.axes = channel.dims.map((dim, d) => new Axis(result.coords[dim].values, channel.at[d]));
  }

  get interpolates(): boolean {
    return this.axes.some(({ snaps }) => !snaps);
  }

  isInside(point: number): boolean {
    return this.axes.every((axis) => axis.stencil(point, 2));
  }

  refuseOutside(hint: string): void {
    const point = this.channel.rows.findIndex((_, k) => !this.isInside(k));
    if (point < 0) return;
    const place = `Row ${this.channel.rows[point] + 1} of the data`;
    refuseData(
      `${place}, at ${describePoint(this.channel, point)}, lies outside the result.`,
      hint,
    );
  }

  /** NaN outside the grid, and zeros for an array that the variable lacks. */
  values(part: Part | 'stderr', nodes = NODES.fine): Float64Array {
    const { result, channel, axes } = this;
    const array = result.data[channel.variable][part];
    const lengths = channel.dims.map((dim) => result.coords[dim].values.length);
    return Float64Array.from(channel.rows, (_, point) => {
      const stencils = axes.map((axis) => axis.stencil(point, nodes));
      const sum = (d: number, flat: number): number =>
        d === axes.length
          ? (array?.[flat] ?? 0)
          : (stencils[d]?.reduce((s, [k, w]) => s + w * sum(d + 1, flat * lengths[d] + k), 0) ??
            NaN);
      return sum(0, 0);
    });
  }

  /** An estimate of the largest error that interpolation adds. */
  interpolationError(): number {
    if (!this.interpolates) return 0;
    return this.channel.parts.reduce((worst, { part }) => {
      const crude = this.values(part, NODES.crude);
      return this.values(part).reduce((w, v, k) => Math.max(w, Math.abs(v - crude[k]) || 0), worst);
    }, 0);
  }
}

// Ordered sequences of points on the contour, and their weights iⁿ·σ·L: n is the count of vertices, and
// σ = −1 to the count of those before 0. An arc from a to a later b is worth C(|a| − |b|).
import { Workspace } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';
import { addressOf, allocate, allocateIntegers } from './blocks';
import { wholePower } from './expansion';
import type { Expansion } from './expansion';
import { pairingProgram } from './pairings';

export class Sequence {
  /** The vertices, with the end point if there is one. */
  count = 0;
  readonly points: Float64Array;
  /** The bath of each vertex. */
  readonly labels: Int32Array;
  /** The addresses of those two. */
  readonly pointsAt: number;
  readonly labelsAt: number;
  re = NaN;
  im = NaN;

  constructor(order: number) {
    this.points = allocate(2 * order);
    this.labels = allocateIntegers(2 * order);
    this.pointsAt = this.points.byteOffset;
    this.labelsAt = this.labels.byteOffset;
  }
}

export class SequenceList {
  private values = new Float64Array(0);
  length = 0;

  push({ count, points, labels, re, im }: Sequence): void {
    if (this.length + 3 + 2 * count > this.values.length) {
      const grown = new Float64Array(2 * this.length + 16 * count);
      grown.set(this.values);
      this.values = grown;
    }
    const { values } = this;
    values[this.length++] = count;
    values[this.length++] = re;
    values[this.length++] = im;
    for (let k = 0; k < count; k++) {
      values[this.length++] = points[k];
      values[this.length++] = labels[k];
    }
  }

  /** Returns the place of the next one. */
  read(at: number, into: Sequence): number {
    const { values } = this;
    const count = (into.count = values[at++] | 0);
    into.re = values[at++];
    into.im = values[at++];
    for (let k = 0; k < count; k++) {
      into.points[k] = values[at++];
      into.labels[k] = values[at++];
    }
    return at;
  }
}

/** With 32 bits, which is enough for a point and takes half the time. */
export const uniform = (random: Random): number => (random.word() + 0.5) / 0x100000000;

/** A whole number with this mean. Rounding to the nearest would drop every thin stratum. */
export const roundAtRandom = (random: Random, mean: number): number =>
  Math.floor(mean + uniform(random));

/** Writes C to `out`, by cubic interpolation in its table. `share` is |τ| over the span. */
export function lookUp(table: Float64Array, share: number, out: Float64Array, o: number): void {
  const last = (table.length >> 1) - 1;
  const u = Math.sqrt(share) * last;
  const first = Math.max(0, Math.min(last - 3, (u | 0) - 1));
  const x = u - first;
  const low = x * (x - 1);
  const high = (x - 2) * (x - 3);
  const a = (1 - x) * high * (1 / 6);
  const b = 0.5 * x * high;
  const c = 0.5 * low * (3 - x);
  const d = low * (x - 2) * (1 / 6);
  const at = 2 * first;
  out[o] = a * table[at] + b * table[at + 2] + c * table[at + 4] + d * table[at + 6];
  out[o + 1] = a * table[at + 1] + b * table[at + 3] + c * table[at + 5] + d * table[at + 7];
}

/** A program in the workspace: three addresses, and the register of its result. */
interface Loaded {
  readonly registers: number;
  readonly from: number;
  readonly to: number;
  readonly result: Float64Array;
}

function load(points: number, linked: boolean): Loaded {
  const { code, registers, result } = pairingProgram(points, linked);
  const [values, copy] = [allocate(2 * registers), allocateIntegers(code.length)];
  values[0] = 1;
  copy.set(code);
  return {
    registers: values.byteOffset,
    from: copy.byteOffset,
    to: copy.byteOffset + copy.byteLength,
    result: values.subarray(2 * result),
  };
}

/** Draws sequences into `sequence`, one at a time. */
export class SequenceSampler {
  readonly sequence: Sequence;
  /** Each order has its own stream, so that a solve at a lower order sees the same sequences. */
  readonly streams: readonly Random[];
  private readonly shares: Float64Array;
  private readonly arcsOfBath: Int32Array;
  private readonly tables: number;
  /** Loaded on first use: a high order may never be drawn. */
  private readonly programs: (Loaded | undefined)[] = [];
  private readonly kernels = Workspace.current.kernels;

  constructor(
    private readonly expansion: Expansion,
    private readonly linked: boolean,
    random: Random,
  ) {
    const { order, baths } = expansion;
    this.sequence = new Sequence(order);
    this.streams = Array.from({ length: order + 1 }, (_, arcs) => random.branch(arcs));
    this.shares = Float64Array.from(baths, ({ share }) => share);
    this.arcsOfBath = new Int32Array(baths.length);
    const tables = allocateIntegers(2 * baths.length);
    baths.forEach(({ correlation }, k) =>
      tables.set([addressOf([correlation]), correlation.length / 2 - 1], 2 * k),
    );
    this.tables = tables.byteOffset;
  }

  /**
   * Fills the points from `first` up to `end` with sorted uniform numbers between `from` and `to`. If
   * `central`, that is on the condition that one lies within a step of 0.
   */
  scatter(
    random: Random,
    first: number,
    end: number,
    from: number,
    to: number,
    central = false,
  ): void {
    const { points } = this.sequence;
    const length = to - from;
    for (let k = first; k < end; k++) {
      let point: number;
      if (!central) point = from + length * uniform(random);
      else if (
        uniform(random) * (1 - wholePower(1 - 2 / length, end - k)) < 2 / length ||
        k === end - 1
      ) {
        point = 2 * uniform(random) - 1;
        central = false;
      } else {
        point = from + (length - 2) * uniform(random);
        if (point > -1) point += 2;
      }
      let at = k;
      for (; at > first && points[at - 1] > point; at--) points[at] = points[at - 1];
      points[at] = point;
    }
  }

  /** Labels the vertices of so many arcs, and sets the weight. The last vertex counts in σ unless `ended`. */
  weigh(arcs: number, factor: number, ended = true): void {
    const { sequence, linked } = this;
    const { baths, steps } = this.expansion;
    const { points, pointsAt, labelsAt } = sequence;
    const count = (sequence.count = 2 * arcs);
    if (baths.length > 1) factor /= this.label(arcs);
    const { registers, from, to, result } = (this.programs[arcs] ??= load(count, linked));
    // In a linked diagram of several arcs, none joins two neighbours.
    const least = linked && arcs > 1 ? 2 : 1;
    this.kernels.sumPairings(
      count,
      pointsAt,
      labelsAt,
      least,
      this.tables,
      steps,
      registers,
      from,
      to,
    );
    let flips = arcs;
    for (let i = ended ? 1 : 0; i < count; i++) flips += Number(points[count - 1 - i] < 0);
    factor *= 1 - 2 * (flips & 1);
    sequence.re = factor * result[0];
    sequence.im = factor * result[1];
  }

  /** Labels the arcs of a random pairing, so that some pairing counts. Returns the labels' probability. */
  private label(arcs: number): number {
    const { shares, arcsOfBath } = this;
    const { labels } = this.sequence;
    const random = this.streams[arcs];
    let probability = 1;
    arcsOfBath.fill(0);
    for (let k = 0; k < arcs; k++) {
      const bath = (labels[2 * k] = labels[2 * k + 1] = random.choice(shares));
      probability *= (shares[bath] * (2 * arcsOfBath[bath]++ + 1)) / (2 * k + 1);
    }
    for (let k = 2 * arcs - 1; k > 0 && arcs > 1; k--) {
      const other = Math.floor((k + 1) * uniform(random));
      const label = labels[k];
      labels[k] = labels[other];
      labels[other] = label;
    }
    return probability;
  }
}

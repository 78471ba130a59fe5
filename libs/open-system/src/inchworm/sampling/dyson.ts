// The Dyson series, and its equation of motion (Cai, Lu and Yang, Fast algorithms of bath calculations):
//
//   G = G⁰ + Σ iᵐ ∫ σ·U⁰·L(s),  m even;      dG/dt = i[H, G] + β + β†,  β = Σ iᵐ⁺¹ ∫ σ·W·U⁰·L(s, t),  m odd.
//
// With X(τ) = e^(iτH)·X·e^(−iτH), a diagram is A·O(t)·B, where A and B are the products of W(t − |s|) on
// the two branches. Pushing all points outward changes neither A, nor B, nor L.
import { cos, sin, Workspace } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';
import { addressOf, addScaled, adjoint, allocate } from './blocks';
import { atStops, numberDensity, simplex, wholePower } from './expansion';
import type { Expansion, Tally } from './expansion';
import { roundAtRandom, SequenceSampler } from './sequences';
import type { Sequence } from './sequences';

/** Up to here, reused diagrams are summed as maps of O, of d⁴ entries, and are never visited again. */
export const MOST_MAPPED = 16;

/** O(t) for each time and probe. */
export function freeEvolution({ probes, energies }: Expansion, times: Float64Array): Float64Array {
  const d = energies.length;
  const out = new Float64Array(times.length * probes.length);
  times.forEach((time, n) => {
    for (let entry = 0; entry < d * d; entry++) {
      const angle = (energies[Math.floor(entry / d)] - energies[entry % d]) * time;
      const [re, im] = [cos(angle), sin(angle)];
      for (let at = 2 * entry; at < probes.length; at += 2 * d * d)
        addScaled(2, out, n * probes.length + at, probes, at, re, im);
    }
  });
  return out;
}

/** Sums of diagrams at some times, which are given by their index. */
class FreeDiagrams {
  readonly free: Float64Array;
  readonly sums: Float64Array;
  /** The last diagram that was added, for the first probe. */
  readonly term: Float64Array;
  private readonly d: number;
  private readonly width: number;
  private readonly addresses: Record<
    'angles' | 'operators' | 'work' | 'free' | 'sums' | 'spare',
    number
  >;
  private readonly kernels = Workspace.current.kernels;

  constructor(expansion: Expansion, times: Float64Array) {
    const { energies, baths, probes, step } = expansion;
    const d = (this.d = energies.length);
    const work = allocate(10 * d * d);
    this.width = probes.length;
    this.free = freeEvolution(expansion, times);
    this.sums = allocate(this.free.length);
    this.term = work.subarray(4 * d * d);
    this.addresses = {
      angles: addressOf([energies.map((energy) => energy * step)]),
      operators: addressOf(baths.map(({ operator }) => operator)),
      work: work.byteOffset,
      free: addressOf([this.free]),
      sums: this.sums.byteOffset,
      spare: allocate(2 * d * d).byteOffset,
    };
  }

  /** Forms A and B, on a contour that ends at `end`. */
  load({ count, pointsAt, labelsAt }: Sequence, end: number): void {
    const { angles, operators, work } = this.addresses;
    this.kernels.freeSides(this.d, angles, operators, count, pointsAt, labelsAt, end, work);
  }

  add(time: number, { re, im }: Sequence): void {
    const { sums, free, work } = this.addresses;
    const at = 8 * this.width * time;
    this.kernels.addFreeDiagram(this.d, 8 * this.width, sums + at, free + at, work, re, im);
  }

  /** Adds to the map at an address, and sets `term` as `add` would. */
  addToMap(map: number, time: number, { re, im }: Sequence): void {
    const { d, kernels } = this;
    const { spare, free, work } = this.addresses;
    kernels.addFreeMap(d, map, work, re, im);
    kernels.addFreeDiagram(d, 16 * d * d, spare, free + 8 * this.width * time, work, 0, 0);
  }

  applyMap(map: Float64Array, time: number): void {
    const { sums, free, width } = this;
    const size = 2 * this.d * this.d;
    for (let at = time * width; at < (time + 1) * width; at += size)
      for (let k = 0; k < size; k += 2)
        addScaled(size, sums, at, map, (k / 2) * size, free[at + k], free[at + k + 1]);
  }
}

/** G(−t, t) at the stops, with the series cut after 1, 2, … arcs. */
export function bareSeries(expansion: Expansion, random: Random, tally: Tally): Float64Array[] {
  const { stops, step, order, samples, probes } = expansion;
  const sampler = new SequenceSampler(expansion, false, random);
  const { sequence } = sampler;
  const diagrams = new FreeDiagrams(expansion, stops);
  const { free, sums, term } = diagrams;
  sums.set(free);
  tally.addTerm(free.subarray(-probes.length), 1, 0);
  return Array.from({ length: order }, (_, k) => {
    const arcs = k + 1;
    stops.forEach((time, stop) => {
      if (time === 0) return;
      const end = time / step;
      const weight = simplex(2 * time, 2 * arcs) / samples;
      for (let n = 0; n < samples; n++) {
        sampler.scatter(sampler.streams[arcs], 0, 2 * arcs, -end, end);
        sampler.weigh(arcs, weight, false);
        diagrams.load(sequence, end);
        diagrams.add(stop, sequence);
        if (stop === stops.length - 1) tally.addTerm(term, sequence.re, sequence.im);
      }
      tally.needed[k] = tally.made[k] += samples;
    });
    return sums.slice();
  });
}

/** G(−t, t) at the stops, cut after 1, 2, … arcs; and the last of these, from steps twice as long. */
export function dysonEquation(
  expansion: Expansion,
  reuse: boolean,
  random: Random,
  tally: Tally,
): { cuts: Float64Array[]; coarse: Float64Array } {
  const { steps, step, order, energies } = expansion;
  const d = energies.length;
  const sampler = new SequenceSampler(expansion, false, random);
  const { sequence } = sampler;
  const times = Float64Array.from({ length: steps + 1 }, (_, n) => n * step);
  const diagrams = new FreeDiagrams(expansion, times);
  const { sums: beta, term } = diagrams;
  const map = reuse && d <= MOST_MAPPED ? allocate(2 * wholePower(d, 4)) : null;
  const mapAt = map?.byteOffset;
  const cuts = Array.from({ length: order }, (_, k) => {
    const [arcs, m] = [k + 1, 2 * k + 1];
    const [stream, density] = [sampler.streams[arcs], numberDensity(expansion, m)];
    map?.fill(0);
    for (let n = 1; n <= steps; n++) {
      const last = reuse ? steps : n;
      const volume = simplex(2 * n * step, m) - (reuse ? simplex(2 * (n - 1) * step, m) : 0);
      const count = roundAtRandom(stream, density * volume);
      for (let drawn = 0; drawn < count; drawn++) {
        sampler.scatter(stream, 0, m, -n, n, reuse);
        sequence.points[m] = n;
        sampler.weigh(arcs, 1 / density);
        diagrams.load(sequence, n);
        if (mapAt) diagrams.addToMap(mapAt, steps, sequence);
        else for (let j = n; j <= last; j++) diagrams.add(j, sequence);
        if (last === steps) tally.addTerm(term, sequence.re, sequence.im);
      }
      if (map) diagrams.applyMap(map, n);
      tally.made[k] += count;
      tally.needed[k] += count * (last - n + 1);
    }
    return integrate(expansion, beta, 1);
  });
  return { cuts, coarse: integrate(expansion, beta, 2) };
}

/** Steps the equation of motion over every `stride`-th time of the grid. */
function integrate(expansion: Expansion, beta: Float64Array, stride: number): Float64Array {
  const { energies, probes, scheme, stops } = expansion;
  const [d, width, h] = [energies.length, probes.length, stride * expansion.step];
  const steps = Math.floor(expansion.steps / stride);
  const source = new Float64Array(beta.length);
  for (let at = 0; at < beta.length; at += 2 * d * d) adjoint(d, source, at, beta, at);
  addScaled(beta.length, source, 0, beta, 0, 1);
  const g = new Float64Array((steps + 1) * width);
  g.set(probes);
  for (let k = 0; k < width; k += 2) {
    const entry = (k / 2) % (d * d);
    const gap = energies[Math.floor(entry / d)] - energies[entry % d];
    for (let n = 0, at = k; n < steps; n++, at += width) {
      const [now, next] = [k + n * stride * width, k + (n + 1) * stride * width];
      const slopeRe = source[now] - gap * g[at + 1];
      const slopeIm = source[now + 1] + gap * g[at];
      const re = (g[at + width] = g[at] + h * slopeRe);
      const im = (g[at + width + 1] = g[at + 1] + h * slopeIm);
      if (scheme === 'euler') continue;
      g[at + width] += (h / 2) * (source[next] - gap * im - slopeRe);
      g[at + width + 1] += (h / 2) * (source[next + 1] + gap * re - slopeIm);
    }
  }
  return atStops(g, width, h, stops);
}

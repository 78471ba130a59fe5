// The Dyson series, and its equation of motion (Cai, Lu and Yang, Fast algorithms of bath calculations):
//
//   G = G⁰ + Σ iᵐ ∫ σ·U⁰·L(s),  m even;      dG/dt = i[H, G] + β + β†,  β = Σ iᵐ⁺¹ ∫ σ·W·U⁰·L(s, t),  m odd.
//
// With X(τ) = e^(iτH)·X·e^(−iτH), a diagram is A·O(t)·B, where A and B are the products of W(t − |s|) on
// the two branches. Pushing all points outward changes neither A, nor B, nor L.
import { cos, sin } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';
import { addScaled, adjoint, copy, product, setIdentity } from './blocks';
import { atStops, numberDensity, simplex, wholePower } from './expansion';
import type { Expansion, Tally } from './expansion';
import { roundAtRandom, SequenceSampler } from './sequences';
import type { Sequence } from './sequences';

/** Up to here, reused diagrams are summed as maps of O, of d⁴ entries, and are never visited again. */
export const MOST_MAPPED = 16;

class FreeDiagrams {
  private readonly d: number;
  private readonly size: number;
  private readonly phases: Float64Array;
  private readonly vertex: Float64Array;
  private readonly term: Float64Array;
  /** A and B. */
  private readonly sides: Float64Array[];
  private spare: Float64Array;

  constructor(private readonly expansion: Expansion) {
    const d = (this.d = expansion.energies.length);
    const block = (): Float64Array => new Float64Array(2 * d * d);
    this.size = 2 * d * d;
    this.phases = new Float64Array(2 * d);
    this.phases[0] = 1;
    [this.vertex, this.term, this.spare] = [block(), block(), block()];
    this.sides = [block(), block()];
  }

  /** Writes X(τ) for each block of `from`. */
  rotate(out: Float64Array, o: number, from: Float64Array, time: number): void {
    const { d, phases } = this;
    const { energies } = this.expansion;
    if (time === 0) return copy(from.length, out, o, from, 0);
    for (let k = 1; k < d; k++) {
      phases[2 * k] = cos((energies[k] - energies[0]) * time);
      phases[2 * k + 1] = sin((energies[k] - energies[0]) * time);
    }
    for (let at = 0; at < from.length;) {
      for (let i = 0; i < 2 * d; i += 2) {
        for (let j = 0; j < 2 * d; j += 2, at += 2) {
          const re = phases[i] * phases[j] + phases[i + 1] * phases[j + 1];
          const im = phases[i + 1] * phases[j] - phases[i] * phases[j + 1];
          out[o + at] = re * from[at] - im * from[at + 1];
          out[o + at + 1] = re * from[at + 1] + im * from[at];
        }
      }
    }
  }

  /** Forms A and B, on a contour that ends at `end`. */
  load({ count, points, labels }: Sequence, end: number): void {
    const { d, sides, vertex } = this;
    const { baths, step } = this.expansion;
    if (points[count - 1] < 0) setIdentity(d, sides[0], 0);
    if (points[0] >= 0) setIdentity(d, sides[1], 0);
    for (let k = count - 1, before = -1; k >= 0; k--) {
      const side = points[k] < 0 ? 1 : 0;
      const time = step * (end - Math.abs(points[k]));
      this.rotate(side === before ? vertex : sides[side], 0, baths[labels[k]].operator, time);
      if (side === before) {
        const out = this.spare;
        product(d, out, 0, sides[side], 0, vertex, 0);
        this.spare = sides[side];
        sides[side] = out;
      }
      before = side;
    }
  }

  /** A·X·B, for the block X of `from` at `i`. It is valid until the next call. */
  around(from: Float64Array, i: number): Float64Array {
    const { d, sides, vertex, term } = this;
    product(d, vertex, 0, sides[0], 0, from, i);
    product(d, term, 0, vertex, 0, sides[1], 0);
    return term;
  }

  /** Adds the weighted diagram of each probe to `out`. Both arrays hold the probes from `at`. */
  add(out: Float64Array, free: Float64Array, at: number, { re, im }: Sequence): void {
    const { size } = this;
    for (let end = at + this.expansion.layers * size; at < end; at += size)
      addScaled(size, out, at, this.around(free, at), 0, re, im);
  }

  /** Adds the weighted A ⊗ B to a map, whose block (i, j) is the image of |i⟩⟨j|. */
  addToMap(map: Float64Array, { re, im }: Sequence): void {
    const { d } = this;
    const [a, b] = this.sides;
    for (let i = 0; i < d; i++) {
      for (let row = 0; row < d; row++) {
        const at = 2 * (row * d + i);
        const x = re * a[at] - im * a[at + 1];
        const y = re * a[at + 1] + im * a[at];
        for (let j = 0; j < d; j++)
          addScaled(2 * d, map, 2 * d * (d * (i * d + j) + row), b, 2 * d * j, x, y);
      }
    }
  }

  applyMap(map: Float64Array, out: Float64Array, free: Float64Array, at: number): void {
    const { size } = this;
    for (let end = at + this.expansion.layers * size; at < end; at += size)
      for (let k = 0; k < size; k += 2)
        addScaled(size, out, at, map, (k / 2) * size, free[at + k], free[at + k + 1]);
  }
}

/** O(t) for each time and probe. */
export function freeEvolution(expansion: Expansion, times: Float64Array): Float64Array {
  const { probes } = expansion;
  const diagrams = new FreeDiagrams(expansion);
  const out = new Float64Array(times.length * probes.length);
  times.forEach((time, k) => diagrams.rotate(out, k * probes.length, probes, time));
  return out;
}

/** G(−t, t) at the stops, with the series cut after 1, 2, … arcs. */
export function bareSeries(expansion: Expansion, random: Random, tally: Tally): Float64Array[] {
  const { stops, step, order, samples, probes } = expansion;
  const sampler = new SequenceSampler(expansion, false, random);
  const { sequence } = sampler;
  const diagrams = new FreeDiagrams(expansion);
  const free = freeEvolution(expansion, stops);
  const sum = free.slice();
  tally.addTerm(free.subarray(-probes.length), 1, 0);
  return Array.from({ length: order }, (_, k) => {
    const arcs = k + 1;
    stops.forEach((time, stop) => {
      if (time === 0) return;
      const [end, at] = [time / step, stop * probes.length];
      const weight = simplex(2 * time, 2 * arcs) / samples;
      for (let n = 0; n < samples; n++) {
        sampler.scatter(sampler.streams[arcs], 0, 2 * arcs, -end, end);
        sampler.weigh(arcs, weight, false);
        diagrams.load(sequence, end);
        diagrams.add(sum, free, at, sequence);
        if (stop === stops.length - 1)
          tally.addTerm(diagrams.around(free, at), sequence.re, sequence.im);
      }
      tally.needed[k] = tally.made[k] += samples;
    });
    return sum.slice();
  });
}

/** G(−t, t) at the stops, cut after 1, 2, … arcs; and the last of these, from steps twice as long. */
export function dysonEquation(
  expansion: Expansion,
  reuse: boolean,
  random: Random,
  tally: Tally,
): { cuts: Float64Array[]; coarse: Float64Array } {
  const { steps, step, order, probes, energies } = expansion;
  const [d, width] = [energies.length, probes.length];
  const sampler = new SequenceSampler(expansion, false, random);
  const { sequence } = sampler;
  const diagrams = new FreeDiagrams(expansion);
  const free = freeEvolution(
    expansion,
    Float64Array.from({ length: steps + 1 }, (_, n) => n * step),
  );
  const beta = new Float64Array(free.length);
  const map = reuse && d <= MOST_MAPPED ? new Float64Array(2 * wholePower(d, 4)) : null;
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
        if (map) diagrams.addToMap(map, sequence);
        else for (let j = n; j <= last; j++) diagrams.add(beta, free, j * width, sequence);
        if (last === steps)
          tally.addTerm(diagrams.around(free, last * width), sequence.re, sequence.im);
      }
      if (map) diagrams.applyMap(map, beta, free, n * width);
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

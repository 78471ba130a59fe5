// Sampled sequences for the cells of the inchworm equation, of the number density 2ρₘ: fresh ones, or
// reused as in Algorithm 3 of Cai, Lu and Yang, Fast algorithms of bath calculations.
import type { Random } from '@rholab/numerics';
import { numberDensity, simplex, wholePower } from './expansion';
import type { Expansion, Tally } from './expansion';
import type { Cells } from './inchworm';
import { roundAtRandom, Sequence, SequenceList, SequenceSampler, uniform } from './sequences';

/** With `central`, only the sequences that have a point within a step of 0. */
type Draw = (p: number, k: number, visit: (sequence: Sequence) => void, central?: boolean) => void;

export function freshCells(expansion: Expansion, random: Random, tally: Tally): Draw {
  const sampler = new SequenceSampler(expansion, true, random);
  const { sequence } = sampler;
  return (p, k, visit, central = false) => {
    const length = k - p;
    for (let arcs = 1, m = 1; arcs <= expansion.order; arcs++, m += 2) {
      const [stream, density] = [sampler.streams[arcs], 2 * numberDensity(expansion, m)];
      // Volumes of sequences that start `u` before the end. Those that miss the centre have 2 steps less.
      const volume = (u: number): number => wholePower(u, m) - (central ? wholePower(u - 2, m) : 0);
      const section = (u: number): number =>
        wholePower(u, m - 1) - (central ? wholePower(u - 2, m - 1) : 0);
      const mean = density * simplex(expansion.step, m) * (volume(length) - volume(length - 1));
      const [count, most] = [roundAtRandom(stream, mean), section(length)];
      for (let drawn = 0; drawn < count; drawn++) {
        let first = p + uniform(stream);
        while (m > 1 && most * uniform(stream) > section(k - first)) first = p + uniform(stream);
        sequence.points[0] = first;
        sampler.scatter(stream, 1, m, first, k, central);
        sequence.points[m] = k;
        sampler.weigh(arcs, 1 / density);
        visit(sequence);
      }
      tally.made[arcs - 1] += count;
      tally.needed[arcs - 1] += count;
    }
  };
}

/** Cell (p, k) inherits from (p + 1, k − 1), so there is one list for each p + k. */
export function reusedCells(expansion: Expansion, random: Random, tally: Tally): Cells {
  const draw = freshCells(expansion, random, tally);
  const sequence = new Sequence(expansion.order);
  const { points } = sequence;
  const lists = new Map<number, SequenceList>();
  /** How much of each list was drawn at k = 0. */
  const firstLengths = new Map<number, number>();
  return (p, k, visit) => {
    const key = p < 0 ? p + k : p - k;
    const list = lists.get(key) ?? new SequenceList();
    lists.set(key, list);
    const firstLength = firstLengths.get(key);
    if (p >= 0 || (k === 0 && firstLength !== undefined)) {
      for (let at = 0; at < (firstLength ?? 0);) {
        at = list.read(at, sequence);
        for (let i = 0; i < sequence.count; i++) points[i] += k;
        // On the other branch L_c is conjugated, and σ changes its sign.
        if (p >= 0) sequence.re = -sequence.re;
        visit(sequence);
      }
      return;
    }
    for (let at = 0; at < list.length;) {
      at = list.read(at, sequence);
      const stretch = k - points[sequence.count - 1];
      for (let i = 0; i < sequence.count; i++) points[i] += points[i] < 0 ? -stretch : stretch;
      tally.needed[(sequence.count >> 1) - 1]++;
      visit(sequence);
    }
    const keep = (drawn: Sequence): void => {
      list.push(drawn);
      visit(drawn);
    };
    draw(p, k, keep, p < -1 && k > 0);
    if (k === 0) firstLengths.set(key, list.length);
  };
}

import { cAbs, cAdd, cExp, cMul, complex, cScale, cSub, Random } from '@rholab/numerics';
import { expect, test } from 'vitest';
import { tabulate } from '../correlation';
import type { Expansion } from './expansion';
import { isLinked, pairingsOf } from './pairings';
import { SequenceSampler } from './sequences';

const upTo = (count) => Array.from({ length: count }, (_, k) => k);
const correlation = (time) => cExp(complex(-0.1 * time * time, -time));
const baths = [{ correlation: tabulate(correlation, 4).table, share: 1 }];
const samplerOf = (linked) =>
  new SequenceSampler({ order: 6, steps: 4, baths } as unknown as Expansion, linked, new Random(1));

test('counts the pairings and the linked ones', () => {
  const all = [2, 4, 6, 8, 10, 12].map((points) => pairingsOf(upTo(points)));
  expect(all.map(({ length }) => length)).toEqual([1, 3, 15, 105, 945, 10395]);
  expect(all.map((each) => each.filter(isLinked).length)).toEqual([1, 1, 4, 27, 248, 2830]);
});

test.each([false, true])(
  'weighs a sequence as the list of its pairings does (linked: %s)',
  (linked) => {
    const sampler = samplerOf(linked);
    const { sequence } = sampler;
    for (let arcs = 1; arcs <= 6; arcs++) {
      sampler.scatter(sampler.streams[arcs], 0, 2 * arcs, -4, 4);
      sampler.weigh(arcs, 1, false);
      const points = [...sequence.points.subarray(0, 2 * arcs)];
      const sum = pairingsOf(upTo(2 * arcs))
        .filter((pairing) => !linked || isLinked(pairing))
        .map((pairing) =>
          pairing
            .map(([i, j]) => correlation(Math.abs(points[i]) - Math.abs(points[j])))
            .reduce(cMul),
        )
        .reduce(cAdd);
      const sign = (arcs + points.filter((point) => point < 0).length) % 2 ? -1 : 1;
      expect(cAbs(cSub(sequence, cScale(sum, sign))) / cAbs(sum)).toBeLessThan(1e-4);
    }
  },
);

test('draws uniformly among the sequences with a point near 0', () => {
  const sampler = samplerOf(false);
  const draws = 20_000;
  let central = 0;
  for (let k = 0; k < draws; k++) {
    sampler.scatter(sampler.streams[1], 0, 3, -3, 5, true);
    central += sampler.sequence.points.subarray(0, 3).filter((x) => Math.abs(x) < 1).length;
  }
  expect(central / draws).toBeCloseTo(3 / 4 / (1 - 27 / 64), 1);
});

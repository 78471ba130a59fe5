import { expect, test } from 'vitest';
import { countAuxiliaries, Indices } from './indices';
import { Cut } from './weak-modes';

test.each([
  ['01101', 5, 2],
  ['10', 7, 1],
  ['0011', 3, 0],
  ['000', 4, 1],
  ['011', 2, 5],
])(
  'the cut of %s at depths %d and %d is counted and listed in full',
  (pattern, depth, weakDepth) => {
    const weak = [...pattern].map((digit) => digit === '1');
    const indices = new Indices(weak.length, depth);
    const [ranks, sums] = [[], []];
    let occupied = 0;
    for (let rank = 0; rank < countAuxiliaries(weak.length, depth); rank++) {
      indices.moveTo(rank);
      const n = [...indices.occupations];
      if (n.reduce((sum, each, k) => sum + (weak[k] ? each : 0), 0) > weakDepth) continue;
      ranks.push(rank);
      sums.push(n.reduce((sum, each, k) => sum + each * (k + 1), 0));
      occupied += n.filter(Boolean).length;
    }
    const cut = new Cut(weak, depth, weakDepth);
    expect([...cut.selection().ranks]).toEqual(ranks);
    expect([cut.auxiliaries, cut.links]).toEqual([ranks.length, 4 * occupied]);
    expect(cut.greatest((k) => k + 1)).toBe(Math.max(...sums));
  },
);

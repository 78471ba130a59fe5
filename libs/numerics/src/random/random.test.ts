import { expect, test } from 'vitest';
import { Random } from './random';
import { threefry, threefryKey } from './threefry';

test.each([
  [0, [0x9c6ca96a, 0xe17eae66, 0xfc10ecd4, 0x5256a7d8]],
  [-1, [0x2a881696, 0x57012287, 0xf6c7446e, 0xa16a6732]],
])('Threefry gives the known answer of Random123 for words of %i', (word, answer) => {
  const out = new Uint32Array(4);
  threefry(threefryKey(word, word, word, word), new Uint32Array(4).fill(word), out);
  expect([...out]).toEqual(answer);
});

test('every part of its name changes a stream, and nothing else does', () => {
  const names = [[1], [2], [1, 1], [1, 0, 1], [1 + 2 ** 32], [1, 2 ** 32], [1, 0, 2 ** 32]];
  expect(new Set(names.map((name) => new Random(...name).uniform())).size).toBe(names.length);
  const used = new Random(3, 4);
  used.normal();
  expect(used.branch(5).normal()).toBe(new Random(3, 4, 5).normal());
});

const COUNT = 40_000;

test.each([
  ['uniform', (r) => r.uniform(), [1 / 2, 1 / 3, 1 / 5]],
  ['normal', (r) => r.normal(), [0, 1, 3]],
  ['product of two normals', (r) => r.normal() * r.normal(), [0, 1, 9]],
  ['exponential', (r) => r.exponential(), [1, 2, 24]],
  ['integer', (r) => r.integer(3), [1, 5 / 3, 17 / 3]],
  ['choice', (r) => r.choice([0, 3, 1, 0]), [5 / 4, 7 / 4, 19 / 4]],
  ['poisson', (r) => r.poisson(2), [2, 6, 94]],
  ['large poisson', (r) => (r.poisson(300) - 300) / Math.sqrt(300), [0, 1, 3 + 1 / 300]],
  ['direction', (r) => r.direction(3)[2], [0, 1 / 3, 1 / 5]],
])('%s has its moments, along a stream and across streams', (_, draw, moments) => {
  const stream = new Random(7);
  for (const source of [() => stream, (index) => new Random(7, index)]) {
    const values = Array.from({ length: COUNT }, (_, index) => draw(source(index)));
    const mean = (power) => values.reduce((sum, value) => sum + value ** power, 0) / COUNT;
    [1, 2, 4].forEach((power, k) => {
      const stderr = Math.sqrt((mean(2 * power) - mean(power) ** 2) / COUNT);
      expect(Math.abs(mean(power) - moments[k])).toBeLessThan(4 * stderr);
    });
  }
});

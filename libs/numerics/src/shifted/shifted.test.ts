import { describe, expect, test } from 'vitest';
import * as n from '..';

const { at, dot, flatten, fromReal, largest, stack } = n.interleaved;

/** A random, banded damping plus precession, with a term of rank one. */
function problem(seed, size) {
  const random = new n.Random(seed, 0);
  const bands = [0, 1, 2, 3].map(() => Array.from({ length: size }, () => random.uniform() - 0.5));
  const builder = new n.SplitBuilder(size);
  for (let i = 0; i < size; i++) {
    builder.add(i, 0.2 + 0.01 * i);
    builder.endPart();
    for (let j = Math.max(0, i - 3); j < Math.min(size, i + 4); j++)
      builder.add(j, bands[Math.abs(i - j)][Math.min(i, j)]);
    builder.endPart();
  }
  const start = new Float64Array(size).fill(Math.SQRT1_2, 0, 2);
  const matrix = { ...builder.finish(), rankOne: n.rankOneOf(-0.1, start) };
  const z = n.complex(0.05, random.uniform() - 0.5);
  const shifted = n.denseOf(matrix).add(n.Matrix.identity(size), z);
  const v = fromReal(start);
  const x = flatten(new n.LuFactors(shifted).solve(stack([v]).transpose()));
  return { operator: new n.SplitOperator(matrix), start, v, x, z };
}

describe.each([
  [1, 2],
  [2, 7],
  [3, 60],
])('seed %d, size %d', (seed, size) => {
  test.each([
    ['Lanczos', ({ operator, start }) => n.symmetricLanczos(operator, start)],
    ['gradients', ({ operator, start }) => n.symmetricGradients(operator, start, n.complex(0.3))],
  ])('%s gives the resolvent and its slope', (_, begin) => {
    const p = problem(seed, size);
    const options = { tolerance: 1e-12, maxSteps: 500 };
    const { value, slope } = n.settleFraction(begin(p), Float64Array.of(p.z.re, p.z.im), options);
    expect(n.cAbs(n.cSub(at(value, 0), dot(p.v, p.x)))).toBeLessThan(1e-10);
    expect(n.cAbs(n.cAdd(at(slope, 0), dot(p.x, p.x)))).toBeLessThan(1e-10);
  });

  test('every solver meets the dense solution', () => {
    const { operator, v, x, z } = problem(seed, size);
    for (const solve of [n.symmetricCg(1e-12), n.complexGmres(1e-12, 10, 100)])
      expect(largest(solve(n.shiftedSystem(operator, z), v).x, x)).toBeLessThan(1e-10);
    const h = new n.ShiftedHessenberg(n.denseOf(operator.matrix));
    expect(largest(h.expand(h.factor(z)(h.reduce(v))), x)).toBeLessThan(1e-12);
  });

  test('a rational Krylov space is as good as its residual says', () => {
    const { operator, start, v, x, z } = problem(seed, size);
    const window = { damping: z.re, from: -0.5, to: 0.5 };
    const space = new n.RationalKrylov(operator, start, window, n.symmetricCg(1e-12));
    while (space.survey().residual > 1e-8) space.extend(space.survey().x);
    const first = fromReal(space.vectors.map((_, k) => (k === 0 ? 1 : 0)));
    const y = space.survey().hessenberg.factor(z)(first);
    expect(n.cAbs(n.cSub(at(y, 0), dot(v, x)))).toBeLessThan(1e-7);
  });
});

test('Lanczos reports a breakdown', () => {
  const builder = new n.SplitBuilder(3);
  for (const part of [[1], [2], [0], [], [], [0]]) {
    for (const column of part) builder.add(column, 1);
    builder.endPart();
  }
  const next = n.symmetricLanczos(new n.SplitOperator(builder.finish()), Float64Array.of(1, 0, 0));
  expect(next().end).toBe('breakdown');
});

test('a continued fraction survives a pivot of 0', () => {
  const fraction = new n.ContinuedFraction(Float64Array.of(0, 0));
  for (const alpha of [1, 0, 2, 3])
    fraction.append({ alpha: n.complex(alpha), betaSquared: n.complex(-1) });
  const inverse = new n.LuFactors(fraction.matrix()).solve(n.Matrix.identity(4));
  const { value, slope } = fraction.values();
  expect(value[0]).toBeCloseTo(inverse.re[0], 14);
  expect(slope[0]).toBeCloseTo(-n.multiply(inverse, inverse).re[0], 14);
});

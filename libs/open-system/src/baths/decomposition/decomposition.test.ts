import { cAbs, complex, cSub } from '@rholab/numerics';
import { expect, test } from 'vitest';
import { bose, boseByPoles, bosePoles, MOST_POLES } from './bose';
import { correlationOf, Decomposer, noiseOf, ThermalBath } from './index';

const miss = (expansion, count, x) =>
  Math.abs(boseByPoles(bosePoles(expansion, count), complex(x)).re - bose(complex(x)).re);

test('the poles of the Bose function', () => {
  const pade = bosePoles('pade', 2).flatMap(({ xi, eta }) => [xi.re, eta]);
  [6.305939, 1.032824, 19.499619, 5.967176].forEach((x, k) => expect(pade[k]).toBeCloseTo(x, 5));
  const [{ xi }] = bosePoles('partial-fractions', 2);
  expect(cAbs(cSub(xi, complex(6.473709, 1.38163)))).toBeLessThan(1e-6);
  const counts = [2, 4, 8, 16];
  const real = (n) => bosePoles('partial-fractions', n).filter(({ xi }) => xi.im === 0).length;
  expect(counts.map(real)).toEqual([0, 2, 2, 4]);
  expect(counts.map((n) => miss('partial-fractions', n, 50).toPrecision(2))).toEqual([
    '0.40',
    '0.32',
    '0.18',
    '0.0096',
  ]);
});

test.each(['pade', 'partial-fractions'])('%s holds up to its most poles', (expansion) => {
  for (const count of [20, 25, 31, MOST_POLES[expansion]]) {
    expect(bosePoles(expansion, count)).toHaveLength(count);
    for (const x of [0.3, 5, 20]) expect(miss(expansion, count, x)).toBeLessThan(1e-9);
  }
});

test.each([1, 0.5, 3])('C(t) of an ohmic density with s = %s at T = 0', (s) => {
  const bath = new ThermalBath([{ kind: 'ohmic', alpha: Math.PI, s, cutoff: 1, path: [] }], 0);
  const gamma = { 1: 1, 0.5: Math.sqrt(Math.PI) / 2, 3: 6 }[s];
  for (const t of [0, 1e-3, 0.7, Math.PI, 40, 1e4]) {
    const [size, angle] = [gamma * (1 + t * t) ** (-(s + 1) / 2), -(s + 1) * Math.atan(t)];
    const wanted = complex(size * Math.cos(angle), size * Math.sin(angle));
    expect(cAbs(cSub(bath.correlation(t), wanted))).toBeLessThan(1e-11);
  }
});

test.each([
  ['matsubara', 1e-5],
  ['pade', 1e-8],
  ['partial-fractions', 1e-4],
  ['esprit', 1e-5],
  ['aaa', 1e-6],
  ['meier-tannor', 1e-4],
  ['pseudomodes', 0.02],
])('%s gives C(t) of a Brownian density', (decomposition, tolerance) => {
  const parts = [{ kind: 'brownian', lambda: 1, gamma: 0.5, omega0: 1, path: [] }];
  const decomposer = new Decomposer(parts, 0.4, { decomposition, span: 10, stationary: false });
  const resolution = { poles: 12, fitted: decomposition === 'pseudomodes' ? 6 : 12 };
  const { terms } = decomposer.decompose(resolution);
  const exact = new ThermalBath(parts, 0.4);
  for (const t of [0.33, 1.01, 2.5, 9.9])
    expect(cAbs(cSub(correlationOf(terms, t), exact.correlation(t)))).toBeLessThan(tolerance);
  expect(terms.every(({ rate }) => rate.re > 0)).toBe(true);
  if (decomposition === 'pseudomodes')
    for (let omega = -9; omega < 9; omega += 0.1) expect(noiseOf(terms, omega)).toBeGreaterThan(0);
});

import { Scope, validate } from '@rholab/core';
import { describe, expect, test } from 'vitest';
import { expectClose } from '../../../../test/support/problems';
import { densitySchema, readDensity } from './density';

function read(source, constants = {}, bindings?) {
  const scope = new Scope();
  scope.defineConstants(constants, ['constants']);
  return readDensity(validate(densitySchema, source, ['J']), ['J'], scope, bindings);
}
const formula = (value, constants?) => read({ kind: 'formula', value }, constants);

const FREQUENCIES = [1e-17, 1e-6, 0.01, 0.3, 0.5, 1, 1.2, 1.2001, 2, 7, 40, 1e4].flatMap((x) => [
  x,
  -x,
]);

/** Expects two densities to give one G, to a share of its largest value. */
function expectSameResponse(a, b, kT, scale = 1, share = 1e-10) {
  const [found, wanted] = [a, b].map((density) => {
    const response = density.response(kT * scale, true);
    return [0, ...FREQUENCIES].flatMap((x) => Object.values(response(x * scale)));
  });
  expectClose(found, wanted, share * Math.max(...wanted.map(Math.abs)));
}

const brownian = (gamma) => [
  (u) => ({ kind: 'brownian', lambda: 0.3 * u, gamma: gamma * u, omega0: 1.2 * u }),
  `0.6*${gamma}*1.44*x/((1.44 - x^2)^2 + (${gamma}*x)^2)`,
];

describe.each([
  ['Drude', (u) => ({ kind: 'drude', lambda: 0.3 * u, gamma: 0.5 * u }), '0.3*x/(x^2 + 0.25)'],
  ['narrow Brownian', ...brownian(1e-4)],
  ['Brownian', ...brownian(0.5)],
  ['critical Brownian', ...brownian(2.4)],
  ['almost critical Brownian', ...brownian(2.4002)],
  ['overdamped Brownian', ...brownian(300)],
  ['ohmic', (u) => ({ kind: 'ohmic', alpha: 0.3, cutoff: 2 * u }), '0.3*x*exp(-x/2)'],
  ['cubic', (u) => ({ kind: 'ohmic', alpha: 0.3, s: 3, cutoff: u }), '0.3*x^3*exp(-x)'],
  [
    'triangular',
    (u) => ({ kind: 'table', omega: [0, u, 2 * u], value: [0, u, 0] }),
    '(1 - abs(x - 1))*step(2 - x)',
  ],
])('a %s density', (_, source, text) => {
  test.each([
    [0, 1],
    [0.01, 1e-12],
    [0.7, 1e15],
    [300, 1],
  ])('agrees with its formula at T = %d and scale %d', (kT, u) => {
    const typed = formula(`u*(${text.replaceAll(/\bx\b/g, '(omega/u)')})`, { u });
    expectSameResponse(typed, read(source(u)), kT, u);
  });

  test('has Im G → −λ, and detailed balance', () => {
    const density = read(source(1));
    const G = density.response(0.4, true);
    expect(G(1e-16).im / density.reorganization()).toBeCloseTo(-1, 10);
    expect(G(1e-16).re).toBeCloseTo(G(0).re, 10);
    expect(G(-0.9).re / G(0.9).re).toBeCloseTo(Math.exp(-0.9 / 0.4), 13);
    expect(density.response(0.4, false)(0.9)).toEqual({ re: G(0.9).re, im: 0 });
  });
});

test('a Drude bath has the transform of its Matsubara series', () => {
  const [lambda, gamma, kT, omega] = [0.3, 0.5, 0.7, 1.3];
  const amplitude = lambda * gamma;
  let im = (amplitude * (omega / Math.tan(gamma / (2 * kT)) - gamma)) / (gamma ** 2 + omega ** 2);
  for (let k = 2e5; k > 0; k--) {
    const nu = 2 * Math.PI * kT * k;
    im += (4 * amplitude * kT * nu * omega) / ((nu ** 2 - gamma ** 2) * (nu ** 2 + omega ** 2));
  }
  expect(read({ kind: 'drude', lambda, gamma }).response(kT, true)(omega).im).toBeCloseTo(im, 12);
});

test('a cold table has the logarithms of its segments', () => {
  const omega = Array.from({ length: 500 }, (_, k) => 0.25 + k / 128);
  const value = omega.map((_, k) => 1 + Math.sin(k * k));
  const G = read({ kind: 'table', omega, value }).response(0, true);
  const xLogX = (x) => (x === 0 ? 0 : x * Math.log(Math.abs(x)));
  const exact = (w) =>
    omega.slice(1).reduce(
      (sum, b, k) => {
        const a = omega[k];
        const slope = (value[k + 1] - value[k]) / (b - a);
        return sum + slope * (xLogX(w - a) - xLogX(w - b) - (b - a));
      },
      value[0] * Math.log(Math.abs(w - omega[0])) - value[499] * Math.log(Math.abs(w - omega[499])),
    );
  const points = FREQUENCIES.filter((w) => Math.abs(w) < 10);
  expectClose(
    points.map((w) => Math.PI * G(w).im),
    points.map(exact),
    1e-10,
  );
});

test.each([0.05, 0.5, 0.9])('a sub-ohmic bath with s = %d diverges as its power law', (s) => {
  const density = read({ kind: 'ohmic', alpha: 1, s, cutoff: 1 });
  const G = density.response(2, true);
  expect(G(0).re).toBe(Infinity);
  const odd = (G(1e-20).im - G(-1e-20).im) / 2;
  expect(odd / (2 * 1e-20 ** (s - 1))).toBeCloseTo(1 / Math.tan((Math.PI * s) / 2), 10);
  expect(density.response(0, true)(0).re).toBe(0);
  expect(formula(`omega^${s}*exp(-omega)`).reorganization()).toBeCloseTo(
    density.reorganization(),
    10,
  );
});

test('a formula loses no narrow peak, and survives cancellation near 0', () => {
  const peak = formula('omega*exp(-((omega - 1234.5)/1e-3)^2)');
  expect(peak.reorganization() * Math.sqrt(Math.PI) * 1e3).toBeCloseTo(1, 8);
  const noisy = formula('(1 - exp(-omega))*exp(-omega)');
  expect(noisy.reorganization()).toBeCloseTo(Math.LN2 / Math.PI, 10);
  expect(noisy.response(3, true)(0).re).toBeCloseTo(3, 6);
  expect(formula('omega^3/(exp(omega) - 1)').reorganization()).toBeCloseTo(
    2.404113806319188 / Math.PI,
    10,
  );
});

test('a density without a cutoff has rates, but no shift', () => {
  const density = formula('0.1*omega');
  expect(density.response(2, false)(0).re).toBeCloseTo(0.2, 14);
  expect(density.correlationRate(2)).toBe(Infinity);
  expect(() => density.response(2, true)).toThrow(/does not fall to zero at high/);
  expect(() => formula('exp(-omega)').reorganization()).toThrow(/at ω = 0/);
});

test('sums, modes and exponentials add their reorganisation energies', () => {
  const terms = [
    { kind: 'drude', lambda: 'k*omega', gamma: 1 },
    { kind: 'modes', omega: [2], g: [3] },
    { kind: 'ohmic-modes', xi: 0.2, cutoff: 2.5, modes: 40 },
    { kind: 'exponentials', c: [[1, -0.6]], rate: [2] },
  ];
  const density = read({ kind: 'sum', terms }, { omega: 0.5 }, new Map([['k', 2]]));
  expect(density.reorganization()).toBeCloseTo(1 + 4.5 + 0.25 * (1 - Math.exp(-4)) + 0.3, 13);
  expect(density.redfieldRefusal).toMatch(/Discrete modes/);
  expect(density.parts.map(({ kind }) => kind)).toEqual([
    'drude',
    'modes',
    'modes',
    'exponentials',
  ]);
});

test('a formula has the correlation rate of the kind that it spells out', () => {
  expect(formula('omega/(omega^2 + 9)').correlationRate(10) / 3).toBeCloseTo(1, 1);
});

test.each([
  [{ kind: 'drude', lambda: -1, gamma: 1 }, 'lambda'],
  [{ kind: 'lorentz' }, 'kind'],
  [{ kind: 'sum', terms: [{ kind: 'ohmic', alpha: 1, cutoff: 0 }] }, 'terms.0.cutoff'],
  [{ kind: 'sum', terms: [{ kind: 'ohmic', alpha: 1, cutof: 1 }] }, 'terms.0.cutof'],
  [{ kind: 'table', omega: [0, 2, 1], value: [0, 1, 0] }, 'omega.2'],
  [{ kind: 'table', omega: [0, 1, 2], value: [0, 1] }, 'value'],
  [{ kind: 'table', omega: [0, 1], value: [0, -1] }, 'value.1'],
  [{ kind: 'formula', value: 'omega*t' }, 'value'],
  [{ kind: 'formula', value: 'omega*(1 - omega)' }, 'value'],
  [{ kind: 'exponentials', c: [1], rate: [-1] }, 'rate.0'],
])('%j is refused at %s', (source, place) => {
  const path = `J.${place}`.split('.').map((key) => (/\d/.test(key) ? Number(key) : key));
  expect(() => read(source)).toThrow(
    expect.objectContaining({ details: expect.objectContaining({ path }) }),
  );
});

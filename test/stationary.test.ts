// Steady states, correlations and spectra, against closed forms.
import { expect, test } from 'vitest';
import { expectClose, qubit, solved, warningsOf } from './support/problems';

const [W, KAPPA, QUANTA] = [1.3, 0.2, 0.25];

/** 16 levels are solved by factors, and 40 by iteration. */
const cavity = (levels, parameters, method) =>
  qubit(
    {
      space: [{ name: 'c', levels }],
      hamiltonian: `${W}*n(c)`,
      jumps: [`sqrt(${KAPPA * (1 + QUANTA)})*a(c)`, `sqrt(${KAPPA * QUANTA})*dag(a(c))`],
      initial: undefined,
      times: undefined,
      observables: undefined,
      ...parameters,
    },
    { method },
  );

test.each([
  [16, 'expm'],
  [40, 'faber'],
  [40, 'dop853'],
])('a thermal cavity of %i levels has its known statistics under %s', (levels, method) => {
  const requests = {
    steadyState: true,
    observables: { n: 'n(c)' },
    taus: { to: 8, points: 9 },
    correlations: {
      g1: { ops: ['dag(a(c))', 'a(c)'] },
      g2: { ops: ['dag(a(c))', 'n(c)', 'a(c)'] },
    },
    frequencies: [-1, 0, 1.2, W, 2],
    spectra: { emission: { ops: ['dag(a(c))', 'a(c)'] } },
    absorption: { dipole: 'a(c) + dag(a(c))' },
  };
  const { data, coords } = solved(cavity(levels, requests, method));
  const [tau, omega] = [coords.tau.values, coords.omega.values];
  const line = (x) => KAPPA / 2 / (x * x + (KAPPA * KAPPA) / 4);
  const decay = (k) => Math.exp((-KAPPA * tau[k]) / 2);
  expectClose(data.nSteady.re, [QUANTA], 1e-9);
  expectClose(data.g1.re, (k) => QUANTA * decay(k) * Math.cos(W * tau[k]), 1e-7);
  expectClose(data.g1.im, (k) => QUANTA * decay(k) * Math.sin(W * tau[k]), 1e-7);
  expectClose(data.g2.re, (k) => QUANTA ** 2 * (1 + decay(k) ** 2), 1e-7);
  expectClose(data.emission.re, (k) => 2 * QUANTA * line(omega[k] - W), 1e-6);
  expectClose(
    data.absorption.re,
    (k) => omega[k] * (line(omega[k] - W) - line(omega[k] + W)),
    1e-6,
  );
});

test('the faber absorption is a series of its own', () => {
  const requests = { frequencies: [1, W], absorption: { dipole: 'x(c)' } };
  expect(solved(cavity(6, requests, 'faber')).diagnostics.absorptionTerms).toBeGreaterThan(50);
  expect(solved(cavity(6, requests, 'expm')).diagnostics.absorptionTerms).toBeUndefined();
});

test.each([3, 30])('a degenerate steady state of %i levels follows the initial state', (levels) => {
  // Losing photons in pairs conserves their parity.
  const pairs = { jumps: ['a(c)^2'], steadyState: true, observables: { n: 'n(c)' } };
  const result = solved(cavity(levels, { ...pairs, initial: '2*ket(1) + ket(2)' }));
  expectClose(result.data.nSteady.re, [0.8], 1e-9);
  expect(warningsOf(result)).toContain('degenerate-steady-state');
  expect(() => solved(cavity(levels, pairs))).toThrow(/more than one steady state/);
});

test('a run that starts in the steady state stays there', () => {
  const { data } = solved(qubit({ initial: 'steady', steadyState: true }));
  expectClose(data.z.re, () => data.zSteady.re[0], 1e-12);
  expectClose(data.zSteady.re, [-0.01 / 8.01], 1e-12);
});

test.each([
  [{ hamiltonian: 'cos(t)*sx(q)', steadyState: true }, /do not depend on t/],
  [{ spectra: { s: { ops: ['sp(q)', 'sm(q)'] } } }, /"frequencies", which is missing/],
  [{ jumps: [], frequencies: [1], absorption: { dipole: 'sx(q)' } }, /Nothing decays/],
])('%o is refused', (parameters, pattern) => {
  expect(() => solved(qubit(parameters))).toThrow(pattern);
});

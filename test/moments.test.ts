// The moment expansion against its closed form, and against the full Lindblad equation.
import { toProblem } from '@rholab/core';
import { plannerFor } from '@rholab/registry';
import { describe, expect, test } from 'vitest';
import { expectClose, solved, warningsOf } from './support/problems';

const JAYNES = '0.2*sz(q) + 0.7*n(c) + 0.4*(sm(q)*dag(a(c)) + sp(q)*a(c))';
const cavity = (parameters = {}, options = {}, levels = 12) =>
  JSON.parse(
    JSON.stringify({
      model: 'open-system',
      parameters: {
        space: [
          { name: 'q', levels: 2 },
          { name: 'c', levels },
        ],
        hamiltonian: `${JAYNES} + 0.3*p(c)`,
        jumps: ['sqrt(1.2)*a(c)', 'sqrt(0.3)*sm(q)'],
        initial: 'ket(0, 0) + i*ket(1, 1)',
        observables: { z: 'sz(q)', photons: 'n(c)', cross: 'sp(q)*a(c)' },
        times: [0, 0.7, 3],
        ...parameters,
      },
      method: 'moments',
      options,
    }),
  );

/** A qubit in |0⟩, read out through σ_x. Its coherence is known in closed form. */
const readout = (u, g, options, levels = 3) =>
  cavity(
    {
      hamiltonian: `${g}*sx(q)*(a(c) + dag(a(c))) + i*${u}*(dag(a(c)) - a(c))`,
      jumps: ['a(c)'],
      initial: 'ket(0, 0)',
      observables: { z: 'sz(q)' },
      times: [0.05, 0.1, 0.2, 0.5, 2, 6],
    },
    options,
    levels,
  );
function missOf({ coords, data }, u, g) {
  const misses = Array.from(coords.t.values, (t, k) => {
    const shape = 8 * g * (1 - t / 2 - Math.exp(-t / 2));
    return Math.abs(data.z.re[k] - Math.exp(2 * g * shape) * Math.cos(2 * u * shape));
  });
  return Math.max(...misses);
}

const STATIONARY = {
  steadyState: true,
  taus: [0, 0.5, 2],
  frequencies: [-1, 0, 0.6],
  correlations: {
    field: { ops: ['dag(a(c))', 'a(c)'] },
    pairs: { ops: ['dag(a(c))', 'sz(q)*x(c)', 'a(c)'] },
    later: { ops: ['p(c)', 'sm(q)*x(c)'], from: 'times' },
  },
  spectra: { emission: { ops: ['dag(a(c))', 'a(c)'] } },
  absorption: { dipole: 'sx(q) + x(c)' },
};
const RESONANT = '0.4*sz(q) + 0.3*sx(q)*x(c) + 0.3*p(c) + 0.2*x(c)';

describe('agrees with the full equation', () => {
  test.each([
    ['steady states, correlations and spectra of a detuned mode', STATIONARY],
    ['the same in the reduced case', { ...STATIONARY, hamiltonian: RESONANT }],
    [
      'a pulse, and a coupling that depends on t',
      { hamiltonian: `${JAYNES} + 0.2*cos(t)*sz(q)*p(c) + step(1 - t)*sin(2*t)*x(c)` },
    ],
    [
      'a start in the steady state',
      { initial: 'steady', hamiltonian: `${JAYNES} + 0.3*cos(t)*p(c)` },
    ],
    [
      'a mode typed with x and p, beside large energies',
      { hamiltonian: '1e3*sz(q) + 0.35*(x(c)^2 + p(c)^2) + 0.2*sz(q)*x(c)', times: [0.5] },
    ],
    ['a mixed state', { initial: { parts: { q: '1 + 0.5*sx(q)', c: 'proj(c, 0) + proj(c, 2)' } } }],
    [
      'a coherent state',
      { initial: { parts: { q: 'ket(1)', c: 'coherent(0.6)' } }, hamiltonian: RESONANT },
    ],
    [
      'measures, states and laboratory units',
      {
        units: { energy: 'MHz', time: 'us' },
        hamiltonian: `(${JAYNES} + 0.3*p(c))/5`,
        measures: { mixedness: 'entropy(q)' },
        derived: { twice: '2*photons' },
        states: { rho: { parts: ['q'] } },
        eigenvalues: 2,
      },
    ],
  ])('on %s', (_, parameters) => {
    const problem = cavity(parameters, { tolerance: 1e-7 }, 14);
    const [found, full] = [
      problem,
      { ...problem, method: 'dop853', options: { tolerance: 1e-11 } },
    ].map(solved);
    expect(Object.keys(found.data)).toEqual(Object.keys(full.data));
    expect(warningsOf(found)).toEqual(warningsOf(full));
    for (const [name, { re, im }] of Object.entries(full.data)) {
      expectClose(found.data[name].re, re, 2e-7);
      if (im) expectClose(found.data[name].im, im, 2e-7);
    }
  });

  test('when a second mode couples to the first, and stays in the target', () => {
    const problem = cavity({
      space: [
        { name: 'c', levels: 8 },
        { name: 'd', levels: 4 },
      ],
      hamiltonian: '0.3*(a(c)*dag(a(d)) + a(d)*dag(a(c)))',
      jumps: ['a(c)', '0.5*a(d)'],
      initial: 'ket(1, 1)',
      observables: { photons: 'n(d)' },
    });
    const found = solved(problem);
    expect(found.diagnostics.dampedModes).toEqual(['c']);
    expectClose(
      found.data.photons.re,
      solved({ ...problem, method: 'dop853', options: { tolerance: 1e-11 } }).data.photons.re,
      1e-8,
    );
  });
});

describe('a strong drive', () => {
  test('is survived by default, within the estimate', () => {
    const result = solved(readout(4, 5));
    expect(warningsOf(result)).toEqual([]);
    expect(missOf(result, 4, 5)).toBeLessThan(Math.min(1e-8, result.diagnostics.errorEstimate));
  });

  test('leaves a plateau without the displacement, with a warning', () => {
    const result = solved(readout(2, 5, { displace: false, order: 120 }));
    expect(warningsOf(result)).toContain('ill-conditioned');
    expect(missOf(result, 2, 5)).toBeGreaterThan(1e-8);
    expect(missOf(result, 2, 5)).toBeLessThan(1e-3);
    expect(() => solved(readout(4, 5, { displace: false, order: 40 }))).toThrow(
      /diverge.*displace/,
    );
  });

  test('fills a mode far beyond its levels', () => {
    const problem = cavity({ hamiltonian: '20*p(c)', initial: 'ket(0, 0)' }, {}, 3);
    const amplitude = (t) => (20 / Math.SQRT2 / 0.6) * (1 - Math.exp(-0.6 * t));
    const { data, coords } = solved(problem);
    expectClose(data.photons.re, (k) => amplitude(coords.t.values[k]) ** 2, 1e-9);
  });
});

test('the closed form of a read-out agrees with the full equation', () => {
  const problem = readout(0.3, 0.4, {}, 24);
  problem.parameters.observables = { y: 'sy(q)', cross: 'sy(q)*x(c)', photons: 'n(c)' };
  const [exact, full] = ['closed-form', 'faber'].map((method) => solved({ ...problem, method }));
  for (const [name, { re }] of Object.entries(full.data))
    expectClose(exact.data[name].re, re, 1e-8);
});

test('the levels of a mode change no bit', () => {
  const [few, many] = [20, 400].map((levels) => solved(readout(1, 0.5, {}, levels)));
  expect(many.digest).toBe(few.digest);
  expect(many.diagnostics.elements).toBe(many.diagnostics.order);
});

test('auto suggests it, but does not take it', () => {
  const { method, reason } = plannerFor(toProblem({ ...cavity(), method: 'auto' })).plan();
  expect(method.id).not.toBe('moments');
  expect(reason).toMatch(/moments would leave c untruncated/);
});

test.each([
  [{ hamiltonian: '0.1*n(c)^2' }, {}, /Kerr term, in dag\(a\(c\)\)\^2\*a\(c\)\^2/],
  [{ hamiltonian: 'x(c)^2' }, {}, /squeezing term/],
  [{ hamiltonian: 'sz(q)*n(c)' }, {}, /dispersive term/],
  [{ hamiltonian: 'proj(c, 2)' }, {}, /Hamiltonian is no polynomial/],
  [{ jumps: ['a(c)', '0.1*dag(a(c))'] }, {}, /a jump holds dag\(a\(c\)\)/],
  [{ jumps: ['sm(q)'] }, {}, /no part is a damped mode/],
  [{ observables: { empty: 'proj(c, 0)' } }, {}, /observable empty is no polynomial/],
  [{ measures: { s: 'entropy(c)' } }, {}, /s needs the density matrix of c/],
  [
    {
      baths: [
        { coupling: 'sz(q)', density: { kind: 'drude', lambda: 1, gamma: 1 }, temperature: 1 },
      ],
    },
    {},
    /no baths/,
  ],
  [{}, { dampedModes: ['q'] }, /fewer than 3 levels/],
  [{}, { dampedModes: ['b'] }, /no part "b"/],
  [{}, { basis: 'position' }, /position basis needs/],
  [{}, { order: 2 }, /degree 2/],
  [{}, { order: 2000 }, /memory/],
])('refuses %j %j', (parameters, options, pattern) => {
  expect(() => solved(cavity(parameters, options, 3))).toThrow(pattern);
});

// The real-time path integrals against each other, closed forms and the hierarchy.
import { toProblem } from '@rholab/core';
import { plannerFor } from '@rholab/registry';
import { describe, expect, test } from 'vitest';
import { expectClose, qubit, solved, warningsOf } from './support/problems';
import { studied } from './support/studies';

const ohmic = (alpha, cutoff, s = 1) => ({ kind: 'ohmic', alpha, cutoff, s });
const bath = (density, temperature = 1, coupling = 'sz(q)') => ({ coupling, density, temperature });
const drude = { kind: 'drude', lambda: 0.1, gamma: 2 };
const spinBoson = (method, options = {}, parameters = {}) =>
  qubit(
    {
      hamiltonian: '0.3*sz(q) + 0.5*sx(q)',
      jumps: undefined,
      baths: [bath(drude)],
      times: { to: 2, points: 5 },
      ...parameters,
    },
    { method, options },
  );
const distance = (a, b) =>
  Math.max(...a.data.z.re.map((value, k) => Math.abs(value - b.data.z.re[k])));
const unchecked = { checkError: false };

test('one file agrees under quapi, tempo and heom within their errors', () => {
  const [exact, ...others] = ['heom', 'quapi', 'tempo'].map((method) =>
    solved(
      spinBoson(
        method,
        { memoryLimit: method === 'quapi' ? 4 : 4096 },
        { times: { to: 4, points: 9 } },
      ),
    ),
  );
  for (const result of others) {
    const { errorEstimate, step, memory } = result.diagnostics;
    expect(distance(result, exact)).toBeLessThan(errorEstimate + exact.diagnostics.errorEstimate);
    expect(errorEstimate).toBeLessThan(0.03);
    expect(step * memory).toBeGreaterThan(1);
  }
});

test.each([
  ['fold', 1],
  ['fold', 2],
  ['fold', 4],
  ['drop', 4],
])('tempo tends to quapi with tail %s and memory %i', (tail, memory) => {
  const parameters = {
    space: [
      { name: 'q', levels: 3 },
      { name: 'r', levels: 2 },
    ],
    hamiltonian: 'jx(q) + 0.4*jz(q)*sy(r) + 0.3*cos(2*t)*sx(r)',
    baths: [bath(ohmic(0.2, 3), 0, 'jy(q)^2'), bath(drude, 1, '0.5*jy(q)^2 + 1')],
    initial: 'ket(0, 1)',
    observables: { z: 'jz(q)' },
    times: [0, 0.1, 0.77, 1.5],
  };
  const run = (method, more = {}) =>
    solved(spinBoson(method, { step: 0.25, memory, tail, ...unchecked, ...more }, parameters));
  expect(distance(run('tempo', { threshold: 1e-12 }), run('quapi'))).toBeLessThan(1e-10);
});

test('halving the step quarters the error, also between the steps', () => {
  const parameters = {
    baths: [bath({ kind: 'modes', omega: [1.3], g: [0.3] }, 0)],
    times: [0.37, 0.9, 1.53],
  };
  const exact = solved(spinBoson('closed-form', {}, parameters));
  const [coarse, fine] = [0.2, 0.1].map((step) =>
    distance(solved(spinBoson('tempo', { step, ...unchecked }, parameters)), exact),
  );
  expect(coarse / fine).toBeCloseTo(4, 0);
});

test.each(['quapi', 'tempo'])(
  '%s is exact for pure dephasing, with a table in physical units',
  (method) => {
    const parameters = {
      units: { energy: 'cm^-1', time: 'fs', temperature: 'K' },
      hamiltonian: '100*sz(q)',
      baths: [bath({ kind: 'table', omega: [0, 100, 400], value: [0, 60, 0] }, 77, 'proj(q, 0)')],
      initial: 'ket(0) + ket(1)',
      observables: { z: 'sx(q)' },
      times: [3, 50, 133],
    };
    const exact = solved(spinBoson('closed-form', {}, parameters));
    expect(
      distance(solved(spinBoson(method, { step: 10, memory: 2 }, parameters)), exact),
    ).toBeLessThan(1e-9);
  },
);

test("gives the value of OQuPy's test suite", () => {
  const { data } = solved(
    spinBoson(
      'tempo',
      { step: 0.05, ...unchecked },
      {
        hamiltonian: '0.5*sx(q)',
        jumps: ['sqrt(0.1)*sm(q)', 'sqrt(0.2)*sz(q)'],
        baths: [bath(ohmic('0.6*pi', 5), 0.2, 'sz(q)/2')],
        observables: { up: 'proj(q, 0)', coherence: 'proj(q, 1, 0)' },
        times: [1],
      },
    ),
  );
  expectClose(
    [data.up.re[0], data.coherence.re[0], data.coherence.im[0]],
    [0.780956, -0.094563, 0.166714],
    2e-5,
  );
});

test('a pulse within one step is not passed over', () => {
  const hamiltonian = 'pi/2/0.001*window(0.52, 0.521)*sx(q)';
  const { data } = solved(
    spinBoson('quapi', { step: 0.25, memory: 2 }, { hamiltonian, times: [0.5, 2] }),
  );
  expectClose(data.z.re, [1, -1], 1e-6);
});

test('Huang–Rhys factors are modes with g = ω√S', () => {
  const [a, b] = [
    { kind: 'huang-rhys', omega: [2], factor: [0.04] },
    { kind: 'modes', omega: [2], g: [0.4] },
  ].map((density) => solved(spinBoson('quapi', { step: 0.5 }, { baths: [bath(density)] })));
  expect(distance(a, b)).toBeLessThan(1e-14);
});

test('one study converges the step, the memory and the threshold', async () => {
  const problem = spinBoson('tempo', { step: 0.5, memory: 3, threshold: 1e-4, ...unchecked });
  const { data, findings } = await studied('converge', problem, { tolerance: 5e-3 });
  expect(findings.converged).toBe(true);
  expect(data.errorAsGiven.re[0]).toBeGreaterThan(data.error.re[0]);
});

describe('doubts and refusals', () => {
  test('a cut memory and a binding maxBond draw warnings', () => {
    const parameters = {
      baths: [bath({ kind: 'modes', omega: [0.9], g: [0.5] }, 0)],
      times: [2, 4],
    };
    expect(warningsOf(solved(spinBoson('quapi', { step: 0.25, memory: 2 }, parameters)))).toEqual(
      expect.arrayContaining(['memory-cut', 'not-converged']),
    );
    expect(
      warningsOf(solved(spinBoson('tempo', { step: 0.25, maxBond: 3 }, parameters))),
    ).toContain('max-bond');
  });

  test.each([
    [{ step: 0.01, memory: 30 }, {}, /tensor of 1.2e\+18 entries.*tempo/],
    [{ step: 1e-9, memory: 2 }, {}, /2.0e\+9 steps/],
    [{}, { baths: [bath(drude), bath(drude, 1, 'sx(q)')] }, /do not commute.*heom/],
    [{}, { steadyState: true }, /no steady states.*heom/],
    [{}, { baths: undefined }, /with baths/],
    [{}, { baths: [bath({ kind: 'formula', value: 'omega' })] }, /infinite/],
  ])('quapi refuses %j with %j', (options, parameters, message) => {
    expect(() => plannerFor(toProblem(spinBoson('quapi', options, parameters))).plan()).toThrow(
      message,
    );
  });
});

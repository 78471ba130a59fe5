// The damped oscillator: its two exact routes, its hierarchy, and the test of a user's own system.
import { readFileSync } from 'node:fs';
import { Source, toProblem } from '@rholab/core';
import { inlineFiles } from '@rholab/formats/read';
import { installedPath } from '@rholab/installation';
import { linspace } from '@rholab/numerics';
import { REGISTRY } from '@rholab/registry';
import { describe, expect, test } from 'vitest';
import { expectClose, qubit, solved, warningsOf } from './support/problems';
import { studied } from './support/studies';

const OHMIC = { kind: 'ohmic', alpha: 0.4, cutoff: 3 };
const DRUDE = { kind: 'drude', lambda: 0.3, gamma: 2 };
const BROWNIAN = { kind: 'brownian', lambda: 0.2, gamma: 0.4, omega0: 1.3 };
const tableUpTo = (end) => {
  const omega = [...linspace(0, end, 41)];
  return { kind: 'table', omega, value: omega.map((x) => (0.4 * x * (end - x)) / end) };
};
const oscillator = (method, parameters, options = {}) => ({
  model: 'bath-test',
  parameters: { temperature: 0.6, frequencies: [-1, 0.4, 1.1], ...parameters },
  method: `oscillator-${method}`,
  options,
});
const exact = (parameters) => solved(oscillator('exact', parameters));
const hierarchy = (parameters, options) => solved(oscillator('heom', parameters, options));
const example = (name) =>
  new Source(readFileSync(installedPath('examples', `${name}.yaml`), 'utf8')).read();

describe('the exact oscillator', () => {
  test.each([
    ['Drude', DRUDE],
    ['sharp Brownian', { ...BROWNIAN, gamma: 1e-3 }],
    ['very weak', { ...OHMIC, alpha: 1e-5 }],
    ['deeply sub-ohmic', { ...OHMIC, s: 0.25 }],
    ['tabulated', tableUpTo(6)],
    ['formula', { kind: 'formula', value: '0.3*omega*exp(-omega^2/9)' }],
  ])('has the areas of its spectra for variances, on a %s bath', (_, density) => {
    for (const temperature of [0, 0.01, 5]) {
      const { data, diagnostics } = exact({ density, temperature, frequencies: [1] });
      expect(diagnostics.warnings).toEqual([]);
      const { q2, p2 } = diagnostics.spectralAreas;
      expectClose([q2, p2], [data.q2.re[0], data.p2.re[0]], 5e-8);
    }
  });

  test('is the free one at weak coupling', () => {
    const { data } = exact({ density: OHMIC, v0: 1e-4, omega0: 1.5 });
    const free = 0.5 / Math.tanh(1.5 / 1.2);
    expectClose([data.q2.re[0], data.p2.re[0]], [free, free], 1e-8);
  });

  test('has a spectrum that is continuous at ω = 0', () => {
    const [at, beside] = exact({ density: DRUDE, frequencies: [0, 1e-9] }).data.qSpectrum.re;
    expect(at / beside).toBeCloseTo(1, 7);
  });

  test('warns of an undamped mode beyond a table', () => {
    expect(warningsOf(exact({ density: tableUpTo(0.8) }))).toEqual(['undamped-mode']);
  });

  test('gives spectra in the time unit', () => {
    const units = { energy: 'GHz', time: 'ns' };
    const bare = exact({ density: OHMIC, times: [2 * Math.PI] });
    const { data } = exact({ density: OHMIC, times: [1], units });
    expectClose(data.qSpectrum.re, (k) => bare.data.qSpectrum.re[k] / (2 * Math.PI), 1e-12);
    expectClose(data.bathCorrelation.re, bare.data.bathCorrelation.re, 1e-12);
  });

  test.each([
    [{ density: { kind: 'modes', omega: [1], g: [0.1] } }, /never bring the oscillator/],
    [{ density: DRUDE, times: [0, 1] }, /infinite at t = 0/],
    [{ density: { ...OHMIC, alpha: 0 } }, /nothing damps/],
    [{ density: OHMIC, omega0: -1 }, /Found -1/],
    [{ density: { kind: 'table', omega: [0, 1], value: [1, 0] } }, /not 0 at ω = 0/],
  ])('refuses %j', (parameters, pattern) => expect(() => exact(parameters)).toThrow(pattern));
});

describe('the hierarchy', () => {
  test.each([DRUDE, BROWNIAN, OHMIC])('meets the exact oscillator on a $kind bath', (density) => {
    const parameters = { density, v0: 0.8, times: [0.5, 2] };
    const found = hierarchy(parameters, { tolerance: 3e-7 });
    expect(warningsOf(found)).toEqual([]);
    for (const [name, { re }] of Object.entries(exact(parameters).data))
      expectClose(found.data[name].re, re, 1e-6);
  });

  test('exports terms that serve as a density', () => {
    const first = hierarchy({ density: OHMIC }, { tolerance: 1e-5 });
    const again = hierarchy({ density: first.diagnostics.density });
    expectClose(again.data.q2.re, first.data.q2.re, 1e-4);
    expect(again.data.deltaQ2.re[0]).toBeLessThan(1e-4);
  });

  test('says when terms are too few, or make the oscillator unstable', () => {
    expect(warningsOf(hierarchy({ density: OHMIC }, { terms: 2 }))).toEqual(['not-converged']);
    const pumping = {
      kind: 'exponentials',
      c: [
        [1, -1],
        [0, 2],
      ],
      rate: [0.1, 1],
    };
    expect(() => hierarchy({ density: pumping })).toThrow(/unstable/);
  });

  test('a scan leaves gaps where a decomposition has no such length, without a warning', () => {
    const result = hierarchy(
      { density: BROWNIAN },
      { scan: ['pade', 'meier-tannor'], terms: 4, tolerance: 0.1 },
    );
    expect([...result.data.scanQ2.re].map(Number.isNaN)).toEqual([false, false, true, true]);
    expect(warningsOf(result)).toEqual([]);
  });

  test('a scan names the cheapest decomposition that meets the tolerance', () => {
    const scan = ['matsubara', 'pade'];
    const { data, coords, diagnostics } = hierarchy({ density: DRUDE }, { scan, tolerance: 1e-4 });
    expect(coords.decomposition.labels).toEqual(scan);
    expect(diagnostics).toMatchObject({ decomposition: 'pade', converged: true });
    const at = coords.terms.values.length + coords.terms.values.indexOf(diagnostics.terms);
    const worst = (k) => Math.max(data.scanQ2.re[k], data.scanP2.re[k], data.scanSpectrum.re[k]);
    expect([worst(at - 1) > 1e-4, worst(at) <= 1e-4]).toEqual([true, true]);
  });
});

test('bathTest finds the stand-ins of the two spins, and warns of a poor fit', () => {
  const problem = example('two-spins-thermalising');
  const run = (terms) => solved({ ...problem, options: { ...problem.options, depth: 4, terms } });
  const result = run(8);
  const { bathTest } = result.diagnostics;
  expectClose(
    bathTest.map(({ omega0 }) => omega0),
    [0.6, 2.6],
    1e-12,
  );
  expectClose(
    bathTest.map(({ v0 }) => v0),
    [1.2, 2.1],
    0.07,
  );
  expect(warningsOf(result)).not.toContain('bath-test');
  expect(warningsOf(run(2))).toContain('bath-test');
});

test('a density from a CSV file gives the digest of the same table typed in', async () => {
  const table = tableUpTo(6);
  const csv = ['omega,J', ...table.omega.map((x, k) => `${x},${table.value[k]}`)].join('\n');
  const withDensity = (density) =>
    qubit(
      { baths: [{ coupling: 'sz(q)', density, temperature: 1 }], times: [1] },
      { method: 'heom', options: { depth: 2, terms: 6 } },
    );
  const { problem } = await inlineFiles(withDensity({ file: 'j.csv' }), REGISTRY[0].model, () =>
    Buffer.from(csv),
  );
  expect(solved(problem).digest).toBe(solved(withDensity(table)).digest);
});

test('dense diagonalisation of a few modes agrees with heom', () => {
  const problem = toProblem(example('two-discrete-modes'));
  const dense = solved({ ...problem, method: 'closed-form' });
  expect(dense.diagnostics.errorEstimate).toBeLessThan(1e-6);
  expectClose(
    solved({ ...problem, options: { tolerance: 1e-7 } }).data.z.re,
    dense.data.z.re,
    1e-7,
  );
});

test('a benchmark ranks Redfield theory behind heom where the theory misses the tolerance', async () => {
  const settings = { methods: ['faber', 'heom'], tolerance: 1e-3, repeats: 1, budget: 0.5 };
  const { findings } = await studied('benchmark', example('pure-dephasing'), settings);
  expect(findings.ranking.map(({ method, rank }) => [method, rank])).toEqual([
    ['heom', 1],
    ['faber', 2],
  ]);
});

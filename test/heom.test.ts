// The hierarchy against closed forms, and against the same physics as a larger Lindblad problem.
import { toProblem } from '@rholab/core';
import { plannerFor, solve } from '@rholab/registry';
import { describe, expect, test } from 'vitest';
import { integrate } from '@rholab/numerics';
import { checkRun, loadCases, problemOf } from './support/cases';
import { studied } from './support/studies';
import { expectClose, qubit, solved, warningsOf } from './support/problems';

const drude = (lambda, gamma) => ({ kind: 'drude', lambda, gamma });
const ohmic = (alpha, cutoff, s = 1) => ({ kind: 'ohmic', alpha, cutoff, s });
const spinBoson = (density, temperature, options = {}, parameters = {}) =>
  qubit(
    {
      hamiltonian: '0.3*sz(q) + 0.5*sx(q)',
      jumps: undefined,
      baths: [{ coupling: 'sz(q)', density, temperature }],
      ...parameters,
    },
    { method: 'heom', options },
  );

function expectAlike(found, wanted, tolerance) {
  for (const [name, { re, im }] of Object.entries(wanted.data)) {
    expectClose(found.data[name].re, re, tolerance);
    if (im) expectClose(found.data[name].im, im, tolerance);
  }
}

describe('pure dephasing converges by itself, within its estimate', () => {
  const J = {
    drude: (w) => (0.1 * w) / (w * w + 1),
    brownian: (gamma) => (w) => (0.1 * gamma * w) / ((1 - w * w) ** 2 + (gamma * w) ** 2),
  };
  const brownian = (gamma) => ({ kind: 'brownian', lambda: 0.05, gamma, omega0: 1 });
  const breaks = [
    ...Array.from({ length: 100 }, (_, k) => 2 ** (k - 102)),
    ...Array.from({ length: 4000 }, (_, k) => (k + 1) / 4),
  ];
  test.each([
    ['drude at T = 0', drude(0.05, 1), 0, J.drude],
    ['drude on a Matsubara frequency', drude(0.05, 1), 0.5 / Math.PI, J.drude, 'matsubara'],
    ['critically damped', brownian(2), 0.5, J.brownian(2)],
    ['overdamped', brownian(5), 0.5, J.brownian(5)],
    ['a narrow line at T = 0', brownian(0.05), 0, J.brownian(0.05)],
    ['sub-ohmic', ohmic(0.03, 1, 0.5), 0.3, (w) => 0.03 * Math.sqrt(w) * Math.exp(-w)],
    [
      'a formula',
      { kind: 'formula', value: '0.1*omega^3*exp(-omega^2)' },
      0.2,
      (w) => 0.1 * w ** 3 * Math.exp(-w * w),
    ],
    ['a slow formula', { kind: 'formula', value: '0.1*omega/(1 + omega^2)' }, 1, J.drude],
    [
      'a sum',
      { kind: 'sum', terms: [drude(0.05, 1), ohmic(0.05, 2)] },
      0.7,
      (w) => J.drude(w) + 0.05 * w * Math.exp(-w / 2),
    ],
  ])('%s', (_, density, temperature, value, decomposition = 'auto') => {
    const times = [0.5, 1, 2, 4];
    const problem = spinBoson(
      density,
      temperature,
      { decomposition },
      {
        hamiltonian: 0,
        baths: [{ coupling: 'proj(q, 1)', density, temperature }],
        initial: 'ket(0) + ket(1)',
        observables: { c: 'proj(q, 1, 0)' },
        times,
      },
    );
    const { data, diagnostics } = solved(problem);
    const exact = solved({ ...problem, method: 'closed-form', options: {} }).data.c;
    const over = (f) => integrate((w) => (value(w) * f(w)) / (Math.PI * w * w), breaks, 2);
    // Beyond the last break only the Drude tail, 0.1/ω, adds anything.
    const tail = value(1000) / Math.PI;
    const errors = times.map((t, k) => {
      const decay = over((w) => (2 * Math.sin((w * t) / 2) ** 2) / Math.tanh(w / 2 / temperature));
      const phase = over((w) => w * t - Math.sin(w * t)) + tail * t;
      const [re, im] = [Math.cos(phase), -Math.sin(phase)].map((x) => (x * Math.exp(-decay)) / 2);
      expectClose([exact.re[k], exact.im[k]], [re, im], 1e-7);
      return Math.hypot(data.c.re[k] - re, data.c.im[k] - im);
    });
    expect(diagnostics.converged).toBe(true);
    expect(diagnostics.errorEstimate).toBeLessThan(1e-4);
    const widened = decomposition === 'matsubara';
    expect(warningsOf({ diagnostics })).toEqual(widened ? ['poles-apart'] : []);
    expect(Math.max(...errors)).toBeLessThan(diagnostics.errorEstimate + (widened ? 1e-5 : 0));
  });
});

describe('a damped mode as a bath, and as part of the system', () => {
  // A mode of frequency w, coupling g and loss κ has C(t) = g²·exp(−(κ/2 + iw)t).
  const [g, w, kappa] = [0.2, 1.1, 0.8];
  const both = (parameters, levels = 2) => {
    const { coupling = 'sx(q)', hamiltonian = '0.5*sz(q) + 0.2*sy(q)', jumps = [] } = parameters;
    const shared = { ...parameters, coupling: undefined, hamiltonian, jumps };
    const density = { kind: 'exponentials', c: [g * g], rate: [[kappa / 2, w]] };
    const space = [{ name: 'q', levels }];
    return [
      qubit({ ...shared, space, baths: [{ coupling, density }] }, { options: { tolerance: 1e-7 } }),
      qubit(
        {
          ...shared,
          space: [...space, { name: 'c', levels: 9 }],
          hamiltonian: `${hamiltonian} + ${w}*n(c) + ${g}*(${coupling})*(a(c) + dag(a(c)))`,
          jumps: [...jumps, `sqrt(${kappa})*a(c)`],
          initial: 'ket(0, 0)',
        },
        { options: { tolerance: 1e-11 } },
      ),
    ].map(solved);
  };

  test('agree on the steady state, correlations and spectra', () => {
    const [bath, mode] = both({
      steadyState: true,
      correlations: {
        steady: { ops: ['sp(q)', 'sm(q)'] },
        pairs: { ops: ['sp(q)', 'sz(q)', 'sm(q)'], from: 'times' },
      },
      spectra: { emission: { ops: ['sp(q)', 'sm(q)'] } },
      absorption: { dipole: 'sx(q)' },
      taus: { to: 4, points: 5 },
      frequencies: { from: -2, to: 2, points: 9 },
    });
    expect([bath.method, warningsOf(bath)]).toEqual(['heom', []]);
    expectAlike(bath, mode, 2e-7);
  });

  test('agree under a pulse, with dense complex operators and a jump that varies', () => {
    const [bath, mode] = both(
      {
        operators: { U: 'expm(i*(jx(q) + 0.7*jy(q)^2))' },
        coupling: 'U*jz(q)*dag(U)/3',
        hamiltonian: 'jz(q) + window(0.5, 0.7)*3*jy(q)',
        jumps: ['0.1*(1 + sin(t))*U*jm(q)'],
        observables: { z: 'jz(q)', up: 'jp(q)' },
        times: [0.6, 2],
      },
      5,
    );
    expectAlike(bath, mode, 2e-7);
  });
});

test('the steady state is the Gibbs state of system and bath together', () => {
  // For H = h·σx with the coupling σz, to second order in the bath.
  const steady = (density, decomposition) =>
    solved(
      spinBoson(
        density,
        1,
        { decomposition, tolerance: 2e-5 },
        {
          hamiltonian: 'sx(q)',
          observables: { x: 'sx(q)' },
          steadyState: true,
          times: undefined,
        },
      ),
    );
  const density = { kind: 'brownian', lambda: 0.01, gamma: 1, omega0: 2 };
  // δ ln Z = ∫₀^β (β − τ)·C(−iτ)·cosh(h(β − 2τ))/cosh(hβ) dτ, and ⟨σx⟩ = −∂ ln Z/∂h at β = 1.
  const value = (w) => (0.08 * w) / ((4 - w * w) ** 2 + w * w);
  const memory = (tau) =>
    integrate(
      (w) =>
        (value(w) * (Math.exp(-w * tau) + Math.exp(w * (tau - 1)))) / -Math.expm1(-w) / Math.PI,
      [0, 1, 2, 3, 5, 10, 30, 100, 1000],
      2,
    );
  const slope = (tau) =>
    ((1 - 2 * tau) * Math.sinh(1 - 2 * tau) - Math.cosh(1 - 2 * tau) * Math.tanh(1)) / Math.cosh(1);
  const shift = -integrate((tau) => (1 - tau) * memory(tau) * slope(tau), [0, 1], 1);
  expect(shift).toBeGreaterThan(3e-3);
  for (const decomposition of ['pade', 'esprit']) {
    const { data } = steady(density, decomposition);
    expectClose(data.xSteady.re, [-Math.tanh(1) + shift], 0.02 * shift);
  }
});

test('a filter keeps few auxiliaries, and changes little', () => {
  const run = (filter) =>
    solved(spinBoson(drude(0.05, 2), 0.2, { terms: 6, depth: 9, filter }, { times: [1, 2, 6] }));
  const [all, few] = [run(0), run(1e-6)];
  expectAlike(few, all, 1e-6);
  const { auxiliaries, storedAuxiliaries, survivingAuxiliaries } = few.diagnostics;
  expect(auxiliaries).toBe(11_440);
  expect(survivingAuxiliaries).toBeLessThan(storedAuxiliaries);
  expect(storedAuxiliaries).toBeLessThan(auxiliaries / 3);
});

test('weak modes get a lower depth, and change little', () => {
  const run = (options) =>
    solved(spinBoson(drude(0.3, 1), 0.7, options, { steadyState: true, times: [1, 4] }));
  const few = run({ tolerance: 1e-3 });
  const { depth, weakDepth, terms, auxiliaries, truncationErrors } = few.diagnostics;
  const all = run({ depth, terms, tolerance: 1e-3 });
  expect(weakDepth).toBeLessThan(depth);
  expect(auxiliaries).toBeLessThan(all.diagnostics.auxiliaries / 2);
  expectAlike(few, all, truncationErrors.weakDepth);
});

test('the closed form of dephasing takes two baths, modes and any basis', () => {
  const modes = { kind: 'modes', omega: [1.3], g: [0.2] };
  const problem = spinBoson(
    null,
    0,
    { tolerance: 1e-7 },
    {
      hamiltonian: 'sy(q)',
      baths: [
        { coupling: '(1 + sy(q))/2', density: modes, temperature: 1, counterterm: true },
        {
          coupling: 'sy(q) - 0.3',
          density: { kind: 'exponentials', c: [[0.03, -0.01]], rate: [1] },
        },
      ],
    },
  );
  expectAlike(solved(problem), solved({ ...problem, method: 'closed-form', options: {} }), 1e-7);
});

test('the error of the weak depth does not drive the terms up', () => {
  const baths = [{ coupling: 'proj(q, 1)', density: ohmic(0.5, 2), temperature: 0 }];
  const parameters = {
    hamiltonian: 0,
    baths,
    initial: 'ket(0) + ket(1)',
    observables: { c: 'sx(q)' },
    times: { to: 10, points: 11 },
  };
  expect(
    solved(spinBoson(null, 0, { tolerance: 2e-3 }, parameters)).diagnostics.terms,
  ).toBeLessThan(12);
});

test('converge leaves an automatic truncation to the method', async () => {
  const problem = spinBoson(drude(0.02, 1), 2, { tolerance: 1e-2 }, { times: [1, 2] });
  const { findings } = await studied('converge', problem, { tolerance: 1e-4 });
  expect(findings).toMatchObject({ converged: true, budget: [{ option: 'tolerance' }] });
});

test('progress never falls', () => {
  const seen = [];
  solve(toProblem(spinBoson(drude(0.1, 1), 1)), { onProgress: (share) => seen.push(share) });
  expect(seen.length).toBeGreaterThan(5);
  expect(seen.every((share, k) => share >= (seen[k - 1] ?? 0) - 1e-12 && share <= 1)).toBe(true);
});

test('the baths can be shown beside their decompositions', () => {
  const { coords, data, diagnostics } = solved(spinBoson(ohmic(0.05, 2), 0.5, { showBaths: true }));
  const { re } = data.bathCorrelation;
  expectClose(
    re.subarray(400),
    re.subarray(0, 400),
    1.5 * re[0] * diagnostics.baths[0].fits[0].fitError,
  );
  const omega = coords.bathOmega.values[250];
  expect(data.bathDensity.re[250]).toBeCloseTo(0.05 * omega * Math.exp(-omega / 2), 12);
  expect(diagnostics.remarks.baths).toBe('λ = 0.03183 (esprit)');
  expect(data.bathNoise.dims).toEqual(['bath', 'bathCurve', 'bathOmega']);
});

describe('what is not converged says so', () => {
  const warningOf = ({ diagnostics }) =>
    diagnostics.warnings.find(({ code }) => code === 'not-converged')?.message;

  test('a given depth', () => {
    const result = solved(spinBoson(drude(0.3, 1), 1, { depth: 2 }));
    expect(result.diagnostics).toMatchObject({ depth: 2, converged: false });
    expect(warningOf(result)).toMatch(/that of depth: raise it/);
  });

  test('a search that meets the memory limit', () => {
    const result = solved(spinBoson(ohmic(0.5, 5), 0, { memoryLimit: 2 }));
    expect(warningOf(result)).toMatch(/would pass memoryLimit/);
  });

  test('a hierarchy that blows up', () => {
    const density = { kind: 'exponentials', c: [-1], rate: [0.1] };
    expect(() => solved(spinBoson(density, 0, { depth: 8 }, { times: [50] }))).toThrow(/blow up/);
  });
});

test.each([
  [drude(0.1, 1), 1, { terms: 30, depth: 12 }, /15,338,678,264 auxiliaries.*Lower depth or terms/],
  [drude(0.1, 1), 1, { terms: 3, depth: 200 }, /70,058,751 auxiliaries/],
  [drude(0.1, 1), 0, { decomposition: 'pade' }, /temperature above 0.*aaa/],
  [drude(0.1, 1), 1, { decomposition: 'esprit' }, /infinite at t = 0.*aaa/],
  [ohmic(0.1, 1), 1, { decomposition: 'matsubara' }, /only drude and brownian.*esprit/],
  [ohmic(0.1, 1), 1, { decomposition: 'meier-tannor', terms: 8 }, /from 9 to 64 terms/],
  [ohmic(0.1, 1), undefined, {}, /"temperature" is missing/],
  [{ kind: 'table', omega: [0, 1], value: [1, 0] }, 1, {}, /not 0 at ω = 0/],
])('refuses %j at T = %s with %j', (density, temperature, options, pattern) => {
  expect(() => solved(spinBoson(density, temperature, options))).toThrow(pattern);
});

test('auto takes the hierarchy, unless Redfield is asked for or nothing else fits', () => {
  const plan = (options, parameters = {}) =>
    plannerFor(
      toProblem({ ...spinBoson(drude(0.01, 1), 1, options, parameters), method: 'auto' }),
    ).plan();
  expect(plan({}).method.id).toBe('heom');
  // A series has an option of this name too, with another range.
  expect(plan({ terms: 1 }).method.id).toBe('heom');
  expect(plan({ secular: false })).toMatchObject({ warnings: [] });
  expect(plan({ secular: false }).method.id).not.toBe('heom');
  const each = { coupling: 'sz(q)', density: drude(0.01, 1), temperature: 1 };
  const crowded = plan({}, { baths: [{ for: { k: [1, 400] }, each }] });
  expect(crowded.warnings.map(({ code }) => code)).toEqual(['redfield']);
});

test.each(
  loadCases('cases/heom').flatMap((reference) =>
    reference.runs
      .filter(({ options }) => !options.depth)
      .map((run) => [reference.name, reference, run]),
  ),
)('the estimate covers the error of %s', (_, reference, run) => {
  const result = solve(problemOf(reference, run));
  const { errorEstimate } = result.diagnostics;
  expect(checkRun(result, reference.expect, run).error).toBeLessThan(errorEstimate);
  expect(errorEstimate).toBeLessThanOrEqual(run.options.tolerance);
});

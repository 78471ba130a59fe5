import { describe, expect, test } from 'vitest';
import { expectClose, qubit, solved } from './support/problems';
import { studied } from './support/studies';

const RHO = { states: { rho: { at: 'times' } } };
const exactly = (parameters) => solved(qubit(parameters, { method: 'closed-form' }));

/** Expects the named closed form, and that it gives what a propagator does. */
function expectAgreement(parameters, solution, method = 'expm') {
  const exact = exactly(parameters);
  const numerical = solved(qubit(parameters, { method, options: { tolerance: 1e-13 } }));
  expect(exact.diagnostics.solution).toBe(solution);
  expect(exact.coords).toEqual(numerical.coords);
  expect(Object.keys(exact.data)).toEqual(Object.keys(numerical.data));
  for (const [name, { re, im }] of Object.entries(numerical.data)) {
    expectClose(exact.data[name].re, re, 1e-11);
    if (im) expectClose(exact.data[name].im, im, 1e-11);
  }
  expect(exact.diagnostics.errorEstimate).toBeLessThan(1e-9);
  return exact;
}

const oscillator = (levels, jumps, initial = 'displace(c, 0.6 + 0.3*i)*ket(0)') => ({
  ...{ space: [{ name: 'c', levels }], jumps, initial, ...RHO },
  hamiltonian: '1.3*(n(c) + 0.5)',
  observables: { a: 'a(c)', n: 'n(c)' },
});
const WARM = ['sqrt(0.2*1.1)*a(c)', 'sqrt(0.2*0.1)*dag(a(c))'];

describe('the damped oscillator', () => {
  test('holds for any state of a truncated one, with dephasing', () => {
    const jumps = ['0.4*i*a(c)', '0.2*a(c)', '0.1*n(c)'];
    expectAgreement(oscillator(6, jumps, 'ket(5) + i*ket(2) - ket(0)'), 'the damped oscillator');
  });

  test('relaxes to a warm bath as the textbook says', () => {
    const { data } = expectAgreement(oscillator(40, WARM), 'the damped oscillator', 'faber');
    expectClose(data.n.re, (k) => 0.1 + 0.35 * Math.exp(-0.1 * k), 1e-13);
    const phase = (k) => Math.atan2(0.3, 0.6) - 0.65 * k;
    expectClose(
      data.a.im,
      (k) => Math.sqrt(0.45) * Math.exp(-0.05 * k) * Math.sin(phase(k)),
      1e-13,
    );
  });
});

const LEVELS = {
  units: { energy: 'meV', time: 'ps' },
  space: [{ name: 's', levels: 3 }],
  operators: {
    H: 'jz(s) + 0.3*jz(s)^2 + 0.4*jy(s)',
    ...Object.fromEntries([0, 1, 2].map((k) => [`e${k}`, `eigenket(H, ${k})`])),
  },
  hamiltonian: 'H',
  jumps: ['0.3*e0*dag(e1)', '0.2*i*e1*dag(e2)', '0.1*e2*dag(e0)', '0.2*H + 0.1*i*H^2'],
  observables: { x: 'jx(s)' },
  ...RHO,
};

describe('eigenstates', () => {
  test('a closed system', () => {
    expectAgreement({ ...LEVELS, jumps: [], eigenvalues: 2 }, 'a closed system');
  });

  test.each(['steady', 'initial'])('jumps between them, with absorption from %s', (from) => {
    const parameters = {
      ...LEVELS,
      ...{ steadyState: true, absorption: { dipole: 'jx(s) + jz(s)', from } },
      frequencies: { from: -1, to: 3, points: 21 },
      initial: from === 'steady' ? 'ket(0) + i*ket(1)' : 'thermal(H, 1)',
    };
    const { data } = expectAgreement(parameters, 'jumps between eigenstates');
    expect(Math.max(...data.absorption.re)).toBeGreaterThan(0.1);
  });
});

test.each([
  ['heating up to the truncation', oscillator(8, WARM)],
  ['anharmonicity', { ...oscillator(6, ['a(c)']), hamiltonian: 'n(c) + 1e-9*n(c)^2' }],
  ['a jump that mixes transitions', { ...LEVELS, jumps: ['e0*dag(e1) + 1e-9*e1*dag(e2)'] }],
  ['a drive', { hamiltonian: 'cos(t)*sz(q)' }],
  ['two steady states', { ...LEVELS, jumps: ['e0*dag(e1)'], steadyState: true }],
  [
    'absorption from coherences',
    { ...LEVELS, absorption: { dipole: 'jx(s)', from: 'initial' }, frequencies: [1] },
  ],
])('%s has no closed form', (_, parameters) => {
  expect(() => exactly(parameters)).toThrow(/none of the exactly solvable problems/);
});

test("a benchmark measures ρ against the closed form, in Frobenius's norm or Kondov's", async () => {
  const parameters = { hamiltonian: 'sz(q)', initial: 'ket(0) + ket(1)' };
  const methods = [{ method: 'rk4', over: { step: [0.25] } }];
  const [exact, rough] = [{ method: 'expm' }, { method: 'rk4', options: { step: 0.25 } }].map(
    (settings) => solved(qubit({ ...parameters, ...RHO }, settings)).data.rho,
  );
  const trace = (a, b, time) =>
    [0, 1, 2, 3].reduce(
      (sum, k) =>
        sum + a.re[4 * time + k] * b.re[4 * time + k] + a.im[4 * time + k] * b.im[4 * time + k],
      0,
    );
  const norms = {
    frobenius: (t) =>
      Math.sqrt(
        Math.abs(trace(rough, rough, t) - 2 * trace(rough, exact, t) + trace(exact, exact, t)),
      ),
    kondov: (t) => Math.abs(1 - trace(rough, exact, t) / trace(exact, exact, t)),
  };
  for (const [norm, at] of Object.entries(norms)) {
    const { data, findings } = await studied('benchmark', qubit(parameters), { methods, norm });
    expect(findings.reference.kind).toBe('closed-form');
    expect(data.error.re[0]).toBeCloseTo(
      Math.max(...Array.from({ length: 11 }, (_, t) => at(t))),
      11,
    );
  }
});

test('each variant of the Redfield equation is measured against its own dense solution', async () => {
  const baths = [
    { coupling: 'sz(q)', density: { kind: 'drude', lambda: 0.02, gamma: 2 }, temperature: 1 },
  ];
  const methods = ['faber', { method: 'faber', label: 'secular', options: { secular: true } }];
  const { data, findings, notes } = await studied('compare', qubit({ baths }), { methods });
  const dense = findings.references.filter(({ equation }) => !equation.exact);
  expect(dense).toMatchObject([{ kind: 'dense' }, { kind: 'dense' }]);
  expect(Math.max(...data.numericalError.re)).toBeLessThan(1e-7);
  expect(notes.join()).toMatch(/Reference for the .*Redfield/);
});

// The conveniences of a problem file, each against a closed form.
import { expect, test } from 'vitest';
import { expectClose, qubit, solved, warningsOf } from './support/problems';

const PAIR = [
  { name: 'A', levels: 2 },
  { name: 'B', levels: 2 },
];

test.each([
  ['hold', 0.2 + 1],
  ['linear', 0.6 + 0.7],
])('a late pulse sampled with %s turns a qubit by its area', (interpolation, area) => {
  const pulses = { f: { t: [700, 700.001, 700.002], value: [200, 1000, 400], interpolation } };
  const { data } = solved(qubit({ pulses, hamiltonian: 'f(t)/2*sx(q)', jumps: [], times: [1000] }));
  expectClose(data.z.re, [Math.cos(area)], 1e-7);
});

test('a spline through a smooth pulse is that pulse', () => {
  const value = Array.from({ length: 201 }, (_, k) => Math.exp(-((k / 20 - 5) ** 2)));
  const pulses = { f: { t: { to: 10, points: 201 }, value } };
  const sampled = solved(qubit({ pulses, hamiltonian: 'f(t)*sx(q)' }));
  const typed = solved(qubit({ hamiltonian: 'exp(-(t - 5)^2)*sx(q)' }));
  expectClose(sampled.data.z.re, typed.data.z.re, 1e-6);
});

test('the measures of two qubits that entangle are those of cos t |01⟩ − i sin t |10⟩', () => {
  const { data, coords } = solved(
    qubit({
      space: PAIR,
      hamiltonian: 'sp(A)*sm(B) + sm(A)*sp(B)',
      jumps: [],
      initial: 'ket(0, 1)',
      observables: { up: 'proj(A, 0)' },
      measures: {
        S: 'entropy(A)',
        P: 'purity(B)',
        C: 'concurrence(A, B)',
        F: 'fidelity(ket(1, 0))',
      },
      derived: { sum: 'up + F' },
      states: { rho: { parts: ['B'] } },
      times: [0.2, 0.7, 1.1],
    }),
  );
  const p = (k) => Math.cos(coords.t.values[k]) ** 2;
  expectClose(data.S.re, (k) => -p(k) * Math.log(p(k)) - (1 - p(k)) * Math.log(1 - p(k)), 1e-12);
  expectClose(data.P.re, (k) => p(k) ** 2 + (1 - p(k)) ** 2, 1e-12);
  expectClose(data.C.re, (k) => 2 * Math.sqrt(p(k) * (1 - p(k))), 1e-7);
  expectClose(data.sum.re, () => 1, 1e-12);
  expect(data.rho.dims).toEqual(['rhoRow', 'rhoColumn']);
  expectClose(data.rho.re, [1 - p(2), 0, 0, p(2)], 1e-12);
});

test('eigenvalues, eigenkets and thermal states agree with each other', () => {
  const parameters = { operators: { H: '3*sz(q) + 4*sx(q)' }, hamiltonian: 'H', jumps: [] };
  const energy = (initial) =>
    solved(qubit({ ...parameters, initial, eigenvalues: 2, observables: { E: 'H' }, times: [1] }))
      .data;
  expectClose(energy('eigenket(H, 1)').E.re, [5], 1e-12);
  expectClose(energy('thermal(H, 4)').E.re, [-5 * Math.tanh(5 / 4)], 1e-12);
  expectClose(energy('ket(0)').eigenvalues.re, [-5, 5], 1e-12);
});

test('the Wigner function of a coherent state is a Gaussian that turns', () => {
  const { data } = solved(
    qubit({
      space: [{ name: 'q', levels: 25 }],
      hamiltonian: 'n(q)',
      jumps: [],
      initial: { parts: { q: 'coherent(1)' } },
      observables: undefined,
      times: undefined,
      wigner: { part: 'q', times: [Math.PI / 2], x: [0], p: [-Math.SQRT2, 0] },
    }),
  );
  expectClose(data.wigner.re, [1 / Math.PI, Math.exp(-2) / Math.PI], 1e-7);
});

test('a matrix may be typed by its entries', () => {
  const entries = [
    [0, 1, 0, -1],
    [1, 0, 0, 1],
  ];
  const { digest } = solved(qubit({ hamiltonian: { size: 2, entries } }));
  expect(digest).toBe(solved(qubit({ hamiltonian: 'sy(q)' })).digest);
});

test('a rotating frame gives the same results with fewer applications, and auto takes it', () => {
  const problem = (settings) =>
    qubit(
      {
        space: [PAIR[0], { name: 'c', levels: 6 }],
        hamiltonian:
          '20*sz(A) + 41*n(c) + 0.3*(sp(A)*a(c) + sm(A)*dag(a(c))) + 0.1*cos(40*t)*sx(A)',
        jumps: ['0.2*a(c)'],
        initial: 'ket(0, 0) + ket(1, 2)',
        observables: { field: 'a(c)', sx: 'sx(A)' },
        states: { rho: { parts: ['A'] } },
        times: { to: 10, points: 5 },
      },
      settings,
    );
  const [lab, rotating] = ['lab', 'rotating'].map((frame) =>
    solved(problem({ method: 'dop853', options: { frame, tolerance: 1e-11 } })),
  );
  for (const name of ['field', 'rho']) {
    expectClose(rotating.data[name].re, lab.data[name].re, 1e-8);
    expectClose(rotating.data[name].im, lab.data[name].im, 1e-8);
  }
  expect(rotating.diagnostics.applications).toBeLessThan(lab.diagnostics.applications);
  expect(solved(problem({})).options.frame).toBe('rotating');
});

test.each([
  [{ space: [{ name: 'q', levels: 2 }, PAIR[0]], initial: 'proj(q, 0)' }, /mixed/],
  [{ jumps: ['a(q)'] }, /sp/],
  [
    {
      space: [{ name: 'q', levels: 4 }],
      hamiltonian: 'x(q)',
      observables: { n: 'n(q)' },
      jumps: [],
    },
    /top level/,
  ],
])('%o draws a warning', (parameters, pattern) => {
  const result = solved(qubit(parameters));
  expect(warningsOf(result)).toHaveLength(1);
  expect(result.diagnostics.warnings[0].message).toMatch(pattern);
});

// Closed forms and invariants, over every propagator.
import { toProblem } from '@rholab/core';
import { plannerFor } from '@rholab/registry';
import { describe, expect, test } from 'vitest';
import { expectClose, qubit, solved, warningsOf } from './support/problems';

const PAIRS = ['cash-karp', 'dopri5', 'dop853'];
const SERIES = ['chebyshev', 'newton', 'faber'];
const FIXED = ['rk4', 'symplectic'];

describe.each(['expm', 'arnoldi', ...PAIRS, ...SERIES, ...FIXED])('%s', (method) => {
  const options = FIXED.includes(method) ? {} : { tolerance: 1e-10 };
  const solve = (parameters) => solved(qubit(parameters, { method, options }));

  test('damps an oscillator at finite temperature', () => {
    const { coords, data } = solve({
      space: [{ name: 'c', levels: 14 }],
      hamiltonian: '1.3*n(c)',
      jumps: ['sqrt(0.4*1.1)*a(c)', 'sqrt(0.4*0.1)*dag(a(c))'],
      initial: 'coherent(0.5)',
      observables: { a: 'a(c)', n: 'n(c)' },
      times: [0.7, 0.7, 1, 4],
    });
    const t = coords.t.values;
    expectClose(data.a.re, (k) => 0.5 * Math.exp(-0.2 * t[k]) * Math.cos(1.3 * t[k]), 1e-8);
    expectClose(data.a.im, (k) => -0.5 * Math.exp(-0.2 * t[k]) * Math.sin(1.3 * t[k]), 1e-8);
    expectClose(data.n.re, (k) => 0.1 + 0.15 * Math.exp(-0.4 * t[k]), 1e-8);
  });

  test('gives the same in other units, at another scale, and in a complex basis', () => {
    const plain = solve({}).data.z.re;
    const units = { energy: 'meV', time: 'ps' };
    expectClose(solve({ units, hamiltonian: 'hbar*sx(q)' }).data.z.re, plain, 1e-9);
    const scaled = {
      hamiltonian: '1e20*sx(q)',
      jumps: ['sqrt(1e19)*sm(q)'],
      times: { to: 5e-20, points: 11 },
    };
    expectClose(solve(scaled).data.z.re, plain, 1e-9);
    const turned = solve({
      operators: { U: 'expm(i*(0.3*sx(q) + 0.8*sy(q)))' },
      hamiltonian: 'U*sx(q)*dag(U)',
      jumps: ['sqrt(0.1)*U*sm(q)*dag(U)'],
      initial: 'U*ket(0)',
      observables: { z: 'U*sz(q)*dag(U)' },
    });
    // A fixed step comes from bounds on the spectrum, which depend on the basis.
    expectClose(turned.data.z.re, plain, FIXED.includes(method) ? 1e-7 : 1e-9);
  });

  test('leaves a state alone when nothing acts on it', () => {
    const { data, diagnostics } = solve({ hamiltonian: 0, jumps: [] });
    expectClose(data.z.re, () => 1, Math.min(diagnostics.errorEstimate, 1e-12));
    expectClose(solve({ times: [0] }).data.z.re, [1], 0);
  });

  test('keeps the length of a spin that precesses for long', () => {
    const { data, diagnostics } = solve({
      hamiltonian: 'sz(q)/2',
      jumps: [],
      initial: 'ket(0) + ket(1)',
      observables: { x: 'sx(q)', y: 'sy(q)' },
      times: [2000],
    });
    expectClose([Math.hypot(data.x.re[0], data.y.re[0])], [1], 1e-5);
    expectClose(data.x.re, [Math.cos(2000)], diagnostics.errorEstimate);
  });
});

describe.each(['expm', 'arnoldi', ...PAIRS, ...SERIES, 'rk4'])('%s under a drive', (method) => {
  const options = method === 'rk4' ? {} : { tolerance: 1e-10 };
  const solve = (parameters) => solved(qubit(parameters, { method, options }));

  test('follows a circular drive, and an observable that turns with it', () => {
    const { coords, data } = solve({
      hamiltonian: '1.5*sz(q) + 0.4*(exp(-3*i*t)*sp(q) + exp(3*i*t)*sm(q))',
      jumps: [],
      observables: { z: 'sz(q)', turning: 'exp(-3*i*t)*sp(q)' },
    });
    expectClose(data.z.re, (k) => Math.cos(0.8 * coords.t.values[k]), 1e-7);
    expectClose(data.turning.im, (k) => -Math.sin(0.8 * coords.t.values[k]) / 2, 1e-7);
  });

  test('decays at a rate that depends on time', () => {
    const { coords, data } = solve({ hamiltonian: 0, jumps: ['sqrt(0.2*t)*sm(q)'] });
    expectClose(data.z.re, (k) => 2 * Math.exp(-0.1 * coords.t.values[k] ** 2) - 1, 1e-8);
  });

  test.each([
    ['a square', '1e6*window(812.5, 812.5 + 2^-20)', 1e6 * 2 ** -20],
    ['a Gaussian', '1e4*exp(-((t - 333.3)/1e-4)^2)', Math.sqrt(Math.PI)],
    ['a Lorentzian', '1e-3/((t - 500)^2 + 1e-6)', 2 * Math.atan(5e5)],
    ['a tanh edge pair', '50*(tanh((t - 700)/1e-3) - tanh((t - 700.01)/1e-3))', 1],
    ['a train', '3*step(0.01 - mod(t + 50, 100))', 0.3],
    [
      'a weak pulse on a carrier',
      'cos(pi*t/10) + 0.1*exp(-((t - 641)/0.01)^2)',
      1e-3 * Math.sqrt(Math.PI),
    ],
    ['a half circle', 'window(99, 101)*sqrt(1 - (t - 100)^2)', Math.PI / 2],
  ])('misses nothing of %s', (_, shape, area) => {
    const { data } = solve({
      hamiltonian: `(${shape})*sx(q)/2`,
      jumps: [],
      observables: { y: 'sy(q)' },
      times: [1000],
    });
    expectClose(data.y.re, [-Math.sin(area)], 1e-6);
  });

  test.each([{}, { step: 50 }])('finds a pulse of any width and position, given %o', (options) => {
    for (let k = 0; k < 12; k++) {
      const [centre, width] = [100 + ((k * 618.034) % 800), 10 ** (1 - k / 1.5)];
      const { data, diagnostics } = solved(
        qubit(
          {
            hamiltonian: `exp(-((t - ${centre})/${width})^2)/${width}*sx(q)/2`,
            jumps: [],
            times: [1000],
          },
          { method, options },
        ),
      );
      expectClose(data.z.re, [Math.cos(Math.sqrt(Math.PI))], 1e-3);
      expectClose(data.z.re, [Math.cos(Math.sqrt(Math.PI))], diagnostics.errorEstimate);
    }
  });

  test('fails on a coefficient that is not finite', () => {
    expect(() => solve({ jumps: ['sqrt(1 - t)*sm(q)'] })).toThrow(/NaN at t = 1/);
  });
});

test('symplectic refuses a drive', () => {
  expect(() => solved(qubit({ hamiltonian: 't*sx(q)' }, { method: 'symplectic' }))).toThrow(
    /does not depend on time/,
  );
});

const oscillator = (levels, times) => ({
  space: [{ name: 'c', levels }],
  hamiltonian: '0.02*n(c)',
  jumps: ['sqrt(0.0002)*a(c)'],
  initial: 'coherent(2)',
  observables: { n: 'n(c)' },
  times,
});

test.each(['arnoldi', ...PAIRS, ...SERIES])('a loose tolerance saves %s work', (method) => {
  const work = (tolerance) =>
    solved(qubit(oscillator(20, [500]), { method, options: { tolerance } })).diagnostics
      .applications;
  expect(work(1e-4)).toBeLessThan(work(1e-11));
});

test.each(['expm', 'arnoldi', ...SERIES, ...FIXED])('a step of %s has order 4', (method) => {
  const hamiltonian = method === 'symplectic' ? 'sz(q) + sx(q)' : 'sz(q) + cos(t)*sx(q)';
  const final = (options, id = method) =>
    solved(qubit({ hamiltonian, times: [4] }, { method: id, options })).data.z.re[0];
  const exact = final({ tolerance: 1e-13 }, 'dop853');
  const tight = FIXED.includes(method) ? {} : { tolerance: 1e-12 };
  const [coarse, fine] = [0.04, 0.02].map((step) => Math.abs(final({ step, ...tight }) - exact));
  expect(Math.abs(Math.log2(coarse / fine) - 4)).toBeLessThan(0.25);
});

test.each(FIXED)('%s refuses a step that is not stable', (method) => {
  expect(() => solved(qubit({ times: [20] }, { method, options: { step: 2 } }))).toThrow(
    /not stable/,
  );
});

test.each(SERIES)('%s recovers from too few terms, and says so', (method) => {
  const result = solved(qubit({ times: [20] }, { method, options: { terms: 12, step: 20 } }));
  expectClose(result.data.z.re, solved(qubit({ times: [20] })).data.z.re, 1e-6);
  expect(warningsOf(result)).toEqual(['step-shortened']);
});

test.each(['arnoldi', ...SERIES])('%s reports Ritz values', (method) => {
  const dephased = { hamiltonian: '1.5*sz(q)', initial: 'ket(0) + ket(1)', times: [100] };
  const { ritzValues } = solved(qubit(dephased, { method })).diagnostics;
  expectClose(ritzValues.toSorted((a, b) => b[1] - a[1])[0], [-0.05, 3], 1e-9);
});

test.each([
  ['faber', 100, 277],
  ['faber', 400, 1059],
  ['newton', 100, 273],
  ['newton', 400, 1067],
])('one %s step of %d takes about the published %d terms', (method, step, terms) => {
  const { data, diagnostics } = solved(
    qubit(oscillator(128, [step]), { method, options: { step, tolerance: 1e-4 } }),
  );
  expect(diagnostics.steps).toBe(1);
  expect(Math.abs(diagnostics.terms / terms - 1)).toBeLessThan(0.1);
  expectClose(data.n.re, [4 * Math.exp(-0.0002 * step)], 4e-4);
});

test.each(PAIRS)('%s warns of stiffness, also where it sets in late', (method) => {
  const warnings = (rate) =>
    warningsOf(solved(qubit({ jumps: [`sqrt(${rate})*sm(q)`] }, { method })));
  expect(warnings('1e4')).toEqual(['stiff']);
  expect(warnings('1e4*step(t - 1)')).toEqual(['stiff']);
  expect(warnings('1')).toEqual([]);
});

test('a long, loose run says that it has not converged', () => {
  const result = solved(
    qubit({ jumps: [], times: [3000] }, { method: 'dopri5', options: { tolerance: 1e-4 } }),
  );
  expect(warningsOf(result)).toEqual(['not-converged']);
});

test('auto exponentiates a small problem, expands a large one, and steps through a driven one', () => {
  const choice = (parameters) => plannerFor(toProblem(qubit(parameters))).plan().method.id;
  expect(choice({})).toBe('expm');
  expect(
    choice({
      space: [{ name: 'q', levels: 40 }],
      hamiltonian: 'x(q)',
      jumps: [],
      observables: { n: 'n(q)' },
    }),
  ).toBe('faber');
  expect(choice({ hamiltonian: 'cos(t)*sx(q)' })).toBe('dop853');
});

test('the order of keys carries no meaning', () => {
  const reversed = (value) =>
    value?.constructor === Object
      ? Object.fromEntries(
          Object.entries(value)
            .reverse()
            .map(([k, v]) => [k, reversed(v)]),
        )
      : value;
  const problem = qubit({
    constants: { a: 'b*2', b: '0.5' },
    hamiltonian: 'a*sx(q)',
    observables: { z: 'sz(q)', m: 'sm(q)' },
  });
  expect(solved(reversed(problem)).digest).toBe(solved(problem).digest);
});

describe('warnings', () => {
  const two = [
    { name: 'q', levels: 2 },
    { name: 'c', levels: 3 },
  ];
  test.each([
    ['mixed-by-omission', { space: two, initial: 'proj(q, 0)' }],
    ['mixed-by-omission', { space: two, initial: { parts: { c: 'ket(1)' } } }],
    ['mixed-conventions', { jumps: ['a(q)'] }],
    ['truncation', { space: two, hamiltonian: 'x(c)', initial: 'ket(0, 0)' }],
    ['degenerate-eigenket', { space: two, initial: 'eigenket(sz(q), 0)' }],
  ])('%s', (code, parameters) => {
    expect(warningsOf(solved(qubit(parameters)))).toEqual([code]);
  });
});

describe('states and operators', () => {
  const expectation = (levels, initial, operator) => {
    const { o } = solved(
      qubit({
        space: [{ name: 'q', levels }],
        hamiltonian: 0,
        jumps: [],
        initial,
        observables: { o: operator },
        times: [0],
      }),
    ).data;
    return [o.re[0], o.im?.[0] ?? 0];
  };
  test.each([
    [2, { ket: [1, [0, 1]] }, 'sy(q)', [1, 0]],
    [
      2,
      [
        [3, 0],
        [0, 1],
      ],
      'sz(q)',
      [0.5, 0],
    ],
    [
      2,
      'ket(0) + ket(1)',
      [
        [0, '2*i'],
        [0, 0],
      ],
      [0, 1],
    ],
    [2, 'thermal(sz(q), 2)', 'sz(q)', [-Math.tanh(0.5), 0]],
    [2, 'thermal(sx(q), 0)', 'sx(q)', [-1, 0]],
    [4, 'eigenket(jy(q), 3)', 'jy(q)', [1.5, 0]],
    [4, 'ket(1)', 'jx(q)*jy(q) - jy(q)*jx(q)', [0, 0.5]],
    [4, 'ket(2)', 'jx(q)^2 + jy(q)^2 + jz(q)^2', [3.75, 0]],
    [30, 'coherent(1 + 0.5*i)', 'x(q) + i*p(q)', [Math.SQRT2, Math.SQRT1_2]],
    [40, 'franckCondon(q, 0.6 - i)*ket(3)', 'a(q)', [0.6, -1]],
    [40, 'ket(2) + ket(5)', 'dag(displace(q, 0.4*i - 0.7))*franckCondon(q, 0.4*i - 0.7)', [1, 0]],
    [3, 'ket(1)', 'dag(ket(2))*dag(a(q))*ket(1)', [Math.SQRT2, 0]],
  ])('%#', (levels, initial, operator, wanted) =>
    expectClose(expectation(levels, initial, operator), wanted, 1e-12),
  );
});

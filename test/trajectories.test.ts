import { differenceAt, toProblem } from '@rholab/core';
import { plannerFor, REGISTRY, solve } from '@rholab/registry';
import { TASKS } from '@rholab/registry/tasks';
import { describe, expect, test } from 'vitest';
import { loadCases, problemOf } from './support/cases';
import { expectClose, qubit, solved, warningsOf } from './support/problems';

const run = (method, parameters, options = {}, seed = 1) =>
  solved(qubit(parameters, { method, options, seed }));
const DECAY = {
  hamiltonian: 'sz(q)',
  jumps: ['sm(q)'],
  observables: { up: 'proj(q, 0)' },
  times: { to: 2, points: 5 },
};
const BATH = {
  coupling: 'sx(q)',
  density: { kind: 'drude', lambda: 0.05, gamma: 2 },
  temperature: 1,
};

/** Expects every variable of the reference within 4.5 standard errors and the error estimate. */
function expectAgreement(result, reference, slack = 0) {
  for (const [name, wanted] of Object.entries(reference.data)) {
    const found = result.data[name];
    expect(found.dims, name).toEqual(wanted.dims);
    const error =
      result.diagnostics.errorEstimates[name] + reference.diagnostics.errorEstimates[name];
    wanted.re.forEach((_, k) => {
      const allowed = 4.5 * (found.stderr?.[k] ?? 0) + error + slack;
      expect(differenceAt(found, wanted, k), `${name}[${k}]`).toBeLessThanOrEqual(allowed);
    });
  }
}

const PROBLEMS = {
  'a late, narrow pulse and a jump that is switched on': [
    {
      hamiltonian:
        '100*window(3, 3.01)*sx(q) + 20*exp(-((t - 4)/0.02)^2)*sy(q) + 0.2*cos(9*t)*sz(q)',
      jumps: ['step(t - 2)*(0.5 + 0.2*i*sin(t))*sm(q) + 0.2*sz(q)'],
      observables: { z: 'sz(q)', turning: 'exp(i*t)*sm(q) + sx(q)' },
    },
  ],
  'every kind of output, from a mixed state': [
    {
      space: [
        { name: 'q', levels: 2, count: 2 },
        { name: 'c', levels: 3 },
      ],
      hamiltonian: '1000 + sx(q[0])*sy(q[1]) + 0.5*sx(q[1])*x(c) + n(c)',
      jumps: ['0.6*a(c)', '0.4*sm(q[0])'],
      initial: { parts: { 'q[0]': '(1 + 0.8*sy(q[0]))/2', 'q[1]': 'ket(0)', c: 'ket(1)' } },
      observables: { z: { for: { k: [0, 1] }, each: 'sz(q[k])' }, field: 'a(c)', none: '0*n(c)' },
      measures: { S: 'entropy(c)', P: 'purity()', F: 'fidelity(ket(0, 0, 1) + i*ket(1, 1, 1))' },
      derived: { shifted: 'z^2 + t*field' },
      states: { rho: { parts: ['c', 'q[0]'] }, path: { parts: ['q[1]'], at: 'times' } },
      wigner: {
        part: 'c',
        times: [0.3, 2],
        x: [-1, 0.5],
        p: [0, 1],
        transform: 'displace(c, 0.2) + 0.1*t*a(c)',
      },
      eigenvalues: 2,
      times: [0.5, 1, 2],
    },
  ],
  'laboratory units, a jump and a secular bath with its Lamb shift': [
    {
      units: { energy: 'cm^-1', time: 'ps', temperature: 'K' },
      space: [{ name: 'q', levels: 3 }],
      hamiltonian: '30*jz(q) + 20*jy(q)',
      jumps: ['0.7*jm(q)'],
      baths: [
        { coupling: 'jz(q)', density: { kind: 'drude', lambda: 3, gamma: 50 }, temperature: 40 },
      ],
      observables: { z: 'jz(q)', up: 'jp(q)' },
      times: { to: 1, points: 5 },
    },
    { secular: true },
  ],
  'a bath that follows a driven Hamiltonian': [
    { hamiltonian: 'sz(q) + sin(t)*sy(q)', baths: [BATH], times: { to: 3, points: 4 } },
    {},
    ['signed-jumps', 'vwp'],
  ],
  'a drive with a fixed Redfield basis': [
    { hamiltonian: 'sz(q) + 0.3*cos(2*t)*sx(q)', baths: [BATH], times: { to: 3, points: 4 } },
    { secular: true, redfieldBasis: 'sz(q)' },
  ],
  'no dissipation at all': [{ jumps: [], times: { to: 50, points: 4 } }],
};

describe.each(Object.entries(PROBLEMS))('%s', (_, [parameters, equation = {}, methods]) => {
  test.each(methods ?? ['jumps', 'signed-jumps', 'vwp'])(
    '%s agrees with the density matrix',
    (method) => {
      const options = method === 'vwp' ? { tolerance: 1e-5 } : { trajectories: 1500 };
      const result = run(method, parameters, { ...equation, ...options });
      expectAgreement(result, run('dop853', parameters, equation));
      expect(result.diagnostics.errorEstimate).toBeLessThan(0.01);
    },
  );
});

test('the kernel that follows a whole trajectory gives the bits of the general steps', () => {
  const cavity = (more) => ({
    model: 'open-system',
    method: 'jumps',
    options: { trajectories: 40 },
    parameters: {
      space: [
        { name: 'q', levels: 2 },
        { name: 'c', levels: 7 },
      ],
      hamiltonian: 'sp(q)*a(c) + sm(q)*dag(a(c)) + x(c) + 3*n(c)',
      jumps: ['0.6*a(c)', '0.3*sm(q)', '0.1*sz(q)'],
      initial: '(1 + 0.4*sx(q))*proj(c, 0)',
      observables: { photons: 'n(c)', field: 'a(c)', turning: 'cos(t)*sx(q) + sy(q)' },
      times: [0, 0.5, 0.5, 4, 9],
      ...more,
    },
  });
  // A reduced state is beyond the kernel.
  const general = solved(cavity({ states: { rho: { parts: ['q'], at: 'final' } } }));
  const { data, diagnostics } = solved(cavity());
  expect(general.data).toMatchObject(data);
  expect(diagnostics.jumps).toEqual(general.diagnostics.jumps);
  expect(diagnostics.jumps[0]).toBeGreaterThan(0);
});

test('the jump times of a decaying atom are exponential', () => {
  const { data } = run(
    'jumps',
    { ...DECAY, times: [0, 40] },
    { trajectories: 2000, keepTrajectories: 2000 },
  );
  expect([...data.jumpTrajectory.re]).toEqual([...Array(2000).keys()]);
  // The Kolmogorov–Smirnov distance, at the level of 0.1%.
  const shares = data.jumpTime.re.toSorted().map((time) => 1 - Math.exp(-time));
  expectClose(shares, (k) => (k + 0.5) / 2000, 1.95 / Math.sqrt(2000));
});

test('kept trajectories, their jumps and the histogram are those of the ensemble', () => {
  const options = {
    trajectories: 50,
    keepTrajectories: 99,
    histogram: { observable: 'up', time: 1, bins: 4 },
  };
  const { data, coords } = run('jumps', { ...DECAY, countJumps: true }, options);
  const up = (index, time) => data.upTrajectories.re[5 * index + time];
  expect(coords.trajectory.values.length).toBe(50);
  expectClose(
    data.up.re,
    (time) => coords.trajectory.values.reduce((sum, k) => sum + up(k, time), 0) / 50,
    1e-12,
  );
  data.jumpTime.re.forEach((time, k) =>
    expectClose(
      [0, 1, 2, 3, 4].map((j) => up(data.jumpTrajectory.re[k], j)),
      (j) => Number(j / 2 < time),
      1e-12,
    ),
  );
  expectClose(data.jumpCount.re, (time) => 1 - data.up.re[time], 1e-12);
  expectClose(coords.bin.values, [1 / 8, 3 / 8, 5 / 8, 7 / 8], 0);
  expectClose(data.histogram.re, [1 - data.up.re[2], 0, 0, data.up.re[2]], 1e-12);
});

test.each([
  ['jumps', { trajectories: 20, tolerance: 1e-10 }],
  ['vwp', { rank: 1, tolerance: 1e-7 }],
])('%s keeps a damped coherent state exactly', (method, options) => {
  const oscillator = {
    space: [{ name: 'c', levels: 30 }],
    hamiltonian: 'n(c)',
    jumps: ['sqrt(0.4)*a(c)'],
    initial: 'displace(c, 1.5)*ket(0)',
    observables: { field: 'a(c)' },
  };
  const { field } = run(method, oscillator, options).data;
  expectClose(field.re, (k) => 1.5 * Math.exp(-0.1 * k) * Math.cos(k / 2), 1e-7);
  expectClose(field.stderr ?? [], () => 0, 1e-8);
});

test.each([
  ['jumps', {}],
  ['signed-jumps', { baths: [BATH] }],
])('over many seeds, two standard errors of %s cover the truth 19 times in 20', (method, more) => {
  const parameters = { jumps: ['sm(q)'], times: [1.5], ...more };
  const [truth] = run('expm', parameters).data.z.re;
  const seeds = process.env.RHOLAB_FULL_TESTS ? 2000 : 300;
  const covered = Array.from({ length: seeds }, (_, seed) =>
    run(method, parameters, { trajectories: 100 }, seed),
  )
    .map(({ data: { z } }) => Math.abs(z.re[0] - truth) / z.stderr[0])
    .filter((sigmas) => sigmas <= 2);
  expect(Math.abs(covered.length / seeds - 0.95)).toBeLessThan(3 * Math.sqrt(0.05 / seeds));
});

test('signed jumps have no bias at a long step, even from a state that cannot jump yet', () => {
  const parameters = { jumps: ['sm(q)'], initial: 'ket(1)', times: [1, 2] };
  expectAgreement(
    run('signed-jumps', parameters, { step: 1, trajectories: 20_000 }),
    run('expm', parameters),
  );
});

test.each(['jumps', 'signed-jumps'])('%s steps over no brief burst of decay', (method) => {
  const parameters = { ...DECAY, jumps: ['30*window(0.7, 0.701)*sm(q)'], times: [2] };
  const { up } = run(method, parameters, { step: 1 }).data;
  expect(Math.abs(up.re[0] - Math.exp(-0.9))).toBeLessThan(4 * up.stderr[0]);
});

test('a target is not met by a variance that is zero only for want of jumps', () => {
  const rare = { ...DECAY, jumps: ['0.03*sm(q)'] };
  const result = run('jumps', rare, { trajectories: 1e6, targetStderr: 0.01 });
  expect(result.diagnostics.jumps[0]).toBeGreaterThanOrEqual(30);
  expect(result.diagnostics.samples).toBeLessThan(1e5);
  expect(warningsOf(run('jumps', rare, { trajectories: 100 }))).toEqual(['few-jumps']);
});

test('signed jumps warn once the variance has grown, or a few trajectories carry it', () => {
  const strong = { jumps: [], baths: [{ ...BATH, coupling: 'sx(q) + sz(q)' }], times: [60] };
  expect(warningsOf(run('signed-jumps', strong, { trajectories: 200 }))).toContain('not-converged');
  expect(warningsOf(run('signed-jumps', strong, { trajectories: 8 }))).toContain('heavy-tails');
});

test('a longer run goes on from the checkpoint of a shorter one, to the same bits', () => {
  const problem = (trajectories) =>
    toProblem(
      qubit(
        { measures: { S: 'entropy()' } },
        { method: 'jumps', options: { trajectories, keepTrajectories: 2 } },
      ),
    );
  const extended = solve(problem(333), { resume: solve(problem(77)).checkpoint });
  expect(extended.diagnostics.resumedFrom).toBe(77);
  expect(extended.digest).toBe(solve(problem(333)).digest);
});

test('a coherent state of many levels has its amplitude and its spread', () => {
  const { data } = run('vwp', {
    space: [{ name: 'c', levels: 2000 }],
    hamiltonian: 'n(c)',
    jumps: [],
    initial: 'coherent(30 + 20*i)',
    observables: { field: 'a(c)', quanta: 'n(c)' },
    times: [0],
  });
  expectClose([...data.field.re, ...data.field.im, ...data.quanta.re], [30, 20, 1300], 1e-9);
});

describe('vwp', () => {
  const LADDER = {
    space: [{ name: 'c', levels: 12 }],
    hamiltonian: 'n(c)',
    jumps: ['a(c)'],
    initial: 'ket(3)',
    observables: { quanta: 'n(c)', trace: '1 + 0*n(c)' },
    times: { to: 2, points: 3 },
  };

  test.each([{}, { rank: 4 }, { rank: 6 }, { rank: 12 }])(
    'follows a decaying number state with %j',
    (options) => {
      const { data, diagnostics } = run('vwp', LADDER, options);
      expect(diagnostics.rank).toBe(options.rank ?? 4);
      expectClose(data.quanta.re, (k) => 3 * Math.exp(-k), options.rank ? 1e-5 : 1e-4);
      expect(data.naturalPopulations.re[2]).toBeCloseTo((1 - Math.exp(-2)) ** 3, 4);
    },
  );

  test('loses trace at too low a rank, and says so', () => {
    const result = run('vwp', LADDER, { maxRank: 1 });
    expectClose(result.data.trace.re, (k) => Math.exp(-3 * k), 1e-5);
    expect(warningsOf(result)).toEqual(['not-converged']);
  });

  test('grows to about 7 of 60 functions in the Kerr cavity, within its error estimate', () => {
    const reference = loadCases('cases').find(({ name }) => name === 'unraveling/vwp-adaptive');
    const { data, diagnostics } = solve(problemOf(reference, reference.runs[0]));
    expect(Math.abs(diagnostics.rank - 7)).toBeLessThanOrEqual(1);
    expectClose(data.field.re, reference.expect.data.field.re, diagnostics.errorEstimates.field);
  });
});

test.each([
  ['jumps', { baths: [BATH] }, {}, /secular: true.*signed-jumps/s],
  ['signed-jumps', { baths: [BATH] }, { secular: 0.1 }, /no cutoff.*suit it: expm/s],
  ['jumps', { steadyState: true }, {}, /steady state.*suit it: expm/s],
  [
    'vwp',
    { correlations: { g: { ops: ['sx(q)', 'sx(q)'], from: 'initial' } }, taus: [0, 1] },
    {},
    /correlations.*suit it: expm/s,
  ],
  ['faber', { countJumps: true }, {}, /suit it: jumps\./],
  ['auto', { countJumps: true }, {}, /suit it: jumps\./],
  ['jumps', { countJumps: true, jumps: [] }, {}, /needs the key "jumps"/],
  ['vwp', {}, { rank: 3 }, /above the 2 states/],
  ['jumps', {}, { histogram: { observable: 'Z' } }, /histogram.observable.*no observable/s],
  ['jumps', {}, { histogram: { observable: 'z', time: 0.7 } }, /nearest is 0.5/],
  ['jumps', {}, { histogram: { observable: 'z', bins: [1] } }, /two or more/],
  ['jumps', { observables: { jump: 'sz(q)' } }, { keepTrajectories: 1 }, /"jump", a name/],
  ['auto', { space: [{ name: 'q', levels: 2, count: 16 }] }, {}, /too large.*needs less: jumps/s],
])('%s refuses %j with %j', (method, parameters, options, pattern) => {
  let report = 'It was accepted.';
  try {
    plannerFor(toProblem(qubit(parameters, { method, options }))).plan();
  } catch (error) {
    report = error.describe();
  }
  expect(report).toMatch(pattern);
});

test('every task that a method names can be loaded by that name', async () => {
  for (const name of REGISTRY.flatMap(({ methods }) => methods.flatMap(({ tasks = [] }) => tasks)))
    expect((await TASKS[name]()).name).toBe(name);
});

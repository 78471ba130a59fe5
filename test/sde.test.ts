// The methods that follow Wiener paths: state diffusion, the sde model and stochastic Hartree products.
import { readFileSync } from 'node:fs';
import { solve } from '@rholab/registry';
import { describe, expect, test } from 'vitest';

const run = (model, parameters, method, options = {}, seed = 1) =>
  solve({ model, parameters, method, options, seed });
const codes = (result) => result.diagnostics.warnings.map(({ code }) => code);
const distance = (a, b) =>
  Math.max(...a.re.map((x, k) => Math.hypot(x - b.re[k], (a.im?.[k] ?? 0) - (b.im?.[k] ?? 0))));

function expectAgreement(sampled, exact, atol = 2e-3) {
  for (const [name, { re, im }] of Object.entries(exact.data)) {
    const own = sampled.data[name];
    re.forEach((x, k) => {
      const miss = Math.hypot(x - own.re[k], (im?.[k] ?? 0) - (own.im?.[k] ?? 0));
      expect(miss, `${name}[${k}]`).toBeLessThan(4 * own.stderr[k] + atol);
    });
  }
}

const QUBIT = {
  space: [{ name: 'q', levels: 2 }],
  hamiltonian: '0.5*sz(q) + 1.5*cos(1.2*t)*sx(q)',
  jumps: ['sqrt(0.6)*sm(q)', 'sqrt(0.2)*sz(q)'],
  initial: 'ket(0)',
  observables: { z: 'sz(q)', coherence: 'sm(q)' },
  times: { to: 2, points: 3 },
};
const TANH = {
  initial: { x: 0.2 },
  drift: { x: '-0.81*x*(1 - x^2)' },
  noise: [{ x: '0.9*(1 - x^2)' }],
  times: { to: 2, points: 3 },
};
const KUBO = {
  initial: { x: 1, y: 0 },
  drift: { x: '-x/2 - 2*y', y: '2*x - y/2' },
  noise: [{ x: '-y', y: 'x' }],
  times: [1],
};
const AREA = {
  initial: { x: 0, y: 0 },
  noise: [{ x: 1 }, { y: 'x' }],
  observables: { yy: 'y^2' },
  times: [1],
};

describe('quantum state diffusion', () => {
  test.each([
    ['qsd-rk4', 'real'],
    ['qsd-rk4', 'complex'],
    ['qsd-adaptive', 'real'],
  ])(
    '%s with %s noise follows a mixed start, a short pulse and a driven jump',
    (method, noiseKind) => {
      const problem = {
        space: [
          { name: 'q', levels: 2 },
          { name: 'r', levels: 2 },
        ],
        hamiltonian: '0.4*sx(q)*sx(r) + 1000*window(0.5, 0.5012)*sy(q)',
        jumps: ['(0.5 + 0.3*i*t)*sm(q)', '0.4*sp(r)', '0.3*sz(q)*sx(r)'],
        initial: '0.8*proj(q, 0)*proj(r, 1) + 0.2*proj(q, 1)*proj(r, 0)',
        observables: { z: 'sz(q)', both: 'sm(q)*sz(r)' },
        measures: { purity: 'purity(q)' },
        times: { to: 1.5, points: 4 },
      };
      const options = { trajectories: 400, step: 0.05, noiseKind };
      expectAgreement(
        run('open-system', problem, method, options),
        run('open-system', problem, 'dop853'),
      );
    },
  );

  test('the standard step follows a fast Gaussian pulse', () => {
    const problem = { ...QUBIT, hamiltonian: '30*exp(-((t - 0.7)/0.02)^2)*sx(q)', jumps: [] };
    const sampled = run('open-system', problem, 'qsd-rk4', { trajectories: 1 });
    const exact = run('open-system', problem, 'dop853');
    expect(distance(sampled.data.coherence, exact.data.coherence)).toBeLessThan(1e-4);
  });

  test.each([
    ['qsd-rk4', {}],
    ['qsd-adaptive', { pair: 'dopri54', tolerance: 1e-7, noiseKind: 'complex' }],
  ])('%s replays a kept trajectory from its noise', (method, given) => {
    const options = { ...given, step: 0.1 };
    const { data, coords } = run('open-system', QUBIT, method, {
      ...options,
      trajectories: 3,
      keepTrajectories: 3,
    });
    const width = coords.wienerProcess.values.length;
    const points = [...data.wienerTrajectory.re.keys()].filter(
      (k) => data.wienerTrajectory.re[k] === 2,
    );
    const wiener = {
      times: points.map((k) => data.wienerTime.re[k]),
      values: points.map((k) => [...data.wiener.re.subarray(k * width, (k + 1) * width)]),
    };
    const replay = run('open-system', QUBIT, method, { ...options, wiener }, 99);
    expect(distance(replay.data.z, { re: data.zTrajectories.re.subarray(6) })).toBeLessThan(1e-11);
    expect(replay.data.z.stderr).toBeUndefined();
  });

  test('it warns of unstable steps and of a full top level', () => {
    const problem = {
      space: [{ name: 'c', levels: 6 }],
      hamiltonian: '3*x(c)',
      jumps: ['2*n(c)'],
      initial: 'ket(4)',
      observables: { n: 'n(c)' },
      times: [2],
    };
    const result = run('open-system', problem, 'qsd-rk4', { trajectories: 20, step: 0.5 });
    expect(result.diagnostics.normDrift).toBeGreaterThan(0.25);
    expect(codes(result)).toEqual(expect.arrayContaining(['not-converged', 'truncation']));
  });

  test('what it cannot take is refused with a method that can', () => {
    const baths = [
      { coupling: 'sx(q)', density: { kind: 'ohmic', alpha: 0.1, cutoff: 1 }, temperature: 1 },
    ];
    expect(() => run('open-system', { ...QUBIT, hamiltonian: 'sz(q)', baths }, 'qsd-rk4')).toThrow(
      /signed-jumps/,
    );
    expect(() => run('open-system', { ...QUBIT, countJumps: true }, 'qsd-adaptive')).toThrow(
      /Use jumps/,
    );
  });
});

describe('the Brownian tree', () => {
  test('a tighter tolerance and a shorter step refine the same path', () => {
    const path = (options) => run('sde', TANH, 'sde-adaptive', { trajectories: 1, ...options });
    const [loose, tight, short] = [
      { step: 1, tolerance: 1e-6 },
      { step: 1, tolerance: 1e-13 },
      { step: 1 / 16, tolerance: 1e-13, pair: 'dopri87' },
    ].map(path);
    expect(tight.diagnostics.rejectedSteps).toBeGreaterThan(loose.diagnostics.rejectedSteps);
    expect(tight.diagnostics.deepestLevel).toBeGreaterThan(2);
    expect(tight.diagnostics.acceptedSteps).toBe(2 + tight.diagnostics.rejectedSteps);
    expect(distance(loose.data.x, tight.data.x)).toBeLessThan(1e-4);
    expect(distance(short.data.x, tight.data.x)).toBeLessThan(1e-10);
  });

  test('between given values the noise is a Brownian bridge', () => {
    const { data } = run(
      'sde',
      {
        initial: { w: 0 },
        noise: [{ w: 1 }],
        observables: { w: 'w', spread: '(w - 2*t)^2' },
        times: [0.1, 0.5, 0.7, 1],
      },
      'sde-rk4',
      { trajectories: 4000, step: 0.07, wiener: { times: [0, 1], values: [5, 7] } },
    );
    [0.1, 0.5, 0.7, 1].forEach((t, k) => {
      expect(Math.abs(data.w.re[k] - 2 * t)).toBeLessThan(4 * data.w.stderr[k] + 1e-12);
      expect(Math.abs(data.spread.re[k] - t * (1 - t))).toBeLessThan(
        4 * data.spread.stderr[k] + 1e-12,
      );
    });
  });

  test.each([
    ['commuting fields', KUBO, 'sde-rk4', {}, 2],
    ['commuting fields', KUBO, 'sde-adaptive', { tolerance: 0.01 }, 4.5],
    ['one noise', { ...TANH, drift: { x: 'cos(2*x)' } }, 'sde-adaptive', {}, 1],
    ['two noises', { ...AREA, observables: { y: 'y' } }, 'sde-adaptive', {}, 0.5],
  ])('the pathwise order with %s', (_, problem, method, options, order) => {
    const [coarse, fine] = [1 / 16, 1 / 256].map(
      (step) =>
        run('sde', problem, method, { ...options, step, trajectories: 1600 }).diagnostics
          .pathChange,
    );
    expect(Math.abs(Math.log2(coarse / fine) / 4 / order - 1)).toBeLessThan(0.2);
  });

  test('a long step reports its bias, which the tolerance does not see', () => {
    const result = run('sde', AREA, 'sde-adaptive', {
      step: 1,
      tolerance: 1e-13,
      trajectories: 20_000,
    });
    expect(result.data.yy.re[0]).toBeCloseTo(0.25, 1);
    expect(result.diagnostics.errorEstimate).toBeGreaterThan(0.2);
    expect(result.diagnostics.errorEstimate).toBeLessThan(0.35);
    expect(codes(result)).toEqual(['step-bias']);
    expect(run('sde', AREA, 'closed-form').data.yy.re[0]).toBeCloseTo(0.5, 12);
  });
});

describe('the sde model', () => {
  test.each([
    ['exp(-x)', '-exp(-2*x)'],
    ['log(2 + x^2)', '2*x*log(2 + x^2)/(2 + x^2)'],
    ['sqrt(1 + x^2)', 'x'],
    ['sin(x) + cos(t*x)', '(sin(x) + cos(t*x))*(cos(x) - t*sin(t*x))'],
    ['tanh(x)/(2 + x^4)', 'tanh(x)/(2 + x^4)^2*(1 - tanh(x)^2 - 4*x^3*tanh(x)/(2 + x^4))'],
    ['abs(x - 9)^0.3', '-0.3*(9 - x)^(-0.4)'],
    ['imag(log(5 + i*x))', '5*imag(log(5 + i*x))/(25 + x^2)'],
  ])('the Itô correction of %s', (b, correction) => {
    const problem = { initial: { x: 0.8 }, noise: [{ x: b }], times: [0.2] };
    const other = { ...problem, calculus: 'stratonovich', drift: { x: `-(${correction})/2` } };
    const [ito, given] = [problem, other].map((each) =>
      run('sde', each, 'sde-rk4', { trajectories: 3, step: 0.01 }),
    );
    expect(distance(ito.data.x, given.data.x)).toBeLessThan(1e-12);
  });

  test('a stage beyond the end of its step reads a smooth coefficient there', () => {
    const problem = { initial: { x: 0 }, drift: { x: 'cos(t)' }, times: { to: 10, points: 102 } };
    const { diagnostics } = run('sde', problem, 'sde-adaptive', { trajectories: 1, step: 0.1 });
    expect(diagnostics.rejectedSteps).toBeLessThan(20);
  });

  test('no pulse is stepped over', () => {
    const drift = { x: '1000*window(0.3, 0.301) + 100*exp(-((t - 0.6)/0.001)^2)' };
    const { data } = run('sde', { initial: { x: 0 }, drift, times: [1] }, 'sde-adaptive', {
      trajectories: 1,
    });
    expect(data.x.re[0]).toBeCloseTo(1 + 0.1 * Math.sqrt(Math.PI), 7);
  });

  test('linear equations have a closed form', () => {
    const problem = {
      ...KUBO,
      observables: { x: 'x + 3', square: 'x^2 - y^2' },
      times: [0.7],
    };
    const { data } = run('sde', problem, 'closed-form');
    expect(data.x.re[0]).toBeCloseTo(3 + Math.cos(1.4) * Math.exp(-0.35), 12);
    expect(data.square.re[0]).toBeCloseTo(Math.cos(2.8) * Math.exp(-1.4), 12);
    for (const x of ['x*y', 'step(y)', 't', '1/x'])
      expect(() => run('sde', { ...problem, drift: { x } }, 'closed-form')).toThrow(/none of/);
  });

  test.each([
    [{ drift: { z: 1 } }, {}, /"z" is not one of the variables/],
    [{ drift: { x: 'i*x' } }, {}, /real number/],
    [{ initial: { t: 1 } }, {}, /already taken/],
    [{ initial: { x: 2 }, drift: { x: 'x^2' }, noise: [] }, {}, /Near t = 0.5.*blow up/],
    [{ observables: { y: 'log(x - 5)' } }, {}, /"y" is NaN at t = 0/],
    [{}, { wiener: { times: [0, 1], values: [0, 1] } }, /runs from t = 0 to 1/],
    [{}, { wiener: { times: [0, 2], values: [0, [1, 2]] } }, /has 1 Wiener/],
    [{ observables: { wiener: 'x' } }, { keepTrajectories: 1 }, /a name that the problem uses/],
  ])('it refuses %j %j', (change, options, message) => {
    expect(() => run('sde', { ...TANH, ...change }, 'sde-adaptive', options)).toThrow(message);
  });
});

describe('two electrons', () => {
  const PAIR = { initial: [{ up: [1] }, { down: [1] }], times: { to: 1, points: 3 } };
  const FCIDUMP = readFileSync(new URL('fixtures/h2.fcidump', import.meta.url), 'utf8');

  test("helium has the paper's eight terms, and its levels", () => {
    const helium = { ...PAIR, atom: { charge: 2, shells: 4 } };
    const { singlets, triplets } = run('two-electron', helium, 'full-ci').diagnostics;
    expect([singlets[0], triplets[0], singlets[1]].map((x) => x.toFixed(5))).toEqual([
      '-2.84229',
      '-2.17096',
      '-2.13674',
    ]);
    const { diagnostics } = run('two-electron', helium, 'stochastic-hartree', {
      trajectories: 2,
      terms: 8,
    });
    expect(diagnostics.strengths[0]).toBeCloseTo(1.55508, 5);
    expect(diagnostics.droppedStrengths[0]).toBeCloseTo(8.4e-9, 10);
  });

  test('the integrals hold for any charge, and in high shells', () => {
    const levels = (charge, shells) =>
      run('two-electron', { ...PAIR, atom: { charge, shells } }, 'full-ci').diagnostics;
    expect(levels(3.5, 1).singlets[0]).toBeCloseTo(-3.5 * 3.5 + (5 * 3.5) / 8, 12);
    expect(levels(3, 2).triplets[0]).toBeCloseTo(-45 / 8 + 3 * (17 / 81 - 16 / 729), 12);
    const [few, many] = [12, 20].map((shells) => levels(2, shells).singlets[0]);
    expect(few - many).toBeGreaterThan(0);
    expect(few - many).toBeLessThan(5e-4);
  });

  test('an FCIDUMP file of H₂ gives the two-level formula, with its constant', () => {
    const problem = { ...PAIR, fcidump: FCIDUMP, energies: [-1, 0] };
    const exact = run('two-electron', problem, 'full-ci');
    const [a, b] = [2 * -1.2528 + 0.6746, 2 * -0.4756 + 0.6975];
    expect(exact.diagnostics.singlets[0]).toBeCloseTo(
      0.7143 + (a + b) / 2 - Math.hypot((a - b) / 2, 0.1813),
      12,
    );
    expectAgreement(
      run('two-electron', problem, 'stochastic-hartree', { trajectories: 500 }),
      exact,
    );
  });

  test('an attraction and parallel spins average to the exact state', () => {
    const problem = {
      oneBody: [
        [0, -1, 0],
        [-1, 0.3, -0.5],
        [0, -0.5, 0],
      ],
      twoBody: [
        [-0.9, 1, 1, 2, 2],
        [0.4, 2, 2, 3, 3],
        [0.2, 1, 2, 2, 3],
      ],
      initial: [{ up: [1, 'i'] }, { up: [0, 1, 1] }],
      times: { to: 1, points: 3 },
    };
    const options = { trajectories: 1000, pair: 'dopri54', tolerance: 1e-5 };
    expectAgreement(
      run('two-electron', problem, 'stochastic-hartree', options),
      run('two-electron', problem, 'full-ci'),
    );
  });

  test('a kept trajectory is replayed, through its mixings', () => {
    const problem = {
      ...PAIR,
      oneBody: [
        [0, -1],
        [-1, 0.3],
      ],
      twoBody: [[2, 1, 1, 1, 1]],
      times: [6],
    };
    const options = { trajectories: 1, step: 0.5, minOverlap: 0.8 };
    const { data, diagnostics } = run('two-electron', problem, 'stochastic-hartree', {
      ...options,
      keepTrajectories: 1,
    });
    const wiener = { times: [...data.wienerTime.re], values: [...data.wiener.re] };
    const replay = run('two-electron', problem, 'stochastic-hartree', { ...options, wiener }, 7);
    expect(diagnostics.rejectedSteps).toBeGreaterThan(5);
    expect(distance(replay.data.autocorrelation, data.autocorrelation)).toBeLessThan(1e-9);
  });

  test('it warns of dropped terms and of a large variance', () => {
    const problem = {
      ...PAIR,
      atom: { charge: 2, shells: 2 },
      initial: [{ up: [1, 1] }, { down: [1, 1] }],
      times: [0, 4],
    };
    const { warnings } = run('two-electron', problem, 'stochastic-hartree', {
      trajectories: 10,
      terms: 1,
    }).diagnostics;
    expect(warnings.map(({ message }) => message).join()).toMatch(/From t = 4.*2 dropped terms/);
  });

  test.each([
    [{ fcidump: 'h2.fcidump' }, /not the text/],
    [{ fcidump: FCIDUMP.replace('NELEC= 2', 'NELEC=10') }, /for 10 electrons/],
    [{ fcidump: FCIDUMP.replace('ISYM=1', 'UHF=.TRUE.') }, /two spins/],
    [{ fcidump: FCIDUMP.replace('2 2 2 2', '3 2 2 2') }, /Line 9.*above NORB/],
    [{ fcidump: FCIDUMP.replace('0.6636 2', '0.5 2') }, /Line 8.*contradicts/],
    [{ fcidump: FCIDUMP.replace(' 0.7143 0 0 0 0', '') }, /cut short/],
    [{ fcidump: FCIDUMP, oneBody: [[1]] }, /given twice/],
    [
      {
        oneBody: [
          [0, 1],
          [0, 0],
        ],
      },
      /not symmetric/,
    ],
    [{ oneBody: [[1]], initial: [{ up: [1] }, { up: ['2*i'] }] }, /parallel/],
    [{ oneBody: [[1]], initial: [{ up: [1, 1] }, { down: [1] }] }, /2 coefficients/],
  ])('bad input %# is refused', (change, message) => {
    expect(() => run('two-electron', { ...PAIR, ...change }, 'full-ci')).toThrow(message);
  });
});

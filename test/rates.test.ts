// The rate methods against each other, closed forms and invariants.
import { toProblem } from '@rholab/core';
import { inlineFiles } from '@rholab/formats/read';
import { integrate, linspace, Random } from '@rholab/numerics';
import { plannerFor } from '@rholab/registry';
import { describe, expect, test } from 'vitest';
import { expectClose, solved, warningsOf } from './support/problems';
import { studied } from './support/studies';

const QCPI = 'near-equilibrium-qcpi';
const ohmic = (alpha, cutoff) => ({ kind: 'ohmic', alpha, cutoff });
const problemOf = (parameters, method, options) =>
  JSON.parse(JSON.stringify({ model: 'reaction-rate', method, options, parameters }));
const run = (parameters, method, options = {}) => solved(problemOf(parameters, method, options));
const planned = (parameters, method, options) =>
  plannerFor(toProblem(problemOf(parameters, method, options))).plan();
const rateOf = ({ data }) => data.rate.re[0];
const doubtOf = ({ data, diagnostics }, name = 'rate', at = 0) =>
  diagnostics.errorEstimates[name] + 4 * (data[name].stderr?.[at] ?? 0);

const TWO_STATES = { space: [{ name: 'q', levels: 2 }], reactant: 'proj(q, 0)' };
/** Its rate is near 1e-13/fs. */
const TUNNELLING = {
  ...TWO_STATES,
  units: { energy: 'cm^-1', time: 'fs', temperature: 'K' },
  hamiltonian: '50*sz(q) - 0.0005*sx(q)',
  temperature: 300,
  baths: [{ coupling: 'sz(q)', density: ohmic(1.5, 500) }],
  times: { to: 48, points: 13 },
};
const DOUBLE_WELL = {
  particle: { mass: 2, potential: 'x^4/4 - x^2', range: [-4, 4] },
  temperature: 0.5,
  baths: [{ coupling: 'x + 0.1*x^2', density: ohmic(0.3, 2), counterterm: true }],
  times: [0, 0.5, 1],
};

describe('one biased two-state problem', () => {
  test.each([
    ['dvr-quapi', { slices: 2 }, 0.005],
    ['dvr-pimc', { slices: 2, samples: 200 }, 0.005],
    ['stacem', { slices: 2, dataPoints: 10, frequencyPoints: 101 }, 0.05],
    ['nonequilibrium-flux', { step: 2 }, 0.02],
    [QCPI, { trajectories: 3000, modes: 40, memory: 1, thermalSlices: 2 }, 0.5],
  ])('has the golden-rule rate under %s, within its stated error', (method, options, most) => {
    const exact = rateOf(run(TUNNELLING, 'golden-rule'));
    const result = run(TUNNELLING, method, options);
    expect(exact / 1e-13).toBeCloseTo(1, 0);
    // The transients differ, and 1e-3 of them is left at the last time.
    expect(Math.abs(rateOf(result) - exact)).toBeLessThan(doubtOf(result) + 1e-3 * exact);
    expect(doubtOf(result)).toBeLessThan(most * exact);
  });

  test.each([
    ['golden-rule', {}, 1e-9],
    ['nonequilibrium-flux', { step: 2, checkError: false }, 2e-3],
  ])('obeys detailed balance under %s', (method, options, tolerance) => {
    const [forward, backward] = ['proj(q, 0)', 'proj(q, 1)'].map((reactant) =>
      rateOf(run({ ...TUNNELLING, reactant }, method, options)),
    );
    expectClose([forward / backward / Math.exp(100 / (0.6950348 * 300))], [1], tolerance + 1e-7);
  });

  test('reaches the same plateau from undisplaced baths, by another transient', () => {
    const [settled, bare] = ['reactant', 'bare'].map((start) =>
      run({ ...TUNNELLING, times: [0, 4, 8, 160] }, 'nonequilibrium-flux', {
        step: 4,
        start,
        checkError: false,
      }),
    );
    expectClose([rateOf(bare) / rateOf(settled)], [1], 0.02);
    expect(bare.data.runningRate.re[2] / settled.data.runningRate.re[2]).not.toBeCloseTo(1, 1);
  });

  test('warns of a threshold that would cut off the paths that react', () => {
    const options = { step: 4, threshold: 1e-6, checkError: false };
    expect(warningsOf(run(TUNNELLING, 'nonequilibrium-flux', options))).toContain(
      'loose-threshold',
    );
  });

  test.each([
    ['golden-rule', {}],
    ['dvr-pimc', { slices: 2, samples: 10 }],
    ['stacem', { slices: 1, dataPoints: 6, frequencyPoints: 41 }],
    ['nonequilibrium-flux', { step: 1 }],
    [QCPI, { trajectories: 100, modes: 10 }],
  ])('has no plateau after 4 fs, and %s says so', (method, options) => {
    const parameters = { ...TUNNELLING, times: [0, 2, 4] };
    expect(warningsOf(run(parameters, method, options))).toContain('no-plateau');
  });
});

test('a comparison draws the curve that all of its methods report', async () => {
  const parameters = {
    ...TWO_STATES,
    hamiltonian: '0.01*sx(q)',
    temperature: 1,
    times: [0, 0.5, 1],
  };
  const baths = [{ coupling: 'sz(q)', density: { kind: 'modes', omega: [2], g: [0.3] } }];
  const { figure } = await studied('compare', problemOf({ ...parameters, baths }), {
    methods: ['golden-rule', 'nonequilibrium-flux'],
    budget: 0.2,
  });
  expect([figure.panels[0].yLabel, figure.panels[0].series.length]).toEqual(['runningRate', 2]);
});

describe('golden-rule', () => {
  const slow = { ...TWO_STATES, temperature: 1, times: { to: 3, points: 4 } };
  const baths = [{ coupling: 'sz(q)', density: ohmic(75, 0.02) }];

  test("is Marcus's rate for a slow bath", () => {
    const result = run({ ...slow, baths, hamiltonian: '0.4*sz(q) + 0.01*sy(q)' }, 'golden-rule');
    const lambda = (4 * 75 * 0.02) / Math.PI;
    const marcus =
      1e-4 * Math.sqrt(Math.PI / lambda) * Math.exp(-((lambda - 0.8) ** 2) / (4 * lambda));
    expectClose([result.diagnostics.marcusRate / marcus, rateOf(result) / marcus], [1, 1], 1e-3);
    expect(warningsOf(result)).toEqual([]);
  });

  test('warns of a strong coupling', () => {
    const result = run({ ...slow, baths, hamiltonian: 'sx(q)' }, 'golden-rule');
    expect(warningsOf(result)).toContain('strong-coupling');
  });
});

test('classical-tst has the closed form of a harmonic well that is cut off', () => {
  const particle = { mass: 3, potential: '6*(x + 1)^2', range: [-5, 2] };
  const [harmonic, integrated] = [true, false].map((each) =>
    rateOf(run({ particle, temperature: 0.25 }, 'classical-tst', { harmonic: each })),
  );
  const wanted = Math.exp(-24) / Math.PI;
  expectClose([harmonic / wanted, integrated / wanted], [1, 1], 1e-6);
  // A linear slope has no minimum, and ∫e^(−βV) = T/force.
  const slope = { particle: { ...particle, potential: '2*x' }, temperature: 0.25 };
  const linear = rateOf(run(slope, 'classical-tst', { harmonic: false }));
  expectClose([(linear * Math.sqrt(24 * Math.PI) * 0.125) / Math.exp(-40)], [1], 1e-3);
});

test('a sweep of the temperature draws an Arrhenius plot, with a line for each other value', async () => {
  const problem = problemOf({ ...DOUBLE_WELL, baths: undefined }, 'classical-tst');
  const over = ['parameters.temperature=0.1,0.2,0.25', 'parameters.particle.mass=1,2'];
  const [{ xLabel, yScale, series }] = (await studied('sweep', problem, { over })).figure.panels;
  expect([xLabel, yScale, ...series.map(({ label }) => label)]).toEqual([
    '1/temperature',
    'log',
    'mass = 1',
    'mass = 2',
  ]);
  const { x, y } = series[1];
  expectClose(x, [4, 5, 10], 1e-12);
  expectClose([Math.log(y[2] / y[0]) / 6], [-1], 1e-6);
});

describe('dvr-pimc', () => {
  test.each([
    { states: 4, slices: 3, thermalSlices: 9 },
    { states: 6, slices: 3, ends: 'point', extrapolate: true },
  ])('samples the sums of dvr-quapi with %j', (options) => {
    const exact = run(DOUBLE_WELL, 'dvr-quapi', options).data;
    const { data } = run(DOUBLE_WELL, 'dvr-pimc', {
      ...options,
      samples: 400 * (options.ends ? 10 : 1),
    });
    for (const name of ['flux', 'runningRate', 'partition', 'reactantPartition']) {
      const { re, stderr = [0] } = data[name];
      re.forEach((value, k) =>
        expect(Math.abs(value - exact[name].re[k])).toBeLessThanOrEqual(4 * stderr[k] + 1e-12),
      );
    }
    expect(data.rate.stderr[0]).toBeLessThan(0.1 * data.rate.re[0]);
    expect(Boolean(data.partition.stderr)).toBe(options.thermalSlices === 9);
  });

  test('has standard errors that match its scatter', () => {
    const parameters = {
      ...TWO_STATES,
      hamiltonian: '0.3*sz(q) + sx(q)',
      temperature: 0.5,
      baths: [{ coupling: 'sz(q)', density: { kind: 'modes', omega: [1], g: [0.5] } }],
      times: [0, 0.4, 0.8],
    };
    const exact = rateOf(run(parameters, 'dvr-quapi', { slices: 5 }));
    const squares = Array.from({ length: 30 }, (_, seed) => {
      const { rate } = solved({
        ...problemOf(parameters, 'dvr-pimc', { slices: 5, samples: 200 }),
        seed,
      }).data;
      return ((rate.re[0] - exact) / rate.stderr[0]) ** 2;
    });
    expectClose([squares.reduce((a, b) => a + b) / 30], [1.1], 0.65);
  });

  test('reports a run that is lost in the sign problem, and a bias beyond the error bar', () => {
    const late = run({ ...DOUBLE_WELL, times: [0, 12] }, 'dvr-pimc', {
      states: 6,
      slices: 7,
      ends: 'point',
      samples: 100,
    });
    expect(warningsOf(late)).toContain('sign-problem');
    const coarse = run(DOUBLE_WELL, 'dvr-pimc', { states: 4, slices: 2, samples: 2000 });
    expect(warningsOf(coarse)).toContain('bias');
  });
});

describe('stacem', () => {
  test.each([
    [0.05, true],
    [1, false],
  ])('at the friction %d, a late recrossing is doubted: %s', (friction, doubted) => {
    const parameters = {
      units: { energy: 'cm^-1', time: 'fs', temperature: 'K' },
      particle: { mass: 1836, potential: '2085*((x/2)^2 - 1)^2', range: [-4.5, 4.5] },
      temperature: 200,
      baths: [
        {
          coupling: 'x',
          density: { kind: 'ohmic', alpha: 4.18 * friction, cutoff: 500 },
          counterterm: true,
        },
      ],
    };
    const options = { states: 8, slices: 1, dataPoints: 6, frequencyPoints: 41 };
    expect(warningsOf(run(parameters, 'stacem', options)).includes('late-recrossing')).toBe(
      doubted,
    );
  });

  // The parabolic barrier with βω/2 = 1.5. The data hold 0.67 of the rate.
  const rate = 1.5 / (2 * Math.PI * Math.sin(1.5));
  const square = Math.sin(1.5) ** 2;
  const flux = (t) =>
    (3 * rate * square * Math.cosh(3 * t)) / (square + Math.sinh(3 * t) ** 2) ** 1.5;
  const given = (seed, to = 0.27, noise = 7e-4) => {
    const random = new Random(seed);
    const t = Array.from(linspace(0, to, 16));
    const value = t.map((each) => flux(each) + noise * random.normal());
    return { temperature: 1, fluxData: { t, value, stderr: t.map(() => 7e-4) } };
  };

  test.each(['discrepancy', 'l-curve'])(
    'finds the rate from two thirds of it by the rule %s',
    (regularization) => {
      for (let seed = 0; seed < 4; seed++) {
        const result = run(given(seed), undefined, { regularization, frequencyPoints: 101 });
        expect(result.method).toBe('stacem');
        expectClose([rateOf(result) / rate], [1], 0.07);
        expect(Math.abs(rateOf(result) - rate)).toBeLessThan(doubtOf(result));
        expectClose([result.diagnostics.windowShare], [0.68], 0.05);
      }
    },
  );

  test('takes its data from a file of three columns', async () => {
    const { t, value, stderr } = given(2).fluxData;
    const text = t.map((each, k) => `${each},${value[k]},${stderr[k]}`).join('\n');
    const options = { frequencyPoints: 41 };
    const problem = toProblem(
      problemOf({ temperature: 1, fluxData: { file: 'flux.csv' } }, 'stacem', options),
    );
    const read = await inlineFiles(
      problem,
      plannerFor(toProblem(problemOf(given(2)))).entry.model,
      () => Buffer.from(text),
    );
    expect(solved(read.problem).digest).toBe(run(given(2), 'stacem', options).digest);
  });

  test('continues the flux, and takes a given α', () => {
    const parameters = { ...given(1), times: [0, 0.2, 0.4, 2, 1e4] };
    const first = run(parameters, 'stacem', { frequencyPoints: 101 });
    expectClose(first.data.flux.re.subarray(0, 4), (k) => flux(parameters.times[k]), 0.015);
    expect(first.data.runningRate.re[4]).toBe(rateOf(first));
    const again = run(parameters, 'stacem', {
      frequencyPoints: 101,
      regularization: first.diagnostics.alpha,
    });
    expectClose([rateOf(again)], [rateOf(first)], 1e-6);
  });

  test.each([
    ['short-window', given(0, 0.1), {}],
    ['poor-fit', given(0, 0.27, 1e-2), {}],
    ['cut-spectrum', given(0), { maxFrequency: 8 }],
  ])('warns of a %s', (code, parameters, options) => {
    expect(warningsOf(run(parameters, 'stacem', { ...options, frequencyPoints: 41 }))).toContain(
      code,
    );
  });
});

describe(QCPI, () => {
  const [omega, g, kT] = [1.3, 0.5, 0.5];
  const shift = (Math.sqrt(2 * omega) * g) / omega ** 2;
  const base = { ...TWO_STATES, temperature: kT, times: { to: 2, points: 5 } };
  const bath = { coupling: 'sz(q)', density: { kind: 'modes', omega: [omega], g: [g] } };
  const solvent = (statistics, range = [-5, 5]) => ({
    statistics,
    coordinates: [
      {
        mass: 1,
        potential: ['+', '-'].map((sign) => `${omega ** 2 / 2}*(x ${sign} ${shift})^2`),
        range,
      },
    ],
  });
  const expectCurve = (result, wanted, slack) =>
    result.data.runningRate.re.forEach((value, k) =>
      expect(Math.abs(value - wanted(k))).toBeLessThanOrEqual(
        doubtOf(result, 'runningRate', k) + slack(k),
      ),
    );

  test.each([
    ['classical', undefined, (2 * kT) / omega, 1],
    ['quantum', [bath], 1 / Math.tanh(omega / (2 * kT)), 2],
  ])('has the limit of weak tunnelling in a %s solvent', (statistics, baths, heat, modes) => {
    const parameters = {
      ...base,
      hamiltonian: '0.2*sz(q) - 1e-4*sx(q)',
      baths,
      solvent: solvent(statistics, [-300, 300]),
    };
    const result = run(parameters, undefined, { memory: 1, trajectories: 3000, thermalSlices: 16 });
    const size = (modes * 4 * g * g) / omega ** 2;
    const c = (t, bias) =>
      Math.exp(-size * heat * (1 - Math.cos(omega * t))) *
      Math.cos(bias * t - size * Math.sin(omega * t));
    const wanted = (k) =>
      1e-8 * integrate((t) => c(t, 0.4) + Math.exp(0.4 / kT) * c(t, -0.4), [0, k / 2]);
    expectCurve(result, wanted, () => 0);
    expect(doubtOf(result)).toBeLessThan(0.25 * Math.max(wanted(2), wanted(4)));
  });

  test('gives a harmonic mode the same back-reaction as a solvent and as a bath', () => {
    const strong = { ...base, hamiltonian: '0.2*sz(q) - 0.6*sx(q)', times: { to: 2.8, points: 5 } };
    const options = { step: 0.7, memory: 3, trajectories: 3000, thermalSlices: 16 };
    const asBath = run({ ...strong, baths: [bath] }, QCPI, options).data.runningRate;
    const asSolvent = run({ ...strong, solvent: solvent('quantum') }, QCPI, options).data
      .runningRate;
    const noise = Math.hypot(asBath.stderr[4], asSolvent.stderr[4]);
    expectClose(asSolvent.re, asBath.re, 4 * noise);
    const forgetful = run({ ...strong, baths: [bath] }, QCPI, { ...options, memory: 1 });
    const miss = Math.abs(rateOf(forgetful) - asBath.re[4]);
    expect(miss).toBeGreaterThan(4 * noise);
    expect(forgetful.diagnostics.errorEstimates.rate).toBeGreaterThan(miss);
    expect(warningsOf(forgetful)).toContain('bias');
  });

  test('warns of modes that recur, of a narrow range and of noise', () => {
    const few = { trajectories: 20, modes: 3 };
    expect(warningsOf(run({ ...TUNNELLING, times: [0, 200] }, QCPI, few))).toEqual(
      expect.arrayContaining(['recurrence', 'sign-problem']),
    );
    const narrow = { ...base, hamiltonian: '0.1*sx(q)', solvent: solvent('classical', [-1, 1]) };
    expect(warningsOf(run(narrow, QCPI, few))).toContain('walls');
  });
});

describe('refusals', () => {
  const coordinate = { mass: 1, potential: ['x^2', '(x - 1)^2'], range: [-4, 4] };
  const inSolvent = (change = {}) => ({
    ...TUNNELLING,
    solvent: { coordinates: [{ ...coordinate, ...change }] },
  });
  const data = (change = {}) => ({
    temperature: 1,
    fluxData: { t: [0, 1, 2, 3], value: [4, 3, 2, 1], ...change },
  });
  const bridge = {
    ...TUNNELLING,
    space: [{ name: 'q', levels: 3 }],
    hamiltonian: 'jx(q)',
    reactant: 'proj(q, 0) + proj(q, 1)',
    baths: [{ coupling: 'jz(q)', density: ohmic(1, 500) }],
  };
  test.each([
    [inSolvent(), 'dvr-quapi', {}, /only for the method near-eq/],
    [inSolvent(), 'stacem', {}, /only for the method near-eq/],
    [inSolvent({ potential: ['x', 'x', 'x'] }), QCPI, {}, /3 potentials for 2 states/],
    [inSolvent({ potential: ['x', 'log(x)'] }), QCPI, {}, /This is NaN/],
    [{ ...inSolvent(), baths: [], reactant: '(1 + sx(q))/2' }, QCPI, {}, /not diagonal/],
    [{ ...DOUBLE_WELL, solvent: inSolvent().solvent }, QCPI, {}, /for discrete states/],
    [data(), 'dvr-pimc', {}, /for the method stacem/],
    [data({ t: [0, 1, 1, 2] }), 'stacem', {}, /does not rise/],
    [data({ stderr: [1, 1] }), 'stacem', {}, /has 2 entries/],
    [data({ stderr: [1, 1, 0, 1] }), 'stacem', {}, /Found 0/],
    [{ ...TUNNELLING, ...data() }, 'stacem', {}, /takes the place/],
    [bridge, 'golden-rule', {}, /two discrete states/],
    [bridge, 'nonequilibrium-flux', {}, /no one equilibrium/],
    [{ ...TUNNELLING, times: undefined }, 'nonequilibrium-flux', {}, /needs "times"/],
    [{ ...TUNNELLING, times: [1e9] }, 'golden-rule', {}, /soon after the plateau/],
    [{ ...TUNNELLING, times: [1e9] }, QCPI, {}, /substeps/],
    [TUNNELLING, QCPI, { step: 1, memory: 30 }, /4\.6e\+18 paths/],
    [TUNNELLING, 'nonequilibrium-flux', { propagator: 'quapi', step: 1, memory: 30 }, /of memory/],
    [TUNNELLING, QCPI, { step: 100 }, /longer than the times/],
    [TUNNELLING, 'classical-tst', {}, /for a particle/],
  ])('refuses the problem %#', (parameters, method, options, message) => {
    expect(() => planned(parameters, method, options)).toThrow(message);
  });

  test('auto samples the paths that are too many to sum', () => {
    expect(planned(DOUBLE_WELL, undefined, { states: 12, slices: 8 }).method.id).toBe('dvr-pimc');
  });
});

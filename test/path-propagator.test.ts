// The model path-propagator against closed forms, and its methods against each other.
import { toProblem } from '@rholab/core';
import { inlineFiles } from '@rholab/formats/read';
import { linspace, Random } from '@rholab/numerics';
import { plannerFor } from '@rholab/registry';
import { describe, expect, test } from 'vitest';
import { Ziggurat } from '../libs/kinetics/src/propagator/paths/ziggurat';
import { expectClose, solved, warningsOf } from './support/problems';

const MC = 'filinov-mc';
const problemOf = (parameters, method, options, seed?) =>
  JSON.parse(JSON.stringify({ model: 'path-propagator', method, options, seed, parameters }));
const run = (parameters, method, options = {}, seed?) =>
  solved(problemOf(parameters, method, options, seed));
const mainOf = ({ data }) => data.kernel ?? data.amplitude;
const gap = (a, b, k = 0) =>
  Math.hypot(mainOf(a).re[k] - mainOf(b).re[k], mainOf(a).im[k] - mainOf(b).im[k]);
const noise = (result, k = 0) => mainOf(result).stderr?.[k] ?? 0;

function expectAgreement(a, b, slack = 0, mostNoise = 0.05) {
  mainOf(a).re.forEach((_, k) => {
    expect(noise(a, k)).toBeLessThan(mostNoise);
    expect(gap(a, b, k)).toBeLessThanOrEqual(slack + 3.5 * Math.hypot(noise(a, k), noise(b, k)));
  });
}

const WELL = { mass: 1837, potential: '-0.01*x^2 + 0.01*x^4', range: [-2.5, 2.5] };
const BARRIER = { ...WELL, kernel: { from: 0, to: 0 }, times: [1000] };
const PACKET = { ...WELL, initial: { center: 0.70711, alpha: 8.57, momentum: 1 }, times: [200] };
const SPRING = { mass: 1.3, potential: '0.65*(x - 0.2)^2 + 0.3', range: [-9, 9] };
const SPRING_KERNEL = { ...SPRING, kernel: { from: 0.3, to: -0.5 }, times: [1, 4.2] };
const SPRING_PACKET = {
  ...SPRING,
  initial: { center: 1, alpha: 2, momentum: 0.7 },
  times: [0, 1, 4.5],
};

describe('a harmonic well', () => {
  test.each([
    ['eigenbasis', SPRING_PACKET, 1e-7],
    ['sliced-quadrature', SPRING_PACKET, 1e-3],
    ['auto', { ...SPRING_KERNEL, times: [1, 4.2, 7.5] }, 1e-4],
  ])('%s meets the closed form within its estimate', (method, parameters, most) => {
    const result = run(parameters, method);
    expect(result.diagnostics.errorEstimate).toBeLessThan(most);
    expectAgreement(result, run(parameters, 'closed-form'), result.diagnostics.errorEstimate);
    expect(warningsOf(result)).toEqual([]);
  });

  test.each([{ c: 0.2 }, { c: 3 }, { c: 0.1, variant: 'original', slices: 3 }])(
    'the kernel is the same with %o, also after a caustic',
    (settings) => {
      const options = { slices: 5, samples: 60000, errors: 'none', ...settings };
      const exact = run(SPRING_KERNEL, 'stationary-phase', { slices: options.slices });
      expectAgreement(run(SPRING_KERNEL, MC, options), exact, 0, 0.1);
    },
  );

  test.each([0.3, 3])('the amplitude at c = %d is the sliced integral', (c) => {
    const result = run(SPRING_PACKET, MC, { slices: 8, c, samples: 10000, localTest: 1 });
    expectAgreement(result, run(SPRING_PACKET, 'sliced-quadrature', { slices: 8 }), 1e-9);
    expect(result.diagnostics.localTest[1].difference).toBeLessThan(1e-6);
  });

  test.each([2, 3])('quadrature of %d slices is the Gaussian integral', (slices) => {
    const parameters = { ...SPRING_KERNEL, times: [4.2] };
    const [a, b] = ['sliced-quadrature', 'stationary-phase'].map((id) =>
      run(parameters, id, { slices }),
    );
    expectAgreement(a, b, 1e-7);
  });

  test.each(['eigenbasis', 'sliced-quadrature'])('%s moves a coherent state rigidly', (method) => {
    const [initial, positions] = [{ center: 1.2, alpha: 1.3 }, linspace(-3, 3, 13)];
    const { data } = run({ ...SPRING, initial, times: [2], positions: [...positions] }, method);
    const bell = (x) => Math.sqrt(1.3 / Math.PI) * Math.exp(-1.3 * (x - 0.2 - Math.cos(2)) ** 2);
    expectClose(data.density.re, positions.map(bell), 1e-4);
  });
});

describe('the samplers', () => {
  const options = { slices: 5, c: 0.4, errors: 'none' };

  test('give the same amplitude', () => {
    const [a, b] = ['metropolis', 'shooting'].map((sampler) =>
      run(PACKET, MC, { ...options, sampler, samples: 100000 }),
    );
    expectAgreement(a, b);
  });

  test.each([
    ['shooting', PACKET, { samples: 500 }],
    ['metropolis', PACKET, { samples: 8000, slices: 3 }],
    ['metropolis', BARRIER, { samples: 6000, slices: 2 }],
  ])('%s scatters over seeds as its stderr says', (sampler, parameters, more) => {
    const runs = Array.from({ length: 24 }, (_, seed) =>
      run(parameters, MC, { ...options, sampler, ...more }, seed),
    );
    const pairs = runs.flatMap((a, k) => runs.slice(0, k).map((b) => gap(a, b) ** 2 / 2));
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
    const ratio = Math.sqrt(mean(pairs) / mean(runs.map((each) => noise(each) ** 2)));
    expect(Math.abs(ratio - 1)).toBeLessThan(0.35);
  });

  test('draw normal numbers, tails included', () => {
    const values = new Ziggurat().fill(new Random(1), new Float64Array(1e6));
    const moment = (f) => values.reduce((sum, x) => sum + f(x), 0) / values.length;
    expectClose(
      [moment((x) => x), moment((x) => x * x), moment((x) => x ** 4) / 8],
      [0, 1, 3 / 8],
      5e-3,
    );
    expectClose([moment((x) => Number(Math.abs(x) > 3.5))], [4.653e-4], 7e-5);
  });

  test('go from the sliced integral to stationary phase as c grows', () => {
    const [exact, classical] = ['sliced-quadrature', 'stationary-phase'].map((id) =>
      run(BARRIER, id, { slices: 2 }),
    );
    const [weak, strong] = [0.02, 1].map((c) =>
      run(BARRIER, MC, { slices: 2, c, samples: 200000, errors: 'none' }),
    );
    expect(gap(weak, exact)).toBeLessThan(gap(weak, classical));
    expect(gap(strong, classical)).toBeLessThan(gap(strong, exact));
    expect(noise(strong)).toBeLessThan(noise(weak));
  });

  test('meet stationary phase at a large c, on an off-diagonal kernel of 30 slices', () => {
    const parameters = { ...BARRIER, kernel: { from: -0.3, to: 0.6 }, times: [300] };
    const result = run(parameters, MC, { slices: 30, c: 1, samples: 30000, errors: 'none' });
    const exact = run(parameters, 'stationary-phase', { slices: 30 });
    expectAgreement(result, exact, 0.005);
  });

  test('find classical paths that lie far out', () => {
    const early = { ...BARRIER, times: [150] };
    const result = run(early, MC, { slices: 2, samples: 100000, errors: 'none' });
    expectAgreement(result, run(early, 'stationary-phase', { slices: 2 }), 0, 0.2);
  });
});

describe('what an error bar does not show', () => {
  const TUNNELLING = { ...PACKET, times: [600] };

  test('a bias is named, and the estimate covers it', () => {
    const result = run(TUNNELLING, MC, { c: 1, samples: 20000 });
    expect(warningsOf(result)).toContain('biased');
    expect(result.diagnostics.dominantError).toBe('bias');
    expectAgreement(result, run(TUNNELLING, 'eigenbasis'), result.diagnostics.errorEstimate);
  });

  test.each(['auto', 'sampled'])('too few slices are named, with errors %s', (errors) => {
    const result = run({ ...SPRING_PACKET, times: [4.5] }, MC, {
      slices: 4,
      c: 1,
      samples: 20000,
      errors,
    });
    expect(warningsOf(result)).toContain('few-slices');
    expect(result.diagnostics.dominantError).toBe('slicing');
  });

  test('a run lost in the sign problem says so', () => {
    const result = run(TUNNELLING, MC, { c: 0.03, samples: 5000 });
    expect(warningsOf(result)).toContain('sign-problem');
    expect(result.diagnostics.dominantError).toBe('statistics');
  });

  test('t = 0 has no error', () => {
    const result = run({ ...PACKET, times: [0] }, MC, { samples: 100 });
    expect([result.data.survival.re[0], warningsOf(result)]).toEqual([1, []]);
  });

  test('the local test grows with c', () => {
    const [weak, strong] = [0.01, 0.2].map(
      (c) =>
        run(BARRIER, MC, { slices: 2, c, samples: 100, errors: 'none', localTest: 9 }).diagnostics
          .localTest[0],
    );
    expect(weak.difference).toBeLessThan(0.05);
    expect(strong.difference).toBeGreaterThan(5 * weak.difference);
  });

  test('walls and caustics draw warnings', () => {
    expect(warningsOf(run({ ...SPRING_PACKET, range: [-2, 2] }, 'eigenbasis'))).toContain(
      'reaches-edge',
    );
    const focus = {
      ...SPRING,
      potential: '0.65*x^2 + 0.001*x^4',
      kernel: { from: 0, to: 0 },
      times: [3.1],
    };
    expect(warningsOf(run(focus, 'stationary-phase'))).toContain('caustic');
  });
});

describe('input', () => {
  test('a table from a file gives what its formula gives', async () => {
    const x = [...linspace(-2.5, 2.5, 401)];
    const text = x.map((at) => `${at},${0.01 * at ** 4 - 0.01 * at ** 2}`).join('\n');
    const options = { slices: 4, samples: 2000, errors: 'none' };
    const problem = problemOf({ ...PACKET, potential: { file: 'scan.csv' } }, MC, options);
    const { model } = plannerFor(toProblem(problemOf(PACKET, MC, options))).entry;
    const tabulated = solved((await inlineFiles(problem, model, () => Buffer.from(text))).problem);
    expect(gap(tabulated, run(PACKET, MC, options))).toBeLessThan(1e-4);
  });

  test('laboratory units give what atomic units give', () => {
    const bohr = 0.529177210903;
    const parameters = {
      units: { energy: 'eV', time: 'fs', length: 'angstrom', mass: 'amu' },
      mass: 1837 / 1822.888486209,
      potential: `27.211386245988*0.01*((x/${bohr})^4 - (x/${bohr})^2)`,
      range: [-2, 2],
      kernel: { from: 0, to: 0 },
      times: [24.188843265857],
    };
    const [lab, atomic] = [parameters, BARRIER].map(
      (each) => run(each, 'stationary-phase', { slices: 2 }).data.kernel,
    );
    expect(lab.unit).toBe('1/angstrom');
    expectClose([lab.re[0] * bohr, lab.im[0] * bohr], [atomic.re[0], atomic.im[0]], 1e-8);
  });

  test.each([
    [{ ...BARRIER, times: [0, 1] }, 'auto', {}, /delta function/],
    [{ ...PACKET, kernel: BARRIER.kernel }, 'auto', {}, /for a packet/],
    [{ ...PACKET, range: [1, 2] }, 'auto', {}, /inside the range/],
    [{ ...PACKET, potential: 'x*t' }, 'auto', {}, /is NaN/],
    [{ ...PACKET, potential: 'abs(x)' }, MC, {}, /smooth/],
    [PACKET, MC, { cEnds: 0.2 }, /cannot be normalised/],
    [PACKET, MC, { c: 0 }, /Found 0/],
    [PACKET, 'stationary-phase', {}, /no packet/],
    [PACKET, 'eigenbasis', { points: 50000 }, /of memory/],
    [PACKET, MC, { slices: 10000, samples: 4e10 }, /years/],
    [BARRIER, 'eigenbasis', {}, /does not converge/],
    [BARRIER, 'sliced-quadrature', {}, /2 or 3 slices/],
    [BARRIER, MC, { sampler: 'shooting' }, /needs a packet/],
  ])('refusal %# comes before the run', (parameters, method, options, message) => {
    expect(() => plannerFor(toProblem(problemOf(parameters, method, options))).plan()).toThrow(
      message,
    );
  });
});

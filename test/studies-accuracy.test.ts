import { describe, expect, test } from 'vitest';
import { qubit, solved } from './support/problems';
import { refusalOfStudy, studied } from './support/studies';
import { toy, TOY_REGISTRY } from './support/toy-model';

const onToy = (kind, problem, settings = {}) => studied(kind, problem, settings, TOY_REGISTRY);
const byMethod = ({ coords, data }, name) =>
  Object.fromEntries(coords.method.labels.map((label, k) => [label, data[name].re[k]]));
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const distance = (a, b) => Math.max(...a.map((value, k) => Math.abs(value - b[k])));

describe('compare', () => {
  test("parts a theory's error from numerical error, and counts noise in standard errors", async () => {
    const summary = await onToy('compare', toy());
    expect(summary.findings.reference).toMatchObject({ kind: 'closed-form' });
    expect(summary.findings.leftOut).toEqual([{ method: 'picky', reason: 'it never suits.' }]);
    const [numerical, theory, sigmas] = ['numericalError', 'theoryError', 'sigmas'].map((name) =>
      byMethod(summary, name),
    );
    const heun = (h) => (1 - h + (h * h) / 2) ** 16;
    expect(numerical.heun).toBeCloseTo(heun(1 / 16) - Math.exp(-1), 14);
    expect(numerical.weak).toBeCloseTo(heun(0.9 / 16) - Math.exp(-0.9), 7);
    expect(theory.weak).toBeCloseTo(Math.exp(-0.9) - Math.exp(-1), 7);
    expect([theory.heun, sigmas.heun]).toEqual([0, NaN]);
    expect(sigmas.sampled).toBeLessThan(4);
    expect(sigmas.biased).toBeGreaterThan(5);
    expect(summary.warnings).toMatchObject([{ message: expect.stringMatching(/^biased differs/) }]);
  });

  test('without a closed form takes the dense method, and else the most converged', async () => {
    const methods = ['dopri5', 'faber'];
    const constant = await studied('compare', qubit(), { methods });
    expect(constant.findings.reference).toMatchObject({ kind: 'dense', method: 'expm' });
    const driven = await studied('compare', qubit({ hamiltonian: 'cos(t)*sx(q)' }), { methods });
    expect(driven.findings.reference.kind).toBe('converged');
    expect(driven.findings.reference.uncertainty).toBeLessThan(1e-11);
    expect(Math.max(...driven.data.deviation.re)).toBeLessThan(1e-6);
    expect(codes(driven)).toEqual([]);
    const toyed = await onToy('compare', toy(2));
    expect(toyed.findings.reference).toMatchObject({ kind: 'converged', method: 'heun' });
  });

  test('along a parameter, each point has its own reference', async () => {
    const baths = [
      { coupling: 'sz(q)', density: { kind: 'drude', lambda: 1, gamma: 1 }, temperature: 2 },
    ];
    const problem = qubit({ jumps: undefined, baths, times: [0.5, 1] });
    const over = ['parameters.baths.0.density.lambda=0.001,0.002,-1'];
    const summary = await studied('compare', problem, { methods: ['expm'], over, budget: 1 });
    const { dims, re } = summary.data.deviation;
    expect(dims).toEqual(['method', 'lambda']);
    // Redfield theory misses the initial slip, which is of first order in the coupling.
    expect(re[1] / re[0]).toBeCloseTo(2, 1);
    expect(re[2]).toBeNaN();
    expect(summary.findings.failures).toMatchObject([{ point: 2 }]);
  });

  test('along an option, all points share one reference', async () => {
    const settings = { methods: ['heun'], over: ['options.steps=4,8,16'] };
    const { data } = await onToy('compare', toy(), settings);
    const error = (steps, h = 0.5 / steps) => (1 - h + (h * h) / 2) ** (2 * steps) - Math.exp(-1);
    expect(
      distance(
        [...data.deviation.re],
        [4, 8, 16].map((steps) => error(steps)),
      ),
    ).toBeLessThan(1e-14);
    await expect(studied('compare', qubit(), { over: ['options.tolerence=1,2'] })).rejects.toThrow(
      /does not exist/,
    );
    await expect(studied('compare', qubit(), { over: ['method=rk4'] })).rejects.toThrow(
      /does not sweep/,
    );
  });
});

describe('converge', () => {
  test.each([1e-2, 1e-4, 1e-6])('finds the cheapest settings for %d', async (tolerance) => {
    const { findings, data } = await onToy('converge', toy(), { tolerance });
    const error = (steps, h = 0.5 / steps) => (1 - h + (h * h) / 2) ** (2 * steps) - Math.exp(-1);
    const { steps } = findings.options;
    expect(findings.converged).toBe(true);
    expect(error(steps)).toBeLessThan(tolerance);
    expect(error(steps / 2)).toBeGreaterThan(tolerance);
    expect(data.totalError.re[0] / error(steps)).toBeCloseTo(1, 1);
  });

  test('draws samples until three standard errors fit', async () => {
    const problem = toy(1, { method: 'sampled' });
    const { findings } = await onToy('converge', problem, { tolerance: 0.02 });
    expect(findings).toMatchObject({ converged: true, options: { samples: 8000 } });
    expect(findings.budget).toMatchObject([{ option: 'samples', basis: 'sampling' }]);
  });

  test.each([
    [toy(), { tolerance: 1e-13 }],
    [toy(1, { method: 'sampled' }), { tolerance: 1e-4 }],
    [toy(), { tolerance: 1e-6, budget: 1e-9 }],
  ])('says "not converged" when settings or time run out', async (problem, settings) => {
    const { findings, failure } = await onToy('converge', problem, settings);
    expect(findings.converged).toBe(false);
    expect(failure).toMatch(/^Not converged/);
  });

  test('raises a truncation until the result is right', async () => {
    const cavity = (levels) =>
      qubit(
        {
          space: [{ name: 'c', levels }],
          hamiltonian: '0.5*n(c) + x(c)',
          jumps: ['sqrt(0.5)*a(c)'],
          observables: { n: 'n(c)' },
        },
        { method: 'faber' },
      );
    const { findings } = await studied('converge', cavity(4), { levels: ['c'], tolerance: 1e-5 });
    expect(findings).toMatchObject({ converged: true, convergedAsGiven: false });
    const { value } = findings.budget.find(({ option }) => option === 'levels(c)');
    const error = (levels) =>
      distance(solved(cavity(levels)).data.n.re, solved(cavity(40)).data.n.re);
    expect(error(value)).toBeLessThan(1e-5);
    expect(error(value - 2)).toBeGreaterThan(1e-5);
  });
});

describe('benchmark', () => {
  test('finds the order of stepping and of sampling', async () => {
    const summary = await onToy('benchmark', toy(), { methods: ['heun', 'sampled'], repeats: 1 });
    expect(byMethod(summary, 'order').heun).toBeCloseTo(2, 1);
    // The slope through nine random errors scatters by about 0.1.
    expect(Math.abs(byMethod(summary, 'order').sampled - 0.5)).toBeLessThan(0.3);
    expect(byMethod(summary, 'rank')).toEqual({ heun: 1, sampled: NaN });
  });

  test('finds the orders of the propagators', async () => {
    const orders = { rk4: 4, symplectic: 4, 'cash-karp': 5, dopri5: 5, dop853: 8 };
    const problem = qubit({ observables: { y: 'sy(q)', z: 'sz(q)' }, times: [0, 40] });
    const summary = await studied('benchmark', problem, {
      methods: Object.keys(orders),
      repeats: 1,
      budget: 1000,
    });
    for (const [method, order] of Object.entries(byMethod(summary, 'order')))
      expect(Math.abs(order / orders[method] - 1), method).toBeLessThan(0.1);
  });

  test('follows listed values, and times each size', async () => {
    const methods = [{ method: 'heun', over: { steps: [2, 4, 8] } }];
    const { data } = await onToy('benchmark', toy(), { methods, size: 'parameters.k=1,2' });
    expect([...data.applications.re]).toEqual([8, 16, 32]);
    expect(data.seconds.re.every((least, k) => least <= data.slowestSeconds.re[k])).toBe(true);
    expect(data.secondsBySize.re.filter((seconds) => seconds > 0)).toHaveLength(2);
  });
});

const spin = qubit({ hamiltonian: 'jx(q)', jumps: [], observables: { z: 'jz(q)' } });
test.each([
  ['compare', qubit(), { methods: ['fabre'] }, /Did you mean "faber"/],
  ['compare', qubit(), { methods: ['faber', 'faber'] }, /named twice/],
  ['compare', qubit({}, { options: { tolerence: 1 } }), {}, /Did you mean "tolerance"/],
  ['converge', qubit(), { levels: ['q'] }, /levels of q cannot be raised/],
  ['converge', spin, { levels: ['q'] }, /no truncation/],
  ['converge', qubit(), { levels: ['c'] }, /no part "c"/],
  ['benchmark', qubit(), { norm: 'kondow' }, /kondov/],
  ['benchmark', qubit(), { size: 'parameters.space.0.level=2,3' }, /space.0.levels/],
])('%s refuses before it starts (%#)', (kind, problem, settings, pattern) => {
  expect(refusalOfStudy(kind, problem, settings)).toMatch(pattern);
});

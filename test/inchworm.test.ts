// The Dyson and inchworm methods, and the model random-hamiltonian.
import type { Variable } from '@rholab/core';
import { describe, expect, test } from 'vitest';
import { solved, warningsOf } from './support/problems';

const TABLE = { kind: 'table', omega: [0, 1, 2, 4, 6], value: [0, 0.25, 0.3, 0.1, 0] };
const bath = (density: object = TABLE, temperature = 0.5) => [
  { coupling: 'sz(q)', density, temperature },
];
const spin = (method, options = {}, parameters = {}) =>
  solved({
    model: 'open-system',
    method,
    options,
    parameters: {
      space: [{ name: 'q', levels: 2 }],
      hamiltonian: '0.7*sz(q) + sx(q)',
      baths: bath(),
      initial: 'ket(0)',
      observables: { z: 'sz(q)' },
      times: { to: 1.2, points: 4 },
      ...parameters,
    },
  });

/** The largest distance of a variable from the reference, less so many standard errors. */
const excess = ({ re, im, stderr }: Variable, wanted, sigmas = 4) =>
  Math.max(
    ...Array.from<number, number>(re, (x, k) => {
      const [a, b] = [x - wanted.re[k], (im?.[k] ?? 0) - (wanted.im?.[k] ?? 0)];
      return Math.sqrt(a * a + b * b) - sigmas * (stderr?.[k] ?? 0);
    }),
  );

function expectHonest(result, reference, most) {
  for (const name of Object.keys(reference.data))
    expect(excess(result.data[name], reference.data[name]), name).toBeLessThan(
      result.diagnostics.errorEstimate + 1e-9,
    );
  expect(result.diagnostics.errorEstimate + (result.diagnostics.largestStderr ?? 0)).toBeLessThan(
    most,
  );
}

describe('diagrams', () => {
  let hierarchy;
  test.each([
    ['dyson-bare', { samples: 500 }],
    ['dyson', { samples: 30 }],
    ['dyson-reuse', {}],
    ['inchworm', { samples: 10 }],
    ['inchworm-reuse', { samples: 10 }],
    ['inchworm-direct', { samples: 5 }],
    ['inchworm-quadrature', {}],
  ])('%s agrees with heom on a table of J', (method, options) =>
    expectHonest(spin(method, options), (hierarchy ??= spin('heom', { tolerance: 1e-3 })), 0.03),
  );

  test.each([
    ['inchworm-reuse', { samples: 20 }],
    ['inchworm-quadrature', {}],
    ['dyson-reuse', {}],
  ])(
    '%s gives states and measures off its grid, with two baths and a counterterm',
    (method, options) => {
      const parameters = {
        baths: [
          { coupling: 'sz(q)', density: { kind: 'drude', lambda: 0.1, gamma: 2 }, temperature: 1 },
          {
            coupling: 'proj(q, 0) + 0.5*sy(q)',
            density: { kind: 'drude', lambda: 0.05, gamma: 1 },
            temperature: 2,
            counterterm: true,
          },
        ],
        observables: { turning: 'exp(i*t)*sm(q)' },
        states: { rho: { at: 'times' } },
        measures: { pure: 'purity()' },
        times: [0.13, 0.5, 0.91],
      };
      expectHonest(
        spin(method, options, parameters),
        spin('heom', { tolerance: 1e-3 }, parameters),
        0.08,
      );
    },
  );

  test('reuse holds for a system that is too large for a map', () => {
    const parameters = {
      space: [
        { name: 'q', levels: 2 },
        { name: 'idle', levels: 9 },
      ],
      initial: 'ket(0, 0)',
    };
    const options = { samples: 2, replicas: 2, order: 2 };
    const [large, small] = [spin('dyson-reuse', options, parameters), spin('dyson-reuse', options)];
    expect(excess(large.data.z, small.data.z, 0)).toBeLessThan(1e-10);
  });

  test.each([
    ['a table', TABLE],
    ['a Drude bath', { kind: 'drude', lambda: 0.2, gamma: 1 }],
  ])('half the step quarters the error of quadrature, for %s', (_, density) => {
    const [a, b, c] = [0.1, 0.05, 0.025].map(
      (step) =>
        spin('inchworm-quadrature', { step }, { baths: bath(density), times: [0.8] }).data.z.re[0],
    );
    expect((a - b) / (b - c)).toBeGreaterThan(3.3);
    expect((a - b) / (b - c)).toBeLessThan(4.7);
  });

  test('four times the samples halve the standard error', () => {
    const [few, many] = [2, 8].map(
      (samples) =>
        spin('inchworm', { samples, replicas: 200, step: 0.2, order: 2 }).data.z.stderr![3],
    );
    expect(Math.abs(few / many - 2)).toBeLessThan(0.4);
  });

  test.each(['dyson-reuse', 'inchworm-reuse'])('%s saves what the paper predicts', (method) => {
    const steps = 12;
    const { diagnostics } = spin(method, {
      step: 0.1,
      order: 3,
      samples: 20,
      bathScale: 0.5,
      replicas: 4,
    });
    const { bathEvaluationsByOrder: made, withoutReuseByOrder: needed } =
      diagnostics as unknown as Record<string, number[]>;
    [1, 3, 5].forEach((m, k) => {
      const power = (j) =>
        Array<number>(m)
          .fill(j)
          .reduce((a, b) => a * b);
      const sum = (from, to) => (to < from ? 0 : power(to) + sum(from, to - 1));
      const share =
        method === 'dyson-reuse'
          ? power(steps) / sum(1, steps)
          : (sum(2 * steps - 1, 2 * steps) - sum(steps - 1, steps)) /
            (sum(steps + 1, 2 * steps) - sum(1, steps - 1));
      expect(made[k] / needed[k] / share).toBeCloseTo(1, 1);
    });
  });

  test('order 1 is the non-crossing approximation, and warns', () => {
    const { diagnostics } = spin('inchworm', { order: 1, samples: 5 });
    expect(diagnostics.equation).toEqual({ name: 'non-crossing approximation', exact: false });
    expect(warningsOf({ diagnostics })).toContain('low-order');
  });

  test('does not take an order that was never drawn for a converged one', () => {
    const { data, diagnostics } = spin('dyson', { bathScale: 1e-9, samples: 10 });
    expect(diagnostics.warnings.map(({ message }) => message).join()).toMatch(
      /order 1, .*bathScale/,
    );
    expect(diagnostics.orderError).toBeGreaterThan(
      excess(data.z, spin('inchworm-quadrature').data.z, 0),
    );
  });

  test('says from when the sign problem spoils a run', () => {
    const { diagnostics } = spin(
      'dyson-bare',
      { order: 8, samples: 20 },
      { times: [0.5, 1, 6, 8] },
    );
    expect(diagnostics.warnings[0].message).toMatch(/From t = 6 on, the result cannot be trusted/);
    expect(diagnostics.trustedUntil).toBe(1);
    expect(diagnostics.averageSign).toBeLessThan(0.1);
  });

  test('takes t = 0 alone, and a bath of no strength', () => {
    expect(spin('inchworm', { samples: 1 }, { times: [0] }).data.z.re[0]).toBeCloseTo(1, 12);
    const idle = spin(
      'dyson-bare',
      { samples: 1 },
      { baths: bath({ kind: 'drude', lambda: 0, gamma: 1 }) },
    );
    expect(excess(idle.data.z, spin('expm', {}, { baths: [] }).data.z, 0)).toBeLessThan(1e-10);
  });

  test.each([
    ['dyson', {}, { jumps: ['sm(q)'] }, /no jumps. Use heom/],
    ['inchworm', {}, { hamiltonian: 'cos(t)*sx(q)' }, /does not depend on t. Use heom or hops/],
    ['inchworm', {}, { steadyState: true }, /no steady states/],
    ['inchworm', {}, { baths: [] }, /with baths/],
    ['dyson', { order: 9 }, { times: [30] }, /order 9 over \d+ steps takes about .* s on one core/],
    ['inchworm-reuse', { samples: 1e8 }, {}, /GiB of memory.*stores no sequences/],
    ['dyson', { variance: true }, { observables: { z: 'sz(q)', zVariance: 'sx(q)' } }, /is taken/],
  ])('%s refuses %j %j', (method, options, parameters, message) =>
    expect(() => spin(method, options, parameters)).toThrow(message),
  );
});

describe('random-hamiltonian', () => {
  const shared = { space: [{ name: 'q', levels: 2 }], initial: 'ket(0)', times: [0.5, 1] };
  const random = {
    X: { kind: 'normal', mean: 0.5, sd: 0.3 },
    Y: { kind: 'choice', values: [0, 2], weights: [3, 1] },
    U: { kind: 'uniform', from: -1, to: 2 },
  };
  const run = (method, parameters = {}, options = {}) =>
    solved({
      model: 'random-hamiltonian',
      method,
      options,
      parameters: {
        ...shared,
        random,
        hamiltonian: 'X^2*Y*sx(q) + cos(X*t)*sz(q) + abs(U)*window(0.2, 0.3)*sy(q)',
        ...parameters,
      },
    });

  test('takes the mean of nonlinear, driven coefficients', () => {
    const hamiltonian = '0.17*sx(q) + cos(t/2)*exp(-0.045*t^2)*sz(q) + 5/6*window(0.2, 0.3)*sy(q)';
    expect(
      excess(run('closed-form').data.state, run('closed-form', { hamiltonian }).data.state),
    ).toBeLessThan(1e-7);
  });

  test.each([
    ['auto', {}],
    ['sampled-dyson', { rate: 1.5 }],
  ])('%s agrees with the mean Hamiltonian', (method, options) => {
    const parameters = { hamiltonian: 'X*Y*sx(q) + U*cos(t)*sz(q) + X*window(0.2, 0.3)*sy(q)' };
    const result = run(method, parameters, { replicas: 30, ...options });
    expect(excess(result.data.state, run('closed-form', parameters).data.state)).toBeLessThan(1e-3);
    expect(result.diagnostics.largestStderr).toBeLessThan(0.07);
  });

  test.each([
    [{ hamiltonian: 'X*sp(q)' }, /not Hermitian/],
    [{ initial: 'proj(q, 0)' }, /follows a ket/],
    [{ random: { ...random, Y: { kind: 'choice', values: [1], weights: [1, 2] } } }, /2 weights/],
    [{ random: { ...random, X: { kind: 'normal', mean: 0, sd: -1 } } }, /negative/],
    [{ constants: { X: 1 } }, /already taken/],
  ])('refuses %j', (parameters, message) => expect(() => run('auto', parameters)).toThrow(message));
});

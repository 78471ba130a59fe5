import { toProblem } from '@rholab/core';
import { plannerFor } from '@rholab/registry';
import { describe, expect, test } from 'vitest';
import { expectClose, solved, warningsOf } from './support/problems';

const PEIERLS = { kind: 'drude', lambda: 161.5, gamma: 41 };
const HOLSTEIN = { kind: 'drude', lambda: 60, gamma: 200 };
const NOISE = { forward: '200*cos(0.03*t + 2*j) + 40*i', backward: '180*sin(0.02*t + j)' };

const chain = (parameters = {}, method = 'hops', options = {}) => ({
  model: 'carrier-transport',
  parameters: {
    sites: 3,
    spacing: 4,
    transferIntegral: 300,
    temperature: 300,
    times: { to: 20, points: 6 },
    ...parameters,
  },
  method,
  options,
});

describe('without baths', () => {
  test.each(['hops', 'closed-form', 'chebyshev'])(
    '%s spreads ballistically, and says so',
    (method) => {
      const { data, coords, diagnostics } = solved(chain({ sites: 21 }, method));
      const speed = 4 * 300 * 2 * Math.PI * 2.99792458e-5;
      expectClose(
        data.msd.re,
        (k) => 2 * (speed * coords.t.values[k]) ** 2,
        diagnostics.errorEstimate + 1e-8,
      );
      // The line through t = 8, 12, 16 and 20 has the slope of the parabola at 14.
      expect(data.diffusion.re[0]).toBeCloseTo(0.1 * 2 * speed ** 2 * 14, 4);
      expect(data.mobility.re[0]).toBeCloseTo(data.diffusion.re[0] / (8.617333e-5 * 300), 4);
      expect(data.msd.stderr).toBeUndefined();
      expect(warningsOf({ diagnostics })).toEqual(['not-diffusive']);
    },
  );

  test('a ring measures to the nearest image, and has no mobility at T = 0', () => {
    const [middle, edge] = [3, 0].map((initialSite) =>
      solved(chain({ sites: 7, periodic: true, initialSite, temperature: 0 })),
    );
    expectClose(edge.data.msd.re, middle.data.msd.re, 1e-10);
    expect(edge.data.mobility).toBeUndefined();
    expect(warningsOf(edge)).toContain('boundary');
  });
});

describe('with baths', () => {
  const mixed = {
    peierls: PEIERLS,
    holstein: HOLSTEIN,
    transferIntegral: [300, -200],
    siteEnergies: [0, 90],
  };
  const mode = { kind: 'modes', omega: [200], g: [80] };

  test.each([
    ['both kinds', mixed],
    ['both kinds on a ring', { ...mixed, periodic: true }],
    ['site baths on a ring', { holstein: HOLSTEIN, periodic: true, sites: 4, initialSite: 0 }],
    ['two terms for each bond', { peierls: mode, periodic: true, initialSite: 2 }],
  ])('the tensor train equals the dense hierarchy for %s', (_, parameters) => {
    const options = { noise: NOISE, step: 4, checkError: false };
    const dense = solved(chain(parameters, 'hops', { ...options, depth: 6 }));
    const train = solved(
      chain(parameters, 'hops-mps', { ...options, maxOccupation: 3, threshold: 1e-7 }),
    );
    expectClose(train.data.population.re, dense.data.population.re, 1e-5);
    expect(train.data.bondDimension.dims).toEqual(['t', 'bond']);
  });

  test('the ensemble agrees with heom, with an error for the mobility', () => {
    const exact = solved(chain(mixed, 'heom', { depth: 4, terms: 1 })).data;
    const { data } = solved(chain(mixed, 'hops', { depth: 2, step: 2, trajectories: 600 }));
    for (const name of ['population', 'msd', 'mobility'])
      exact[name].re.forEach((value, k) =>
        expect(Math.abs(data[name].re[k] - value)).toBeLessThan(4 * data[name].stderr[k] + 0.003),
      );
    expect(data.mobility.stderr[0]).toBeLessThan(0.1);
  });

  test('the jackknife gives the spread of the mobility over seeds', () => {
    const runs = Array.from(
      { length: 30 },
      (_, seed) =>
        solved({
          ...chain({ peierls: mode }, 'hops', {
            depth: 2,
            step: 4,
            trajectories: 64,
            multilevel: true,
            checkError: false,
          }),
          seed,
        }).data.mobility,
    );
    const mean = (values) => values.reduce((a, b) => a + b) / values.length;
    const centre = mean(runs.map(({ re }) => re[0]));
    const ratio = Math.sqrt(
      mean(runs.map(({ re }) => (re[0] - centre) ** 2)) /
        mean(runs.map(({ stderr }) => stderr[0] ** 2)),
    );
    expect(Math.abs(ratio - 1)).toBeLessThan(0.35);
  });

  test('weak coupling is still ballistic', () => {
    const weak = { sites: 15, holstein: { ...HOLSTEIN, lambda: 2 } };
    const { diagnostics } = solved(chain(weak, 'hops', { depth: 1, trajectories: 40 }));
    expect(diagnostics.warnings).toEqual([
      { code: 'not-diffusive', message: expect.stringMatching(/ballistic.*means nothing/) },
    ]);
  });

  test('a hierarchy beyond the memory is refused with its size', () => {
    expect(() => solved(chain({ sites: 12, peierls: PEIERLS }, 'hops', { depth: 20 }))).toThrow(
      /GiB.*84,672,315 wave functions.*hops-mps/,
    );
  });

  test.each([
    [6, 'hops'],
    [100, 'hops-mps'],
  ])('auto takes %d sites to %s', (sites, method) => {
    expect(plannerFor(toProblem(chain({ sites, peierls: PEIERLS }, 'auto'))).plan().method.id).toBe(
      method,
    );
  });
});

test.each([
  [{ sites: 1 }, 'parameters.sites'],
  [{ sites: 2, periodic: true }, 'parameters.sites'],
  [{ spacing: 0 }, 'parameters.spacing'],
  [{ initialSite: 3 }, 'parameters.initialSite'],
  [{ transferIntegral: [1, 2, 3] }, 'parameters.transferIntegral'],
  [{ temperature: -1 }, 'parameters.temperature'],
  [{ fit: { from: 19, to: 30 } }, 'parameters.fit'],
  [{ peierls: { ...PEIERLS, gamma: 0 } }, 'parameters.peierls.gamma'],
])('%j is refused at %s', (parameters, path) => {
  expect(() => solved(chain(parameters))).toThrow(
    expect.objectContaining({ details: expect.objectContaining({ path: path.split('.') }) }),
  );
});

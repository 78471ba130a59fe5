import { toProblem } from '@rholab/core';
import { Random } from '@rholab/numerics';
import { ThermalBath } from '@rholab/open-system/baths/decomposition/thermal-bath';
import { NoiseSource } from '@rholab/open-system/hops/sampling/noise';
import { spectrumOf } from '@rholab/open-system/hops/spectrum';
import { memoryOf } from '@rholab/open-system/hops/splitting';
import { correlationOf } from '@rholab/open-system/baths/decomposition/exponentials';
import { solve } from '@rholab/registry';
import { describe, expect, test } from 'vitest';
import { expectClose, solved, warningsOf } from './support/problems';

/** A test that only `npm run test:full` has. */
const slow = process.env.RHOLAB_FULL_TESTS ? test : () => undefined;

const DRUDE = { kind: 'drude', lambda: 0.1, gamma: 0.8 };
const OHMIC = { kind: 'ohmic', alpha: 0.15, cutoff: 2 };
const NOISE = { forward: 'cos(t + j) + 0.2*i*sin(2*t)', backward: '0.8*cos(t - j) - 0.1*i' };

const bath = (density, temperature = 1, coupling = 'sz(q)') => ({ coupling, density, temperature });
const spin = (method, options = {}, parameters = {}) => ({
  model: 'open-system',
  parameters: {
    space: [{ name: 'q', levels: 2 }],
    hamiltonian: '0.4*sz(q) + 0.6*sx(q)',
    baths: [bath(DRUDE)],
    initial: 'ket(0)',
    observables: { z: 'sz(q)', lowering: 'sm(q)' },
    times: { to: 2.4, points: 5 },
    ...parameters,
  },
  method,
  options,
});

/** Within four standard errors and the two estimates, and with standard errors that make this a test. */
function expectAgreement(result, reference, mostStderr) {
  const slack = result.diagnostics.errorEstimate + reference.diagnostics.errorEstimate + 1e-9;
  expect(slack).toBeLessThan(0.02);
  expect(result.diagnostics.largestStderr).toBeLessThan(mostStderr);
  for (const [name, { re, im }] of Object.entries(reference.data)) {
    const found = result.data[name];
    re.forEach((value, k) => {
      const miss = Math.hypot(found.re[k] - value, (found.im?.[k] ?? 0) - (im?.[k] ?? 0));
      expect(miss, `${name}[${k}]`).toBeLessThan(4 * found.stderr[k] + slack);
    });
  }
}

describe('against other solutions', () => {
  const exact = solved(spin('heom'));

  test.each([
    ['hops', 'forward-backward'],
    ['hops', 'thermal-split'],
    ['hops', 'standard'],
    ['hops-nonlinear', 'thermal-split'],
    ['hops-nonlinear', 'standard'],
  ])('%s with %s follows a biased spin', (method, splitting) => {
    const result = solved(spin(method, { splitting, step: 0.1, trajectories: 800 }));
    expectAgreement(result, exact, splitting === 'standard' && method === 'hops' ? 0.12 : 0.04);
  });

  slow('the tiers may be sampled separately, and the measures follow', () => {
    const measures = { measures: { P: 'purity()' } };
    const result = solved(
      spin('hops', { multilevel: true, step: 0.1, trajectories: 1500 }, measures),
    );
    expect(result.diagnostics.samplesByLevel).toHaveLength(4);
    expectAgreement(result, solved(spin('heom', {}, measures)), 0.04);
  });

  slow('two baths that do not commute, with units, a counterterm and a drive', () => {
    const parameters = {
      units: { energy: 'cm^-1', time: 'fs', temperature: 'K' },
      hamiltonian: '60*sz(q) + 80*cos(0.03*t)*sx(q)',
      baths: [
        {
          ...bath({ kind: 'drude', lambda: 30, gamma: 100 }, 300, 'proj(q, 0)'),
          counterterm: true,
        },
        bath({ kind: 'drude', lambda: 10, gamma: 60 }, 150, 'sy(q)'),
      ],
      times: [13, 50, 110],
    };
    expectAgreement(
      solved(spin('hops', { depth: 3, step: 5 }, parameters)),
      solved(spin('heom', {}, parameters)),
      0.03,
    );
  });

  test.each([
    ['ohmic', OHMIC, 0],
    ['sub-ohmic', { ...OHMIC, alpha: 0.05, s: 0.5 }, 0.5],
    ['critically damped', { kind: 'brownian', lambda: 0.2, gamma: 2, omega0: 1 }, 2],
    ['overdamped', { kind: 'brownian', lambda: 0.2, gamma: 3, omega0: 1 }, 0],
    ['tabulated', { kind: 'table', omega: [0, 1, 1.5, 4], value: [0, 0.2, 0.4, 0] }, 0.3],
    ['discretised', { kind: 'ohmic-modes', xi: 0.1, cutoff: 2, modes: 100 }, 1],
  ])('pure dephasing in a bath that is %s', (_, density, temperature) => {
    const parameters = {
      hamiltonian: 'sz(q)',
      baths: [bath(density, temperature, 'proj(q, 0)')],
      initial: 'ket(0) + ket(1)',
    };
    const result = solved(spin('hops', { depth: 3, step: 0.1, trajectories: 400 }, parameters));
    expectAgreement(result, solved(spin('closed-form', {}, parameters)), 0.04);
    expect(result.diagnostics.fitError).toBeLessThanOrEqual(1e-3);
    expect(result.diagnostics.terms).toBeLessThan(6);
  });

  test('under a given noise the tensor train equals the dense hierarchy', () => {
    const baths = [bath(DRUDE), bath({ kind: 'modes', omega: [1.2], g: [0.3] }, 1, 'sy(q)')];
    const parameters = {
      baths,
      hamiltonian: 'sz(q) + sin(t)*sx(q)',
      initial: '0.3*proj(q, 0) + 0.7*proj(q, 1)',
    };
    const options = { noise: NOISE, step: 0.1, checkError: false };
    const dense = solved(spin('hops', { ...options, depth: 8 }, parameters));
    const train = solved(spin('hops-mps', { ...options, threshold: 1e-9 }, parameters));
    expect(dense.data.z.stderr).toBeUndefined();
    expectClose(train.data.z.re, dense.data.z.re, 1e-7);
    expectClose(train.data.lowering.im, dense.data.lowering.im, 1e-7);
  });

  test('a short, late pulse is not stepped over', () => {
    const parameters = { baths: [], hamiltonian: 'pi/2/0.001*window(1.7, 1.701)*sx(q)' };
    expectClose(solved(spin('hops', {}, parameters)).data.z.re, [1, 1, 1, -1, -1], 1e-4);
  });
});

describe('the noise', () => {
  const [parts, kT, times] = [
    [{ kind: 'brownian', lambda: 0.2, gamma: 1, omega0: 1.5, path: [] }],
    0.7,
    Float64Array.of(0.13, 0.5, 1.2),
  ];

  // The short run has condensed lines, and the long one a transform.
  describe.each([2, 56])('over a span of %d', (span) => {
    const { spectrum } = spectrumOf(parts, kT, {
      span,
      spacing: 0.05,
      cutoff: 15,
      tolerance: 1e-3,
    });

    test.each(['forward-backward', 'thermal-split', 'standard'])(
      'has both covariances of %s',
      (splitting) => {
        expect(spectrum.even === null).toBe(span === 2);
        const source = new NoiseSource(spectrum, splitting);
        const read = source.reader(times);
        // The noise is linear in its normal numbers, so a sum over unit draws gives its covariances exactly.
        const [cross, own] = [new Float64Array(6), new Float64Array(6)];
        const [plus, minus] = [new Float64Array(6), new Float64Array(6)];
        for (let unit = 0, drawn = 1; unit < drawn; unit++) {
          drawn = 0;
          source.draw(Object.assign(new Random(1), { normal: () => Number(drawn++ === unit) }));
          read(0, plus, 0, 2);
          read(splitting === 'forward-backward' ? 1 : 0, minus, 0, 2);
          for (let k = 0; k < 6; k += 2) {
            cross[k] += plus[k] * minus[0] + plus[k + 1] * minus[1];
            cross[k + 1] += plus[k + 1] * minus[0] - plus[k] * minus[1];
            own[k] += plus[k] * plus[0] - plus[k + 1] * plus[1];
            own[k + 1] += plus[k + 1] * plus[0] + plus[k] * plus[1];
          }
        }
        const { terms } = memoryOf(parts, kT, {
          splitting,
          span: 2,
          bandwidth: 0,
          tolerance: 1e-6,
        });
        times.forEach((time, k) => {
          const whole = new ThermalBath(parts, kT).correlation(time - times[0]);
          expectClose(cross.subarray(2 * k, 2 * k + 2), [whole.re, -whole.im], 2e-3);
          const carried = correlationOf(terms, time - times[0]);
          expectClose(
            own.subarray(2 * k, 2 * k + 2),
            [whole.re - carried.re, whole.im - carried.im],
            5e-3,
          );
        });
      },
    );
  });
});

describe('errors', () => {
  const quick = { step: 0.2, depth: 3, checkError: false };

  test('the standard error falls as the root of the trajectories', () => {
    const [few, many] = [200, 3200].map(
      (trajectories) => solved(spin('hops', { ...quick, trajectories })).data.z.stderr[4],
    );
    expect(few / many).toBeGreaterThan(3.2);
    expect(few / many).toBeLessThan(5);
  });

  test.each([
    { depth: 1, step: 0.05 },
    { depth: 8, step: 0.3 },
  ])('the estimate covers %j', (options) => {
    const parameters = { baths: [bath({ ...DRUDE, lambda: 0.6 })] };
    const [coarse, fine] = [options, { depth: 10, step: 0.01 }].map((each) =>
      solved(spin('hops', { ...each, noise: NOISE }, parameters)),
    );
    const error = Math.max(
      ...coarse.data.z.re.map((value, k) => Math.abs(value - fine.data.z.re[k])),
    );
    expect(coarse.diagnostics.errorEstimates.z).toBeGreaterThan(error);
    expect(coarse.diagnostics.errorEstimates.z).toBeLessThan(3 * error);
    expect(warningsOf(coarse).includes('not-converged')).toBe(options.depth === 1);
  });

  slow('a wrong trace, uneven weights and a bond that binds are reported', () => {
    const strong = { baths: [bath({ ...DRUDE, lambda: 1 })], times: [4] };
    expect(
      warningsOf(solved(spin('hops', { ...quick, depth: 0, trajectories: 300 }, { times: [6] }))),
    ).toContain('trace');
    expect(
      warningsOf(
        solved(spin('hops', { ...quick, splitting: 'standard', fitTolerance: 0.1 }, strong)),
      ),
    ).toContain('uneven-weights');
    const three = {
      baths: ['sx(q)', 'sy(q)', 'sz(q)'].map((coupling) => bath(DRUDE, 1, coupling)),
    };
    expect(
      warningsOf(
        solved(spin('hops-mps', { maxBond: 2, noise: NOISE, step: 0.3, checkError: false }, three)),
      ),
    ).toContain('bond-limit');
  });

  test.each([false, true])(
    'an extended run has the bits of a whole one; multilevel %s',
    (multilevel) => {
      const problem = (trajectories) =>
        toProblem(spin('hops', { ...quick, multilevel, trajectories }));
      const extended = solve(problem(150), { resume: solve(problem(40)).checkpoint });
      expect(extended.diagnostics.resumedFrom).toBe(40);
      expect(extended.digest).toBe(solve(problem(150)).digest);
    },
  );

  test('a target ends the run early', () => {
    const { diagnostics } = solved(
      spin('hops-nonlinear', { step: 0.2, trajectories: 1e6, targetStderr: 0.05 }),
    );
    expect(diagnostics.samples).toBeLessThan(500);
    expect(diagnostics.largestStderr).toBeLessThanOrEqual(0.05);
  });

  test.each([
    [spin('hops', {}, { jumps: ['sm(q)'] }), /no jumps.*heom/],
    [spin('hops', {}, { steadyState: true }), /no steady state/],
    [
      spin('hops', {}, { baths: [bath({ kind: 'exponentials', c: [1], rate: [1] })] }),
      /needs J.*heom/,
    ],
    [spin('hops-nonlinear', { splitting: 'forward-backward' }), /no nonlinear form/],
    [
      spin('hops', { depth: 20, memoryLimit: 1 }, { baths: Array(4).fill(bath(DRUDE)) }),
      /10,626 wave functions.*hops-mps/,
    ],
    [spin('hops', { step: 1e-9 }), /steps/],
    [spin('hops', { noise: { ...NOISE, backward: '1/t' } }), /not finite/],
    [spin('hops', { noise: { ...NOISE, forward: 'k' } }), /"k"/],
  ])('refusal %#', (problem, message) => expect(() => solved(problem)).toThrow(message));
});

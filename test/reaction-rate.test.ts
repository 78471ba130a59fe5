// Thermal rates against closed forms and invariants.
import { toProblem } from '@rholab/core';
import { cAbs, complex, cSub, integrate, linspace } from '@rholab/numerics';
import { complexTimeExponent } from '@rholab/open-system/path-integral/complex-time';
import { plannerFor } from '@rholab/registry';
import { describe, expect, test } from 'vitest';
import { checkRun, loadCases } from './support/cases';
import { expectClose, solved, warningsOf } from './support/problems';

const ohmic = (alpha, cutoff) => ({ kind: 'ohmic', alpha, cutoff });
const problemOf = (parameters, options, method = 'dvr-quapi') =>
  JSON.parse(JSON.stringify({ model: 'reaction-rate', method, options, parameters }));
const doubleWell = (parameters = {}, options = {}, particle = {}) =>
  problemOf(
    {
      particle: { mass: 2, potential: 'x^4/4 - x^2', range: [-4, 4], ...particle },
      temperature: 0.5,
      baths: [{ coupling: 'x + 0.1*x^2', density: ohmic(0.3, 2), counterterm: true }],
      times: [0, 1],
      ...parameters,
    },
    { states: 6, slices: 2, ...options },
  );
const twoStates = (parameters = {}, options = { slices: 2 }, method = undefined) =>
  problemOf(
    {
      units: { energy: 'cm^-1', time: 'fs', temperature: 'K' },
      space: [{ name: 'q', levels: 2 }],
      hamiltonian: '-0.000525*sx(q)',
      reactant: 'proj(q, 0)',
      temperature: 300,
      baths: [{ coupling: 'sz(q)', density: ohmic('pi*1.5/2', 500) }],
      times: { to: 60, points: 31 },
      ...parameters,
    },
    options,
    method,
  );

test('G at complex times is its integral, and continuous up to the real axis', () => {
  const part = { kind: 'drude', lambda: 0.4, gamma: 3, path: [] };
  const exponent = complexTimeExponent([part], 0.5);
  const wanted = integrate(
    (w) =>
      (((2.4 / (w * w + 9) / w) * (Math.cosh(w) - Math.cos(7 * w))) / Math.sinh(w) -
        2.4 / (w * w + 9) / (w + 1)) /
      Math.PI,
    [1e-9, ...linspace(0.01, 40, 200)],
    0,
  );
  const smooth = integrate((w) => 2.4 / (w * w + 9) / (w + 1) / Math.PI, linspace(0, 40, 40));
  const tail = (2.4 / 18 / Math.PI) * Math.log(1 + 9 / 1600);
  expect(exponent(complex(7, -1)).re).toBeCloseTo(wanted + smooth + tail, 6);
  expect(cAbs(cSub(exponent(complex(0.5, -1e-3)), exponent(complex(0.5, 0))))).toBeLessThan(2e-3);
});

test('the closed form of the harmonic well gives the reference values', () => {
  const reference = loadCases('cases').find(({ name }) => name.endsWith('damped-harmonic-well'));
  const result = solved({ ...reference.problem, method: 'closed-form' });
  expect(checkRun(result, reference.expect, { atol: 1e-8 }).faults).toEqual([]);
});

test('both kinds of ends meet the closed form within their errors, and extrapolation helps', () => {
  const parameters = {
    particle: { mass: 2, potential: '1.5*(x - 1)^2', range: [-5, 7], surface: 1 },
    temperature: 0.4,
    baths: [
      { coupling: '0.5*x', density: { kind: 'drude', lambda: 1, gamma: 2 }, counterterm: true },
    ],
    times: { to: 1, points: 3 },
  };
  const exact = solved(problemOf(parameters, {}, 'closed-form')).data;
  const options = [
    { states: 8, slices: 2 },
    { states: 10, slices: 3, thermalSlices: 4, ends: 'point', extrapolate: true },
  ];
  const misses = options.map((each) => {
    const { data, diagnostics } = solved(problemOf(parameters, each));
    for (const [name, { re }] of Object.entries(data))
      expectClose(re, exact[name].re, diagnostics.errorEstimates[name]);
    return Math.abs(data.partition.re[0] - exact.partition.re[0]);
  });
  expect(misses[1]).toBeLessThan(misses[0] / 3);
});

test('a weakly coupled pair of states reacts at the rate of the golden rule', () => {
  const result = solved(twoStates({}, { slices: 3 }, 'auto'));
  expect(result.data.rate.re[0] * 1e15).toBeCloseTo(40.487, 1);
  expect(result.data.rate.unit).toBe('1/fs');
  expect(warningsOf(result)).toEqual([]);
});

test('three states with a mode agree with dense diagonalisation', () => {
  const parameters = {
    units: undefined,
    space: [{ name: 'q', levels: 3 }],
    hamiltonian: '0.3*jx(q) + 0.2*jy(q)*jz(q) + 0.2*jz(q)*jy(q) + 0.4*jz(q)',
    baths: [{ coupling: 'jz(q)', density: { kind: 'modes', omega: [1.5], g: [0.5] } }],
    temperature: 0.7,
    times: { to: 1.5, points: 7 },
  };
  const exact = solved(twoStates(parameters, {}, 'closed-form')).data;
  const { data, diagnostics } = solved(twoStates(parameters, { slices: 5 }));
  for (const [name, { re }] of Object.entries(exact))
    expectClose(data[name].re, re, diagnostics.errorEstimates[name]);
  expect(diagnostics.errorEstimates.rate / data.rate.re[0]).toBeLessThan(0.01);
});

test('forward and backward rates obey detailed balance, in any basis', () => {
  const run = (reactant, [x, z]) =>
    solved(
      twoStates({
        hamiltonian: `20*${x}(q) + 100*${z}(q)`,
        reactant,
        baths: [{ coupling: `${z}(q)`, density: ohmic(2, 500) }],
        times: [0, 5, 10],
      }),
    ).data;
  const [forward, backward] = [run('proj(q, 0)', ['sx', 'sz']), run('(1 - sy(q))/2', ['sz', 'sy'])];
  const [out, back] = [forward, backward].map(
    ({ rate, reactantPartition }) => rate.re[0] * reactantPartition.re[0],
  );
  expect(out / back).toBeCloseTo(1, 10);
  expect(
    (forward.reactantPartition.re[0] + backward.reactantPartition.re[0]) / forward.partition.re[0],
  ).toBeCloseTo(1, 10);
});

test('a table gives what its formula does, and so does transition-state theory', () => {
  const x = Array.from(linspace(-4, 4, 321));
  const potential = { x, value: x.map((at) => at ** 4 / 4 - at * at) };
  const [typed, tabulated] = [{}, { potential }].map((particle) =>
    solved(doubleWell({}, {}, particle)),
  );
  expectClose(tabulated.data.flux.re, typed.data.flux.re, 1e-7);
  expect(typed.data.tstRate.re[0]).toBeCloseTo((Math.SQRT2 / (2 * Math.PI)) * Math.exp(-2), 8);
  expect(warningsOf(typed)).toEqual(expect.arrayContaining(['no-plateau', 'coarse-times']));
});

test('the units of length and mass change nothing', () => {
  const run = (units, mass, bohr) =>
    solved(
      doubleWell(
        {
          units: { energy: 'eV', time: 'fs', ...units },
          temperature: 0.03,
          baths: undefined,
          times: [5],
        },
        {},
        { mass, potential: `0.2*((x/${bohr})^2 - 1)^2`, range: [-2.5 * bohr, 2.5 * bohr] },
      ),
    ).data.flux.re[0];
  expect(
    run({ length: 'angstrom', mass: 'amu' }, 1, 0.529177210903) / run({}, 1822.888486209, 1),
  ).toBeCloseTo(1, 7);
});

describe('refusals', () => {
  test.each([
    [doubleWell({}, { states: 20, slices: 6 }), /e\+18 paths.*dvr-pimc/],
    [doubleWell({ temperature: 0 }), /Found 0/],
    [doubleWell({ reactant: 'proj(q, 0)' }), /not for a particle/],
    [doubleWell({}, {}, { surface: 5 }), /between the walls/],
    [doubleWell({}, {}, { potential: 'x^2*t' }), /NaN at x/],
    [
      doubleWell({}, {}, { potential: { x: [0, 1, 2, 3], value: [0, 1, 0, 1] } }),
      /covers only 0 to 3/,
    ],
    [twoStates({ reactant: 'sz(q)' }), /not a projector/],
    [twoStates({ reactant: '(1 + sx(q))/2' }), /does not commute/],
    [twoStates({ hamiltonian: undefined }), /"hamiltonian" is missing/],
  ])('problem %#', (problem, message) => {
    expect(() => plannerFor(toProblem(problem)).plan()).toThrow(message);
  });
});

// Radical pairs: closed forms, the paper's tables, and what a poor mesh or bad input is told.
import { integrate } from '@rholab/numerics';
import { describe, expect, test } from 'vitest';
import { expectClose, solved, warningsOf } from './support/problems';

const pair = (parameters, method?, options?) =>
  solved(JSON.parse(JSON.stringify({ model: 'radical-pair', parameters, method, options })));
const MESHES = ['sle-finite-element', 'sle-finite-difference'];
const SHORT = { nodes: 90, innerStep: 0.01, growth: 1.2 };
const CONVERSION = { initial: 't0', reaction: { singlet: 1e8, form: 'population' } };
const CIDEP = { mixing: [0.016, 0.032, 0.128], initial: 't0', exchange: { j0: 1600, range: 1 } };
const LIQUID = { contact: 6, diffusion: 2e-6, reaction: { singlet: 3e9 }, initial: 'triplet' };
const protons = (...couplings) => couplings.map((hyperfine) => ({ hyperfine }));

const gap = (a, b) =>
  Math.max(
    ...Object.keys(a.data).flatMap((name) =>
      Array.from(a.data[name].re, (value, k) => Math.abs(value - b.data[name].re[k])),
    ),
  );

function expectHonest(result, exact, most) {
  expect(gap(result, exact)).toBeLessThanOrEqual(result.diagnostics.errorEstimate);
  expect(result.diagnostics.errorEstimate).toBeLessThan(most);
}

describe('closed forms', () => {
  test.each([1e12, 1e25])('triplet conversion at κ = %d', (singlet) => {
    const mixing = [1e-6, 0.1, 50];
    const reaction = { singlet, form: 'population' };
    const { data } = pair({ mixing, initial: 't0', reaction }, 'sle-analytic');
    const exact = mixing.map((q) => (Math.sqrt(q) + 2 * q) / (2 + 3 * Math.sqrt(q) + 2 * q));
    expectClose(data.singletYield.re, exact, 1e-11);
  });

  test.each(MESHES.flatMap((method) => [-4, 0, 12].map((onsager) => [method, onsager])))(
    '%s recombines in a potential of %d kT',
    (method, onsager) => {
      const parameters = { mixing: 0, onsager, separation: 1.7, reaction: { singlet: 0.6 } };
      expectHonest(pair(parameters, method), pair(parameters, 'closed-form'), 2e-4);
    },
  );

  test('a nearly constant exchange gives Rabi oscillations', () => {
    const times = [1.3, 2, 4];
    const parameters = { mixing: 5, initial: 't0', exchange: { j0: 60, decay: 1e-6 }, times };
    const { data } = pair(parameters, MESHES[0], { nodes: 30, innerStep: 0.1, growth: 1.3 });
    const omega = Math.hypot(5, 60);
    const exact = times.map((t) => (600 / omega ** 2) * Math.sin(omega * t) ** 2);
    expectClose(data.polarizationTrace.re, exact, 2e-4);
  });

  test('survival follows the scaled error function over ten decades', () => {
    const times = [0, 1e-5, 0.01, 0.3, 1, 1e5];
    const erfcx = (x) =>
      (2 / Math.sqrt(Math.PI)) *
      integrate((u) => Math.exp(-u * u - 2 * u * x), [0, 1e-3, 0.01, 0.1, 1, 8]);
    const result = pair({ mixing: 0, reaction: { singlet: 3 }, times }, 'sle-analytic');
    const exact = times.map((t) => 1 - 0.75 * (1 - erfcx(4 * Math.sqrt(t))));
    expectClose(result.data.survival.re, exact, result.diagnostics.errorEstimate);
    expect(result.diagnostics.errorEstimate).toBeLessThan(1e-6);
  });
});

describe('the tables of Zientara and Freed', () => {
  const paper = (parameters, innerStep, growth) =>
    pair(parameters, MESHES[0], { nodes: 70, innerStep, growth, outer: 'collecting' });

  test('Table I, whose short meshes draw a warning', () => {
    const runs = [1.1, 1.12, 1.14, 1.15, 1.17, 1.18].map((growth) =>
      paper({ ...CONVERSION, mixing: 1.6e-5 }, 0.1875, growth),
    );
    const yields = runs.map(({ data }) => 1e3 * data.singletYield.re[0]);
    expectClose(yields, [1.589, 1.862, 1.959, 1.98, 2, 2.004], 1e-3);
    expect(runs.map((run) => warningsOf(run).includes('short-mesh')).lastIndexOf(true)).toBe(3);
  });

  test('Table II', () => {
    const { data } = paper({ ...CONVERSION, mixing: [0.16, 1.6, 16, 160] }, 0.03125, 1.25);
    expectClose(data.singletYield.re, [0.204, 0.495, 0.782, 0.925], 1e-3);
  });

  test.each([
    [1.06, [0.0155, 0.0206, 0.0345]],
    [1.086, [0.0149, 0.0199, 0.0332]],
    [1.134, [0.0148, 0.0197, 0.0328]],
  ])('Table III at a growth of %d', (growth, printed) => {
    expectClose(paper(CIDEP, 0.03125, growth).data.polarizationA.re, printed, 1e-4);
  });
});

describe('the methods agree', () => {
  const everything = {
    ...LIQUID,
    field: 0.7,
    radicals: [{ t1: 3e-8, t2: 1e-8, nuclei: protons(2) }, { g: 2.01 }],
    reaction: { singlet: 3e9, triplet: 2e8 },
    separation: 8,
    scavenging: 1e7,
  };

  test.each([...MESHES, 'sle-eigenfunction'])('%s with the exact solution', (method) => {
    const options = MESHES.includes(method) ? SHORT : { modes: 24, radius: 1.5 };
    expectHonest(pair(everything, method, options), pair(everything, 'sle-analytic'), 0.01);
  });

  test('on time traces with every term at once', () => {
    const exchange = { j0: -5e9, decay: 1.4 };
    const parameters = {
      ...everything,
      highField: true,
      exchange,
      onsager: 7,
      times: [2e-9, 6e-9],
    };
    const reference = pair(parameters, MESHES[0], { ...SHORT, degree: 2 });
    for (const method of MESHES) expectHonest(pair(parameters, method, SHORT), reference, 2e-3);
  });

  test('higher elements beat differences on one mesh', () => {
    const parameters = { ...CONVERSION, mixing: 1.6 };
    const exact = pair(parameters, 'sle-analytic');
    const mesh = { ...SHORT, nodes: 140 };
    const errors = [
      pair(parameters, MESHES[1], mesh),
      ...[2, 3].map((degree) => pair(parameters, MESHES[0], { ...mesh, degree })),
    ].map((result) => gap(result, exact));
    expect(errors[1]).toBeLessThan(errors[0] / 50);
    expect(errors[2]).toBeLessThan(errors[1] / 50);
  });

  test.each([{}, { t2: 1e-7 }, { t1: 1e-7 }])('on a mesh of 10²⁰ d, with %o', (relaxation) => {
    const radicals = [{ ...relaxation, nuclei: [{ spin: 1, hyperfine: 1.5 }] }, {}];
    const parameters = { ...LIQUID, field: [0, 2], radicals };
    const result = pair(parameters, MESHES[0], { nodes: 125, innerStep: 0.02, growth: 1.5 });
    expectHonest(result, pair(parameters, 'sle-analytic'), 3e-3);
    expect(result.diagnostics.yieldDefect).toBeLessThan(1e-10);
  });
});

describe('many nuclei', () => {
  const exact = (nuclei, more) =>
    pair({ ...LIQUID, radicals: [{ nuclei }, { g: 2.004 }], ...more }, 'sle-analytic');

  test.each([false, true])(
    'equivalent ones act as nearly equal ones, highField %s',
    (highField) => {
      const more = { field: 1, highField, scavenging: 1e6 };
      expect(gap(exact(protons(1, 1), more), exact(protons(1, 1 + 1e-9), more))).toBeLessThan(1e-8);
    },
  );

  test('the high-field limit is that of the full Hamiltonian', () => {
    const [full, secular] = [false, true].map((highField) =>
      exact(protons(1, -0.4), { field: 2000, highField }),
    );
    expect(gap(full, secular)).toBeLessThan(1e-4);
  });

  test('twelve protons are interpolated to within the stated error', () => {
    const couplings = Array.from({ length: 12 }, (_, k) => Math.sqrt(k + 2) / 3);
    const result = exact(protons(...couplings), {
      ...CONVERSION,
      reaction: { singlet: 1e25, form: 'population' },
      field: 0,
      highField: true,
    });
    const perMillitesla = (2.00231930436 * 2 * Math.PI * 13.9962449361e6 * 36e-16) / 2e-6;
    const shifts = couplings.reduce((all, a) => all.flatMap((x) => [x + a / 4, x - a / 4]), [0]);
    const mean = shifts
      .map((shift) => Math.abs(shift) * perMillitesla)
      .reduce((sum, q) => sum + (Math.sqrt(q) + 2 * q) / (2 + 3 * Math.sqrt(q) + 2 * q) / 4096, 0);
    expectClose(result.data.singletYield.re, [mean], result.diagnostics.errorEstimate);
    expect(result.diagnostics.errorEstimate).toBeLessThan(1e-8);
    expect(result.diagnostics.spinProblems).toBeLessThan(200);
  });
});

describe('explanations', () => {
  test.each(
    MESHES.flatMap((method) => [
      [method, { nodes: 4 }, 'short-mesh'],
      [method, { nodes: 12, growth: 30 }, 'coarse-mesh'],
      [method, { nodes: 40, innerStep: 5, growth: 1.3 }, 'coarse-mesh'],
    ]),
  )('%s on the mesh %o gives numbers and a warning', (method, options, code) => {
    const result = pair(CIDEP, method, options);
    expect(warningsOf(result)).toContain(code);
    expect(warningsOf(result)).not.toContain('not-finite');
  });

  test.each([
    [MESHES[1], { nodes: 30, innerStep: 0.1, growth: 1.6 }],
    ['sle-eigenfunction', { modes: 20 }],
  ])('%s says when fast mixing is not resolved', (method, options) => {
    expect(warningsOf(pair({ ...CONVERSION, mixing: 1e4 }, method, options))).toContain(
      'coarse-mesh',
    );
  });

  test('auto refines its mesh for fast mixing', () => {
    const parameters = { ...CONVERSION, mixing: 1e6 };
    const result = pair(parameters);
    expect(warningsOf(result)).toEqual([]);
    expectHonest(result, pair(parameters, 'sle-analytic'), 1e-5);
  });

  test('eigenfunctions own up to a birth that they cannot tell from contact', () => {
    const parameters = { mixing: 16, separation: 1.0001, reaction: { singlet: 1e8 } };
    const result = pair(parameters, 'sle-eigenfunction', { modes: 30 });
    expectHonest(result, pair(parameters, 'sle-analytic'), 1e-3);
  });

  test('relaxation without scavenging leaves no polarization', () => {
    const radicals = [{ t1: 1e-6 }, { t1: 1e-6, g: 2.01 }];
    const result = pair({ ...LIQUID, field: 340, radicals, exchange: { j0: 1e10, range: 5 } });
    expectClose(result.data.polarizationA.re, [0], 1e-12);
    expect(warningsOf(result)).toEqual(['polarization-relaxes']);
  });

  const many = protons(...Array.from({ length: 12 }, (_, k) => 1 + k));
  test.each([
    [{ mixing: 1, contact: 6 }, /missing/],
    [{ mixing: 1, field: 3 }, /already/],
    [{ field: 1, radicals: [{}, {}] }, /physical units/],
    [{ ...LIQUID, field: 1, radicals: [{}] }, /two radicals/],
    [{ ...LIQUID, field: 1, radicals: [{ t1: 1e-7, t2: 3e-7 }, {}] }, /T2/],
    [{ ...LIQUID, field: 1, radicals: [{ nuclei: many }, {}] }, /memory|MiB|GiB/],
    [{ mixing: 1, exchange: { j0: 1 } }, /length scale/],
    [{ mixing: 1, separation: 0.5 }, /inside contact/],
    [{ mixing: 1, times: [1e7] }, /oscillations/],
    [{ mixing: 1, onsager: 1 }, /potential/, 'sle-eigenfunction'],
    [{ mixing: 1, exchange: { j0: 100, range: 5 } }, /radius/, 'sle-eigenfunction'],
    [CIDEP, /without exchange/, 'sle-analytic'],
    [CIDEP, /would end beyond/, MESHES[0], { growth: 10 }],
  ])('refuses %j', (parameters, message, method?, options?) => {
    expect(() => pair(parameters, method, options)).toThrow(message);
  });
});

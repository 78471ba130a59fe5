import { maxAbs } from '@rholab/numerics';
import { expect, test } from 'vitest';
import { expectClose, solved } from './support/problems';

const SAMPLE = {
  g: [2.008, 2.002],
  nuclei: [{ isotope: '15N', A: [25, 110] }],
  field: 340,
  diffusion: 1e8,
  T2e: 1e-7,
};
const F = { f1: [-25, 0, 25], f2: [-25, 5, 25] };

const eldor = (parameters, method?, options?) =>
  solved(
    JSON.parse(
      JSON.stringify({
        model: 'eldor-2d',
        parameters: { ...SAMPLE, mixingTimes: [20], ...parameters },
        method,
        options,
      }),
    ),
  );
const magnitudes = ({ data: { signal } }) => signal.re.map((re, k) => Math.hypot(re, signal.im[k]));

function expectAgreement(
  a,
  b,
  allowed = a.diagnostics.errorEstimate + b.diagnostics.errorEstimate,
) {
  for (const part of ['re', 'im']) expectClose(a.data.signal[part], b.data.signal[part], allowed);
}

test('spin exchange grows cross peaks as (1 − e)/(1 + 2e)', () => {
  const [rate, time] = [1e5, 7000];
  const nuclei = [{ spin: 1, A: 400 }];
  const sizes = magnitudes(
    eldor({
      g: 2,
      nuclei,
      T2e: 1e-5,
      heisenberg: { rate },
      mixingTimes: [time],
      f1: [0],
      f2: [0, 400],
    }),
  );
  const e = Math.exp(-rate * time * 1e-9);
  expect(sizes[1] / sizes[0]).toBeCloseTo((1 - e) / (1 + 2 * e), 3);
});

const lines = { g: 2.005, nuclei: [{ spin: 0.5, A: 50 }], T2e: 1e-6 };
const narrow = { g: 2.005, nuclei: [{ spin: 0.5, A: [40, 70] }], T2e: 1e-6, diffusion: 2e8 };
test.each([
  ['tumbling', narrow],
  ['tumbling in a tilted membrane', { ...narrow, potential: { c20: 1 }, directorTilt: 55 }],
  ['tumbling in vesicles', { ...narrow, potential: { c20: 0.5 }, directorTilt: 'momd', T2e: 1e-7 }],
  ['nuclear relaxation', { ...lines, T1n: 1e-6 }],
  ['spin exchange', { ...lines, heisenberg: { rate: 1e6, partner: 'aligned' } }],
  [
    'site exchange',
    {
      ...lines,
      nuclei: [],
      components: [
        { weight: 1, g: 2.005 - 0.00525 },
        { weight: 1, g: 2.005 + 0.00525 },
      ],
      componentExchange: 1e6,
    },
  ],
])('cross peaks grow from %s', (_, sample) => {
  const [auto1, cross1, auto2, cross2] = magnitudes(
    eldor({ ...sample, mixingTimes: [100, 1500], f1: [25], f2: [25, -25] }, undefined, {
      tolerance: 1e-3,
    }),
  );
  expect(cross2 / auto2).toBeGreaterThan((1.5 * cross1) / auto1);
});

test.each(['Sc-', 'Sc+'])('the three methods agree on %s within their estimates', (pathway) => {
  const parameters = {
    ...F,
    pathway,
    T1e: 1e-6,
    T1n: 1e-7,
    deadTimes: [3, 8],
    mixingTimes: [40, 0],
    potential: { c20: 1 },
  };
  const dense = eldor(parameters, 'dense-resolvent');
  expectAgreement(eldor(parameters, 'gmres-sweep'), dense);
  expectAgreement(eldor(parameters), dense);
  expectAgreement(
    eldor(parameters, 'rational-arnoldi', { shifts: 'uniform', innerSolver: 'gmres' }),
    dense,
  );
});

test.each([
  ['Sc-', 'rational-arnoldi'],
  ['Sc+', 'gmres-sweep'],
])(
  'the spectrum of %s by %s is the transform of the signal, with dead times and a Gaussian',
  (pathway, method) => {
    const [step, points, deadTimes] = [0.5, 401, [4, 9]];
    const sample = { pathway, T2e: 2e-8, gaussian: 10 };
    const [t1, t2] = deadTimes.map((from) => ({ from, to: from + step * (points - 1), points }));
    const { re, im } = eldor({ ...sample, t1, t2 }).data.signal;
    const simpson = (k) => (step / 3) * (k % (points - 1) === 0 ? 1 : k % 2 ? 4 : 2);
    const [f1, f2] = [20, 28];
    const found = [0, 0];
    re.forEach((_, k) => {
      const [i, j] = [Math.floor(k / points), k % points];
      const phase = 2e-3 * Math.PI * step * (f1 * i + (pathway === 'Sc-' ? -1 : 1) * f2 * j);
      found[0] += simpson(i) * simpson(j) * (re[k] * Math.cos(phase) - im[k] * Math.sin(phase));
      found[1] += simpson(i) * simpson(j) * (re[k] * Math.sin(phase) + im[k] * Math.cos(phase));
    });
    const { signal } = eldor({ ...sample, deadTimes, f1: [f1], f2: [f2] }, method).data;
    expectClose([signal.re[0], signal.im[0]], found, 2e-4 * Math.hypot(...found));
  },
);

test('the free induction decay starts at 1, and its transform is the cw spectrum', () => {
  const { re } = eldor({ T2e: 2e-8, mixingTimes: [0], t1: { to: 300, points: 3001 }, t2: [0] }).data
    .signal;
  const { T2e: _, ...sample } = SAMPLE;
  const cw = solved({
    model: 'esr-cw',
    parameters: {
      ...sample,
      lorentzian: 50 / Math.PI,
      frequencies: [2.006 * 13.9962449361 * 0.34],
    },
  });
  expect(re[0]).toBeCloseTo(1, 10);
  expect((2 * 0.1 * (re.reduce((a, b) => a + b) - 0.5)) / cw.data.absorption.re[0]).toBeCloseTo(
    1,
    3,
  );
});

test('only the Krylov vectors are propagated, and a pruned basis serves again', () => {
  const grid = { from: -80, to: 80, points: 60 };
  const parameters = { g: [2.0087, 2.0057, 2.0021], diffusion: 1e7, f1: grid, f2: grid };
  const [whole, pruned] = [{}, { prune: 1e-3 }].map((options) =>
    eldor(parameters, 'rational-arnoldi', options),
  );
  expect(whole.diagnostics.exponentials).toBeLessThan(50);
  expect(pruned.diagnostics.dimension).toBeLessThan(0.8 * whole.diagnostics.dimension);
  expectAgreement(pruned, whole);
  expectAgreement(
    eldor(parameters, 'rational-arnoldi', { states: pruned.diagnostics.states }),
    pruned,
    1e-5 * maxAbs(magnitudes(pruned)),
  );
});

test.each([
  [{ t1: [0], t2: [0] }, 'gmres-sweep', /grids are times/],
  [{ t1: [0], f2: [0] }, undefined, /over times or over frequencies/],
  [{ f1: [0] }, undefined, /"f2" is missing/],
  [{ ...F, diffusion: 0, T2e: undefined }, undefined, /a width/],
  [{ ...F, mixingTimes: [-1] }, undefined, /the point -1/],
])('refuses %j', (parameters, method, message) => {
  expect(() => eldor(parameters, method)).toThrow(message);
});

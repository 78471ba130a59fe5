import { readTable } from '@rholab/formats/read';
import { columnsOf } from '@rholab/studies';
import { describe, expect, test } from 'vitest';
import { qubit } from './support/problems';
import { refusalOfStudy, studied } from './support/studies';
import { toy, TOY_REGISTRY } from './support/toy-model';

const [G, GAMMA] = ['parameters.constants.g', 'parameters.constants.gamma'];
/** ⟨σx⟩ = e^(−γt) cos gt, and ⟨σ₋⟩ = e^(−γt − igt)/2. */
const ramsey = (constants = {}, parameters = {}) =>
  qubit({
    constants: { g: 1.9, gamma: 0.2, ...constants },
    hamiltonian: 'g/2*sz(q)',
    jumps: ['sqrt(gamma/2)*sz(q)'],
    initial: 'ket(0) + ket(1)',
    observables: { x: 'sx(q)' },
    ...parameters,
  });
const signal = (t) => Math.exp(-0.3 * t) * Math.cos(2 * t);
/** Uneven, and reaching past the problem's own grid. */
const TIMES = Array.from({ length: 40 }, (_, k) => 0.05 + 0.17 * k + 0.03 * Math.sin(k));
const table = (columns) => Object.entries(columns).map(([name, values]) => ({ name, values }));
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const valueOf = ({ data }, name) => data[name].re[0];

function gaussian(seed) {
  let state = seed;
  const uniform = () => {
    let z = (state = (state + 0x9e3779b9) | 0);
    z = Math.imul(z ^ (z >>> 16), 0x85ebca6b);
    z = Math.imul(z ^ (z >>> 13), 0xc2b2ae35);
    return (((z ^ (z >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

const fitted = (columns, settings = {}, problem = ramsey()) =>
  studied('fit', problem, { data: table({ t: TIMES, ...columns }), vary: [G, GAMMA], ...settings });
const noisy = (seed, f = signal) => {
  const noise = gaussian(seed);
  return TIMES.map((t) => f(t) + 0.02 * noise());
};

describe('over many seeds, the truth lies within the reported errors at the expected rate', () => {
  const seeds = process.env.RHOLAB_FULL_TESTS ? 1000 : 100;
  const sigma = TIMES.map((t) => 0.01 + 0.01 * t);
  test.each([
    [
      'given errors',
      { g: 2, gamma: 0.3 },
      {},
      (n) => ({ x: TIMES.map((t, k) => signal(t) + sigma[k] * n()), x_stderr: sigma }),
    ],
    [
      'unknown errors, a log scale, an amplitude and a baseline',
      { g: 2, gamma: 0.3, x_amplitude: 3, x_baseline: -1 },
      { vary: [G, `${GAMMA}:log`], amplitude: true, baseline: true },
      (n) => ({ x: TIMES.map((t) => 3 * signal(t) - 1 + 0.05 * n()) }),
    ],
  ])('%s', { timeout: 600_000 }, async (_, truth, settings, measure) => {
    const pulls = Object.keys(truth).map(() => []);
    let [warned, correlation] = [0, 0];
    for (let seed = 1; seed <= seeds; seed++) {
      const fit = await fitted(measure(gaussian(seed)), settings);
      expect(fit.failure).toBeUndefined();
      Object.entries(truth).forEach(([name, value], k) =>
        pulls[k].push((valueOf(fit, name) - value) / fit.data[name].stderr[0]),
      );
      warned += Math.sign(fit.warnings.length);
      correlation += fit.data.correlation.re[pulls.length + (pulls.length > 2 ? 2 : 0)] / seeds;
    }
    for (const each of pulls) {
      for (const [width, rate] of [
        [1, 0.6827],
        [2, 0.9545],
      ]) {
        const share = each.filter((pull) => Math.abs(pull) < width).length / seeds;
        expect(Math.abs(share - rate)).toBeLessThan(3.5 * Math.sqrt((rate * (1 - rate)) / seeds));
      }
    }
    const other = pulls[pulls.length > 2 ? 2 : 0];
    const found = pulls[1].reduce((sum, pull, k) => sum + (pull * other[k]) / seeds, 0);
    expect(Math.abs(found - correlation)).toBeLessThan(4 / Math.sqrt(seeds));
    expect(warned / seeds).toBeLessThan(0.025);
  });
});

test('exact data, in any order and with gaps, give the truth', async () => {
  const t = TIMES.toReversed();
  const fit = await fitted({ t, x: t.map((time, k) => (k === 7 ? null : signal(time))) });
  expect(valueOf(fit, 'g')).toBeCloseTo(2, 7);
  expect(valueOf(fit, 'gamma')).toBeCloseTo(0.3, 7);
  expect([fit.failure, fit.findings.degreesOfFreedom]).toEqual([undefined, 37]);
  fit.data.x_fit.re.forEach((y, k) => expect(y).toBeCloseTo(signal(fit.coords.t.values[k]), 7));
});

test('the standard error is that of the closed form', async () => {
  const columns = { x: TIMES.map(signal), sigma: TIMES.map(() => 0.1) };
  const fit = await fitted(columns, { vary: [GAMMA] }, ramsey({ g: 2 }));
  const expected = 0.1 / Math.hypot(...TIMES.map((t) => t * signal(t)));
  expect(fit.data.gamma.stderr[0] / expected).toBeCloseTo(1, 4);
  expect(codes(fit)).toEqual(['chi-squared']);
});

test('complex data fix the sign of a frequency, and share an amplitude', async () => {
  const part = (f) => TIMES.map((t) => 2 * Math.exp(-0.3 * t) * f(-2 * t));
  const problem = ramsey({}, { observables: { s: 'sm(q)' } });
  const fit = await fitted(
    { s_re: part(Math.cos), s_im: part(Math.sin) },
    { amplitude: true },
    problem,
  );
  expect(valueOf(fit, 'g')).toBeCloseTo(2, 6);
  expect(valueOf(fit, 's_amplitude')).toBeCloseTo(4, 6);
});

test('the phase of complex data is found', async () => {
  const part = (f) => TIMES.map((t) => 2 * Math.exp(-0.3 * t) * f(0.7 - 2 * t));
  const problem = ramsey({}, { observables: { s: 'sm(q)' } });
  const settings = { amplitude: true, phase: true };
  const fit = await fitted({ s_re: part(Math.cos), s_im: part(Math.sin) }, settings, problem);
  expect(valueOf(fit, 'g')).toBeCloseTo(2, 6);
  expect(valueOf(fit, 's_amplitude')).toBeCloseTo(4 * Math.cos(0.7), 6);
  expect(valueOf(fit, 's_amplitude_im')).toBeCloseTo(4 * Math.sin(0.7), 6);
  await expect(fitted({ s_re: part(Math.cos) }, settings, problem)).rejects.toThrow(/both parts/);
});

test('a shift and a sloping baseline are found', async () => {
  const x = TIMES.map((t) => signal(t + 0.1) + 0.01 * t);
  const fit = await fitted({ x }, { shift: true, baseline: 1 });
  expect(valueOf(fit, 't_shift')).toBeCloseTo(-0.1, 6);
  expect(valueOf(fit, 'x_baseline1')).toBeCloseTo(0.005 * (TIMES[39] - TIMES[0]), 6);
});

test('a fit of logarithms is the straight line through them', async () => {
  const noise = gaussian(1);
  const logs = TIMES.map((t) => 5 - 1.5 * t + 0.1 * noise());
  const settings = { vary: [`${GAMMA}:log`], log: true, amplitude: true };
  const fit = await fitted({ x: logs.map(Math.exp) }, settings, ramsey({ g: 0 }));
  const mean = (f) => TIMES.reduce((sum, t, k) => sum + f(t, logs[k]) / TIMES.length, 0);
  const slope = mean((t, y) => (t - mean((s) => s)) * y) / mean((t) => (t - mean((s) => s)) * t);
  expect(valueOf(fit, 'gamma')).toBeCloseTo(-slope, 4);
  expect(Math.log(valueOf(fit, 'x_amplitude'))).toBeCloseTo(
    mean((t, y) => y - slope * t),
    4,
  );
});

test('a model whose grid is fixed is interpolated, and says what that costs', async () => {
  const data = (t) => table({ t, x: t.map((time) => Math.exp(-2 * time)) });
  const fit = (t) =>
    studied(
      'fit',
      toy(1, { options: { steps: 2048 } }),
      { data: data(t), vary: ['parameters.k'] },
      TOY_REGISTRY,
    );
  expect(valueOf(await fit([0, 0.5, 1]), 'k')).toBeCloseTo(2, 6);
  expect(codes(await fit([0.2, 0.4, 0.8]))).toContain('model-error');
  await expect(fit([0, 1, 2])).rejects.toThrow(/Row 3 of the data, at t = 2, lies outside/);
});

test.each([
  ['at-bound', { vary: [G, `${GAMMA}=0:0.295`] }, ramsey()],
  ['undetermined', { vary: [G, GAMMA, 'parameters.constants.idle'] }, ramsey({ idle: 0 })],
  ['patterned-residuals', { vary: [GAMMA] }, ramsey({ g: 2.2 })],
])('it warns: %s', async (code, settings, problem) => {
  expect(codes(await fitted({ x: noisy(2) }, settings, problem))).toContain(code);
});

test('parameters that act only together get no small errors', async () => {
  const problem = ramsey({ d: 0.05 }, { hamiltonian: '(g + d)/2*sz(q)' });
  const fit = await fitted(
    { x: noisy(2) },
    { vary: [G, GAMMA, 'parameters.constants.d'] },
    problem,
  );
  expect(codes(fit)).toEqual(['undetermined']);
  expect([fit.data.g.stderr[0], fit.data.gamma.stderr[0] > 0]).toEqual([NaN, true]);
});

test('a fit that has not converged fails', async () => {
  expect((await fitted({ x: noisy(2) }, { iterations: 1 })).failure).toMatch(/not converged/);
});

test.each([
  [['parameters.constants.gama'], /does not exist.*Did you mean "parameters.constants.gamma"/s],
  [['gamma'], /Did you mean "parameters.constants.gamma"/],
  [['parameters.constant.g=1:2'], /Did you mean "parameters.constants.g"/],
  [['options.tolerance=1e-6'], /is not a parameter/],
  [['parameters.hamiltonian'], /not a plain number/],
  [['parameters.space.0.levels'], /cannot be varied smoothly/],
  [[G, G], /twice/],
  [[`${G}=3:4`], /outside its bounds/],
  [[`${G}=4:3`], /no room/],
  [[`${G}=0:log`], /must be positive/],
  [[`${G}=0:1:5`], /cannot be read/],
])('--vary %j is refused before any run', (vary, pattern) => {
  expect(refusalOfStudy('fit', ramsey(), { data: table({ x: [1] }), vary })).toMatch(pattern);
});

test.each([
  ['t,xx\n0,1\n1,0\n2,1', /No column is headed/],
  ['time,x\n0,1\n1,0\n2,1', /runs over t, and no column/],
  ['t,x,x\n0,1,1\n1,0,0', /Two columns/],
  ['t,x\n0,1\n1,O.5\n2,1\n3,1', /Line 3: "O.5" is not/],
  ['t,x\n0,1\n,0\n2,1', /Row 2 of the data has x, but no t/],
  ['t,x,x_err\n0,1,0.1\n1,0,0\n2,1,0.1', /Row 2 .* error of x is not positive/],
  ['t (us),x\n0,1\n1,0\n2,1', /in us, but ns is needed/],
  ['t,x\n0,1\n1,0', /needs at least 3/],
  ['t,x\n-1,1\n1,0\n2,1', /outside the result/],
])('the table %j is refused', async (text, pattern) => {
  const problem = ramsey({}, { units: { energy: 'GHz', time: 'ns' } });
  const settings = { data: columnsOf(readTable(text)), vary: [G, GAMMA] };
  await expect(studied('fit', problem, settings)).rejects.toThrow(pattern);
});

// The operator's kernel under every scheme, for real on a software adapter, against f64.
import { toProblem } from '@rholab/core';
import { GpuPropagator, kernelRefusal, seriesScheme } from '@rholab/gpu';
import { openDevice } from '@rholab/gpu/device';
import {
  complex,
  constantSystem,
  FABER,
  FixedStepPropagator,
  hermitianMap,
  NO_OBSERVER,
  RK4,
  RungeKutta,
  SparseMatrix,
  twoSided,
  Workspace,
} from '@rholab/numerics';
import { plannerFor } from '@rholab/registry';
import { describe, expect, test } from 'vitest';
import {
  distance,
  expectHonest,
  limited,
  onCpu,
  onGpu,
  posingGpu,
  softwareGpu,
} from './support/gpu';
import { describeWith } from './support/programs';

const EXACT = { method: 'dop853', options: { tolerance: 1e-11 } };

const cavity = (method, changes = {}, options = {}) => ({
  model: 'open-system',
  method,
  options,
  parameters: {
    space: [
      { name: 'q', levels: 2 },
      { name: 'c', levels: 5 },
    ],
    hamiltonian: '0.37*sz(q) + 0.5*(sp(q)*a(c) + sm(q)*dag(a(c))) + 0.11*sy(q) + 0.2*n(c)',
    jumps: ['sqrt(0.3)*a(c)', 'sqrt(0.07)*(sm(q) + 0.3*i*sz(q))'],
    initial: 'ket(0, 1)',
    observables: { photons: 'n(c)', field: 'a(c)' },
    times: { to: 2, points: 9 },
    ...changes,
  },
});
const PULSE = {
  hamiltonian: '0.37*sz(q) + 0.5*sx(q)*(a(c) + dag(a(c))) + 3*exp(-(t - 2)^2/0.02)*sy(q)',
  jumps: ['sqrt(0.3)*(1 + 0.5*sin(t))*a(c)'],
  times: { to: 3, points: 4 },
};
const BATH = {
  baths: [
    { coupling: 'sx(q)', density: { kind: 'drude', lambda: 0.02, gamma: 3 }, temperature: 1 },
  ],
};
const codes = ({ diagnostics }) => diagnostics.warnings.map(({ code }) => code);

describeWith('swiftshader', 'on a software adapter', () => {
  describe.each(['rk4', 'faber', 'chebyshev'])('%s', (method) => {
    test('a constant generator', () => expectHonest(cavity(method), EXACT, 1e-4));
    test('a short pulse, and a driven jump', () =>
      expectHonest(cavity(method, PULSE), EXACT, 1e-3));
    test('a Redfield bath', () => expectHonest(cavity(method, BATH), EXACT, 1e-4));
  });

  test('a long coherent run, whose error is that of its rounded frequencies', () => {
    const changes = { jumps: [], times: { to: 1000, points: 50 } };
    return expectHonest(cavity('faber', changes), { method: 'expm' }, 3e-3);
  });

  test('states, measures and a jump that is dense on both sides', () => {
    const changes = {
      jumps: ['0.05*(sx(q) + sy(q) + sz(q))*(1 + a(c) + dag(a(c)))^4/20'],
      states: { atom: { parts: ['q'], at: 'times' } },
      measures: { purity: 'purity(q)' },
    };
    return expectHonest(cavity('faber', changes), EXACT, 1e-4);
  });

  test("rk4 takes the user's step, and its estimate covers that step's error", async () => {
    const problem = cavity('rk4', { times: { to: 8, points: 17 } }, { step: 0.25 });
    await expectHonest(problem, EXACT, 0.02);
    const [gpu, cpu] = [await onGpu(problem), onCpu(problem)];
    gpu.data.photons.re.forEach((value, k) => expect(value).toBeCloseTo(cpu.data.photons.re[k], 5));
    const unstable = cavity('rk4', { times: { to: 8, points: 3 } }, { step: 4 });
    await expect(onGpu(unstable)).rejects.toThrow(/step is not stable/);
  });

  const spinBoson = (options, changes = {}) => ({
    ...{ model: 'open-system', method: 'heom', options },
    parameters: {
      space: [{ name: 'q', levels: 2 }],
      hamiltonian: '0.5*sz(q) + 0.4*sx(q)',
      baths: [
        { coupling: 'sz(q)', density: { kind: 'drude', lambda: 0.05, gamma: 1 }, temperature: 1 },
      ],
      initial: 'ket(0)',
      observables: { z: 'sz(q)', coherence: 'sm(q)' },
      times: { to: 3, points: 7 },
      ...changes,
    },
  });

  test('heom finds its truncation, and meets its tolerance', async () => {
    const { diagnostics } = await expectHonest(
      spinBoson({}),
      { options: { tolerance: 1e-6 } },
      1e-4,
    );
    expect(diagnostics.converged).toBe(true);
  });

  test.each([
    ['at rest', {}],
    ['under a drive', { hamiltonian: '0.5*sz(q) + cos(2*t)*sx(q)' }],
  ])('heom with an oscillating bath and a jump, %s, equals f64', async (_, changes) => {
    const density = { kind: 'brownian', lambda: 0.1, gamma: 0.5, omega0: 1.2 };
    const baths = [{ coupling: 'sy(q) + 0.3*sz(q)', density, temperature: 0.7 }];
    const problem = spinBoson({ depth: 3, terms: 1 }, { baths, jumps: ['0.2*sm(q)'], ...changes });
    const error = distance(await onGpu(problem), onCpu(problem));
    expect(error).toBeGreaterThan(0);
    expect(error).toBeLessThan(1e-5);
  });

  test('a series that was told too small a spectrum widens it', async () => {
    const rotation = SparseMatrix.build(2, 2, (row, add) => add(1 - row, 0, -5));
    const own = twoSided(rotation);
    const map = hermitianMap(2, own);
    const operator = { size: 4, apply: map.apply.bind(map), bounds: () => box };
    const box = { decay: 0, frequency: 10 };
    const propagation = {
      area: 4,
      equation: () => ({ operator: { dimension: 2, own }, drive: null, boxes: [box] }),
      scheme: seriesScheme(FABER, { tolerance: 1e-6 }, () => [complex(0, 7)]),
      reference: () =>
        new FixedStepPropagator(
          constantSystem(operator),
          new RungeKutta(constantSystem(operator), RK4),
          { usualAngle: 0.02, stableAngle: 2 },
        ),
    };
    const advance = (offload) => {
      const state = Workspace.current.copyOf([1, 0, 0, 0]);
      const error = new GpuPropagator({ offload }, propagation).advance(state, 0, [6], NO_OBSERVER);
      return { error, population: state.values[0] };
    };
    let work;
    expect(() => advance((prepare) => void (work = prepare()))).toThrow();
    const outcome = await work(await openDevice(await softwareGpu()));
    const { error, population } = advance(() => outcome);
    expect(outcome.steps).toBeGreaterThan(1);
    expect(Math.abs(population - Math.cos(30) ** 2)).toBeLessThan(error);
    expect(error).toBeLessThan(1e-3);
  });

  test('a tolerance beyond f32 draws a warning', async () => {
    expect(codes(await onGpu(cavity('faber')))).toContain('single-precision');
  });

  test('what has no kernel is refused, with the methods that have one', async () => {
    await expect(onGpu(cavity('dopri5'))).rejects.toMatchObject({
      message: 'The method dopri5 has no GPU kernel.',
      details: { hint: expect.stringContaining('rk4, chebyshev, faber') },
    });
    const refusalOf = (problem) => kernelRefusal(plannerFor(toProblem(problem)).plan());
    expect(refusalOf(cavity('faber', { steadyState: true }))).toMatch(/no steady/);
    expect(refusalOf(cavity('faber'))).toBeNull();
  });

  test('work that is split over several dispatches gives the same bits', async () => {
    const gpu = await posingGpu(() => limited({ maxComputeWorkgroupsPerDimension: 1 }));
    const [split, whole] = [
      await onGpu(cavity('faber', BATH), { gpu }),
      await onGpu(cavity('faber', BATH)),
    ];
    expect(split.diagnostics.gpu.dispatches).toBeGreaterThan(2 * whole.diagnostics.gpu.dispatches);
    expect(split.digest).toBe(whole.digest);
  });

  const loose = cavity('faber', {}, { tolerance: 1e-5 });

  test('auto takes hardware where f32 meets the tolerance', async () => {
    const host = { backend: 'auto', gpu: await posingGpu() };
    expect((await onGpu(loose, host)).gpu).toBe('mock');
    const tight = await onGpu(cavity('faber'), host);
    expect(tight.digest).toBe(onCpu(cavity('faber')).digest);
    expect(codes(tight)).toContain('cpu-fallback');
    expect((await onGpu(loose, { backend: 'auto' })).gpu).toBeUndefined();
  });

  test.each([
    ['no adapter', /No GPU adapter/, () => ({ requestAdapter: async () => null })],
    [
      'too little memory',
      /too little memory/,
      () => posingGpu(() => limited({ maxBufferSize: 300 })),
    ],
    [
      'a lost device',
      /was lost/,
      () =>
        posingGpu((device) => ({
          createCommandEncoder: () => (device.destroy(), device.createCommandEncoder()),
        })),
    ],
    [
      'a device that computes wrongly',
      /computes wrongly/,
      () =>
        posingGpu((device) => ({
          createShaderModule: ({ code }) =>
            device.createShaderModule({
              code: code.replace('call.alpha *', '0.99 * call.alpha *'),
            }),
        })),
    ],
  ])('with %s, gpu fails and auto finishes on the CPU', async (_, cause, make) => {
    await expect(onGpu(loose, { gpu: await make() })).rejects.toThrow(cause);
    const result = await onGpu(loose, { backend: 'auto', gpu: await make() });
    expect(result.digest).toBe(onCpu(loose).digest);
    expect(result.gpu).toBeUndefined();
    expect(result.diagnostics.warnings[0].message).toMatch(cause);
  });
});

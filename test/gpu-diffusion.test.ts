// The GPU follows the CPU's Brownian paths, so a small ensemble must be the same up to rounding.
import { expect, test } from 'vitest';
import { distance, expectHonest, onCpu, onGpu } from './support/gpu';
import { describeWith } from './support/programs';

const cavity = (changes = {}, options = {}, levels = 4) => ({
  model: 'open-system',
  method: 'qsd-rk4',
  seed: 5_000_000_007,
  // Twelve steps between outputs are three cells, each halved twice.
  options: { trajectories: 40, step: 1 / 12, ...options },
  parameters: {
    space: [
      { name: 'q', levels: 2 },
      { name: 'c', levels },
    ],
    hamiltonian: '0.37*sz(q) + 0.5*(sp(q)*a(c) + sm(q)*dag(a(c))) + 0.6*sy(q)',
    jumps: ['sqrt(0.5)*a(c)', '0*sx(q)', 'sqrt(0.2)*(sm(q) + 0.3*i*sz(q))'],
    initial: 'ket(0, 2)',
    observables: { photons: 'n(c)', field: 'exp(i*t)*a(c)' },
    times: { to: 3, points: 4 },
    ...changes,
  },
});

/** The bias of the step would hide any fault, so what the GPU adds to the estimate must cover it alone. */
async function expectSameAsCpu(problem) {
  const [result, reference] = [await expectHonest(problem, {}, 1), onCpu(problem)];
  const rounding = result.diagnostics.errorEstimate - reference.diagnostics.errorEstimate;
  if (process.env.RHOLAB_DEBUG) console.log(distance(result, reference), rounding);
  expect(distance(result, reference)).toBeLessThan(Math.min(rounding, 1e-5));
  expect(result.diagnostics.gpu.sampleDeviation).toBeLessThan(1e-4);
  expect(result.diagnostics.normDrift).toBeCloseTo(reference.diagnostics.normDrift, 5);
  for (const [name, { stderr = [] }] of Object.entries(reference.data))
    stderr.forEach((value, k) => expect(result.data[name].stderr[k]).toBeCloseTo(value, 4));
  return result;
}

describeWith('swiftshader', 'qsd-rk4 on a software adapter', () => {
  test('real noise, with states, measures, a histogram and a kept path', () =>
    expectSameAsCpu(
      cavity(
        { states: { atom: { parts: ['q'], at: 'times' } }, measures: { purity: 'purity(q)' } },
        {
          histogram: { observable: 'photons', time: 2, bins: { from: 0, to: 3, points: 6 } },
          keepTrajectories: 1,
        },
      ),
    ));

  test('complex noise, with a pulse, a driven jump and a mixed start', () =>
    expectSameAsCpu(
      cavity(
        {
          hamiltonian: '0.5*sx(q)*(a(c) + dag(a(c))) + 9*exp(-(t - 1.4)^2/0.01)*sy(q)',
          jumps: ['sqrt(0.5)*(1 + 0.5*sin(t))*a(c)', '0.4*sm(q)'],
          initial: '0.3*ket(0, 1)*dag(ket(0, 1)) + 0.7*ket(1, 2)*dag(ket(1, 2))',
          times: [0.5, 2],
        },
        { noiseKind: 'complex' },
      ),
    ));

  test('no jumps at all', () => expectSameAsCpu(cavity({ jumps: [] }, { trajectories: 2 })));

  test('a long ket, which a workgroup shares', async () => {
    const problem = cavity({ times: [0.1] }, { trajectories: 3, step: 0.025 }, 130);
    expect((await expectSameAsCpu(problem)).diagnostics.gpu.team).toBe(64);
  });

  test('refuses a given record', () => {
    const wiener = { times: [0, 3], values: [0, 1] };
    return expect(onGpu(cavity({ jumps: ['a(c)'] }, { wiener }))).rejects.toThrow(
      'no given record',
    );
  });
});

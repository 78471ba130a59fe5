// The GPU draws the CPU's random numbers, so a small ensemble must be the same up to rounding.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { distance, expectHonest, limited, onCpu, onGpu, posingGpu } from './support/gpu';
import { describeWith } from './support/programs';

const cavity = (changes = {}, options = {}, levels = 6) => ({
  model: 'open-system',
  method: 'jumps',
  seed: 5_000_000_007,
  options: { trajectories: 70, ...options },
  parameters: {
    space: [
      { name: 'q', levels: 2 },
      { name: 'c', levels },
    ],
    hamiltonian: '0.37*sz(q) + 0.5*(sp(q)*a(c) + sm(q)*dag(a(c))) + 0.6*sy(q)',
    jumps: ['sqrt(0.5)*a(c)', 'sqrt(0.2)*(sm(q) + 0.3*i*sz(q))'],
    initial: 'ket(0, 1)',
    observables: { photons: 'n(c)', field: 'exp(i*t)*a(c)' },
    times: { to: 6, points: 7 },
    ...changes,
  },
});

async function expectSameAsCpu(problem, host = {}) {
  const result = await expectHonest(problem, {}, 2e-3, host);
  const reference = onCpu(problem);
  expect(result.diagnostics.jumps).toEqual(reference.diagnostics.jumps);
  for (const [name, { stderr = [] }] of Object.entries(reference.data))
    stderr.forEach((value, k) => expect(result.data[name].stderr[k]).toBeCloseTo(value, 4));
  return result;
}

describeWith('swiftshader', 'jumps on a software adapter', () => {
  test('means, errors, counts, states, measures and a histogram', () =>
    expectSameAsCpu(
      cavity(
        {
          countJumps: true,
          states: { atom: { parts: ['q'], at: 'times' } },
          measures: { purity: 'purity(q)', overlap: 'fidelity(ket(1, 0))' },
        },
        { histogram: { observable: 'photons', time: 3, bins: { from: 0, to: 2, points: 6 } } },
      ),
    ));

  test('a pulse, a driven jump and a mixed start', () =>
    expectSameAsCpu(
      cavity({
        hamiltonian:
          '0.5*sx(q)*(a(c) + dag(a(c))) + 9*exp(-(t - 2.4)^2/0.01)*sy(q) + cos(3*t)*sz(q)',
        jumps: ['sqrt(0.5)*(1 + 0.5*sin(t))*a(c)'],
        initial: '0.3*ket(0, 1)*dag(ket(0, 1)) + 0.7*ket(1, 2)*dag(ket(1, 2))',
      }),
    ));

  test('secular baths', () => {
    const density = { kind: 'drude', lambda: 0.1, gamma: 3 };
    const baths = [{ coupling: 'sx(q)', density, temperature: 1 }];
    return expectSameAsCpu(cavity({ baths }, { secular: true, trajectories: 20 }, 3));
  });

  test('no jumps at all', () => expectSameAsCpu(cavity({ jumps: [] }, { trajectories: 2 })));

  test('a long ket, which a workgroup shares', async () => {
    const problem = cavity({ times: { to: 2, points: 3 } }, { trajectories: 5 }, 130);
    expect((await expectSameAsCpu(problem)).diagnostics.gpu.team).toBe(64);
  });

  test('small buffers make more batches, and the same means', async () => {
    const problem = cavity({ measures: { purity: 'purity(q)' }, times: { to: 6, points: 4 } });
    const gpu = await posingGpu(() => limited({ maxBufferSize: 40_000 }));
    expect((await expectSameAsCpu(problem, { gpu })).diagnostics.gpu.batch).toBeLessThan(32);
  });

  test('a target stops it early, and a second run gives the same bits', async () => {
    const problem = cavity({}, { trajectories: 100_000, targetStderr: 0.03 });
    const [result, again] = [await onGpu(problem), await onGpu(problem)];
    expect(result.diagnostics.largestStderr).toBeLessThanOrEqual(0.03);
    expect(result.diagnostics.samples).toBeLessThan(1000);
    expect(result.checkpoint).toBeUndefined();
    expect(distance(result, again)).toBe(0);
  });

  const workload = JSON.parse(readFileSync('test/workloads/jumps.json', 'utf8'));

  test("the workload's first trajectories", () =>
    expectSameAsCpu({ ...workload.problem, method: 'jumps', options: { trajectories: 32 } }));

  if (process.env.RHOLAB_FULL_TESTS)
    test('the workload agrees with its reference', async () => {
      const [{ method, options, atol, sigmas }] = workload.runs;
      const { data } = await onGpu({ ...workload.problem, method, options });
      for (const [name, { re }] of Object.entries(workload.expect.data)) {
        re.forEach((value, k) =>
          expect(Math.abs(data[name].re[k] - value)).toBeLessThan(
            atol + sigmas * data[name].stderr[k],
          ),
        );
      }
    });
});

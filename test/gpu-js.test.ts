// The gpu.js kernels, on a software adapter and on gpu.js's own CPU backend.
import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { distance, expectHonest, onCpu, onGpu, softwareGpu } from './support/gpu';
import { describeWith } from './support/programs';

const qubit = (detuning, changes = {}) => ({
  model: 'open-system',
  method: 'expm',
  parameters: {
    space: [{ name: 'q', levels: 3 }],
    hamiltonian: `${detuning}*n(q) + 0.7*(a(q) + dag(a(q)))`,
    jumps: ['sqrt(0.05)*a(q)'],
    initial: 'ket(0)',
    observables: { n: 'n(q)', field: 'a(q)' },
    times: [0, 0.001, 0.37, 1, 7.3, 40],
    ...changes,
  },
});
const grid = (points) => ({ from: -3, to: 3, points });
const WIGNER = { wigner: { part: 'q', x: grid(21), p: grid(17), times: [0.37, 7.3] } };
const { problem: NITROXIDE } = JSON.parse(readFileSync('test/cases/esr/rigid-limit.json', 'utf8'));
const powder = (changes) => ({
  ...NITROXIDE,
  method: 'rigid-limit',
  options: { tolerance: 1e-3 },
  parameters: { ...NITROXIDE.parameters, lorentzian: 4, ...changes },
});
const fellBack = ({ diagnostics }) =>
  diagnostics.warnings.some(({ code }) => code === 'cpu-fallback');

describeWith('swiftshader', 'gpu.js', () => {
  describe.each([
    ['on the adapter', false],
    ['on its CPU backend', true],
  ])('%s', (_, onHost) => {
    const check = (title, run) =>
      test(title, async ({ onTestFinished }) => {
        await softwareGpu();
        if (onHost) {
          // Hides WebGPU from gpu.js alone.
          vi.stubGlobal('navigator', {});
          onTestFinished(() => void vi.unstubAllGlobals());
        }
        const result = await run();
        expect(fellBack(result)).toBe(onHost);
        expect(result.gpu.endsWith('on the CPU')).toBe(onHost);
      });

    check('small systems share a batch, which changes no bit', async () => {
      const problems = [0, 0.3, 25].map((detuning) => qubit(detuning));
      const results = await Promise.all(problems.map((each) => expectHonest(each, {}, 2e-3)));
      expect(results.map(({ diagnostics }) => diagnostics.gpu.batch)).toEqual([3, 3, 3]);
      expect((await onGpu(problems[1])).digest).toBe(results[1].digest);
      return results[0];
    });

    check('a Wigner function', () =>
      expectHonest({ ...qubit(0.3, WIGNER), method: 'faber' }, {}, 1e-4),
    );

    for (const sweep of ['linear', 'exact'])
      check(`a powder, in the ${sweep} sweep`, async () => {
        const [result, reference] = [await onGpu(powder({ sweep })), onCpu(powder({ sweep }))];
        expect(distance(result, reference)).toBeGreaterThan(0);
        expect(distance(result, reference)).toBeLessThan(
          0.02 * reference.diagnostics.errorEstimate,
        );
        expect(result.diagnostics.errorEstimate).toBeGreaterThan(
          reference.diagnostics.errorEstimate,
        );
        return result;
      });
  });
});

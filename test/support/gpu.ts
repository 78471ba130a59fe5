// Solves on the software adapter, and holds the outcome against f64.
import { differenceAt, toProblem } from '@rholab/core';
import { solve, solveOnGpu } from '@rholab/registry';
import { nodeGpu } from '@rholab/runner';
import { expect } from 'vitest';
import { PROGRAMS } from './programs';

export function softwareGpu() {
  process.env.VK_ICD_FILENAMES = PROGRAMS.swiftshader;
  return nodeGpu();
}

export const onGpu = async (problem, host = {}) =>
  solveOnGpu(toProblem(problem), { backend: 'gpu', gpu: await softwareGpu(), ...host });

export const onCpu = (problem) => solve(toProblem(problem));

export function distance(a, b) {
  expect(Object.keys(a.data)).toEqual(Object.keys(b.data));
  let largest = 0;
  for (const name of Object.keys(a.data)) {
    for (let k = 0; k < a.data[name].re.length; k++)
      largest = Math.max(largest, differenceAt(a.data[name], b.data[name], k));
  }
  return largest;
}

/** The GPU's error against `reference` must lie within its own estimate, and that below `most`. */
export async function expectHonest(problem, reference, most, host = {}) {
  const result = await onGpu(problem, host);
  const error = distance(result, onCpu({ ...problem, ...reference }));
  const { errorEstimate, seconds, gpu } = result.diagnostics;
  if (process.env.RHOLAB_DEBUG)
    console.log(problem.method, error, errorEstimate, seconds, JSON.stringify(gpu));
  expect(result.gpu).toBeTypeOf('string');
  expect(error).toBeGreaterThan(0);
  expect(error).toBeLessThanOrEqual(errorEstimate);
  expect(errorEstimate).toBeLessThan(most);
  return result;
}

/** A view of an object with some members replaced. */
const altered = (object, changes) =>
  new Proxy(object, {
    get(target, key) {
      if (key in changes) return changes[key];
      return typeof target[key] === 'function' ? target[key].bind(target) : target[key];
    },
  });

/** The software adapter, which passes for hardware. `change` may replace members of its device. */
export async function posingGpu(change = (_device) => ({})) {
  const gpu = await softwareGpu();
  return {
    async requestAdapter() {
      const adapter = await gpu.requestAdapter();
      return altered(adapter, {
        info: { vendor: 'mock', isFallbackAdapter: false },
        async requestDevice(request) {
          const device = await adapter.requestDevice(request);
          return altered(device, change(device));
        },
      });
    },
  };
}

/** For `posingGpu`: WebGPU's least limits, and some lower ones. */
export const limited = (lower) => ({
  limits: {
    maxBufferSize: 1 << 28,
    maxStorageBufferBindingSize: 1 << 27,
    maxComputeWorkgroupsPerDimension: 65535,
    ...lower,
  },
});

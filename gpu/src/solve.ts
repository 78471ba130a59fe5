// A method is synchronous, and a GPU is not. So a method that reaches `offload` is given up, the GPU
// does that work, and the method starts again, to find the answer waiting. Methods are deterministic,
// so the k-th call asks the same each time, and everything around the kernels is the CPU's own code.
import { InputError, Planner, solvePlan } from '@rholab/core';
import type { Accelerator, Backend, Host, Plan, Problem, Registry, Result } from '@rholab/core';
import { describeAdapter, GpuError, NO_ADAPTER, openDevice } from './device';
import { F32_TOLERANCE } from './precision';

export interface GpuHost extends Host {
  /** `gpu` takes any adapter, or fails. `auto` finishes on the CPU if need be, and says so. */
  readonly backend: Exclude<Backend, 'cpu'>;
  /** `navigator.gpu`, or Dawn's. */
  readonly gpu: GPU | null | undefined;
}

type Answer = { readonly value: unknown } | { readonly error: unknown };

class Offloaded extends Error {
  constructor(readonly work: (device: GPUDevice) => Promise<unknown>) {
    super('The method waits for the GPU.');
  }
}

/** Why no kernel serves a plan, or null. */
export function kernelRefusal({ method, system, options }: Plan): string | null {
  if (!method.gpu) return `The method ${method.id} has no GPU kernel.`;
  const refusal = method.gpu.refusal(system, options);
  return refusal && `The GPU kernel of ${method.id} cannot solve this problem: ${refusal}`;
}

/** Plans a problem for the GPU, or refuses it with the names of the methods that could take it. */
export function planForGpu(registry: Registry, problem: Problem): Plan {
  const planner = new Planner(registry, problem);
  const plan = planner.plan();
  const refusal = kernelRefusal(plan);
  if (!refusal) return plan;
  const others = [...planner.survey()].flatMap(([{ id }, forecast]) =>
    typeof forecast === 'string' || kernelRefusal({ ...plan, ...forecast }) ? [] : [id],
  );
  throw new InputError(refusal, {
    path: ['method'],
    hint: `Use the backend cpu or auto${others.length > 0 ? `, or one of these methods: ${others.join(', ')}` : ''}.`,
  });
}

/** Like `solveWith`. The result of a GPU names it in `gpu`. It may also reject with a `GpuError`. */
export async function solveOnGpuWith(
  registry: Registry,
  problem: Problem,
  { backend, gpu, ...host }: GpuHost,
): Promise<Result> {
  const started = performance.now();
  const plan =
    backend === 'gpu' ? planForGpu(registry, problem) : new Planner(registry, problem).plan();
  try {
    const refusal = kernelRefusal(plan);
    if (refusal) throw new GpuError(refusal);
    const adapter = await describeAdapter(gpu);
    if (!gpu || !adapter) throw new GpuError(NO_ADAPTER);
    const tolerance = plan.method.gpu?.tolerance(plan.system, plan.options) ?? 0;
    if (backend === 'auto' && adapter.software)
      throw new GpuError(`The only adapter, ${adapter.name}, is software.`);
    if (backend === 'auto' && tolerance < F32_TOLERANCE)
      throw new GpuError(`A GPU's f32 cannot meet a tolerance below ${F32_TOLERANCE}.`);
    const result = await replay(plan, await openDevice(gpu), host, started);
    const { warnings, samples } = result.diagnostics;
    // An ensemble that misses its target would miss it on the CPU too.
    const doubts = ['single-precision', ...(samples ? [] : ['not-converged'])];
    if (backend === 'auto' && warnings.some(({ code }) => doubts.includes(code)))
      throw new GpuError("The GPU's result did not meet the tolerance.");
    const fellBack = warnings.some(({ code }) => code === 'cpu-fallback');
    return { ...result, gpu: fellBack ? `${adapter.name}, with gpu.js on the CPU` : adapter.name };
  } catch (error) {
    if (backend === 'gpu' || !(error instanceof GpuError)) throw error;
    const warning = { code: 'cpu-fallback', message: `Computed on the CPU. ${error.message}` };
    return solvePlan({ ...plan, warnings: [...plan.warnings, warning] }, host, { started });
  }
}

async function replay(plan: Plan, device: GPUDevice, host: Host, started: number): Promise<Result> {
  const answers: Answer[] = [];
  let [asked, furthest] = [0, 0];
  const gpu: Accelerator = {
    offload<T>(prepare: () => (device: GPUDevice) => Promise<T>): T {
      if (asked === answers.length) {
        try {
          throw new Offloaded(prepare());
        } catch (error) {
          if (error instanceof Offloaded) throw error;
          answers.push({ error });
        }
      }
      const answer = answers[asked++];
      if ('error' in answer) throw answer.error;
      return answer.value as T;
    },
  };
  const onProgress = (share: number): void =>
    host.onProgress?.((furthest = Math.max(furthest, share)));
  for (; ; asked = 0) {
    try {
      return solvePlan(plan, { ...host, onProgress }, { started, gpu });
    } catch (signal) {
      if (!(signal instanceof Offloaded)) throw signal;
      try {
        answers.push({ value: await signal.work(device) });
      } catch (error) {
        answers.push({ error });
      }
    }
  }
}

// gpu.js, for work in which each thread has one output. It opens `navigator.gpu` itself, and only logs
// a device's faults. So every job holds a sample against f64, and on any doubt runs again on gpu.js's
// own CPU backend.
import type { GPU as GpuJs, IKernelSettings } from 'gpu.js';
import { GpuError } from '../device';

/** An output that stays on the device. On the CPU it is an array. */
export type Held = object;

export interface Kernel {
  (...args: (number | Float32Array | Held)[]): Promise<Held> | Held;
}

export interface Runtime {
  /** `source` is a function's text. `loops` bounds its loops, which would else stop at 1000. */
  kernel(
    source: string,
    output: number[],
    constants: Record<string, number>,
    loops: number,
  ): Kernel;
  /** All of an output's numbers, with the first dimension of the kernel running fastest. */
  read(held: Held): Promise<Float32Array>;
}

export interface Checked<T> {
  readonly value: T;
  /** The sample's deviation from f64, relative to its size. */
  readonly deviation: number;
}

export type Computed<T> = Checked<T> & {
  /** Why gpu.js computed on the CPU, if it did. */
  readonly fallback?: string;
};

/** A sample that misses by more, beyond its own estimate, shows a faulty device. */
export const FAULTY = 1e-3;

export async function withGpuJs<T>(
  job: (runtime: Runtime) => Promise<Checked<T>>,
): Promise<Computed<T>> {
  const { default: GPU } = await import('gpu.js/dist/gpu-browser.js');
  const attempt = async (mode: 'webgpu' | 'cpu'): Promise<Checked<T>> => {
    const library = new GPU({ mode });
    try {
      const checked = await job(runtimeOf(library, mode === 'webgpu'));
      if (checked.deviation <= FAULTY) return checked;
      throw new Error(`it misses f64 by ${checked.deviation.toPrecision(2)}`);
    } finally {
      await library.destroy();
    }
  };
  try {
    return await attempt('webgpu');
  } catch (error) {
    const fallback = (error as Error).message.split('\n')[0];
    const checked = await attempt('cpu').catch((second: Error) => {
      throw new GpuError(`A gpu.js kernel failed: ${second.message}`);
    });
    return { ...checked, fallback };
  }
}

export const fallbackWarning = (cause: string): { code: string; message: string } => ({
  code: 'cpu-fallback',
  message: `gpu.js could not use the GPU, and ran its kernel on the CPU, still in f32: ${cause}`,
});

type Nested = Float32Array | readonly Nested[];

function runtimeOf(library: GpuJs, pipeline: boolean): Runtime {
  const create = library.createKernel.bind(library) as unknown as (
    source: string,
    settings: IKernelSettings,
  ) => Kernel;
  return {
    kernel: (source, output, constants, loops) =>
      create(source, {
        ...{ output, constants, pipeline, loopMaxIterations: loops + 1 },
        ...{ precision: 'single', dynamicArguments: true },
      }),
    async read(held) {
      const nested = pipeline ? await (held as { toArray(): Promise<Nested> }).toArray() : held;
      const rows = [nested].flat(3) as Float32Array[];
      const all = new Float32Array(rows.length * rows[0].length);
      rows.forEach((row, k) => all.set(row, k * row.length));
      return all;
    },
  };
}

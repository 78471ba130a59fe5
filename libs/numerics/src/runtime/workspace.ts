import { CapacityError } from '../errors';
import { log, pow } from '../math';
import { instantiateKernels, kernelModule } from './kernels';
import type { Kernels, RangeKernel } from './kernels';
import { Team } from './team';
import type { Threads } from './team';

/** Real numbers in a workspace: kernels take `address`, and TypeScript takes `values`. */
export interface Vector {
  readonly address: number;
  readonly values: Float64Array;
}

export const MEBIBYTE = 1024 * 1024;
const PAGE = 65536;
const MAXIMUM_BYTES = 4095 * MEBIBYTE;
const ALIGNMENT = 64;
/** Below this many multiply-adds, moving the data between cores costs more than their help saves. */
const SHARED_WORK = 600_000;
/** Starting threads takes tens of milliseconds, so they are called only after this much work. */
const WORK_BEFORE_THREADS = 300_000_000;

let active: Workspace | undefined;

/**
 * The memory, kernels and threads of one run. Memory is a stack: `scoped` frees whatever was
 * allocated inside it, and nothing else is freed before the run ends.
 */
export class Workspace {
  readonly kernels: Kernels;
  /** The random numbers of the next kernel that draws any. */
  stream: { uniform(): number } | undefined;
  private readonly memory: WebAssembly.Memory;
  private buffer: ArrayBufferLike;
  /** Address 0 means "none" to the kernels. */
  private top = ALIGNMENT;
  private touched = ALIGNMENT;
  private team: Team | undefined;
  private sharedWork = 0;

  constructor(
    private readonly limit: number = MAXIMUM_BYTES,
    private threads?: Threads,
  ) {
    this.memory = new WebAssembly.Memory({ initial: 4, maximum: 65536, shared: true });
    this.buffer = this.memory.buffer;
    this.kernels = instantiateKernels(kernelModule(), this.memory, {
      log,
      pow,
      uniform: () => this.stream?.uniform() ?? NaN,
    });
  }

  /** The workspace of the solve in progress, or a lasting one-thread workspace outside any. */
  static get current(): Workspace {
    return (active ??= new Workspace());
  }

  /** Runs `task` with a fresh workspace as the current one. */
  static run<T>(limit: number, threads: Threads | undefined, task: () => T): T {
    const outer = active;
    const workspace = (active = new Workspace(Math.min(limit, MAXIMUM_BYTES), threads));
    try {
      return task();
    } finally {
      workspace.team?.close();
      active = outer;
    }
  }

  /** Says that the run will be long, so that its first large kernel calls the threads. */
  expectLongRun(): void {
    this.sharedWork = WORK_BEFORE_THREADS;
  }

  /** A vector of zeros. */
  vector(length: number): Vector {
    const address = this.allocate(8 * length);
    return { address, values: new Float64Array(this.buffer, address, length) };
  }

  vectors(count: number, length: number): Vector[] {
    return Array.from({ length: count }, () => this.vector(length));
  }

  copyOf(values: ArrayLike<number>): Vector {
    const vector = this.vector(values.length);
    vector.values.set(values);
    return vector;
  }

  scoped<T>(task: () => T): T {
    const top = this.top;
    try {
      return task();
    } finally {
      this.top = top;
    }
  }

  /** The bytes that may still be allocated. */
  get free(): number {
    return this.limit - this.top;
  }

  /** Gives the threads to `task`, in a scope of its own. Meanwhile, kernels run on this thread alone. */
  lendThreads<T>(task: (threads: Threads | undefined) => T): T {
    const { threads } = this;
    this.team?.close();
    this.team = this.threads = undefined;
    try {
      return this.scoped(() => task(threads));
    } finally {
      this.threads = threads;
    }
  }

  /** Runs a kernel over the range 0 to `length`, on all threads if `work` multiply-adds repay it. */
  parallel(kernel: RangeKernel, length: number, work: number, ...args: number[]): void {
    if (work >= SHARED_WORK && this.threads && this.threads.count > 1) {
      this.sharedWork += work;
      if (this.sharedWork >= WORK_BEFORE_THREADS) {
        this.team ??= new Team(this.kernels, this.memory, this.threads);
        this.team.run(kernel, length, args);
        return;
      }
    }
    this.kernels[kernel](0, length, ...args);
  }

  private allocate(bytes: number): number {
    const address = this.top;
    const top = address + Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
    if (top > this.limit) {
      const limit = Math.round(this.limit / MEBIBYTE);
      throw new CapacityError(`The run needs more than its ${limit} MiB of memory.`);
    }
    if (top > this.buffer.byteLength) {
      // Views of a shared memory stay valid when it grows. Pages cost nothing until they are used.
      const wanted = Math.min(MAXIMUM_BYTES, Math.max(top, 2 * this.buffer.byteLength));
      this.memory.grow(Math.ceil((wanted - this.buffer.byteLength) / PAGE));
      this.buffer = this.memory.buffer;
    }
    const used = Math.min(top, this.touched) - address;
    if (used > 0) new Float64Array(this.buffer, address, used / 8).fill(0);
    this.top = top;
    this.touched = Math.max(this.touched, top);
    return address;
  }
}

/** The same bytes as 32-bit words, for tables that mix addresses and numbers. */
export function wordsOf({ values }: Vector): Uint32Array {
  return new Uint32Array(values.buffer, values.byteOffset, 2 * values.length);
}

/** Entries `start` to `start + length` of a vector, sharing its memory. */
export function slice(vector: Vector, start: number, length: number): Vector {
  return {
    address: vector.address + 8 * start,
    values: vector.values.subarray(start, start + length),
  };
}

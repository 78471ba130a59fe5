// Splits a kernel's range over threads. The range is cut into chunks that any thread may claim, so
// the leader never waits for a helper that has not started, or that the system has paused.
import { instantiateKernels, kernelModule, RANGE_KERNELS } from './kernels';
import type { Kernels, RangeKernel } from './kernels';
import type { Assignment } from './tasks';

/** What a helper thread needs. It survives `postMessage`. */
export interface TeamInvitation {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly control: SharedArrayBuffer;
  readonly size: number;
  readonly member: number;
}

/** The threads that the host of a solve lends it. */
export interface Threads {
  /** How many threads may compute, the calling one included. */
  readonly count: number;
  /** Has another thread call `joinTeam(invitation)`. Must return without waiting for it. */
  invite(invitation: TeamInvitation): void;
  /** Has the thread `member` find the task by its name and call `joinTask`. Must not wait either. */
  assign?(member: number, assignment: Assignment): void;
  /** A hint that this task will be assigned soon, so that threads may start and load it. */
  prepare?(task: string): void;
}

const CHUNKS_PER_THREAD = 4;
/** Polls before a thread goes to sleep: some hundreds of microseconds, longer than most gaps. */
const SPINS = 30_000;
const CLOSED = -1;

// The control block: the job as doubles, then integers, each on a cache line of its own.
const JOB_LENGTH = 16;
const LINE = 16;
const ROUND = 0;
const SLEEPERS = LINE;
const UNFINISHED = 2 * LINE;
const CLAIMS = 3 * LINE;

class Member {
  /** The kernel's index, the range's length, the number of arguments, and the arguments. */
  readonly job: Float64Array;
  readonly flags: Int32Array;
  readonly chunks: number;
  private readonly args: number[] = [];

  constructor(
    private readonly kernels: Kernels,
    control: SharedArrayBuffer,
    size: number,
    private readonly member: number,
  ) {
    this.job = new Float64Array(control, 0, JOB_LENGTH);
    this.flags = new Int32Array(control, 8 * JOB_LENGTH);
    this.chunks = size * CHUNKS_PER_THREAD;
  }

  /** Takes this member's own chunks in order, then what is left of the others', from their end. */
  work(round: number): void {
    const home = this.member * CHUNKS_PER_THREAD;
    let finished = 0;
    for (let k = 0; k < this.chunks; k++) {
      const offset = k < CHUNKS_PER_THREAD ? k : this.chunks + CHUNKS_PER_THREAD - 1 - k;
      const chunk = (home + offset) % this.chunks;
      if (Atomics.compareExchange(this.flags, CLAIMS + chunk * LINE, round, 0) !== round) continue;
      // The claim keeps this round open, so only now is the job safe to read.
      const { job, args } = this;
      args.length = 2 + job[2];
      args[0] = Math.floor((job[1] * chunk) / this.chunks);
      args[1] = Math.floor((job[1] * (chunk + 1)) / this.chunks);
      for (let a = 2; a < args.length; a++) args[a] = job[a + 1];
      this.kernels[RANGE_KERNELS[job[0]]](...args);
      finished++;
    }
    if (finished > 0) Atomics.sub(this.flags, UNFINISHED, finished);
  }
}

/** The leader's side of a team of threads that share one memory. */
export class Team {
  private readonly leader: Member;
  private round = 0;

  constructor(kernels: Kernels, memory: WebAssembly.Memory, threads: Threads) {
    const size = threads.count;
    const integers = CLAIMS + size * CHUNKS_PER_THREAD * LINE;
    const control = new SharedArrayBuffer(8 * JOB_LENGTH + 4 * integers);
    this.leader = new Member(kernels, control, size, 0);
    for (let member = 1; member < size; member++) {
      threads.invite({ module: kernelModule(), memory, control, size, member });
    }
  }

  run(kernel: RangeKernel, length: number, args: readonly number[]): void {
    const { job, flags, chunks } = this.leader;
    job[0] = RANGE_KERNELS.indexOf(kernel);
    job[1] = length;
    job[2] = args.length;
    for (let a = 0; a < args.length; a++) job[3 + a] = args[a];
    this.round = (this.round % 0x3fffffff) + 1;
    flags[UNFINISHED] = chunks;
    for (let chunk = 0; chunk < chunks; chunk++) {
      Atomics.store(flags, CLAIMS + chunk * LINE, this.round);
    }
    this.announce(this.round);
    this.leader.work(this.round);
    for (let spins = 0, left; (left = Atomics.load(flags, UNFINISHED)) > 0; spins++) {
      if (spins > SPINS) Atomics.wait(flags, UNFINISHED, left, 0.05);
    }
  }

  close(): void {
    this.announce(CLOSED);
  }

  private announce(round: number): void {
    const { flags } = this.leader;
    Atomics.store(flags, ROUND, round);
    if (Atomics.load(flags, SLEEPERS) > 0) Atomics.notify(flags, ROUND);
  }
}

/** The body of a helper thread. Returns when the run ends. */
export function joinTeam({ module, memory, control, size, member }: TeamInvitation): void {
  const helper = new Member(instantiateKernels(module, memory), control, size, member);
  const { flags } = helper;
  for (let seen = 0, spins = 0; ;) {
    const round = Atomics.load(flags, ROUND);
    if (round === CLOSED) return;
    if (round !== seen) {
      helper.work(round);
      seen = round;
      spins = 0;
    } else if (++spins > SPINS) {
      Atomics.add(flags, SLEEPERS, 1);
      Atomics.wait(flags, ROUND, seen);
      Atomics.sub(flags, SLEEPERS, 1);
    }
  }
}

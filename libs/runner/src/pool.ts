import { defaultThreads, Solver } from './solver';

interface Waiter {
  readonly alone: boolean;
  readonly grant: (threads: number) => void;
}

/** Lends solver processes to tasks, in the order of asking, so that `cores` are kept busy. */
export class SolverPool {
  private readonly solvers: Solver[] = [];
  private readonly idle: Solver[] = [];
  private readonly waiting: Waiter[] = [];
  private busy = 0;
  private reserved = false;
  private closed = false;

  /** `places` is the count of tasks at once. */
  constructor(
    readonly cores = defaultThreads(),
    readonly places = cores,
  ) {}

  /** Starts a process early, so that it loads while the caller does other work. */
  start(): this {
    this.idle.push(this.add().start());
    return this;
  }

  get isIdle(): boolean {
    return this.busy === 0 && this.waiting.length === 0;
  }

  /** Runs a task with a solver and its share of the cores. One that is `alone` has the whole pool. */
  async use<T>(task: (solver: Solver, threads: number) => Promise<T>, alone = false): Promise<T> {
    const threads = await new Promise<number>((grant) => {
      this.waiting.push({ alone, grant });
      // Tasks that are asked for together should share the cores, so all must be counted first.
      queueMicrotask(() => this.dispatch());
    });
    const solver = this.idle.pop() ?? this.add();
    try {
      return await task(solver, threads);
    } finally {
      this.idle.push(solver);
      this.busy--;
      this.reserved = false;
      this.dispatch();
    }
  }

  /** Stops every process at once. Tasks that are still waiting never start. */
  close(): void {
    this.closed = true;
    for (const solver of this.solvers) solver.close();
  }

  get isClosed(): boolean {
    return this.closed;
  }

  private add(): Solver {
    this.solvers.push(new Solver());
    return this.solvers[this.solvers.length - 1];
  }

  private dispatch(): void {
    while (!this.closed && !this.reserved && this.waiting.length > 0) {
      const [{ alone, grant }] = this.waiting;
      if (this.busy >= (alone ? 1 : this.places)) return;
      const sharers = alone ? 1 : Math.min(this.places, this.busy + this.waiting.length);
      this.waiting.shift();
      this.busy++;
      this.reserved = alone;
      grant(Math.max(1, Math.floor(this.cores / sharers)));
    }
  }
}

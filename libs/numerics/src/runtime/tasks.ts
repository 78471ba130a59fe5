// Independent items of TypeScript work, on all threads. Any thread claims the next few items, and
// writes their rows to a ring in shared memory. The leader reads the rows in the order of their
// indices, so neither the number of threads nor their timing can reach a result.
import { bytesOf, pack, unpack } from './portable';
import { MEBIBYTE, Workspace } from './workspace';

/** Fills a row of zeros for one index. The row must not depend on which items came before. */
export type Item = (index: number, row: Float64Array) => void;

/** Work that another thread can find by name. `Setup` is portable data; see portable.ts. */
export interface Task<Setup = never> {
  readonly name: string;
  /** Called once on each thread, where `Workspace.current` is that thread's. It must not change `setup`. */
  start(setup: Setup): Item;
}

/** The indices from `from` up to, but without, `to`. Each has a row of `width` numbers. */
export interface Items {
  readonly from: number;
  readonly to: number;
  readonly width: number;
}

/** What a helper thread needs. It survives `postMessage`. */
export interface Assignment extends Items {
  readonly task: string;
  readonly setup: unknown;
  readonly ring: SharedArrayBuffer;
  readonly slots: number;
  /** The most items to claim at once. */
  readonly batch: number;
}

export const MAX_ITEMS = 2_000_000_000;
const RING_BYTES = 4 * MEBIBYTE;
const MOST_SLOTS = 8192;
/** A claim should hold about this much work: enough to hide its cost, and little to wait for. */
const BATCH_MS = 1;
/** The leader goes on alone if a row takes this long, and `PATIENCE` times as long as its own. */
const PATIENCE_MS = 20_000;
const PATIENCE = 50;
/** At the end, it repeats a late item if its own take less than this. A thread that has just started is slow. */
const QUICK_MS = 50;

// The ring's integers: counts of items, on cache lines of their own, and then each slot's state.
const CLAIMED = 0;
const READ = 16;
const CLOSED = 32;
const STATES = 48;
const [EMPTY, FILLED, FAILED] = [0, 1, 2];

/** One thread's side of the ring. Items count from 0 here. */
class Ring {
  readonly flags: Int32Array;
  slowest = 0;
  private readonly rows: Float64Array;
  private batch = 1;
  private latest = 0;

  constructor(private readonly job: Assignment) {
    this.rows = new Float64Array(job.ring, 0, job.slots * job.width);
    this.flags = new Int32Array(job.ring, this.rows.byteLength);
  }

  state(item: number): number {
    return STATES + (item % this.job.slots);
  }

  row(item: number): Float64Array {
    const { slots, width } = this.job;
    return this.rows.subarray((item % slots) * width, ((item % slots) + 1) * width);
  }

  /** Claims and computes a few items. False if the ring is full, or none is left. */
  work(compute: Item): boolean {
    const { flags, job } = this;
    const first = Atomics.load(flags, CLAIMED);
    const room = Atomics.load(flags, READ) + job.slots;
    const end = Math.min(first + this.batch, room, job.to - job.from);
    if (end <= first) return false;
    if (Atomics.compareExchange(flags, CLAIMED, first, end) !== first) return true;
    const started = performance.now();
    for (let item = first; item < end; item++) {
      let state = FILLED;
      try {
        compute(job.from + item, this.row(item).fill(0));
      } catch {
        // The leader repeats the item if it gets that far, and so throws what one thread would.
        state = FAILED;
      }
      Atomics.store(flags, this.state(item), state);
    }
    Atomics.notify(flags, this.state(first));
    const elapsed = performance.now() - started;
    this.latest = elapsed;
    this.slowest = Math.max(this.slowest, elapsed);
    const fitting = Math.floor((BATCH_MS * (end - first)) / (elapsed + 1e-6));
    this.batch = Math.max(1, Math.min(fitting, 2 * this.batch, job.batch));
    return true;
  }

  /** Works until an item is there, and returns its row. Null if it failed, or its thread seems to have died. */
  await(item: number, compute: Item): Float64Array | null {
    const { flags, job } = this;
    for (let waited = 0; waited < PATIENCE_MS + PATIENCE * this.slowest;) {
      const state = Atomics.load(flags, this.state(item));
      if (state !== EMPTY) return state === FILLED ? this.row(item) : null;
      if (this.work(compute)) continue;
      const isEnd = Atomics.load(flags, CLAIMED) === job.to - job.from;
      if (isEnd && waited > this.latest && this.latest < QUICK_MS) {
        const row = new Float64Array(job.width);
        compute(job.from + item, row);
        return row;
      }
      if (Atomics.wait(flags, this.state(item), EMPTY, 2) === 'timed-out') waited += 2;
    }
    return null;
  }
}

/**
 * Computes the items on all threads, and gives `read` their rows in order, until it returns true.
 * A row is valid only during that call.
 */
export function runTask<Setup>(
  task: Task<Setup>,
  setup: Setup,
  items: Items,
  read: (index: number, row: Float64Array) => boolean | void,
): void {
  const { from, to, width } = items;
  if (to - from > MAX_ITEMS) throw new RangeError('Too many items in one task.');
  if (to <= from) return;
  const workspace = Workspace.current;
  const packed = pack(setup);
  workspace.lendThreads((threads) => {
    const before = workspace.free;
    const compute = task.start(setup);
    // Each helper has a workspace and a copy of the set-up, and all count against the run's limit.
    const each = before - workspace.free + 2 * bytesOf(packed) + 32 * width;
    const size = Math.min(threads?.count ?? 1, to - from, 1 + Math.floor(workspace.free / each));
    let next = from;
    if (threads?.assign && size > 1) {
      const fitting = Math.min(MOST_SLOTS, Math.floor(RING_BYTES / (8 * width)));
      const slots = Math.max(4 * size, fitting);
      const ring = new SharedArrayBuffer(8 * slots * width + 4 * (STATES + slots));
      const batch = Math.ceil(Math.min(slots, to - from) / (4 * size));
      const job = { from, to, width, task: task.name, setup: packed, ring, slots, batch };
      for (let member = 1; member < size; member++) threads.assign(member, job);
      next = lead(job, compute, read);
    }
    for (const row = new Float64Array(next < to ? width : 0); next < to; next++) {
      compute(next, row.fill(0));
      if (read(next, row)) return;
    }
  });
}

/** Returns the index from which the leader must go on alone. */
function lead(job: Assignment, compute: Item, read: Parameters<typeof runTask>[3]): number {
  const ring = new Ring(job);
  const { flags } = ring;
  try {
    for (let item = 0; item < job.to - job.from; item++) {
      const row = ring.await(item, compute);
      if (!row) return job.from + item;
      if (read(job.from + item, row)) break;
      Atomics.store(flags, ring.state(item), EMPTY);
      Atomics.store(flags, READ, item + 1);
      if ((item + 1) % job.batch === 0) Atomics.notify(flags, READ);
    }
    return job.to;
  } finally {
    Atomics.store(flags, CLOSED, 1);
    Atomics.notify(flags, READ);
  }
}

/** The body of a helper thread. Returns when no item is left for it. */
export function joinTask(task: Task, job: Assignment): void {
  const ring = new Ring(job);
  const { flags } = ring;
  const isOver = (): boolean =>
    Atomics.load(flags, CLOSED) === 1 || Atomics.load(flags, CLAIMED) === job.to - job.from;
  if (isOver()) return;
  Workspace.run(Infinity, undefined, () => {
    const compute = task.start(unpack(job.setup) as never);
    while (!isOver()) {
      const read = Atomics.load(flags, READ);
      if (!ring.work(compute)) Atomics.wait(flags, READ, read, 20);
    }
  });
}

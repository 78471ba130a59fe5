import { setTimeout as sleep } from 'node:timers/promises';
import type { Kind } from '@rholab/archive';
import type { Queue, State } from '@rholab/archive/queue';
import DataLoader from 'dataloader';
import type { Reference } from './catalogue';

const POLL_MS = 150;
/** How long the database may be away before a watch fails. */
const PATIENCE_MS = 300_000;

export const hasEnded = ({ status }: Pick<State, 'status'>): boolean =>
  status !== 'QUEUED' && status !== 'RUNNING';

/** Follows queued work. However many watch, the database gets one query at each tick. */
export class Watcher {
  private readonly next: Record<Kind, DataLoader<string, State>>;

  constructor(private readonly queue: Queue) {
    const loader = (kind: Kind): DataLoader<string, State> =>
      new DataLoader((ids) => this.poll(kind, ids), {
        cache: false,
        batchScheduleFn: (dispatch) => void setTimeout(dispatch, POLL_MS),
      });
    this.next = { run: loader('run'), study: loader('study') };
  }

  /** Every change of state, up to the last. What is deleted meanwhile counts as cancelled. */
  async *watch({ kind, id }: Reference, signal?: AbortSignal): AsyncGenerator<State> {
    let [state] = await this.poll(kind, [id]);
    yield state;
    while (!hasEnded(state) && !signal?.aborted) {
      const before = state;
      state = await this.next[kind].load(id);
      if (state.status !== before.status || state.progress !== before.progress) yield state;
    }
  }

  async end({ kind, id }: Reference, signal: AbortSignal): Promise<State> {
    for (;;) {
      const state = await this.next[kind].load(id);
      signal.throwIfAborted();
      if (hasEnded(state)) return state;
    }
  }

  private async poll(kind: Kind, ids: readonly string[]): Promise<State[]> {
    const found = await persistently(() => this.queue.states(kind, [...new Set(ids)]));
    const states = new Map(found.map((state) => [state.id, state]));
    return ids.map((id) => states.get(id) ?? { id, status: 'CANCELLED', progress: 0, error: null });
  }
}

/** Whether an error says that the database is away, and not that it has refused. */
export function isOutage(error: unknown): boolean {
  const {
    code = '',
    message = '',
    meta,
  } = error as { code?: string; message?: string; meta?: object };
  return /\b(E(CONN\w+|NOENT|PIPE|TIMEDOUT|HOSTUNREACH|NOTFOUND|AI_AGAIN)|57P0\d|08[0P]0\d|P10(01|02|08|17)|P2024|P2028)\b|connection (terminated|error)|database system is|can't reach/i.test(
    `${code} ${message} ${JSON.stringify(meta)}`,
  );
}

/** Repeats a task that is safe to repeat, while the database is away. */
export async function persistently<T>(task: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await task();
    } catch (error) {
      if (!isOutage(error) || signal?.aborted || Date.now() > deadline) throw error;
      await sleep(500);
    }
  }
}

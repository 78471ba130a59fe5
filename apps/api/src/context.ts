import type { Archive, Extent, Layout, RunSummary, Submission } from '@rholab/archive';
import type { Queue } from '@rholab/archive/queue';
import type { Solver } from '@rholab/runner';
import DataLoader from 'dataloader';

export interface Services {
  readonly archive: Archive;
  readonly queue: Queue;
  /** Checks submitted problems, which can take long, outside the server's process. */
  readonly checker: Solver;
}

/** What resolvers get for one request. The loaders gather their reads into one query each. */
export interface Context extends Services {
  readonly runs: DataLoader<string, RunSummary | null>;
  readonly children: DataLoader<string, RunSummary[]>;
  readonly submissions: DataLoader<string, Submission>;
  readonly layouts: DataLoader<string, Layout>;
  readonly arrays: DataLoader<{ id: string; extent: Extent }, Float64Array>;
}

function inOrder<T extends { id: string }>(
  ids: readonly string[],
  rows: readonly T[],
): (T | undefined)[] {
  const byId = new Map(rows.map((row) => [row.id, row]));
  return ids.map((id) => byId.get(id));
}

const gone = (): Error => new Error('The run no longer exists.');

export function createContext(services: Services): Context {
  const { archive } = services;
  return {
    ...services,
    runs: new DataLoader(async (ids) =>
      inOrder(ids, await archive.runs(ids)).map((run) => run ?? null),
    ),
    children: new DataLoader(async (ids) => {
      const children = await archive.childrenOf(ids);
      return ids.map((id) => children.filter(({ parentId }) => parentId === id));
    }),
    submissions: new DataLoader(async (ids) =>
      inOrder(ids, await archive.submissions(ids)).map((row) => row ?? gone()),
    ),
    layouts: new DataLoader(async (ids) =>
      inOrder(ids, await archive.layouts(ids)).map((row) => row?.layout ?? gone()),
    ),
    arrays: new DataLoader((wanted) => archive.arrays(wanted), { maxBatchSize: 200 }),
  };
}

// Finds archived runs that would give the same numbers again. Look-ups made together share a query.
import type { Backend, Problem, Result } from '@rholab/core';
import DataLoader from 'dataloader';
import type { Archive } from './archive';
import type { RunSummary, Settings } from './records';
import { fingerprintOf, parameterSetHash, SUMMARY, toSummary } from './rows';

/** A loader with one query in flight. Whatever is asked for meanwhile goes into the next. */
function loader<Key, Value>(
  load: (keys: readonly Key[]) => Promise<Value[]>,
): DataLoader<Key, Value> {
  let last: Promise<unknown> = Promise.resolve();
  return new DataLoader((keys) => (last = load(keys)), {
    cache: false,
    maxBatchSize: 256,
    batchScheduleFn(dispatch) {
      const start = (): void => void setImmediate(dispatch);
      last.then(start, start);
    },
  });
}

/** f32 never stands in for f64, nor the reverse. `auto` takes the CPU's runs, and those that it chose a GPU for. */
function serves({ provenance, backend: asked }: RunSummary, backend: Backend): boolean {
  const used = provenance?.backend;
  return backend === 'auto' ? used === 'cpu' || asked === 'auto' : used === backend;
}

export class Reuse {
  private readonly parameterSets: DataLoader<string, boolean>;
  private readonly runs: DataLoader<string, RunSummary[]>;
  private readonly results: DataLoader<RunSummary, Result | null>;

  constructor(archive: Archive) {
    const { prisma } = archive.database;
    this.parameterSets = loader(async (hashes) => {
      const where = { hash: { in: [...hashes] } };
      const rows = await prisma.parameterSet.findMany({ where, select: { hash: true } });
      const known = new Set(rows.map(({ hash }) => hash));
      return hashes.map((hash) => known.has(hash));
    });
    this.runs = loader(async (fingerprints) => {
      const where = { fingerprint: { in: [...fingerprints] } };
      const rows = await prisma.run.findMany({ where, orderBy: { createdAt: 'desc' }, ...SUMMARY });
      return fingerprints.map((wanted) =>
        rows.filter(({ fingerprint }) => fingerprint === wanted).map(toSummary),
      );
    });
    this.results = loader((runs) => archive.results(runs));
  }

  /**
   * The newest run of this problem that suits the backend, and that `accept` takes. `resolve` says how the problem would be solved
   * today, and is called only if its parameter set has been seen.
   */
  async find(
    problem: Problem,
    backend: Backend,
    resolve: () => Promise<Settings & { methodVersion: number }>,
    accept: (run: RunSummary) => boolean = () => true,
  ): Promise<{ run: RunSummary; result: Result } | null> {
    const parameterSet = parameterSetHash(problem);
    if (!(await this.parameterSets.load(parameterSet))) return null;
    const runs = await this.runs.load(fingerprintOf(parameterSet, await resolve()));
    const run = runs.find((each) => serves(each, backend) && accept(each));
    const result = run && (await this.results.load(run));
    return run && result ? { run, result } : null;
  }
}

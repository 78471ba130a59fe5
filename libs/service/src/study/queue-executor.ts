// Hands a study's runs to all workers. Timed runs stay on this machine, so that their times compare.
import { newSubmission } from '@rholab/archive';
import type { Archive, Settings, Submission } from '@rholab/archive';
import type { Claim, Queue } from '@rholab/archive/queue';
import { canonicalJson, hashText } from '@rholab/core';
import type { Problem, Result } from '@rholab/core';
import { isOutOfTime } from '@rholab/runner';
import type { Solver, SolverPool } from '@rholab/runner';
import type { Run, RunControls } from '@rholab/studies';
import DataLoader from 'dataloader';
import { persistently } from '../watcher';
import type { Watcher } from '../watcher';
import { LocalExecutor } from './executor';
import type { Keeping } from './executor';

const GATHER_MS = 20;

export interface QueuedStudy extends Keeping {
  readonly archive: Archive;
  readonly queue: Queue;
  readonly watcher: Watcher;
  readonly pool: SolverPool;
  /** Plans the runs, while the pool may be busy with them. */
  readonly checker: Solver;
  readonly claim: Claim;
  readonly signal: AbortSignal;
}

export class QueueExecutor extends LocalExecutor {
  private readonly submissions: DataLoader<Submission & Settings, null>;
  private readonly results: DataLoader<string, Result | null>;

  constructor(private readonly study: QueuedStudy) {
    super(study.pool, study);
    const { archive, queue, claim, signal } = study;
    const batching = {
      cache: false,
      maxBatchSize: 200,
      batchScheduleFn: (dispatch: () => void) => void setTimeout(dispatch, GATHER_MS),
    };
    this.submissions = new DataLoader(async (runs) => {
      await persistently(() => queue.submit(runs, claim), signal);
      return runs.map(() => null);
    }, batching);
    this.results = new DataLoader(async (ids) => {
      const found = await persistently(async () => {
        const runs = await archive.runs(ids);
        const results = await archive.results(runs);
        return new Map(runs.map(({ id }, k) => [id, results[k]]));
      }, signal);
      return ids.map((id) => found.get(id) ?? null);
    }, batching);
  }

  protected override plan(problem: Problem): ReturnType<Solver['plan']> {
    return this.study.checker.plan(problem, this.study.signal);
  }

  protected override async solved(problem: Problem, controls: RunControls): Promise<Run> {
    if (controls.timings) return super.solved(problem, controls);
    const { watcher, claim, owner, signal } = this.study;
    const id = runIdOf(claim, problem);
    const timeLimit = Number.isFinite(controls.timeLimit) ? controls.timeLimit : null;
    const submission = newSubmission(problem, { id, owner, timeLimit, forStudy: true });
    await this.submissions.load({ ...submission, ...(await this.plan(problem)) });
    const { status, error } = await watcher.end({ kind: 'run', id }, signal);
    const result = status === 'SUCCEEDED' ? await this.results.load(id) : null;
    if (!result)
      return { id, result, error: error ?? 'It was cancelled.', outOfTime: isOutOfTime(error) };
    this.counts.solved++;
    return { id, result, error: null };
  }
}

/** A study that starts again after its worker died asks for the same ids, and so queues nothing twice. */
function runIdOf({ id }: Claim, problem: Problem): string {
  return hashText(`${id} ${canonicalJson(problem)}`).replace(
    /^(.{8})(.{4})(.{3})(.{3})(.{12}).*$/,
    '$1-$2-8$3-8$4-$5',
  );
}

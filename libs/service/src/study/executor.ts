// Solves a study's runs on this machine's cores, takes from the archive what it can, and saves the rest.
import type { Archive, FinishedRun, Reuse, RunSummary, StudyOutcome } from '@rholab/archive';
import { localProvenance, newSubmission, provenanceOf } from '@rholab/archive/deposit';
import {
  AUTO,
  DEFAULT_SEED,
  findMethod,
  findModel,
  InputError,
  optionsOf,
  validate,
} from '@rholab/core';
import type { Backend, Problem, Result } from '@rholab/core';
import { REGISTRY } from '@rholab/registry';
import { isOutOfTime, RunFailure, solveWithin } from '@rholab/runner';
import type { PlanSummary, RunLimits, Solver, SolverPool } from '@rholab/runner';
import { refused, withTimings } from '@rholab/studies';
import type { Executor, Lab, Run, RunControls, Summary } from '@rholab/studies';
import DataLoader from 'dataloader';
import { toStored } from '../documents';
import type { StudyResult } from '../documents';

/** How long a finished run waits for others to share its transaction. A kill loses no more than that. */
const GATHER_MS = 200;
/** The most small problems that go to a GPU together, and how long the first waits for the others. */
const GPU_BATCH = 128;
const GPU_GATHER_MS = 100;

/** Where a study's runs are kept, and what bounds them. */
export interface Keeping {
  readonly archive?: Archive;
  readonly reuse?: Reuse;
  readonly backend?: Backend;
  readonly owner?: string | null;
  readonly limits?: RunLimits;
  readonly signal?: AbortSignal;
}

export class LocalExecutor implements Executor {
  readonly counts = { solved: 0, reused: 0, failed: 0 };
  /** The archived runs that the study has used. */
  private readonly runIds = new Set<string>();
  private batch: { runs: FinishedRun[]; saved: Promise<void>; hurry: () => void } | undefined;
  private saving: Promise<unknown> = Promise.resolve();
  private readonly together = new DataLoader(
    (problems: readonly Problem[]) =>
      this.pool.use((solver) => solver.solveAll(problems, this.keeping.signal)),
    {
      cache: false,
      maxBatchSize: GPU_BATCH,
      batchScheduleFn: (dispatch) => void setTimeout(dispatch, GPU_GATHER_MS),
    },
  );

  constructor(
    private readonly pool: SolverPool,
    private readonly keeping: Keeping = {},
  ) {}

  async run(problem: Problem, controls: RunControls = {}): Promise<Run> {
    this.keeping.signal?.throwIfAborted();
    let run: Run;
    try {
      run = (await this.reused(problem, controls)) ?? (await this.solved(problem, controls));
    } catch (error) {
      if (error instanceof InputError) run = refused(error);
      else if (error instanceof RunFailure)
        run = {
          id: null,
          result: null,
          error: error.message,
          outOfTime: isOutOfTime(error.message),
        };
      else throw error;
    }
    if (run.id) this.runIds.add(run.id);
    if (!run.result) this.counts.failed++;
    return run;
  }

  async recall(prefix: string): ReturnType<Executor['recall']> {
    const { archive } = this.keeping;
    if (!archive) throw new InputError('An archived run is needed, but --no-archive is given.');
    const run = await archive.find(prefix);
    const result = await archive.result(run);
    if (!result) throw new InputError(`Run ${run.id} is ${run.status}, and has no result.`);
    const [{ problem }] = await archive.submissions([run.id]);
    this.runIds.add(run.id);
    return { id: run.id, problem, result };
  }

  /** Runs a study on this executor, and counts what it took. */
  async conduct(
    carryOut: (lab: Lab) => Promise<Summary>,
    progress: Lab['progress'],
  ): Promise<StudyResult> {
    const started = performance.now();
    try {
      const summary = await carryOut({ registry: REGISTRY, executor: this, progress });
      return { ...summary, counts: this.counts, seconds: (performance.now() - started) / 1000 };
    } finally {
      await this.settle();
    }
  }

  /** What the archive keeps of a study that gave a result, or threw. */
  outcomeOf(ending: StudyResult | Error): StudyOutcome {
    const runIds = [...this.runIds];
    if (!(ending instanceof Error))
      return { summary: toStored(ending), error: ending.failure ?? null, runIds };
    const error = ending instanceof InputError ? ending.describe() : ending.message;
    return { summary: null, error, runIds };
  }

  /** Resolves once every finished run has been written, or has failed to be. */
  private async settle(): Promise<void> {
    this.batch?.hurry();
    await this.saving;
  }

  private async reused(problem: Problem, { timings }: RunControls): Promise<Run | null> {
    const found = await this.keeping.reuse?.find(
      problem,
      this.keeping.backend ?? 'cpu',
      () => this.resolve(problem),
      (run) => !timings || this.isTimedAlike(run, timings),
    );
    if (!found) return null;
    this.counts.reused++;
    return { id: found.run.id, result: found.result, error: null };
  }

  /** Times carry over only from a timed run of the same code on the same machine. */
  private isTimedAlike({ diagnostics, provenance }: RunSummary, count: number): boolean {
    const here = Object.entries(localProvenance(this.pool.cores));
    const timings = diagnostics?.timings;
    return (
      Array.isArray(timings) &&
      timings.length >= count &&
      here.every(([key, value]) => provenance?.[key as keyof typeof provenance] === value)
    );
  }

  /** How a problem would be solved. Only `auto` needs its operators built for that. */
  private async resolve(problem: Problem): Promise<PlanSummary> {
    const { model, method: id = AUTO, options = {}, seed = DEFAULT_SEED } = problem;
    if (id === AUTO) return this.plan(problem);
    const method = findMethod(findModel(REGISTRY, model), id);
    const resolved = validate(optionsOf(method), options, ['options']);
    return { method: id, methodVersion: method.version, options: resolved, seed };
  }

  protected plan(problem: Problem): Promise<PlanSummary> {
    return this.pool.use((solver) => solver.plan(problem));
  }

  protected async solved(problem: Problem, controls: RunControls): Promise<Run> {
    const finished = (await this.isBatched(problem, controls))
      ? await this.finish(
          problem,
          1,
          () => this.together.load(problem),
          () => this.plan(problem),
        )
      : await this.pool.use(async (solver, threads) => {
          // Writing to the database would disturb a timing.
          if (controls.timings) await this.settle();
          return this.solve(solver, threads, problem, controls);
        }, !!controls.timings);
    const { id, result, error } = finished;
    const { archive } = this.keeping;
    if (archive) await this.save(archive, finished);
    if (result) this.counts.solved++;
    return { id: archive ? id : null, result, error };
  }

  /** A run that is timed, or may be given up, needs a process to itself. */
  private async isBatched(problem: Problem, { timings, timeLimit }: RunControls): Promise<boolean> {
    if (this.keeping.backend !== 'gpu' || timings || timeLimit !== undefined) return false;
    const { method } = await this.resolve(problem);
    return findMethod(findModel(REGISTRY, problem.model), method).gpu?.batched ?? false;
  }

  private solve(
    solver: Solver,
    threads: number,
    problem: Problem,
    { timings, timeLimit = Infinity }: RunControls,
  ): Promise<FinishedRun> {
    const { limits, signal, backend } = this.keeping;
    const seconds = Math.min(timeLimit, limits?.seconds ?? Infinity);
    const once = (): Promise<Result> =>
      solveWithin(solver, problem, { threads, signal, backend }, { ...limits, seconds });
    const solve = timings ? () => withTimings(once, timings) : once;
    return this.finish(problem, threads, solve, () => solver.plan(problem));
  }

  private async finish(
    problem: Problem,
    threads: number,
    solve: () => Promise<Result>,
    plan: () => Promise<PlanSummary>,
  ): Promise<FinishedRun> {
    const { owner, backend } = this.keeping;
    const submission = newSubmission(problem, { owner, backend });
    let [result, error]: [Result | null, string | null] = [null, null];
    try {
      result = await solve();
    } catch (cause) {
      // Like an interrupted run, one that is given up is not archived.
      if (!(cause instanceof RunFailure) || isOutOfTime(cause.message) || this.pool.isClosed)
        throw cause;
      error = cause.message;
    }
    const { method, options, seed } = result ?? (await plan());
    return {
      ...submission,
      ...{ method, options, seed, result, error, comparison: null, forStudy: true },
      startedAt: submission.createdAt,
      finishedAt: new Date(),
      provenance: provenanceOf(result, threads, backend),
    };
  }

  /** Resolves once the run is committed. One transaction is open at a time, and takes all that wait. */
  private save(archive: Archive, run: FinishedRun): Promise<void> {
    if (!this.batch) {
      const runs: FinishedRun[] = [];
      let hurry = (): void => undefined;
      const gathered = new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, GATHER_MS);
        hurry = () => (clearTimeout(timer), resolve());
      });
      const saved = Promise.all([gathered, this.saving]).then(() => {
        this.batch = undefined;
        return archive.save(...runs);
      });
      this.saving = saved.catch(() => undefined);
      this.batch = { runs, saved, hurry };
    }
    this.batch.runs.push(run);
    if (this.pool.isIdle) this.batch.hurry();
    return this.batch.saved;
  }
}

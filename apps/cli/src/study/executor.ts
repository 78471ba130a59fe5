// Solves a study's runs on this machine's cores, takes from the archive what it can, and saves the rest.
import type { Archive, FinishedRun, Reuse, RunSummary } from '@rholab/archive';
import { localProvenance, newSubmission } from '@rholab/archive/deposit';
import {
  AUTO,
  DEFAULT_SEED,
  findMethod,
  findModel,
  InputError,
  optionsOf,
  validate,
} from '@rholab/core';
import type { Problem, Result } from '@rholab/core';
import { REGISTRY } from '@rholab/registry';
import { RunFailure } from '@rholab/runner';
import type { PlanSummary, Solver, SolverPool } from '@rholab/runner';
import { refused, withTimings } from '@rholab/studies';
import type { Executor, Run, RunControls } from '@rholab/studies';
import { formatSeconds } from '../terminal';

/** How long a finished run waits for others to share its transaction. A kill loses no more than that. */
const GATHER_MS = 200;
/** The longest wait that a timer can hold. */
const LONGEST_MS = 0x7fffffff;

export class LocalExecutor implements Executor {
  readonly counts = { solved: 0, reused: 0, failed: 0 };
  /** The archived runs that the study has used. */
  readonly runIds = new Set<string>();
  private batch: { runs: FinishedRun[]; saved: Promise<void>; hurry: () => void } | undefined;
  private saving: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly pool: SolverPool,
    private readonly archive?: Archive,
    private readonly reuse?: Reuse,
  ) {}

  async run(problem: Problem, controls: RunControls = {}): Promise<Run> {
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
          outOfTime: error instanceof OutOfTime,
        };
      else throw error;
    }
    if (run.id) this.runIds.add(run.id);
    if (!run.result) this.counts.failed++;
    return run;
  }

  async recall(prefix: string): ReturnType<Executor['recall']> {
    const { archive } = this;
    if (!archive) throw new InputError('An archived run is needed, but --no-archive is given.');
    const run = await archive.find(prefix);
    const result = await archive.result(run);
    if (!result) throw new InputError(`Run ${run.id} is ${run.status}, and has no result.`);
    const [{ problem }] = await archive.submissions([run.id]);
    this.runIds.add(run.id);
    return { id: run.id, problem, result };
  }

  /** Resolves once every finished run has been written, or has failed to be. */
  async settle(): Promise<void> {
    this.batch?.hurry();
    await this.saving;
  }

  private async reused(problem: Problem, { timings }: RunControls): Promise<Run | null> {
    const found = await this.reuse?.find(
      problem,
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
    if (id === AUTO) return this.pool.use((solver) => solver.plan(problem));
    const method = findMethod(findModel(REGISTRY, model), id);
    const resolved = validate(optionsOf(method), options, ['options']);
    return { method: id, methodVersion: method.version, options: resolved, seed };
  }

  private async solved(problem: Problem, controls: RunControls): Promise<Run> {
    const finished = await this.pool.use(async (solver, threads) => {
      // Writing to the database would disturb a timing.
      if (controls.timings) await this.settle();
      return this.solve(solver, threads, problem, controls);
    }, !!controls.timings);
    const { id, result, error } = finished;
    if (this.archive) await this.save(this.archive, finished);
    if (result) this.counts.solved++;
    return { id: this.archive ? id : null, result, error };
  }

  private async solve(
    solver: Solver,
    threads: number,
    problem: Problem,
    { timings, timeLimit = Infinity }: RunControls,
  ): Promise<FinishedRun> {
    const once = async (): Promise<Result> => {
      const stop = new AbortController();
      const timer = setTimeout(
        () => stop.abort(new OutOfTime(`It was given up after ${formatSeconds(timeLimit)}.`)),
        Math.min(LONGEST_MS, 1000 * timeLimit),
      );
      if (timeLimit === Infinity) clearTimeout(timer);
      return solver
        .solve(problem, { threads, signal: stop.signal })
        .finally(() => clearTimeout(timer));
    };
    const submission = newSubmission(problem);
    let [result, error]: [Result | null, string | null] = [null, null];
    try {
      result = await (timings ? withTimings(once, timings) : once());
    } catch (cause) {
      if (!(cause instanceof RunFailure) || cause instanceof OutOfTime || this.pool.isClosed)
        throw cause;
      error = cause.message;
    }
    const { method, options, seed } = result ?? (await solver.plan(problem));
    return {
      ...submission,
      ...{ method, options, seed, result, error, comparison: null, forStudy: true },
      startedAt: submission.createdAt,
      finishedAt: new Date(),
      provenance: localProvenance(threads),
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

/** Like an interrupted run, one that is given up is not archived. */
class OutOfTime extends RunFailure {}

// Finds a truncation that meets the tolerance. The error of each axis is the largest change of any
// result between two of its settings, and the axis with the largest is refined.
import { differenceAt } from '@rholab/core';
import type { Context, Dataset } from '@rholab/core';
import { CapacityError, NumericalError, sumOver } from '@rholab/numerics';
import { InstabilityError } from './propagator';
import { runHierarchy } from './run';
import type { Run } from './run';
import type { Setup } from './setup';
import type { Axis, Truncation } from './truncation';

/** The true error has been seen to reach 1.5 times the sum of the changes. */
const SAFETY = 2;
/** The other axes are measured at this depth, or at half of a much greater one. */
const PROBE_DEPTH = 3;
/** The most by which slowly shrinking changes raise an error, for the sum of those to come. */
const MOST_TAIL = 3;
/** The search ends at this many forecast seconds, or this many times those of its first run. */
const WORK_SECONDS = 300;
const WORK_FACTOR = 30;
/** Once an axis is at its limit, another is refined only if its error is this share of that one's. */
const WORTHWHILE = 0.3;

export type Limit = 'memory' | 'work' | 'range';

export interface Outcome {
  readonly run: Run;
  /** The share of each axis in the estimate. It is infinite if a run that it needs failed. */
  readonly errors: ReadonlyMap<Axis, number>;
  /** What kept an axis from being refined. */
  readonly limits: ReadonlyMap<Axis, Limit>;
  /** Each run, with its largest difference from the result. */
  readonly trail: readonly { truncation: Truncation; deviation: number }[];
}

export const workBudget = (setup: Setup): number =>
  Math.max(WORK_SECONDS, WORK_FACTOR * setup.seconds(setup.first));

export function searchTruncation(setup: Setup, context: Context): Outcome {
  return new Search(setup, context).outcome();
}

class Search {
  private readonly runs = new Map<string, Run | NumericalError>();
  private readonly errors = new Map<Axis, number>();
  /** The change that each axis showed before it was last refined. */
  private readonly changes = new Map<Axis, { now: number; before?: number }>();
  private readonly limits = new Map<Axis, Limit>();
  private readonly budget: number;
  private at: Truncation;
  private spent = 0;
  private done = 0;
  /** On a GPU, the latest run's own error. Changes below it say nothing of the truncation. */
  private noise = 0;

  constructor(
    private readonly setup: Setup,
    private readonly context: Context,
  ) {
    this.at = setup.start;
    this.budget = workBudget(setup);
  }

  outcome(): Outcome {
    const [depth, ...others] = this.setup.axes;
    let best: { run: Run; errors: Map<Axis, number> } | undefined;
    let failure: NumericalError | undefined;
    for (let axis: Axis | undefined = depth; axis;) {
      for (const other of others) this.measure(other);
      // The deep runs are the costly ones, so they wait while another axis is known to be worse.
      let next: Axis | undefined = axis === depth ? undefined : this.worst();
      if (!next || next === depth) {
        this.measure(depth);
        const run = this.attempt(this.deeper(this.at));
        if (run instanceof NumericalError) failure = run;
        else if (!best || sumOver(this.errors.values()) <= 2 * sumOver(best.errors.values()))
          best = { run, errors: new Map(this.errors) };
        if (run instanceof CapacityError) this.limits.set(depth, 'memory');
        next = run instanceof CapacityError ? undefined : this.worst();
      }
      if (next) this.refine(next);
      axis = next;
    }
    if (!best) throw explained(failure as NumericalError);
    const { solution } = best.run;
    const trail = [...this.runs.values()].flatMap((run) =>
      run instanceof NumericalError
        ? []
        : [{ truncation: run.truncation, deviation: distance(run.solution, solution) }],
    );
    return { ...best, limits: this.limits, trail };
  }

  /** The truncation whose run is the result. */
  private deeper(at: Truncation): Truncation {
    return this.setup.axes[0].fixed ? at : { ...at, depth: at.depth + 1 };
  }

  /** The axis to refine next, if any. */
  private worst(): Axis | undefined {
    const { axes, options } = this.setup;
    const errorOf = (axis: Axis): number => this.errors.get(axis) ?? 0;
    const free = axes.filter(({ fixed }) => !fixed).sort((a, b) => errorOf(b) - errorOf(a) || 0);
    const given = sumOver(axes.filter(({ fixed }) => fixed).map(errorOf));
    const allowed = 0.98 * options.tolerance - Math.min(given, options.tolerance / 2);
    if (sumOver(free.map(errorOf)) <= Math.max(allowed - this.noise, this.noise)) return undefined;
    for (const axis of free) {
      if (errorOf(axis) < WORTHWHILE * errorOf(free[0])) break;
      const limit = this.limitOf(axis);
      if (!limit) return axis;
      this.limits.set(axis, limit);
    }
    return undefined;
  }

  private limitOf(axis: Axis): Limit | undefined {
    const { setup, at } = this;
    const value = axis.finer(at[axis.key]);
    if (value === undefined || axis.finer(value) === undefined) return 'range';
    const result = this.deeper({ ...at, [axis.key]: value });
    if (!setup.fits(result)) return 'memory';
    return this.spent + setup.seconds(result) > this.budget ? 'work' : undefined;
  }

  private refine(axis: Axis): void {
    this.at = { ...this.at, [axis.key]: axis.finer(this.at[axis.key]) };
    const now = this.changes.get(axis)?.now ?? Infinity;
    this.changes.set(axis, { now, before: now });
  }

  private measure(axis: Axis): void {
    const { at } = this;
    const value = at[axis.key];
    // A filter acts on the deep tiers.
    const whole = axis.key === 'depth' || axis.key === 'filter';
    // Other terms make other modes weak, and the error of cutting those must not pass for theirs.
    const weakDepth =
      whole || axis.key === 'weakDepth' ? at.weakDepth : Math.max(PROBE_DEPTH, at.weakDepth + 1);
    const changeAt = (depth: number): number => {
      const base = { ...at, depth, weakDepth };
      const finer = { ...base, [axis.key]: axis.finer(value) ?? value };
      const coarser = axis.coarser(value);
      const looksBack = coarser !== undefined && (axis.fixed || !this.setup.fits(finer));
      const run = this.attempt(base);
      if (run instanceof NumericalError) return Infinity;
      let other = this.attempt(looksBack ? { ...base, [axis.key]: coarser } : finer);
      if (other instanceof NumericalError && axis.finer(value)) other = this.attempt(finer);
      return other instanceof NumericalError ? Infinity : distance(run.solution, other.solution);
    };
    // The next tier of the weak modes must be there, and if it can, one of the others on top.
    const tier = axis.key === 'weakDepth' ? value + 1 : 0;
    const deepest = Math.max(at.depth, Math.min(tier, at.depth + 1));
    const probe = Math.min(deepest, Math.max(PROBE_DEPTH, at.depth >> 1, tier + 1));
    let now = changeAt(whole ? deepest : probe);
    if (now === Infinity) now = changeAt(deepest);
    const before = this.changes.get(axis)?.before;
    this.changes.set(axis, { now, before });
    const ratio = Math.min(1, now / (before ?? Infinity) || 0);
    this.errors.set(axis, now * Math.max(SAFETY, Math.min(SAFETY * MOST_TAIL, 1 / (1 - ratio))));
  }

  /** A run, or why it failed. No truncation is run twice. */
  private attempt(wanted: Truncation): Run | NumericalError {
    const { setup, context, done } = this;
    const truncation = setup.cutOf(wanted) ? wanted : { ...wanted, weakDepth: wanted.depth };
    const key = JSON.stringify(truncation);
    let run = this.runs.get(key);
    if (run) return run;
    // How many runs are to come is unknown, so each takes a share of what is left of the bar.
    const seconds = setup.seconds(truncation);
    const result = setup.seconds(this.deeper(this.at));
    const settled = setup.axes.every(({ fixed }) => fixed);
    const ahead = settled ? (seconds < result ? result : result / 4) : 5 + 2 * result;
    const share = ((1 - done) * seconds) / (seconds + ahead);
    try {
      if (!setup.fits(truncation)) throw new CapacityError('The hierarchy does not fit in memory.');
      run = runHierarchy(setup, truncation, {
        ...context,
        progress: (fraction) => context.progress(done + share * fraction),
      });
      if (context.gpu) this.noise = run.solution.errorEstimate ?? 0;
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
      run = error;
    }
    this.spent += seconds;
    this.done += share;
    this.runs.set(key, run);
    return run;
  }
}

/** The largest difference of any value. */
function distance(a: Dataset, b: Dataset): number {
  let largest = 0;
  for (const [name, variable] of Object.entries(a.data)) {
    for (let k = 0; k < variable.re.length; k++) {
      const difference = differenceAt(variable, b.data[name], k);
      // A value that one run leaves undefined, such as 0/0, says nothing of the truncation.
      if (difference < Infinity) largest = Math.max(largest, difference);
    }
  }
  return largest;
}

function explained(error: NumericalError): NumericalError {
  if (!(error instanceof InstabilityError)) return error;
  return new NumericalError(
    `${error.message} The hierarchy is unstable at this truncation: raise depth or terms, try another decomposition, or shorten the times.`,
  );
}

// Refines the order, or the grid, until the results stop moving.
import { differenceAt } from '@rholab/core';
import type { Context } from '@rholab/core';
import { MEBIBYTE, NumericalError } from '@rholab/numerics';
import type { MomentOptions } from './options';
import { bytesOf, finer, firstResolution, isFixed, leastOrder, secondsOf } from './resolution';
import type { Resolution } from './resolution';
import { runExpansion } from './run';
import type { Run } from './run';
import type { Structure } from './structure';

/** The forecast of the longest run that the search takes up by itself, unless its first is longer. */
const MOST_SECONDS = 200;
/** Changes below this that stop shrinking for so many refinements are rounding errors. */
const PLATEAU = 1e-2;
const PATIENCE = 3;

export interface Outcome {
  readonly run: Run;
  /** The largest change of each variable against the neighbouring run. Null if there is none. */
  readonly changes: Record<string, number> | null;
  readonly trail: readonly (Resolution & { change: number | null })[];
}

export const largestOf = (changes: Outcome['changes']): number =>
  changes ? Math.max(0, ...Object.values(changes)) : Infinity;

function changesBetween(a: Run, b: Run): Record<string, number> {
  return Object.fromEntries(
    Object.entries(a.solution.data).map(([name, variable]) => [
      name,
      variable.re.reduce(
        (most, _, k) => Math.max(most, differenceAt(variable, b.solution.data[name], k)),
        0,
      ),
    ]),
  );
}

export function search(structure: Structure, options: MomentOptions, context: Context): Outcome {
  const first = firstResolution(structure, options);
  const budget = Math.max(MOST_SECONDS, 8 * secondsOf(structure, options, first));
  const isAffordable = (at: Resolution): boolean =>
    bytesOf(structure, options, at) <= (options.memoryLimit ?? Infinity) * MEBIBYTE &&
    secondsOf(structure, options, at) <= budget;
  let [failure, runs] = ['', 0];
  const attempt = (at: Resolution): Run | null => {
    // The number of runs is unknown, so each takes a share of what is left of the bar.
    const left = 1 / (1 + runs++ / 2);
    const progress = (share: number): void =>
      context.progress(1 - left + (share * left) / (runs + 2));
    try {
      return runExpansion(structure, options, at, { ...context, progress });
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
      failure = error.message;
      return null;
    }
  };
  const fail = (): never => {
    const remedy = !options.displace
      ? 'Leave displace at true, or raise the order.'
      : isFixed(options)
        ? 'Raise the order, or leave it out.'
        : 'No order within the limits of memory and time mends it; use a method that keeps the whole density matrix.';
    throw new NumericalError(`${failure} ${remedy}`);
  };

  if (isFixed(options)) {
    const run = attempt(first) ?? fail();
    const lower =
      'order' in first && first.order > leastOrder(structure)
        ? { order: first.order - 1 }
        : undefined;
    const other = [finer(first, true), lower].find((at) => at && isAffordable(at));
    const neighbour = other && attempt(other);
    const changes = neighbour ? changesBetween(run, neighbour) : null;
    return { run, changes, trail: [] };
  }

  const trail: Outcome['trail'][number][] = [];
  let best: Omit<Outcome, 'trail'> | undefined;
  let [previous, stalls]: [Run | null, number] = [null, 0];
  for (
    let at: Resolution | undefined = first;
    at && (at === first || isAffordable(at));
    at = finer(at, false)
  ) {
    const run = attempt(at);
    const changes = run && previous && changesBetween(run, previous);
    const [change, least] = [largestOf(changes), largestOf(best?.changes ?? null)];
    trail.push({ ...at, change: change < Infinity ? change : null });
    if (run && change <= least) best = { run, changes };
    stalls = least < PLATEAU && !(change < least / 2) ? stalls + 1 : 0;
    if (change <= options.tolerance || stalls >= ('order' in at ? PATIENCE : 1)) break;
    previous = run;
  }
  return { ...(best ?? fail()), trail };
}

// The sum of a long run's local errors bounds the error of ρ. That error often lies in fast coherences
// which no observable sees, and then the bound says little about the reported values. In that case
// their error is measured instead, by a second run with longer steps.
import { differenceAt } from '@rholab/core';
import type { Context, Method, Solution } from '@rholab/core';
import { Workspace } from '@rholab/numerics';
import type { OpenSystem } from '../../model/system';

/** A bound is good enough up to this many times the tolerance, as a share of the largest value. */
const USEFUL_BOUND = 1000;
/** The second run's tolerance is this many times the first's, and at most `LOOSEST`. */
const LOOSENING = 100;
const LOOSEST = 1e-4;
/** Two runs with nearly the same steps make the same error, which their difference would hide. */
const MOST_STEPS = 0.8;
/** These results owe part of their error to linear solvers, which both runs would share. */
const SOLVED_KEYS = ['steadyState', 'correlations', 'spectra', 'absorption'];

/** The method, with the same values, and an error estimate that a second run sharpens where it pays. */
export function withSecondRun<Options extends { tolerance: number }>(
  method: Method<OpenSystem, Options>,
): Method<OpenSystem, Options> {
  const solve = (system: OpenSystem, options: Options, context: Context): Solution => {
    const run = (tolerance: number, within: Context): Solution =>
      Workspace.current.scoped(() => method.solve(system, { ...options, tolerance }, within));
    const fine = run(options.tolerance, context);
    const bound = fine.errorEstimate ?? 0;
    const floor = options.tolerance * largestValue(fine);
    const tolerance = LOOSENING * options.tolerance;
    if (bound <= USEFUL_BOUND * floor || tolerance > LOOSEST || !canCoarsen(system, fine))
      return fine;
    const coarse = run(tolerance, { ...context, progress: () => undefined, warn: () => undefined });
    const differs = count(coarse, 'steps') <= MOST_STEPS * count(fine, 'steps');
    return {
      ...fine,
      errorEstimate: differs ? Math.min(bound, floor + 2 * distance(fine, coarse)) : bound,
      statistics: { ...fine.statistics, checkApplications: count(coarse, 'applications') },
    };
  };
  return { ...method, solve };
}

const count = ({ statistics }: Solution, name: string): number => Number(statistics?.[name] ?? 0);

/** Whether the tolerance set the steps, and the steps alone made the error. */
function canCoarsen({ parameters, times }: OpenSystem, fine: Solution): boolean {
  const steps = count(fine, 'steps');
  return (
    steps > 2 * times.length &&
    steps > 2 * count(fine, 'stiffSteps') &&
    !Object.entries(parameters).some(([key, value]) => SOLVED_KEYS.includes(key) && value)
  );
}

function largestValue({ data }: Solution): number {
  let largest = 0;
  for (const { re, im } of Object.values(data)) {
    for (let k = 0; k < re.length; k++)
      largest = Math.max(largest, Math.abs(re[k]) || 0, Math.abs(im?.[k] ?? 0) || 0);
  }
  return largest;
}

function distance(a: Solution, b: Solution): number {
  let largest = 0;
  for (const [name, variable] of Object.entries(a.data)) {
    for (let k = 0; k < variable.re.length; k++)
      largest = Math.max(largest, differenceAt(variable, b.data[name], k));
  }
  return largest;
}

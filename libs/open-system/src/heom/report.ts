// What a finished search tells the user.
import { grouped, InputError } from '@rholab/core';
import type { Context, Solution } from '@rholab/core';
import { testOnSurrogates } from '../bath-test/surrogate';
import { bathCurves, CURVE_NAMES } from './bath-curves';
import type { Run } from './run';
import type { Limit, Outcome } from './search';
import type { Setup } from './setup';
import type { Axis, Truncation } from './truncation';

const LIMIT_REASONS: Record<Limit, string> = {
  memory: 'a larger hierarchy would pass memoryLimit',
  work: 'a larger hierarchy would take too long for the automatic search; set depth and terms to go on',
  range: 'it has no finer setting',
};

export function reportOutcome(setup: Setup, outcome: Outcome, context: Context): Solution {
  const { options, decomposers, system } = setup;
  const { run, errors, trail } = outcome;
  const { solution, truncation } = run;
  const cut = [...errors.values()].reduce((a, b) => a + b, 0);
  const estimate = cut + (solution.errorEstimate ?? 0);
  const converged = estimate <= options.tolerance;
  for (const warning of run.warnings) context.warn(warning);
  if (!converged)
    context.warn({ code: 'not-converged', message: shortfall(setup, outcome, estimate) });
  if (options.filter > 0 && !setup.filtered) {
    context.warn({
      code: 'filter-unused',
      message:
        'Steady states, correlations and spectra need every auxiliary, so none was filtered out.',
    });
  }

  const settings = (at: Truncation): Record<string, number> =>
    Object.fromEntries(setup.axes.map((axis) => [nameOf(setup, axis), at[axis.key]]));
  const own = solution.statistics?.errorEstimates as Record<string, number>;
  const reports = new Map([...new Set(decomposers)].map((each) => [each, each.report(truncation)]));
  const curves = options.showBaths ? bathCurves(setup, truncation) : undefined;
  const taken = CURVE_NAMES.find((name) => name in solution.data || name in solution.coords);
  if (curves && taken) {
    throw new InputError(`The problem already reports something named "${taken}".`, {
      path: ['options', 'showBaths'],
      hint: 'Rename it.',
    });
  }
  const tested =
    run.rho &&
    testOnSurrogates(
      system,
      decomposers.map((each) => each.decompose(truncation)),
      { rho: run.rho, terminator: options.terminator, span: options.fitTime ?? system.duration },
      (warning) => context.warn(warning),
    );
  return {
    coords: { ...solution.coords, ...curves?.coords },
    data: { ...solution.data, ...curves?.data },
    errorEstimate: estimate < Infinity ? estimate : null,
    statistics: {
      ...solution.statistics,
      ...settings(truncation),
      converged,
      errorEstimates: Object.fromEntries(
        Object.entries(own).map(([name, error]) => [name, finite(error + cut)]),
      ),
      truncationErrors: Object.fromEntries(
        [...errors].map(([axis, error]) => [nameOf(setup, axis), finite(error)]),
      ),
      convergence: trail.map((each) => ({
        ...settings(each.truncation),
        deviation: each.deviation,
      })),
      remarks: { ...remarksOn(setup, run), ...(tested && { 'bath test': tested.remark }) },
      ...(tested && { bathTest: tested.surrogates, bathTestError: tested.error }),
      rates: [...reports.keys()].flatMap((each) =>
        each.decompose(truncation).terms.map(({ rate }) => [rate.re, rate.im]),
      ),
      baths: decomposers.map((each, k) => {
        const { terms, remainder } = each.decompose(truncation);
        return {
          reorganization: system.operators.baths[k].density.reorganization(),
          fits: reports.get(each),
          c: terms.map(({ amplitude }) => [amplitude.re, amplitude.im]),
          rate: terms.map(({ rate }) => [rate.re, rate.im]),
          terminator: options.terminator ? remainder : 0,
        };
      }),
    },
  };
}

/** For people. λ shows at once whether a table is off by a factor of π. */
function remarksOn(
  { system, decomposers }: Setup,
  { truncation, solution }: Run,
): Record<string, string> {
  const { auxiliaries, exponentials, survivingAuxiliaries } = solution.statistics as Record<
    string,
    number | undefined
  >;
  const whole = (count = 0): string => grouped(count);
  const surviving = survivingAuxiliaries
    ? `, of which at most ${whole(survivingAuxiliaries)} passed the filter`
    : '';
  const baths = decomposers.map(({ schemes }, k) => {
    const lambda = Number(system.operators.baths[k].density.reorganization().toPrecision(4));
    const unit = system.units.energy ? ` ${system.units.energy}` : '';
    return `λ = ${lambda}${unit} (${schemes.join(', ') || 'exact terms'})`;
  });
  return {
    hierarchy: `depth ${truncation.depth}, exponentials ${exponentials}, auxiliaries ${whole(auxiliaries)}${surviving}`,
    baths: [...new Set(baths)].join('; '),
  };
}

const finite = (value: number): number | null => (value < Infinity ? value : null);

/** Where poles and a fit meet in one problem, `terms` counts the poles. */
function nameOf({ axes }: Setup, { key, option }: Axis): string {
  if (key === 'weakDepth') return key;
  if (key === 'stretch') return 'fitTimeFactor';
  return key === 'fitted' && axes.some((axis) => axis.key === 'poles') ? 'fittedTerms' : option;
}

function shortfall({ options }: Setup, { run, errors, limits }: Outcome, estimate: number): string {
  const [axis, error] = [...errors].reduce((a, b) => (b[1] > a[1] ? b : a));
  const opening =
    estimate < Infinity
      ? `The error may be ${estimate.toPrecision(2)}, above the tolerance of ${options.tolerance}.`
      : 'The error is unknown, since the run to compare with was unstable or too large.';
  if (error < (run.solution.errorEstimate ?? 0))
    return `${opening} Most of it comes from the integrator or the linear solver, not from the truncation.`;
  const limit = limits.get(axis);
  const remedy = !axis.fixed
    ? `, and ${limit ? LIMIT_REASONS[limit] : 'refining it did not help'}`
    : `: ${axis.key === 'filter' ? 'lower' : 'raise'} it, or leave it out`;
  return `${opening} The largest share is that of ${axis.option}${remedy}.`;
}

// From a sample to its signal: for each species the basis, the pruning and the average over tilts,
// and the errors of all three.
import { InputError } from '@rholab/core';
import type { Context } from '@rholab/core';
import { interleaved, MEBIBYTE } from '@rholab/numerics';
import type { ShiftWindow } from '@rholab/numerics';
import { startOf } from '../liouville/assemble';
import { Basis, coherencesOf } from '../liouville/basis';
import type { Limits, Truncation } from '../liouville/basis';
import { MOST_L } from '../liouville/coupling';
import { isAveraged, tiltsOf } from '../model/scales';
import type { Tilt } from '../model/scales';
import type { Species } from '../model/species';
import type { Details } from '../solvers/problem';
import { addTally, tallyOf } from '../solvers/solver';
import type { Solver, Tally } from '../solvers/solver';
import type { Progress } from './average';
import { given, givenLimits, MOST_TILTS } from './options';
import type { TruncationOptions } from './options';
import { significantStates } from './prune';
import { changeBetween, countKnob, settle } from './settle';
import type { Knob, Measured } from './settle';

export interface Outcome extends Measured {
  readonly tally: Tally;
  readonly details?: Details;
}

/** What is measured on one species. */
export interface Experiment {
  readonly species: Species;
  /** The solver that finds the basis, which need not be the method's. */
  readonly scout: Solver;
  readonly knobs: readonly Knob<Limits>[];
  /** Where pruning looks. */
  readonly window: ShiftWindow;
  firstLimits(): Limits;
  bytes(limits: Limits): number;
  evaluate(
    truncation: Truncation,
    tilts: readonly Tilt[],
    solver: Solver,
    progress: Progress,
  ): Outcome;
  /** Settles whatever else is discretised, once the basis is known. Returns that error, if there is any such thing. */
  refine?(measure: () => Outcome, tolerance: number): number | undefined;
}

export interface Converged {
  /** Those of the species, weighted and added. */
  readonly parts: Float64Array[];
  readonly errorEstimate: number | null;
  readonly statistics: Record<string, unknown>;
  readonly details?: Details;
}

/** The shares of the tolerance. The rest is the solver's. */
const SHARES = { basis: 0.55, tilts: 0.25, other: 0.05 };
/** The basis of an average is found on this many tilts. */
const PROBE_TILTS = 3;
const FIRST_TILTS = 8;

export function converge(
  experiments: readonly Experiment[],
  solver: Solver,
  options: TruncationOptions,
  context: Context,
): Converged {
  const all = experiments.map((experiment, index) => {
    const name = experiments.length > 1 ? ` of component ${index}` : '';
    const progress: Progress = (share) => context.progress((index + share) / experiments.length);
    const found = convergeOne(experiment, index, solver, options, progress);
    const error = Object.values(found.errors).reduce((sum, share) => sum + share);
    if (!(error <= options.tolerance)) context.warn(doubtOf(found, error, name, options));
    if (found.outcome.details?.brokeDown)
      context.warn({
        code: 'breakdown',
        message: `The recursion${name} broke down, so each point was solved by conjugate gradients.`,
      });
    return { ...found, error, weight: experiment.species.weight };
  });
  const parts = all[0].outcome.parts.map((first, k) => {
    const sum = new Float64Array(first.length);
    for (const { outcome, weight } of all)
      interleaved.add(sum, { re: weight, im: 0 }, outcome.parts[k]);
    return sum;
  });
  const { error: _, ...tally } = all.reduce(
    (sum, { outcome }) => addTally(sum, outcome.tally),
    tallyOf(),
  );
  const isChecked = options.checkBasis || (options.basis === 'auto' && !options.states);
  const bases = all.map(({ truncation }) => truncation.limits);
  const states = all.flatMap(({ truncation }, index) =>
    (truncation.states ?? []).map((state) => [index, ...state]),
  );
  const tilts = Math.max(...all.map((one) => one.tilts));
  return {
    parts,
    errorEstimate: isChecked
      ? all.reduce(
          (sum, { weight, error, outcome }) => sum + weight * error * Math.max(...outcome.peaks),
          0,
        )
      : null,
    details: all.length === 1 ? all[0].outcome.details : undefined,
    statistics: {
      basis: bases.length === 1 ? bases[0] : bases,
      ...Object.fromEntries(Object.entries(tally).filter(([, count]) => count > 0)),
      ...(tilts > 0 && { tilts }),
      ...(isChecked && {
        basisError: Math.max(...all.map(({ errors }) => errors.basis)),
        relativeError: Math.max(...all.map(({ error }) => error)),
      }),
      ...(states.length > 0 && { states }),
    },
  };
}

interface Found {
  readonly outcome: Outcome;
  readonly truncation: Truncation;
  /** 0 unless the signal is an average. */
  readonly tilts: number;
  readonly errors: Record<'basis' | 'pruning' | 'tilts' | 'solver', number>;
  readonly worstLimit?: string;
}

function convergeOne(
  experiment: Experiment,
  index: number,
  solver: Solver,
  options: TruncationOptions,
  report: Progress,
): Found {
  const { species, scout, knobs, window } = experiment;
  const { tolerance, prune, checkBasis } = options;
  // The number of runs is not known ahead, so each takes a share of what is left.
  let done = 0;
  const run = (
    truncation: Truncation,
    tilts: readonly Tilt[],
    by: Solver,
    share: number,
  ): Outcome => {
    const [from, span] = [done, (1 - done) * share];
    done += span;
    const outcome = experiment.evaluate(truncation, tilts, by, (part) =>
      report(from + span * part),
    );
    report(done);
    return outcome;
  };
  const probes = tiltsOf(species, PROBE_TILTS);
  const probe = (truncation: Truncation): Outcome => run(truncation, probes, scout, 0.15);
  const errors = { basis: 0, pruning: 0, tilts: 0, solver: 0 };
  const fixed = givenLimits(options, index);
  const isChecked = !fixed || checkBasis;
  let limits = fixed ?? experiment.firstLimits();
  let scouted: Outcome | undefined;
  let worstLimit: string | undefined;
  if (isChecked) {
    const fits = (next: Limits): boolean =>
      next[0] <= MOST_L && experiment.bytes(next) <= options.memoryLimit * MEBIBYTE;
    const settled = settle(limits, probe({ limits }), {
      knobs,
      tolerance: fixed ? Infinity : SHARES.basis * tolerance,
      evaluate: (next) => (fits(next) ? probe({ limits: next }) : null),
    });
    [limits, scouted, errors.basis, worstLimit] = [
      settled.setting,
      settled.outcome,
      settled.error,
      settled.worst,
    ];
  }
  const states =
    options.states?.filter(([own]) => own === index).map((row) => row.slice(1)) ??
    (prune > 0 ? significantStates(species, limits, probes, window, solver, prune) : undefined);
  const truncation = { limits, states };
  if (states) checkStart(species, truncation);
  if (states && scouted) {
    const whole = scouted;
    errors.pruning = changeBetween(whole, (scouted = probe(truncation)));
  }
  const refined = experiment.refine?.(() => probe(truncation), SHARES.other * tolerance);
  if (refined !== undefined) scouted = undefined;
  let [outcome, tilts]: [Outcome, number] = [scouted!, 0];
  if (isAveraged(species)) {
    const average = (count: number): Outcome =>
      run(truncation, tiltsOf(species, count), solver, 0.4);
    const count = given(options.tilts);
    const settled = settle(count ?? FIRST_TILTS, average(count ?? FIRST_TILTS), {
      knobs: count && !isChecked ? [] : [countKnob('tilts')],
      tolerance: count ? Infinity : SHARES.tilts * tolerance,
      evaluate: (next) => (next <= 1.5 * MOST_TILTS ? average(next) : null),
    });
    [outcome, tilts, errors.tilts] = [settled.outcome, settled.setting, settled.error];
  } else if (!scouted || JSON.stringify(solver) !== JSON.stringify(scout))
    outcome = run(truncation, probes, solver, 1);
  // A solver with a set size knows its error only roughly; the scout's result shows it.
  const isSized = ('steps' in solver && solver.steps) || ('krylov' in solver && solver.krylov);
  errors.solver =
    (refined ?? 0) +
    (isSized && scouted && !tilts
      ? changeBetween(scouted, outcome) + scouted.tally.error
      : outcome.tally.error);
  return { outcome, truncation, tilts, errors, worstLimit };
}

function checkStart(species: Species, truncation: Truncation): void {
  const start = startOf(species, new Basis(species, truncation, coherencesOf(species)));
  if (start.some((x) => Math.abs(x) > 0)) return;
  throw new InputError('These states hold nothing of the equilibrium.', {
    path: ['options', 'states'],
    hint: 'Take them from a run with prune on the same spins and frames.',
  });
}

function doubtOf(
  { errors, truncation, worstLimit, tilts }: Found,
  error: number,
  name: string,
  options: TruncationOptions,
): { code: string; message: string } {
  const worst = Math.max(...Object.values(errors));
  const size = `The error${name} is about ${error.toExponential(1)} of the peak, above the tolerance`;
  if (worst === errors.basis) {
    const remedy =
      options.basis === 'auto' && !options.states
        ? 'and cannot grow further. Add a line width, raise memoryLimit, or loosen the tolerance'
        : `most of all in ${worstLimit}. Raise that, or let the basis be found`;
    return {
      code: 'basis-too-small',
      message: `${size}: the basis [${truncation.limits.join(', ')}] is too small, ${remedy}.`,
    };
  }
  if (worst === errors.pruning)
    return { code: 'basis-too-small', message: `${size}: pruning drops too much. Lower prune.` };
  if (worst === errors.tilts)
    return { code: 'too-few-tilts', message: `${size}: ${tilts} tilts are too few.` };
  return {
    code: 'not-converged',
    message: `${size}: the solver stopped early. Raise steps or krylov where set, or add a line width.`,
  };
}

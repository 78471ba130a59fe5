// A run with its outputs, and the reruns that estimate its error.
import type { Context, Solution } from '@rholab/core';
import { hermitianEigenvalues, packHermitian } from '@rholab/numerics';
import type { Matrix } from '@rholab/numerics';
import { lowestEigenvalues } from '../outputs/eigenvalues';
import { joinOutputs } from '../outputs/outputs';
import { Readout } from '../outputs/readout';
import type { Slicing } from './influence';
import type { PathProblem, PathTensor } from './march';
import { wholeHistory } from './slicing';

/** The most outputs at which reruns are compared. */
const CHECKED_STOPS = 48;
const SAFETY = 1.5;
/** The error of the bath's integrals and of the free motion, without and with a drive. */
const FLOORS = { constant: 1e-9, driven: 1e-6 };
/** The error of ρ above which a result is called unconverged. */
const ERROR_LIMIT = 0.02;
/** The share of the influence whose cut draws a warning. */
const CUT_LIMIT = 0.05;
/** Influence that is too weak to be worth a rerun. */
const NEGLIGIBLE_CUT = 1e-6;

type Begin = (first: Matrix) => PathTensor;

/** A memory of this many steps is checked at the longer step, where it costs a quarter. */
const LONG_MEMORY = 32;

/** The largest distance of another run from the main one, or from the last other one. */
export type Distance = (slicing: Slicing, begin: Begin, from?: 'main' | 'last') => number;

/** How a method holds its tensor. */
export interface Storage {
  begin(slicing: Slicing): Begin;
  /** The memory of the rerun that checks one. */
  shorter(memory: number): number;
  /** The errors from its own options, beside the sum of the others. It is asked after the main run. */
  errors?(distance: Distance, others: number): Record<string, number>;
}

export function solvePaths(
  problem: PathProblem,
  slicing: Slicing,
  storage: Storage,
  checked: boolean,
  context: Context,
): Solution {
  const { system, influence } = problem;
  const { step, memory } = slicing;
  const readout = new Readout(system, 'times');
  const { stops, probes } = readout;
  const packed = new Float64Array(problem.paths.pairOf.length);
  const samples = new Map<number, Matrix>();
  const isSampled = sampler(stops.length);
  const mainShare = checked ? 0.7 : 1;
  let lowest = 0;
  const record = (stop: number, rho: Matrix): void => {
    packHermitian(rho, packed);
    readout.record(
      stop,
      Float64Array.from(probes, (probe) => probe.of(packed)),
    );
    if (readout.needsMatrix(stop)) readout.inspect(stop, rho);
    if (!isSampled(stop)) return;
    samples.set(stops[stop], rho);
    lowest = Math.min(lowest, hermitianEigenvalues(rho)[0]);
  };
  problem.march(slicing, storage.begin(slicing), stops, record, (share) =>
    context.progress(mainShare * share),
  );

  const steps = wholeHistory(system.duration, step) + 1;
  const tails = influence.tails(step, steps);
  const errorBudget: Record<string, number> = {};
  if (checked) {
    const distance = distanceFrom(problem, samples, (share) =>
      context.progress(mainShare + (1 - mainShare) * share),
    );
    const errors = slicingErrors(slicing, storage, tails, distance);
    Object.assign(
      errorBudget,
      errors,
      storage.errors?.(distance, errors.step + (errors.memory ?? 0)),
    );
  }
  const floor = system.isDriven ? FLOORS.driven : FLOORS.constant;
  const error = Object.values(errorBudget).reduce(
    (sum, each) => sum + each,
    floor + readout.traceDrift,
  );
  const cutInfluence = tails[memory] / (tails[0] + influence.strength(step, 0)) || 0;

  if (checked && !(error <= ERROR_LIMIT)) {
    const [[option]] = Object.entries(errorBudget).sort((a, b) => b[1] - a[1]);
    context.warn({
      code: 'not-converged',
      message: `The error of ρ may be ${error.toPrecision(2)}, most of it from the option ${option}. \`rholab converge\` finds better settings.`,
    });
  }
  if (cutInfluence > CUT_LIMIT && (errorBudget.memory ?? Infinity) > NEGLIGIBLE_CUT) {
    context.warn({
      code: 'memory-cut',
      message: `${Math.round(100 * cutInfluence)}% of the baths' influence lies beyond the memory of ${memory} steps. Raise memory or step; the method tempo can keep all of it.`,
    });
  }
  if (lowest < -(checked ? error : ERROR_LIMIT)) {
    context.warn({
      code: 'negative-eigenvalue',
      message: `ρ has the negative eigenvalue ${lowest.toPrecision(2)}, so its error is at least that large. Raise memory, or tighten the other options.`,
    });
  }
  const { errors, ...dataset } = joinOutputs([
    lowestEigenvalues(system),
    readout.finish(error, context),
  ]);
  return {
    ...dataset,
    errorEstimate: checked ? Math.max(0, ...Object.values(errors)) : null,
    statistics: {
      step,
      memory,
      steps,
      cutInfluence,
      traceDrift: readout.traceDrift,
      ...(checked && { errorBudget, errorEstimates: errors }),
    },
  };
}

/** Picks evenly spread stops, and the last. */
function sampler(count: number): (stop: number) => boolean {
  const slot = (stop: number): number => Math.floor(((stop + 1) * CHECKED_STOPS) / count);
  return (stop) => slot(stop) > slot(stop - 1);
}

/** `samples` holds the main run's ρ by time. */
function distanceFrom(
  problem: PathProblem,
  samples: Map<number, Matrix>,
  progress: (share: number) => void,
): Distance {
  const [times, main] = [[...samples.keys()], [...samples.values()]];
  let [last, runs] = [main, 0];
  return (slicing, begin, from = 'main') => {
    const [others, own] = [from === 'main' ? main : last, new Array<Matrix>()];
    problem.march(
      slicing,
      begin,
      times,
      (_, rho) => own.push(rho),
      (share) => progress((runs + share) / 3),
    );
    [last, runs] = [own, runs + 1];
    return own.reduce((most, rho, k) => {
      const change = rho.clone().add(others[k], -1);
      return Math.max(most, Math.sqrt(change.dotRun(0, change, 0, change.re.length).re));
    }, 0);
  };
}

function slicingErrors(
  slicing: Slicing,
  storage: Storage,
  tails: Float64Array,
  distance: Distance,
): { step: number; memory?: number } {
  const { step, memory } = slicing;
  const steps = tails.length - 1;
  const moved = (change: Partial<Slicing>, from?: 'last'): number => {
    const other = { ...slicing, ...change };
    return SAFETY * distance(other, storage.begin(other), from);
  };
  // A longer step with the same span of memory. A run of a few steps is checked by a finer one.
  const fewer = Math.ceil(memory / 2);
  const ratio = memory > 1 ? memory / fewer : 2;
  const ofStep =
    steps > 2
      ? moved({ step: step * ratio, memory: fewer }) / (ratio * ratio - 1)
      : 2 * moved({ step: step / 2, memory: 2 });
  if (tails[memory] * steps <= NEGLIGIBLE_CUT) return { step: ofStep };
  // The error is taken to fall as the influence that is left out does.
  const other = memory > 1 ? storage.shorter(memory) : 2;
  const rest = tails[memory] / Math.abs(tails[other] - tails[memory]);
  const change =
    memory >= LONG_MEMORY
      ? moved({ step: step * ratio, memory: Math.floor(other / ratio) }, 'last')
      : moved({ memory: other });
  return { step: ofStep, memory: Math.min(Math.max(0.7, rest), 10) * change };
}

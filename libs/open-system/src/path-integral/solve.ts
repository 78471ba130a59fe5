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

/** A cheaper run, whose distance from the main one, times `factor`, is the error from one option. */
export interface Rerun {
  readonly option: string;
  readonly slicing: Slicing;
  readonly begin: Begin;
  readonly factor: number;
}

/** How a method holds its tensor. */
export interface Storage {
  begin(slicing: Slicing): Begin;
  /** The memory of the rerun that checks one. */
  shorter(memory: number): number;
  /** Further reruns. They are asked for after the main run. */
  reruns?(): Rerun[];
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
  const mainShare = checked ? 0.5 : 1;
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
  const reruns = checked
    ? [...slicingReruns(slicing, storage, tails), ...(storage.reruns?.() ?? [])]
    : [];
  const [times, states] = [[...samples.keys()], [...samples.values()]];
  reruns.forEach((rerun, k) => {
    let distance = 0;
    const compare = (index: number, rho: Matrix): void => {
      const change = rho.add(states[index], -1);
      distance = Math.max(distance, Math.sqrt(change.dotRun(0, change, 0, packed.length).re));
    };
    problem.march(rerun.slicing, rerun.begin, times, compare, (share) =>
      context.progress(mainShare * (1 + (k + share) / reruns.length)),
    );
    errorBudget[rerun.option] = Math.max(errorBudget[rerun.option] ?? 0, rerun.factor * distance);
  });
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

function slicingReruns(slicing: Slicing, storage: Storage, tails: Float64Array): Rerun[] {
  const { step, memory } = slicing;
  const steps = tails.length - 1;
  const rerun = (option: string, change: Partial<Slicing>, factor: number): Rerun => {
    const other = { ...slicing, ...change };
    return { option, slicing: other, begin: storage.begin(other), factor };
  };
  // A longer step with the same span of memory. A run of a few steps is checked by a finer one.
  const fewer = Math.ceil(memory / 2);
  const ratio = memory > 1 ? memory / fewer : 2;
  const reruns = [
    steps > 2
      ? rerun('step', { step: step * ratio, memory: fewer }, SAFETY / (ratio * ratio - 1))
      : rerun('step', { step: step / 2, memory: 2 }, 2 * SAFETY),
  ];
  if (tails[memory] * steps <= NEGLIGIBLE_CUT) return reruns;
  // The error is taken to fall as the influence that is left out does.
  const other = memory > 1 ? storage.shorter(memory) : 2;
  const rest = tails[memory] / Math.abs(tails[other] - tails[memory]);
  return [
    ...reruns,
    rerun('memory', { memory: other }, SAFETY * Math.min(Math.max(0.7, rest), 10)),
  ];
}

// The three errors of a sampled path integral: statistics, the bias from c, and the slicing.
import type { Context } from '@rholab/core';
import { cAbs, hypot, maxAbs } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import {
  chooseGrid,
  firstGrid,
  MOST_AUTOMATIC_POINTS,
  splitOperator,
} from '../grid/split-operator';
import { isKernel, isPacket } from '../model/motion';
import { isQuadratic } from '../model/potential';
import type { Propagation } from '../model/propagation';
import { distance, rounded } from '../outputs';
import { sampleIntegral } from './sampling';
import type { Estimate, SamplingRun } from './sampling';
import { stationaryPaths } from './stationary-paths';

/** A difference counts as real beyond this many standard errors. */
const SIGMAS = 3;
/** Less than this is no error, as at t = 0, where nothing is sampled. */
const ROUNDING = 1e-10;
const GRID_TOLERANCE = 1e-4;
/** A grid that moves by more than this is no reference. */
const GRID_LIMIT = 2e-3;
const LEAST_REFERENCE_SLICES = 256;
/** The samples of a second run, as a share of the first's. */
export const RERUN_SHARE = 0.5;
/** K(c) − K(c/2) is half of a bias that is linear in c, and K_N − K_2N three quarters of the slicing. */
const [BIAS_FACTOR, SLICING_FACTOR] = [2, 4 / 3];
/** A check is blind if its noise is this many times the result's, and this share of the result. */
const BLIND = { ratio: 10, share: 0.1 };
const OUTLIER_LIMIT = 0.5;

/** An error as it was measured, and the standard error of that measurement. */
interface Measured {
  readonly size: number;
  readonly noise: number;
}

export interface Budget {
  readonly bias: Measured[];
  readonly slicing: Measured[];
  /** How the two were found. */
  readonly source: string;
}

type Reference = Complex & { readonly stderr?: number };

const measure = (
  values: readonly Reference[],
  references: readonly Reference[],
  factor = 1,
): Measured[] =>
  values.map((value, k) => ({
    size: factor * distance(value, references[k]),
    noise: factor * hypot(value.stderr ?? 0, references[k].stderr ?? 0),
  }));

/** Noise adds to the square of a measured size. */
const netOf = ({ size, noise }: Measured): number =>
  Math.sqrt(Math.max(0, size * size - noise * noise));
const isReal = ({ size, noise }: Measured): boolean => size > SIGMAS * noise + ROUNDING;

/** With `isSampled` both errors come from further runs. Else what is free of noise is preferred. */
export function budgetOf(
  problem: Propagation,
  run: SamplingRun,
  estimates: readonly Estimate[],
  isSampled: boolean,
  context: Context,
): Budget {
  const { motion, durations } = problem;
  const { filter } = run;
  const none = estimates.map(() => ({ size: 0, noise: 0 }));
  const isUnbiased = isQuadratic(motion.potential);
  const exact = isSampled ? null : gridValues(problem, filter.slices);
  if (exact) {
    const bias = isUnbiased ? none : measure(estimates, exact.sliced);
    return { bias, slicing: measure(exact.sliced, exact.converged), source: 'quadrature' };
  }
  const [done, middle] = [run.progress[1], (run.progress[1] + 1) / 2];
  const rerun = (change: Partial<typeof filter>, branch: number): Estimate[] => {
    const samples = Math.ceil(RERUN_SHARE * run.samples);
    const progress = branch === 1 ? ([done, middle] as const) : ([middle, 1] as const);
    return sampleIntegral(
      problem,
      { ...run, filter: { ...filter, ...change }, samples, branch, progress },
      context,
    );
  };
  const halved = { c: filter.c / 2, cEnds: filter.cEnds / 2 };
  const bias = isUnbiased ? none : measure(estimates, rerun(halved, 1), BIAS_FACTOR);
  if (isSampled || !isKernel(motion)) {
    const slicing = measure(estimates, rerun({ slices: 2 * filter.slices }, 2), SLICING_FACTOR);
    return { bias, slicing, source: 'runs at c/2 and with twice the slices' };
  }
  const [coarse, fine] = [1, 2].map((factor) =>
    Array.from(
      durations,
      (duration) => stationaryPaths(motion, duration, factor * filter.slices).sum,
    ),
  );
  const source = 'a run at c/2, and stationary phase with twice the slices';
  return { bias, slicing: measure(coarse, fine, SLICING_FACTOR), source };
}

/** A packet's integral with these slices and with many, if a grid can hold it. */
function gridValues(
  { motion, durations }: Propagation,
  slices: number,
): Record<'sliced' | 'converged', Complex[]> | null {
  if (!isPacket(motion) || 4 * firstGrid(motion, durations).points > MOST_AUTOMATIC_POINTS)
    return null;
  const [sliced, converged] = [slices, Math.max(LEAST_REFERENCE_SLICES, 8 * slices)].map(
    (count) => {
      const slicing = { motion, durations, positions: new Float64Array(0), slices: count };
      const { change, ...grid } = chooseGrid(slicing, GRID_TOLERANCE);
      return change <= GRID_LIMIT ? splitOperator(slicing, grid) : null;
    },
  );
  return sliced && converged && { sliced, converged };
}

/** Warns of what the error bars do not show, and gives the estimate and the statistics of the result. */
export function judge(
  { motion, times }: Propagation,
  estimates: readonly Estimate[],
  budget: Budget | null,
  context: Context,
): { errorEstimate: number | null; statistics: Record<string, unknown> } {
  /** Warns of the first time that has a fault. */
  const warn = (code: string, fault: (estimate: Estimate, k: number) => string | false): void => {
    const faults = estimates.map(fault);
    const k = faults.findIndex(Boolean);
    const more = faults.filter(Boolean).length - 1;
    const later = more > 0 ? ` (and at ${more} more of the times)` : '';
    if (k >= 0)
      context.warn({ code, message: `At t = ${rounded(times[k], 4)}${later} ${faults[k]}` });
  };
  const isLost = (estimate: Estimate): boolean => !(cAbs(estimate) > SIGMAS * estimate.stderr);
  warn(
    'sign-problem',
    (each) =>
      isLost(each) &&
      `the result is within three standard errors of zero, and the average phase is ${rounded(each.averagePhase)}: it is lost in the sign problem. Raise c or samples, or lower slices.`,
  );
  warn(
    'rare-samples',
    ({ outlierShare }) =>
      outlierShare > OUTLIER_LIMIT &&
      'one sample makes most of the variance, so the standard error may be too small. Raise samples.',
  );
  warn(
    'missed-paths',
    ({ missed, stderr }) =>
      missed > stderr &&
      `there are too many classical paths to give each its walkers. The others add about ${rounded(missed)}, which the error bar may not cover.`,
  );
  warn(
    'paths-left-out',
    ({ isCut }) =>
      isCut &&
      'further classical paths leave the range, and the walkers are unlikely to find them. The kernel depends on the range.',
  );
  const statistics = { averagePhase: estimates.map(({ averagePhase }) => averagePhase) };
  if (!budget) return { errorEstimate: null, statistics };
  const { bias, slicing, source } = budget;
  warn(
    'biased',
    ({ stderr }, k) =>
      isReal(bias[k]) &&
      `the bias from c is about ${rounded(netOf(bias[k]))}, which the standard error of ${rounded(stderr)} does not cover. Lower c.`,
  );
  warn(
    'bias-unknown',
    (each, k) =>
      !isLost(each) &&
      !isReal(bias[k]) &&
      bias[k].noise > Math.max(BLIND.ratio * each.stderr, BLIND.share * cAbs(each)) &&
      `the run at c/2 is too noisy to show a bias below ${rounded(SIGMAS * bias[k].noise)}. Raise samples.`,
  );
  warn(
    'few-slices',
    ({ stderr }, k) =>
      isReal(slicing[k]) &&
      slicing[k].size > SIGMAS * stderr &&
      `the error of the slicing is about ${rounded(netOf(slicing[k]))}, which the standard error of ${rounded(stderr)} does not cover. Raise slices.`,
  );
  const errors = {
    statistics: estimates.map(({ stderr }) => stderr),
    bias: bias.map((each, k) => netOf(each) + estimates[k].missed),
    slicing: slicing.map(netOf),
  };
  const shown = (list: Measured[]): number => maxAbs(list.filter(isReal).map(netOf));
  const [[dominantError, size]] = Object.entries({
    statistics: maxAbs(errors.statistics),
    bias: Math.max(shown(bias), maxAbs(estimates.map(({ missed }) => missed))),
    slicing: shown(slicing),
  }).sort((a, b) => b[1] - a[1]);
  // The survival probability moves by 2|A| times as much as the amplitude.
  const gains = estimates.map((each) =>
    isPacket(motion) ? Math.max(1, 2 * Math.min(1, cAbs(each))) : 1,
  );
  return {
    errorEstimate: maxAbs(gains.map((gain, k) => gain * (errors.bias[k] + errors.slicing[k]))),
    statistics: {
      ...statistics,
      errors,
      errorSource: source,
      dominantError,
      remarks: { 'largest error': `${dominantError}, about ${rounded(size)}` },
    },
  };
}

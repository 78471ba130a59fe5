// The time-evolving matrix product operator: the path sum of `quapi`, with its tensor compressed after
// each step. Strathearn, Kirton, Kilda, Keeling and Lovett, Nat. Commun. 9, 3322 (2018).
import { numeric, positiveInteger } from '@rholab/core';
import type { Method } from '@rholab/core';
import { log, MEBIBYTE } from '@rholab/numerics';
import type { Matrix } from '@rholab/numerics';
import * as z from 'zod';
import type { OpenSystem } from '../model/system';
import { MAKRI_1995, STRATHEARN_2018 } from './citations';
import { compressedBytes, CompressedTensor } from './compressed-tensor';
import type { Compressing } from './compressed-tensor';
import {
  fixedBytes,
  followStep,
  largeSystemAdvice,
  pathRefusal,
  pinSlicing,
  problemOf,
  shorterStep,
  SLICING_OPTIONS,
  stepOverhead,
  stepsRefusal,
} from './declare';
import type { SlicingOptions } from './declare';
import type { Slicing } from './influence';
import { pathsOf } from './paths';
import type { Paths } from './paths';
import { resolvingStep, sufficientMemory, wholeHistory } from './slicing';
import { solvePaths } from './solve';
import type { Storage } from './solve';

const TIGHTEST_THRESHOLD = 1e-15;
/** The error of ρ stays well below this many times the root of the discarded weight. */
const CUT_GROWTH = 20;
/** The most lags whose influence is looked at before a run starts. */
const FORECAST_LAGS = 2000;

const COMPRESSION_OPTIONS = {
  threshold: numeric(z.number().min(TIGHTEST_THRESHOLD).max(0.01))
    .default(1e-7)
    .describe('Singular values below this share of the largest are cut off.'),
  maxBond: positiveInteger.default(256).describe('The most singular values kept on a bond.'),
};

export type TempoOptions = SlicingOptions & z.infer<z.ZodObject<typeof COMPRESSION_OPTIONS>>;

const stepOf = (system: OpenSystem, { step }: TempoOptions): number =>
  step ?? resolvingStep(problemOf(system));

function slicingOf(system: OpenSystem, options: TempoOptions): Slicing {
  const step = stepOf(system, options);
  const memory = options.memory ?? sufficientMemory(problemOf(system), step, options.threshold);
  return {
    step,
    memory: Math.min(memory, wholeHistory(system.duration, step)),
    tail: options.tail,
  };
}

/** A typical bond dimension. The true one depends on the bath, and is known only during the run. */
const typicalBond = ({ pairOf }: Paths, { threshold, maxBond }: TempoOptions): number =>
  Math.min(maxBond, (pairOf.length * -log(threshold)) / 5);

function tensorBytes(system: OpenSystem, options: TempoOptions): number {
  const { step, memory, memoryLimit } = options;
  const paths =
    system.parameters.baths && fixedBytes(system) < memoryLimit * MEBIBYTE && pathsOf(system);
  if (!paths) return 0;
  const sites = Math.min(memory ?? 100, step ? wholeHistory(system.duration, step) : Infinity);
  const bond = typicalBond(paths, options);
  return compressedBytes(paths, (sites * bond * bond) / 4, bond);
}

export const tempo: Method<OpenSystem, TempoOptions> = {
  id: 'tempo',
  title: 'Time-evolving matrix product operator',
  description:
    'The path integral of quapi with its tensor compressed to a matrix product state, so that hundreds of steps of memory are affordable. It suits cold, slow and structured baths.',
  version: 2,
  citations: [STRATHEARN_2018, MAKRI_1995],
  options: z.strictObject({ ...SLICING_OPTIONS, ...COMPRESSION_OPTIONS }),
  tighten: {
    step: shorterStep(0.5),
    memory: ({ memory }) => memory && 2 * memory,
    threshold: ({ threshold }) =>
      threshold >= 10 * TIGHTEST_THRESHOLD ? Number((threshold / 10).toPrecision(12)) : undefined,
    maxBond: ({ maxBond }) => 2 * maxBond,
  },
  follow: followStep,
  pin: pinSlicing,
  onRequest: true,
  slowToPlan: true,
  equation: () => ({ name: 'Feynman–Vernon path integral', exact: true }),
  memory: (system, options) => fixedBytes(system) + tensorBytes(system, options),
  sizeAdvice: (system, options) =>
    tensorBytes(system, options) === 0
      ? largeSystemAdvice(system)
      : `Each step of a path has ${pathsOf(system)?.pairs.length} values. Lower memory or maxBond, or use the method heom.`,
  refusal: (system, options) =>
    pathRefusal(system) ?? stepsRefusal(system, stepOf(system, options)),
  seconds(system, options) {
    const { paths } = problemOf(system);
    const steps = wholeHistory(system.duration, stepOf(system, options)) + 1;
    const memory =
      steps <= FORECAST_LAGS
        ? slicingOf(system, options).memory
        : Math.min(options.memory ?? steps, steps);
    const bond = typicalBond(paths, options);
    const perSite =
      paths.differences.length * (5e-5 + 5e-9 * paths.pairs.length * bond * bond * bond);
    return (
      (options.checkError ? 1.4 : 1) *
      (steps * stepOverhead(system) + perSite * memory * (steps - memory / 2))
    );
  },
  solve(system, options, context) {
    const problem = problemOf(system);
    const slicing = slicingOf(system, options);
    const { threshold, maxBond, memoryLimit } = options;
    const settings = { threshold, maxBond, bytes: memoryLimit * MEBIBYTE - fixedBytes(system) };
    let main: CompressedTensor | undefined;
    const begin =
      ({ step }: Slicing, change: Partial<Compressing> = {}) =>
      (first: Matrix) => {
        const tails = problem.influence.tails(step, wholeHistory(system.duration, step) + 1);
        const tensor = new CompressedTensor(problem.paths, first, tails, {
          ...settings,
          ...change,
        });
        if (step === slicing.step) main ??= tensor;
        return tensor;
      };
    const storage: Storage = {
      begin,
      shorter: (memory) => Math.floor((2 * memory) / 3),
      errors(distance, others): Record<string, number> {
        const rerun = (change: Partial<Compressing>): number =>
          distance(slicing, begin(slicing, change));
        if (main?.limited) return { maxBond: 2 * rerun({ maxBond: Math.ceil(maxBond / 2) }) };
        const bound = CUT_GROWTH * Math.sqrt(main?.discardedWeight ?? 0);
        return { threshold: bound <= others / 4 ? bound : rerun({ threshold: 10 * threshold }) };
      },
    };
    const solution = solvePaths(problem, slicing, storage, options.checkError, context);
    const { bondDimension = 1, discardedWeight = 0, limited = false } = main ?? {};
    if (limited) {
      context.warn({
        code: 'max-bond',
        message: `The bond dimension reached maxBond = ${maxBond}, so more was cut off than the threshold allows. Raise maxBond.`,
      });
    }
    return { ...solution, statistics: { ...solution.statistics, bondDimension, discardedWeight } };
  },
};

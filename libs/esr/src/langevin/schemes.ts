// What the trajectory methods of both models declare, and how they are run.
import { positiveNumber, TIGHTEN_TRAJECTORIES, TRAJECTORY_OPTIONS } from '@rholab/core';
import type { Context, Dataset, Ensemble, Method, Solution } from '@rholab/core';
import { hypot, Random } from '@rholab/numerics';
import type { Sampler } from '@rholab/numerics';
import * as z from 'zod';
import { HAKANSSON_2011 } from '../citations';
import { between } from '../model/schema';
import { Noise, REFINEMENT, walk, widthOf } from './walk';
import type { Scheme, Stepping, Walker } from './walk';

const WORDS: Record<Scheme, [title: string, description: string]> = {
  e1: ['Explicit Euler (E1)', 'Steps each trajectory by 1 + hA. First order; the norm grows.'],
  e2: [
    'Explicit Taylor (E2)',
    'Steps each trajectory by 1 + hA + h²A²/2, with A from the start of the step. First order on a path.',
  ],
  exponential: [
    'Short-time exponential',
    'Steps each trajectory by exp(hA), with A from the start of the step. First order; it keeps the norm.',
  ],
  i1: [
    'Implicit Euler (I1)',
    'Solves with 1 − hA at the end of each step. First order; stable, but the norm decays.',
  ],
  i2: [
    'Implicit trapezoid (I2)',
    'Weighs A at both ends of each step. Second order; stable, and the error of the norm does not grow.',
  ],
  forster: [
    'Förster rates',
    'Transfers at the weak-coupling rate of each moment, along each trajectory.',
  ],
};

export const SCHEMES: readonly Scheme[] = ['i2', 'i1', 'e2', 'e1', 'exponential'];

export interface StepOptions {
  readonly step?: number;
  readonly trajectories: number;
  readonly targetStderr?: number;
  readonly checkStep: boolean;
  readonly frame?: Stepping['frame'];
  readonly alpha?: number;
}

export function declareScheme(
  scheme: Scheme,
  frame: Stepping['frame'],
  own: z.ZodRawShape = {},
): Pick<
  Method<unknown, StepOptions>,
  'id' | 'title' | 'description' | 'citations' | 'options' | 'tighten' | 'pin' | 'onRequest'
> {
  const [title, description] = WORDS[scheme];
  return {
    id: `sle-${scheme}`,
    title,
    description,
    citations: [HAKANSSON_2011],
    onRequest: scheme !== 'i2',
    options: z.strictObject({
      step: positiveNumber
        .optional()
        .describe(
          'The longest step, in ns. If left out, it follows from the frequencies and the motion.',
        ),
      ...TRAJECTORY_OPTIONS,
      checkStep: z
        .boolean()
        .default(true)
        .describe(
          'Whether some trajectories are repeated at a quarter of the step, to estimate its error.',
        ),
      ...(scheme !== 'forster' && {
        frame: z
          .enum(['interaction', 'lab'])
          .default(frame)
          .describe(
            'Whether the constant diagonal of the generator is applied exactly, or stepped with the rest.',
          ),
      }),
      ...(scheme === 'i2' && {
        alpha: between(0, 1)
          .default(0.5)
          .describe("The weight of the step's end. Only ½ is of second order."),
      }),
      ...own,
    }),
    tighten: {
      step: (options, { step }) => (options.step ?? (step as number)) / 2 || undefined,
      trajectories: (options, { samples }) =>
        samples ? TIGHTEN_TRAJECTORIES.trajectories(options) : undefined,
      targetStderr: TIGHTEN_TRAJECTORIES.targetStderr,
    },
    pin: (_, { step }) => ({ ...((step as number) > 0 && { step }), checkStep: false }),
  };
}

/** `usual` is the step to take if the options name none. */
export function steppingOf(
  scheme: Scheme,
  times: Float64Array,
  options: StepOptions,
  usual: number,
): Stepping {
  let step = 0;
  const counts = Array.from(times, (time, k) => {
    const interval = time - (k > 0 ? times[k - 1] : 0);
    if (interval === 0) return 0;
    const count = Math.max(1, Math.ceil((interval / (options.step ?? usual)) * (1 - 1e-9)));
    step = Math.max(step, interval / count);
    return count;
  });
  const { frame = 'lab', alpha = 1 } = options;
  return { scheme, alpha, frame, times, counts, step, isCheck: false };
}

export const stepsOf = ({ counts }: Stepping): number =>
  counts.reduce((sum, count) => sum + count, 0);

const checkedOf = (count: number): number =>
  Math.min(count, Math.max(8, Math.min(400, Math.ceil(count / 40))));

/** The steps of all trajectories, with those of the check. */
export function allSteps(stepping: Stepping, options: StepOptions, isRandom: boolean): number {
  const count = isRandom
    ? Math.min(
        options.trajectories,
        options.targetStderr ? 1 / (options.targetStderr * options.targetStderr) + 100 : Infinity,
      )
    : 1;
  return (
    stepsOf(stepping) * (count + (options.checkStep ? (1 + REFINEMENT) * checkedOf(count) : 0))
  );
}

export interface Job<Setup extends Stepping> extends Pick<
  Ensemble<Setup>,
  'setup' | 'summarise' | 'derived'
> {
  readonly sampler: Sampler<Setup>;
  /** The whole result of a row, which is linear in it. */
  dataset(row: Float64Array): Dataset;
  /** For a motion that is not random, and so is followed once. */
  readonly walker?: Walker;
}

/** A step error below this draws no warning. */
const NOTABLE = 2e-3;

export function runScheme<Setup extends Stepping>(
  job: Job<Setup>,
  options: StepOptions,
  context: Context,
): Solution & { normDrift: number } {
  const { setup, walker } = job;
  const [width, columns] = [widthOf(setup), 2 * setup.times.length];
  const statistics: Record<string, unknown> = { step: setup.step, steps: stepsOf(setup) };
  let dataset: Dataset;
  let normDrift: number;
  let change: Float64Array | undefined;
  let scatter = (_: number): number => 0;
  let noise = 0;
  if (walker) {
    const follow = (refinement: number, from: number, to: number): Float64Array => {
      const row = new Float64Array(width);
      walk(setup, walker, new Noise(new Random(context.seed)), row, refinement, (share) =>
        context.progress(from + (to - from) * share),
      );
      return row;
    };
    const share = options.checkStep ? 1 / (1 + REFINEMENT) : 1;
    const row = follow(1, 0, share);
    [dataset, normDrift] = [job.dataset(row), row[columns]];
    statistics.applications = row[columns + 1];
    if (options.checkStep) change = follow(REFINEMENT, share, 1).map((fine, k) => row[k] - fine);
  } else {
    const { trajectories: count, targetStderr } = options;
    const share = options.checkStep ? count / (count + (1 + REFINEMENT) * checkedOf(count)) : 1;
    const average = context.average({ ...job, width, count, targetStderr, progress: [0, share] });
    [dataset, normDrift] = [average, average.moments.most[columns]];
    Object.assign(statistics, average.statistics);
    statistics.applications = Math.round(average.moments.mean[columns + 1] * average.moments.count);
    for (let k = 0; k < columns; k++) noise = Math.max(noise, average.moments.stderr(k) || 0);
    if (options.checkStep) {
      const { moments } = context.average({
        sampler: job.sampler,
        setup: { ...setup, isCheck: true },
        width,
        count: checkedOf(average.statistics.samples),
        summarise: () => ({ coords: {}, data: {} }),
        progress: [share, 1],
        auxiliary: true,
      });
      [change, scatter] = [moments.mean, (k) => moments.stderr(k) || 0];
    }
  }
  const { coords, data } = dataset;
  if (!change) return { coords, data, errorEstimate: null, statistics, normDrift };
  // What the finer run still lacks, if the error is of first order.
  const factor = REFINEMENT / (REFINEMENT - 1);
  const stepError = factor * largestOf(job.dataset(change));
  const certain = change
    .subarray(0, columns)
    .reduce((most, value, k) => Math.max(most, factor * (Math.abs(value) - 3 * scatter(k))), 0);
  if (certain > Math.max(NOTABLE, noise)) {
    context.warn({
      code: 'not-converged',
      message: `The step of ${setup.step.toPrecision(2)} ns leaves an error of about ${stepError.toPrecision(2)}${noise ? ', which exceeds the standard errors' : ''}. Shorten it.`,
    });
  }
  return {
    coords,
    data,
    errorEstimate: stepError,
    statistics: { ...statistics, stepError },
    normDrift,
  };
}

/** The largest magnitude of any value. */
export function largestOf({ data }: Dataset): number {
  return Object.values(data).reduce(
    (most, { re, im }) =>
      re.reduce((inner, value, k) => Math.max(inner, hypot(value, im?.[k] ?? 0)), most),
    0,
  );
}

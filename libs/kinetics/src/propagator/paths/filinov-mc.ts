// Monte Carlo integration of the real-time path integral under the modified Filinov transform: Makri and
// Miller, J. Chem. Phys. 89, 2170 (1988). integrand.ts has the equations.
import { numeric, positiveNumber } from '@rholab/core';
import type { Method } from '@rholab/core';
import { Random } from '@rholab/numerics';
import * as z from 'zod';
import { MAKRI_1988 } from '../citations';
import { isPacket } from '../model/motion';
import { pathRefusal } from '../model/propagation';
import type { Propagation } from '../model/propagation';
import { datasetOf, rounded } from '../outputs';
import { budgetOf, judge, RERUN_SHARE } from './error-budget';
import { LOCAL_DRAWS, localTest } from './local-test';
import { filinovSampler } from './sampler';
import { sampleIntegral } from './sampling';
import type { SamplingRun } from './sampling';

/** α·cEnds, if cEnds is left out. */
const DEFAULT_ENDS = 0.4;
const MOST_SAMPLES = 4e10;
const LOCAL_BRANCH = 32;

const schema = z.strictObject({
  slices: numeric(z.int().min(2).max(10_000)).default(10).describe('The slices of each time.'),
  c: positiveNumber
    .default(0.3)
    .describe('The strength of the filter. A smaller one has less bias, and more noise.'),
  cEnds: positiveNumber
    .optional()
    .describe(
      "The same for a packet's two ends, in length². It must be below 1/α; 0.4/α if left out.",
    ),
  samples: numeric(z.int().min(100).max(MOST_SAMPLES))
    .default(200_000)
    .describe('The paths at each time. With metropolis, the steps of all walkers.'),
  sampler: z
    .enum(['shooting', 'metropolis'])
    .optional()
    .describe('If left out, shooting for a packet and metropolis for a kernel.'),
  variant: z
    .enum(['modified', 'original'])
    .default('modified')
    .describe("original is Filinov's own transform, for a kernel."),
  errors: z
    .enum(['auto', 'sampled', 'none'])
    .default('auto')
    .describe(
      'How the bias and the slicing error are found. sampled takes runs at c/2 and with twice the slices; auto prefers references that have no noise.',
    ),
  localTest: numeric(z.int().min(0).max(1000))
    .default(0)
    .describe(
      'The paths at each time at which the integrand is held against the average that it stands for.',
    ),
});
type Options = z.infer<typeof schema>;

function runOf({ motion }: Propagation, options: Options): SamplingRun {
  const { slices, c, samples, variant } = options;
  const cEnds = isPacket(motion) ? (options.cEnds ?? DEFAULT_ENDS / motion.ends.alpha) : 0;
  const isRerun = options.errors === 'sampled' || (options.errors === 'auto' && !isPacket(motion));
  return {
    filter: { slices, c, cEnds, isOriginal: variant === 'original' },
    sampler: options.sampler ?? (isPacket(motion) ? 'shooting' : 'metropolis'),
    samples,
    branch: 0,
    progress: [0, isRerun ? 0.5 : 0.95],
  };
}

export const filinovMc: Method<Propagation, Options> = {
  id: 'filinov-mc',
  title: 'Real-time path-integral Monte Carlo with the modified Filinov transform',
  description:
    'Samples the paths near which the phase is nearly stationary. It reports its noise, the bias of its filter and the error of its slices apart.',
  version: 2,
  citations: [MAKRI_1988],
  options: schema,
  tighten: {
    slices: ({ slices }) => 2 * slices,
    c: ({ c }) => c / 2,
    cEnds: (_, { cEnds }) => (cEnds ? Number(cEnds) / 2 : undefined),
    samples: ({ samples }) => (4 * samples <= MOST_SAMPLES ? 4 * samples : undefined),
  },
  onRequest: true,
  tasks: [filinovSampler.name],
  equation: () => ({ name: 'Schrödinger equation', exact: true }),
  memory(problem, options) {
    const { slices } = options;
    const hasWaves = runOf(problem, options).sampler === 'metropolis' || options.localTest > 0;
    return (
      (problem.times.length + 1) * (1e4 + 200 * slices + (hasWaves ? 32 * slices * slices : 0))
    );
  },
  sizeAdvice: () => 'Lower slices, or give fewer times.',
  refusal(problem, options) {
    const { motion } = problem;
    const { filter, sampler } = runOf(problem, options);
    if (!isPacket(motion)) {
      if (sampler === 'shooting') return 'the sampler shooting needs a packet. Use metropolis.';
      if (filter.isOriginal && options.localTest > 0)
        return 'localTest is for the modified variant.';
    } else if (filter.isOriginal) return 'the variant original takes a "kernel", and no packet.';
    else if (motion.ends.alpha * filter.cEnds >= 1)
      return `cEnds must be below 1/α = ${rounded(1 / motion.ends.alpha, 4)}, or the weight cannot be normalised.`;
    return pathRefusal(problem);
  },
  seconds(problem, options) {
    const { slices, samples, errors } = options;
    const waves = runOf(problem, options).sampler === 'metropolis' ? slices / 200 : 0;
    const paths =
      samples * (errors === 'none' ? 1 : 1 + RERUN_SHARE) + LOCAL_DRAWS * options.localTest;
    return 1e-7 * problem.times.length * paths * slices * (1 + waves);
  },
  solve(problem, options, context) {
    const run = runOf(problem, options);
    const estimates = sampleIntegral(problem, run, context);
    const { errors, localTest: points } = options;
    const budget =
      errors === 'none' ? null : budgetOf(problem, run, estimates, errors === 'sampled', context);
    const { errorEstimate, statistics } = judge(problem, estimates, budget, context);
    const local =
      points > 0 &&
      Array.from(problem.durations, (duration, k) =>
        localTest(
          problem.motion,
          duration,
          run.filter,
          points,
          new Random(context.seed, k, LOCAL_BRANCH),
        ),
      );
    return {
      ...datasetOf(
        problem,
        estimates,
        Float64Array.from(estimates, ({ stderr }) => stderr),
      ),
      errorEstimate,
      statistics: {
        ...statistics,
        sampler: run.sampler,
        ...(run.filter.cEnds > 0 && { cEnds: run.filter.cEnds }),
        ...(local && { localTest: local }),
      },
    };
  },
};

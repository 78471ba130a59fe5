// The rate from the flux out of a system that starts among the reactants, with F = i[H, h]/ħ:
//
//   runningRate(t) = −Tr ρ(t)·F,      population(t) = Tr ρ(t)·h.
//
// This is the non-equilibrium flux of Bose and Makri, Int. J. Quantum Chem. 121 (2021). ρ(t) is that of
// an `open-system` problem under `tempo` or `quapi`. The flux is read off the coherences, never from
// differences of the population, so a rate of 1e-13 per step keeps its digits.
import { numeric } from '@rholab/core';
import type { Context, Method, Solution } from '@rholab/core';
import { maxAbs } from '@rholab/numerics';
import type { OpenSystem } from '@rholab/open-system/model/system';
import { MAKRI_1995, STRATHEARN_2018 } from '@rholab/open-system/path-integral/citations';
import { followStep, problemOf, shorterStep } from '@rholab/open-system/path-integral/declare';
import { quapi } from '@rholab/open-system/path-integral/quapi';
import { resolvingStep } from '@rholab/open-system/path-integral/slicing';
import { tempo } from '@rholab/open-system/path-integral/tempo';
import type { TempoOptions } from '@rholab/open-system/path-integral/tempo';
import * as z from 'zod';
import { BOSE_2021 } from '../citations';
import { harmonicRefusal, stepRefusal } from '../model/reaction';
import type { Reaction } from '../model/reaction';
import type { DiscreteStates } from '../model/states';
import { rateSolution, warnOfError } from '../outputs';
import type { Estimate } from '../outputs';
import { openSystemOf, sharesOneEquilibrium } from './open-system';
import type { Start } from './open-system';

/** The threshold of `tempo`: the tightest, the loosest default, and its most as a share of one step's amplitude to react. */
const THRESHOLD = { least: 1e-15, usual: 1e-7, share: 1e-4 };
/** A default step grows by at most this factor, up to this angle of tunnelling, and down to this many steps. */
const STRETCH = { most: 3, angle: 0.02, fewestSteps: 32 };
const SAFETY = 1.5;
/** The relative error of the baths' integrals. */
const FLOOR = 1e-8;
const CURVES = ['runningRate', 'population'] as const;

type Options = Omit<TempoOptions, 'threshold'> & {
  propagator: 'tempo' | 'quapi';
  start: Start;
  threshold?: number;
};

const propagatorOf = ({ propagator }: Options): Method<OpenSystem, TempoOptions> =>
  propagator === 'tempo' ? tempo : quapi;

/** The norm of F, in the inverse time unit. */
const fluxNorm = ({ system, units }: Reaction): number =>
  (system as DiscreteStates).flux.normInfinity() / units.hbar;

/** The error of a step is that of the transitions within it, so a slow reaction can take a longer one than ρ needs. */
function tempoStep(reaction: Reaction, options: Options): number {
  if (options.step) return options.step;
  const system = openSystemOf(reaction, options.start);
  const step = resolvingStep(problemOf(system));
  const room = Math.min(
    STRETCH.most,
    STRETCH.angle / (fluxNorm(reaction) * step),
    system.duration / (STRETCH.fewestSteps * step),
  );
  return step * Math.max(1, Math.floor(room));
}

/** The largest threshold that keeps the paths that react. */
const safeThreshold = (reaction: Reaction, options: Options): number =>
  THRESHOLD.share * fluxNorm(reaction) * tempoStep(reaction, options);

/** The problem and the options of the propagator. */
function delegated(reaction: Reaction, options: Options): [OpenSystem, TempoOptions] {
  const threshold =
    options.threshold ??
    Math.max(THRESHOLD.least, Math.min(THRESHOLD.usual, safeThreshold(reaction, options)));
  const step = options.propagator === 'tempo' ? tempoStep(reaction, options) : options.step;
  return [
    openSystemOf(reaction, options.start),
    { ...options, step, threshold, checkError: false },
  ];
}

function ownRefusal(reaction: Reaction, { start, step }: Options): string | null {
  const refusal = harmonicRefusal(reaction);
  if (refusal) return refusal;
  if (reaction.system.kind !== 'states') return 'it is for discrete states.';
  if (reaction.baths.length === 0) return 'it is for problems with baths.';
  return start === 'bare' || sharesOneEquilibrium(reaction.system)
    ? stepRefusal(reaction, step)
    : 'the reactant states couple differently to a bath, so it has no one equilibrium around them. Set the option start to bare.';
}

export const nonequilibriumFlux: Method<Reaction, Options> = {
  id: 'nonequilibrium-flux',
  title: 'Non-equilibrium reactive flux',
  description:
    'Starts discrete states among the reactants, and follows their flux to its plateau by a real-time path integral. It also gives the population, and so suits fast reactions too.',
  version: 1,
  citations: [BOSE_2021, STRATHEARN_2018, MAKRI_1995],
  options: tempo.options.extend({
    propagator: z
      .enum(['tempo', 'quapi'])
      .default('tempo')
      .describe('The path integral that follows ρ.'),
    start: z
      .enum(['reactant', 'bare'])
      .default('reactant')
      .describe('The baths start in equilibrium around the reactants, or undisplaced.'),
    threshold: numeric(z.number().min(THRESHOLD.least).max(0.01))
      .optional()
      .describe(
        'The cut of singular values in tempo. If left out, 1e-4 of the amplitude to react in one step, and at most 1e-7.',
      ),
  }),
  tighten: {
    step: (options, statistics) =>
      shorterStep(options.propagator === 'tempo' ? 0.5 : 0.8)(options, statistics),
    memory: ({ propagator, memory }, statistics) =>
      propagator === 'tempo' ? memory && 2 * memory : (memory ?? Number(statistics.memory)) + 1,
    threshold: (_, { threshold }) =>
      Number(threshold) >= 10 * THRESHOLD.least
        ? Number((Number(threshold) / 10).toPrecision(12))
        : undefined,
  },
  follow: followStep,
  pin: (options, { step, memory, threshold }) => ({ ...options, step, memory, threshold }),
  onRequest: true,
  equation: (_, { start }) => ({ name: `non-equilibrium flux from ${start} baths`, exact: false }),
  memory: (reaction, options) =>
    ownRefusal(reaction, options)
      ? 0
      : propagatorOf(options).memory(openSystemOf(reaction, options.start), {
          ...options,
          threshold: options.threshold ?? THRESHOLD.usual,
        }),
  sizeAdvice: () =>
    'Lower memory or the number of states; the propagator tempo holds more memory than quapi.',
  refusal: (reaction, options) =>
    ownRefusal(reaction, options) ?? propagatorOf(options).refusal(...delegated(reaction, options)),
  seconds: (reaction, options) =>
    (options.checkError ? 2 : 1) * propagatorOf(options).seconds(...delegated(reaction, options)),
  solve,
};

function solve(reaction: Reaction, options: Options, context: Context): Solution {
  const [system, settings] = delegated(reaction, options);
  const { threshold } = settings;
  const isTempo = options.propagator === 'tempo';
  const run = (change: Partial<TempoOptions>, from: number, to: number): Solution =>
    propagatorOf(options).solve(
      system,
      { ...settings, ...change },
      {
        ...context,
        progress: (share) => context.progress(from + (to - from) * share),
        warn: (warning) => from === 0 && context.warn(warning),
      },
    );
  const main = run({}, 0, options.checkError ? 0.55 : 1);
  const { step, memory, steps } = main.statistics as Record<string, number>;
  const safe = safeThreshold(reaction, { ...options, step });
  if (isTempo && threshold > 1.01 * safe && safe > 0) {
    context.warn({
      code: 'loose-threshold',
      message: `The paths that react are so weak that a threshold above ${safe.toPrecision(2)} may cut them off, and leave a flat curve at a wrong rate. Lower threshold, or set propagator to quapi.`,
    });
  }

  // The reruns are compared in the flux itself, which may be far below any error of ρ.
  const budget: Record<string, Record<(typeof CURVES)[number], Float64Array>> = {};
  const check = (name: string, factor: number, other: Solution): void => {
    const [runningRate, population] = CURVES.map((curve) =>
      recentLargest(
        reaction.times,
        other.data[curve].re.map((each, k) => factor * (each - main.data[curve].re[k])),
      ),
    );
    budget[name] = { runningRate, population };
  };
  if (options.checkError) {
    const fewer = Math.ceil(memory / 2);
    const ratio = memory > 1 ? memory / fewer : 2;
    if (steps > 2)
      check(
        'step',
        SAFETY / (ratio * ratio - 1),
        run({ step: step * ratio, memory: fewer }, 0.55, 0.65),
      );
    else check('step', 2 * SAFETY, run({ step: step / 2, memory: 2 * memory + 1 }, 0.55, 0.65));
    const shorter = memory > 1 ? Math.floor((2 * memory) / 3) : 2;
    if (memory < steps - 1) check('memory', SAFETY, run({ step, memory: shorter }, 0.65, 0.8));
    const looser = { threshold: 10 * threshold, maxBond: Math.ceil(options.maxBond / 2) };
    if (isTempo) check('threshold', 1, run({ step, memory, ...looser }, 0.8, 1));
  }
  const [runningRate, population] = CURVES.map((curve): Estimate => {
    const values = main.data[curve].re;
    const floor = FLOOR * maxAbs(values);
    const errors = values.map((_, k) =>
      Object.values(budget).reduce((sum, each) => sum + each[curve][k], floor),
    );
    return { values, errors };
  });
  const errorBudget = Object.fromEntries(
    Object.entries(budget).map(([name, each]) => [name, each.runningRate.at(-1)]),
  );
  warnOfError(
    'the rate',
    runningRate,
    'The diagnostic errorBudget names the options to tighten.',
    context,
  );
  const solution = rateSolution(reaction, { runningRate, population }, context, {
    ...main.statistics,
    ...(isTempo && { threshold }),
    errorBudget,
  });
  if (options.checkError) return solution;
  return {
    ...solution,
    errorEstimate: null,
    statistics: { ...main.statistics, ...(isTempo && { threshold }) },
  };
}

/** At each time, the largest modulus since half of it. A change may pass through zero, but a transient's dies out. */
function recentLargest(times: Float64Array, changes: Float64Array): Float64Array {
  let first = 0;
  return times.map((time, k) => {
    while (times[first] < time / 2) first++;
    return maxAbs(changes.subarray(first, k + 1));
  });
}

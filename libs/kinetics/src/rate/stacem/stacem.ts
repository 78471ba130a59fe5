// Short-time analytic continuation by entropy maximisation: Sim, Krilov and Berne, J. Phys. Chem. A
// (2001). The flux is the cosine transform of a positive spectrum, whose value at zero is the rate:
//
//   flux(t) = (2/π)·∫₀^∞ k(ω)·cos ωt dω,      rate = k(0).
import { numeric, positiveNumber } from '@rholab/core';
import type { Context, Method, Solution } from '@rholab/core';
import { linspace, maxAbs, Random } from '@rholab/numerics';
import * as z from 'zod';
import { SIM_2001 } from '../citations';
import { SAMPLES_OPTION } from '../dvr/dvr-pimc';
import { MAX_PATHS_OPTION } from '../dvr/dvr-quapi';
import { DVR_OPTIONS, pinStates, TIGHTEN_DVR } from '../dvr/options';
import { harmonicRefusal } from '../model/reaction';
import type { Reaction } from '../model/reaction';
import { judgePlateau, rateSolution, single, warnOfDepletion, warnOfError } from '../outputs';
import type { Estimate } from '../outputs';
import { runningIntegral } from '../running-rate';
import { Continuation, defaultReach, nyquistOf } from './continuation';
import type { Window } from './continuation';
import type { Choice, Regularization } from './maximum-entropy';
import { warnOfRecrossing } from './recrossing';
import { shortFlux, shortProblem, sourceOf } from './source';
import type { SourceOptions } from './source';

const RESAMPLES = 16;
/** The shorter window, as a share of the whole. */
const SHORTER = 0.75;
/** The share of what lies beyond the data that is doubted. A shorter window can give the same rate by chance. */
const UNSEEN_DOUBT = 0.25;
/** Without times, the plateau is judged over this many windows. */
const JUDGED_WINDOWS = 6;
/** Shares that draw a warning: of the rate within the window, and of the spectrum at its upper end. */
const WINDOW_LIMIT = 0.5;
const EDGE_LIMIT = 0.02;
/** The least χ² for each point above which the errors of the data are too small. */
const MISFIT = 3;

type Options = SourceOptions & {
  maxFrequency?: number;
  frequencyPoints: number;
  regularization: Regularization;
};

/** The source's forecast; 0 if the data are given, or the problem is refused. */
function fromSource(reaction: Reaction, options: Options, what: 'memory' | 'seconds'): number {
  return harmonicRefusal(reaction)
    ? 0
    : sourceOf(reaction, options)[what](...shortProblem(reaction, options));
}

const pointsOf = ({ system }: Reaction, { dataPoints }: Options): number =>
  system.kind === 'data' ? system.t.length : dataPoints;

const { refine: _refine, ...SOURCE_OPTIONS } = DVR_OPTIONS;

/** Tightens an option of the path sum, if there is one. */
const ofSource =
  (name: string) =>
  (options: Options, statistics: Record<string, unknown>): unknown =>
    statistics.source && TIGHTEN_DVR[name]({ ...options, refine: 1 }, statistics);

export const stacem: Method<Reaction, Options> = {
  id: 'stacem',
  title: 'Maximum-entropy continuation of a short flux',
  description:
    'Finds the rate from the flux at times well before its plateau, as the zero of the smoothest positive spectrum that fits. The flux comes from a path sum, or from "fluxData". Its error is a sensitivity, and no bound.',
  version: 1,
  citations: [SIM_2001],
  options: z.strictObject({
    dataTime: positiveNumber
      .optional()
      .describe('The last time of the computed flux; ħ/k_B·T if left out.'),
    dataPoints: numeric(z.int().min(4).max(1000))
      .default(16)
      .describe('The times of the computed flux, evenly spaced from 0.'),
    source: z
      .enum(['dvr-quapi', 'dvr-pimc'])
      .optional()
      .describe('What computes the flux. If left out, dvr-quapi where that is affordable.'),
    noise: numeric(z.number().min(1e-8).max(1))
      .default(1e-3)
      .describe(
        'The least error of a computed flux, and that of data without stderr, as a share of the first value.',
      ),
    maxFrequency: positiveNumber
      .optional()
      .describe('The end of the spectrum, in the energy unit. If left out, eight times its width.'),
    frequencyPoints: numeric(z.int().min(16).max(20001))
      .default(401)
      .describe('The points of the spectrum.'),
    regularization: z
      .union([z.enum(['discrepancy', 'l-curve']), positiveNumber], {
        error: 'discrepancy, l-curve or a positive number',
      })
      .default('discrepancy')
      .describe('The weight α of the entropy, or the rule that chooses it.'),
    ...SOURCE_OPTIONS,
    maxPaths: MAX_PATHS_OPTION,
    samples: SAMPLES_OPTION,
  }),
  tighten: {
    dataTime: (_, { source, dataTime }) =>
      source && Number((1.5 * Number(dataTime)).toPrecision(6)),
    frequencyPoints: ({ frequencyPoints }) =>
      frequencyPoints <= 10001 ? 2 * frequencyPoints - 1 : undefined,
    states: ofSource('states'),
    slices: ofSource('slices'),
    samples: (_, { samples }) => samples && 4 * Number(samples),
  },
  pin: (options, statistics) => ({
    ...pinStates(options, statistics),
    maxFrequency: statistics.maxFrequency,
    regularization: statistics.alpha,
  }),
  equation: () => ({ name: 'flux correlation function', exact: true }),
  memory: (reaction, options) =>
    fromSource(reaction, options, 'memory') +
    64 * options.frequencyPoints * (pointsOf(reaction, options) + 32) +
    32 * RESAMPLES * reaction.times.length,
  refusal(reaction, options) {
    if (reaction.system.kind === 'data') return null;
    return (
      harmonicRefusal(reaction) ??
      sourceOf(reaction, options).refusal(...shortProblem(reaction, options))
    );
  },
  seconds: (reaction, options) =>
    fromSource(reaction, options, 'seconds') +
    1e-6 * options.frequencyPoints * (40 * pointsOf(reaction, options) + 2 * reaction.times.length),
  solve,
};

function solve(reaction: Reaction, options: Options, context: Context): Solution {
  const { hbar, energy, time } = reaction.units;
  const { regularization: rule, frequencyPoints } = options;
  const { window, bias, partitions, statistics } = shortFlux(reaction, options, context);
  const dataTime = window.t[window.t.length - 1];
  const hasTimes = reaction.times.length > 0;
  const times = hasTimes ? reaction.times : linspace(0, JUDGED_WINDOWS * dataTime, 25);
  const reach = options.maxFrequency ? options.maxFrequency / hbar : defaultReach(window);
  const main = new Continuation(window, reach, frequencyPoints);
  const choice = main.invert(rule);
  const { chosen, ladder } = choice;
  const found = main.curves(chosen, times);

  const kept = Math.max(3, window.t.filter((t) => t <= (SHORTER + 1e-9) * dataTime).length);
  const [t, value, stderr] = [window.t, window.value, window.stderr].map((list) =>
    list.subarray(0, kept),
  );
  const short = new Continuation({ t, value, stderr }, reach, frequencyPoints);
  const shortened = short.curves(short.invert(rule).chosen, times);
  const resampled = Array.from({ length: RESAMPLES }, (_, k) => {
    const random = new Random(context.seed, k);
    const data = main.data.map((each) => each + random.normal());
    return main.curves(main.solver.solve(data, chosen.alpha, chosen), times);
  });
  type Name = keyof typeof found;
  const spread = (name: Name, k: number): number =>
    Math.sqrt(
      resampled.reduce(
        (sum, each) => sum + (each[name][k] - found[name][k]) * (each[name][k] - found[name][k]),
        0,
      ) / RESAMPLES,
    );
  const shift = (name: Name, k: number): number => Math.abs(shortened[name][k] - found[name][k]);
  const [seen] = main.curves(chosen, Float64Array.of(dataTime)).runningRate;
  /** How much of a value is continued, and not fitted. */
  const unseen = (name: Name, k: number): number => {
    if (name === 'rateSpectrum') return found.rateSpectrum[0] - seen;
    return times[k] > dataTime ? found[name][k] - (name === 'flux' ? 0 : seen) : 0;
  };
  const estimate = (name: Name): Estimate => ({
    values: found[name],
    errors: found[name].map(
      (each, k) =>
        spread(name, k) +
        shift(name, k) +
        UNSEEN_DOUBT * Math.abs(unseen(name, k)) +
        bias * Math.abs(each),
    ),
  });
  const spectrum = estimate('rateSpectrum');
  const rate = single(spectrum.values[0], spectrum.errors[0]);
  const windowShare = integralOf(window) / rate.values[0];
  warnOfData(main, choice, window, windowShare, context);
  warnOfRecrossing(reaction, dataTime, context);
  warnOfError(
    'the rate',
    rate,
    'It needs a longer flux, or a more precise one; the diagnostics sensitivity and errorBudget show which.',
    context,
  );
  if (!hasTimes) {
    judgePlateau(times, estimate('runningRate'), context);
    warnOfDepletion(rate.values[0], dataTime, context);
  }

  const curves = hasTimes && { flux: estimate('flux'), runningRate: estimate('runningRate') };
  const solution = rateSolution(reaction, { ...partitions, ...curves, rate }, context, {
    ...statistics,
    ...{ dataTime, windowShare, maxFrequency: reach * hbar },
    ...{ alpha: chosen.alpha, chiSquared: chosen.chiSquared },
    sensitivity: { noise: spread('rateSpectrum', 0), window: shift('rateSpectrum', 0) },
    lCurve: Object.fromEntries(
      (['alpha', 'chiSquared', 'entropy'] as const).map((key) => [
        key,
        ladder.map((each) => each[key]),
      ]),
    ),
  });
  const errorEstimates = {
    ...(solution.statistics?.errorEstimates as object),
    rateSpectrum: maxAbs(spectrum.errors),
  };
  return {
    coords: {
      ...solution.coords,
      omega: { values: main.omega.map((each) => each * hbar), unit: energy },
    },
    data: {
      ...solution.data,
      rateSpectrum: { dims: ['omega'], re: spectrum.values, unit: time && `1/${time}` },
    },
    errorEstimate: Math.max(solution.errorEstimate ?? 0, errorEstimates.rateSpectrum),
    statistics: { ...solution.statistics, errorEstimates },
  };
}

/** From 0, where data that start later are taken as flat. */
function integralOf({ t, value }: Window): number {
  const from = (first: number, list: Float64Array): Float64Array =>
    t[0] > 0 ? Float64Array.of(first, ...list) : list;
  return runningIntegral(from(0, t), from(value[0], value)).at(-1) ?? 0;
}

function warnOfData(
  { omega, weights }: Continuation,
  { chosen, ladder }: Choice,
  window: Window,
  windowShare: number,
  context: Context,
): void {
  const points = window.t.length;
  const least = Math.min(...ladder.map(({ chiSquared }) => chiSquared));
  if (!(least <= MISFIT * points)) {
    context.warn({
      code: 'poor-fit',
      message: `No positive spectrum fits the flux: χ² is at least ${least.toPrecision(3)} for ${points} points. Raise maxFrequency; or the errors of the data (stderr, or the option noise) are too small.`,
    });
  }
  const edge = 0.9 * Math.min(omega[omega.length - 1], nyquistOf(window));
  const mass = (from: number): number =>
    chosen.x.reduce((sum, each, i) => sum + (omega[i] >= from ? weights[i] * each : 0), 0);
  if (mass(edge) > EDGE_LIMIT * mass(0)) {
    context.warn({
      code: 'cut-spectrum',
      message:
        'The spectrum has not died out at maxFrequency, or where the spacing of the data ends it. Raise maxFrequency, or take the data at closer times.',
    });
  }
  if (windowShare < WINDOW_LIMIT) {
    context.warn({
      code: 'short-window',
      message: `The data hold only ${Math.round(100 * windowShare)}% of the rate, and the rest is continued. A negative lobe of the flux beyond them cannot be foreseen, and the error estimate does not cover one.`,
    });
  }
}

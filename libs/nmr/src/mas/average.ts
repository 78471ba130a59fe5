// The average over a sample, and its error. Every method supplies only the signal of a set of crystallites.
import { numeric } from '@rholab/core';
import type { Context, Method, Solution } from '@rholab/core';
import { runTask } from '@rholab/numerics';
import type { Task } from '@rholab/numerics';
import * as z from 'zod';
import { gaussRings, spiral } from './crystallites';
import type { PowderSetup } from './crystallites';
import { imbalance } from './exchange';
import { safeGammaAngles } from './layout';
import { distance, report } from './report';
import { anisotropy, bandwidth, exchangeNorm, lastTime, sequenceTime, totalTime } from './scales';
import type { MasSystem } from './system';

const MOST_RINGS = 600;
const MOST_ORIENTATIONS = 4_000_000;
const POWDER_TOLERANCE = 1e-3;
const GROWTH = 1.3;
/** Left to itself, the powder grows to no grid that is forecast to take longer on one core. */
const PATIENCE_SECONDS = 60;
/** The crystallites of a powder on which the integration is checked. */
const PROBES = 6;
/** An error of the integration above this draws a warning. The signal starts at 1. */
const NOTICEABLE = 1e-3;

const count = (most: number): z.ZodOptional<z.ZodType<number>> =>
  numeric(z.int().min(1).max(most)).optional();

export const POWDER_OPTIONS = {
  powderTolerance: numeric(z.number().min(1e-12))
    .optional()
    .describe(
      'The powder grows until no reported value changes by more; 0.001 if left out. A given powder that misses it draws a warning.',
    ),
  orientations: count(MOST_ORIENTATIONS).describe(
    'A fixed powder of so many pairs (α, β), on a golden spiral.',
  ),
  rings: count(MOST_RINGS).describe(
    'A fixed powder of so many Gauss–Legendre rings on a hemisphere.',
  ),
  gammaAngles: count(100_000).describe(
    'Equally spaced values of γ; enough for an exact average if left out.',
  ),
};
export type PowderOptions = z.infer<z.ZodObject<typeof POWDER_OPTIONS>>;

const grown = (rings: number): number => Math.ceil(GROWTH * rings) + 1;
const upTo = (value: number, most: number): number | undefined =>
  value <= most ? value : undefined;

export const POWDER_STUDIES: Pick<Method<MasSystem, PowderOptions>, 'tighten' | 'pin'> = {
  tighten: {
    powderTolerance: ({ powderTolerance = POWDER_TOLERANCE, rings }, statistics) =>
      !rings && statistics.rings && powderTolerance >= 1e-11 ? powderTolerance / 10 : undefined,
    orientations: ({ orientations }, { isPowder }) =>
      isPowder && orientations ? upTo(2 * orientations, MOST_ORIENTATIONS) : undefined,
    rings: ({ rings }, { isPowder }) =>
      isPowder && rings ? upTo(grown(rings), MOST_RINGS) : undefined,
    gammaAngles: ({ gammaAngles }, statistics) =>
      statistics.gammaAngles === gammaAngles && gammaAngles
        ? upTo(2 * gammaAngles, 100_000)
        : undefined,
  },
  pin: (_, { rings }) => (rings ? { rings } : {}),
};

export interface Summed {
  /** Interleaved, at the problem's times. */
  readonly signal: Float64Array;
  readonly steps: number;
  /** An error that the sum knows of by itself. */
  readonly error?: number;
}

export interface Averager {
  /** Rough seconds for one crystallite. */
  readonly seconds: number;
  /** What to do about a large error of the integration. */
  readonly advice: string;
  sum(
    set: Float64Array,
    gammaAngles: number | undefined,
    progress?: (share: number) => void,
  ): Summed;
  /** The same signal, with a far smaller error of the integration. */
  reference(set: Float64Array): Float64Array;
}

/** Adds up a task's signals of `length` complex values, on all threads. */
export function sumTask<Settings>(
  task: Task<PowderSetup<Settings>>,
  setup: Omit<PowderSetup<Settings>, 'batch'>,
  length: number,
  progress?: (share: number) => void,
): Summed {
  const batch = Math.ceil(setup.set.length / 4 / 256);
  const items = { from: 0, to: Math.ceil(setup.set.length / 4 / batch), width: 2 * length + 1 };
  const total = new Float64Array(items.width);
  runTask(task, { ...setup, batch }, items, (index, row) => {
    for (let k = 0; k < row.length; k++) total[k] += row[k];
    progress?.((index + 1) / items.to);
  });
  return { signal: total.subarray(0, -1), steps: total[2 * length] };
}

/** The opposite direction spins the other way, which a reversible, freely decaying powder cannot tell. */
const needsWholeSphere = (system: MasSystem): boolean =>
  system.averagesGamma && (system.sequence.length > 0 || imbalance(system, 1e-12).length > 0);

const ringCount = (system: MasSystem, rings: number): number =>
  (needsWholeSphere(system) ? 2 : 1) * rings * (2.6 * rings + 10);

/** About the rings that a rigid sample needs: half the radians by which the phases of its crystallites differ. */
function likelyRings(system: MasSystem): number {
  const { spinRate, damping, rotorAngle } = system;
  const time = sequenceTime(system) + Math.min(lastTime(system), 4 / damping);
  const residual = Math.min(1, 1.5 * Math.abs(rotorAngle - 0.9553166181));
  const swing = anisotropy(system) * Math.min(time, 1 / (Math.PI * spinRate) + residual * time);
  return Math.min(MOST_RINGS, 3 + Math.ceil(swing / 2));
}

/** The crystallites that a run will compute, those for its error included, at so many seconds each. */
export function expectedCrystallites(
  system: MasSystem,
  { orientations, rings }: PowderOptions,
  seconds: number,
): number {
  if (system.crystallites)
    return system.crystallites.length / 4 + 3 * Math.min(PROBES, system.crystallites.length / 4);
  const automatic = Math.min(
    ringCount(system, likelyRings(system)),
    Math.max(200, PATIENCE_SECONDS / seconds),
  );
  return (
    3 * PROBES +
    (orientations ? 1.5 * orientations : rings ? 1.6 * ringCount(system, rings) : 3 * automatic)
  );
}

/** Bytes for the crystallites, the sums and the spectrum. */
export function averageMemory(system: MasSystem, { orientations, rings }: PowderOptions): number {
  const crystallites = system.crystallites
    ? system.crystallites.length / 4
    : (orientations ?? ringCount(system, rings ?? likelyRings(system)));
  return 150 * crystallites + 250 * (system.times.length + (system.frequencies?.length ?? 0));
}

export const powderRefusal = ({ orientations, rings }: PowderOptions): string | null =>
  orientations && rings
    ? 'the options orientations and rings are two different powders. Give one of them.'
    : null;

interface Powder extends Summed {
  readonly set: Float64Array;
  readonly powderError: number;
  readonly rings?: number;
}

function powderOf(
  system: MasSystem,
  options: PowderOptions,
  averager: Averager,
  context: Context,
): Powder {
  const { orientations, gammaAngles, powderTolerance = POWDER_TOLERANCE } = options;
  const whole = needsWholeSphere(system);
  const expected = expectedCrystallites(system, options, averager.seconds);
  let done = 0;
  const sum = (set: Float64Array, angles: number | undefined): Summed & { set: Float64Array } => {
    const summed = averager.sum(set, angles, (share) =>
      context.progress(Math.min(0.99, (done + (share * set.length) / 4) / expected)),
    );
    done += set.length / 4;
    return { ...summed, set };
  };
  // A coarser sum with enough values of γ shows the error of both.
  const hasFewAngles =
    system.averagesGamma && gammaAngles !== undefined && gammaAngles < safeGammaAngles(system);
  const checked = (set: Float64Array, coarser: Float64Array): Powder => {
    const own = sum(set, gammaAngles);
    const other =
      coarser === set && !hasFewAngles ? own : sum(coarser, hasFewAngles ? undefined : gammaAngles);
    return { ...own, powderError: distance(system, own.signal, other.signal) };
  };
  if (system.crystallites) return checked(system.crystallites, system.crystallites);
  if (orientations)
    return checked(
      spiral(orientations),
      spiral(orientations < 4 ? 8 : Math.floor(orientations / 2)),
    );
  if (options.rings) {
    const { rings } = options;
    return {
      ...checked(gaussRings(rings, whole), gaussRings(Math.floor(rings / GROWTH) || 2, whole)),
      rings,
    };
  }
  const affordable = (rings: number): boolean =>
    rings <= MOST_RINGS && ringCount(system, rings) * averager.seconds <= PATIENCE_SECONDS;
  // Motion can narrow a pattern many times over, so the search starts well below the rigid sample's need.
  let rings = 2 + Math.ceil(Math.min(likelyRings(system) / 4, 20));
  while (rings > 2 && !affordable(grown(rings))) rings--;
  let before = sum(gaussRings(rings, whole), gammaAngles);
  for (;;) {
    rings = grown(rings);
    const now = sum(gaussRings(rings, whole), gammaAngles);
    const change = distance(system, now.signal, before.signal);
    if (change <= powderTolerance || !affordable(grown(rings))) {
      const ofAngles = hasFewAngles
        ? distance(system, now.signal, sum(now.set, undefined).signal)
        : 0;
      return { ...now, rings, powderError: change + ofAngles };
    }
    before = now;
  }
}

/** The mean error of a few crystallites, each by itself, with a margin for that of the reference. */
function integrationError(
  system: MasSystem,
  { gammaAngles }: PowderOptions,
  averager: Averager,
  powder: Powder,
): number {
  const set = system.crystallites ?? spiral(PROBES);
  const total = set.length / 4;
  if (total === 1) return 1.2 * distance(system, powder.signal, averager.reference(set));
  const probes = Math.min(PROBES, total);
  let error = 0;
  for (let k = 0; k < probes; k++) {
    const at = 4 * Math.floor(((k + 0.5) * total) / probes);
    const one = Float64Array.of(...set.subarray(at, at + 3), 1);
    const weight = probes === total ? set[at + 3] : 1 / probes;
    error +=
      weight * distance(system, averager.sum(one, gammaAngles).signal, averager.reference(one));
  }
  return 1.2 * error;
}

export function average(
  system: MasSystem,
  options: PowderOptions,
  averager: Averager,
  context: Context,
): Solution {
  const powder = powderOf(system, options, averager, context);
  const { powderError, rings, steps } = powder;
  const stepError = integrationError(system, options, averager, powder) + (powder.error ?? 0);
  const rounding =
    1e-12 + 1e-16 * (exchangeNorm(system) + 100 * bandwidth(system)) * totalTime(system);
  const orientations = powder.set.length / 4;
  if (powderError > (options.powderTolerance ?? POWDER_TOLERANCE)) {
    const more = `Raise ${rings ? `rings above ${rings}` : system.crystallites ? 'gammaAngles' : 'orientations'}`;
    const angles = options.gammaAngles && !system.crystallites ? ', leave gammaAngles out' : '';
    context.warn({
      code: 'powder-not-converged',
      message: `The average over ${orientations} orientations has not converged: it differs from another by ${powderError.toExponential(1)}. ${more}${angles}, or broaden the lines with "lorentzian".`,
    });
  }
  if (rounding > NOTICEABLE)
    context.warn({
      code: 'not-converged',
      message: 'The times span so many cycles or jumps that rounding shows. Check the units.',
    });
  if (stepError > NOTICEABLE)
    context.warn({
      code: 'not-converged',
      message: `The error of the integration is about ${stepError.toExponential(1)}. ${averager.advice}`,
    });
  return {
    ...report(system, powder.signal),
    errorEstimate: powderError + stepError + rounding,
    statistics: {
      steps,
      orientations,
      ...(rings && { rings }),
      isPowder: !system.crystallites,
      powderError,
      stepError,
    },
  };
}

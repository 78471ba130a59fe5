// The options of the methods that follow paths of a stochastic differential equation.
import { MAX_ITEMS, STOCHASTIC_PAIRS } from '@rholab/numerics';
import type { WienerRecord } from '@rholab/numerics';
import * as z from 'zod';
import type { Citation, Tightener } from '../declarations';
import { InputError } from '../errors';
import { evaluateTimes } from '../expression/grid';
import { Scope } from '../expression/scope';
import { grid, numeric, positiveNumber } from '../problem/schema';
import { TIGHTEN_TRAJECTORIES, TRAJECTORY_OPTIONS } from './options';

export const WILKIE_2005: Citation = {
  key: 'Wilkie2005',
  authors: ['J. Wilkie', 'M. Çetinbaş'],
  title: 'Variable-stepsize Runge–Kutta methods for stochastic Schrödinger equations',
  year: 2005,
  source: 'Phys. Lett. A',
  volume: 337,
  page: '166',
};

const TRAJECTORIES = 1000;

export const FIXED_PATH_OPTIONS = {
  trajectories: numeric(z.int().min(1).max(MAX_ITEMS))
    .optional()
    .describe(
      `How many trajectories to average; with targetStderr, the most. ${TRAJECTORIES} if left out, or 1 with wiener.`,
    ),
  targetStderr: TRAJECTORY_OPTIONS.targetStderr,
  step: positiveNumber
    .optional()
    .describe("The longest step. If left out, it follows from the problem's fastest rate."),
  keepTrajectories: numeric(z.int().min(0).max(100_000))
    .default(0)
    .describe('How many single trajectories to report, with their noise records.'),
  wiener: z
    .strictObject({
      times: grid.describe('Rising times from 0 to the last output, or beyond.'),
      values: z
        .array(z.union([z.array(z.number()), z.number()], { error: 'a list of numbers' }))
        .describe('For each time, the value of each Wiener process.'),
      refine: z
        .enum(['bridge', 'linear'])
        .default('bridge')
        .describe('Between the times, a Brownian bridge or a straight line.'),
    })
    .optional()
    .describe('A given record of the noise.'),
};

export const ADAPTIVE_PATH_OPTIONS = {
  ...FIXED_PATH_OPTIONS,
  pair: z
    .enum(Object.keys(STOCHASTIC_PAIRS) as (keyof typeof STOCHASTIC_PAIRS)[])
    .default('tsitouras98')
    .describe('The embedded Runge–Kutta pair.'),
  tolerance: numeric(z.number().min(1e-15).max(0.01))
    .default(1e-8)
    .describe(
      'The error allowed in one step along straight noise. It does not bound the bias of the step.',
    ),
};

type Output<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;
/** Without a `pair`, steps are fixed and classical. */
export type PathOptions = Output<typeof FIXED_PATH_OPTIONS> &
  Partial<Output<typeof ADAPTIVE_PATH_OPTIONS>>;

export const pathCount = ({ trajectories, wiener }: PathOptions): number =>
  trajectories ?? (wiener ? 1 : TRAJECTORIES);

export const TIGHTEN_FIXED_PATHS: Record<string, Tightener<PathOptions>> = {
  trajectories: (options) =>
    options.wiener && options.trajectories === undefined
      ? undefined
      : TIGHTEN_TRAJECTORIES.trajectories({ ...options, trajectories: pathCount(options) }),
  targetStderr: TIGHTEN_TRAJECTORIES.targetStderr,
  step({ step = Infinity }, statistics) {
    // Close outputs make the steps shorter than the option says.
    const taken = statistics.step as number;
    return (step < 2 * taken ? step : Math.min(step, taken)) / 2 || undefined;
  },
};

export const TIGHTEN_ADAPTIVE_PATHS: Record<string, Tightener<PathOptions>> = {
  ...TIGHTEN_FIXED_PATHS,
  tolerance: ({ tolerance = 0 }) => (tolerance >= 1e-13 ? tolerance / 10 : undefined),
};

/** Checks the option `wiener` against a problem with so many processes, which ends at `span`. */
export function readWiener(
  { wiener }: PathOptions,
  channels: number,
  span: number,
): WienerRecord | null {
  if (!wiener) return null;
  const path = ['options', 'wiener'];
  const refuse = (place: (string | number)[], message: string, hint: string): never => {
    throw new InputError(message, { path: [...path, ...place], hint });
  };
  const times = evaluateTimes(new Scope(), wiener.times, [...path, 'times']);
  const last = times[times.length - 1];
  if (times[0] !== 0 || last < span * (1 - 1e-12))
    refuse(
      ['times'],
      `The record runs from t = ${times[0]} to ${last}, and the problem from 0 to ${span}.`,
      'Give a record that covers the problem.',
    );
  if (times.some((time, k) => time === times[k - 1]))
    refuse(['times'], 'A time is repeated.', 'Give each time once.');
  if (wiener.values.length !== times.length)
    refuse(
      ['values'],
      `There are ${wiener.values.length} rows for ${times.length} times.`,
      'Give one row for each time.',
    );
  const rows = wiener.values.map((row) => [row].flat());
  const fault = rows.findIndex((row) => row.length !== channels);
  if (fault >= 0)
    refuse(
      ['values', fault],
      `This row has ${rows[fault].length} values, and the problem has ${channels} Wiener processes.`,
      'Give one value for each process.',
    );
  times[times.length - 1] = Math.max(last, span);
  return { times, values: Float64Array.from(rows.flat()), linear: wiener.refine === 'linear' };
}

/** The names that kept trajectories add to a result, besides one for each variable. */
export const WIENER_NAMES = [
  'trajectory',
  'wiener',
  'wienerPoint',
  'wienerProcess',
  'wienerTime',
  'wienerTrajectory',
];

// One method's work-precision curve: timed runs from loose settings to tight ones.
import { withValue } from '@rholab/core';
import type { Problem, Result } from '@rholab/core';
import { log } from '@rholab/numerics';
import type { Entrant } from '../accuracy/field';
import { turned } from '../accuracy/knobs';
import type { Direction, Knob, Solved } from '../accuracy/knobs';
import type { Executor } from '../study';

const MOST_NOTCHES = 10;
/** One run may take this many seconds, however small the budget of its curve is. */
export const LEAST_TIME_LIMIT = 60;
/** Loosening ends at this error, and tightening at the next. */
const [COARSEST, FINEST] = [1e-3, 1e-13];
/** Below this error, a notch that gains nothing has met rounding, or the reference's own error. */
const NEAR_FLOOR = 1e-9;
/** A notch makes a run cheaper if it leaves less than this share of the cost. */
const CHEAPER = 0.9;
/** An order is fitted to this many points, and given only if error·nᵖ stays within this factor. */
const [ORDER_POINTS, SCATTER] = [4, 2.5];
/** Steps between two outputs. */
const FEW_STEPS = 4;

export interface Point extends Solved {
  readonly error: number;
  /** The least of the timings, since disturbances only add time; and the greatest. */
  readonly seconds: number;
  readonly slowest: number;
  /** NaN if the method does not count them. */
  readonly applications: number;
}

export interface Curve {
  /** From loose to tight. */
  readonly points: readonly Point[];
  /** The values at a point of the options that vary along it. */
  readonly settingsAt: (point: Point) => Record<string, unknown>;
  /** Why a run that should have worked gave no point. */
  readonly failure?: string;
}

/** Times runs of one method, and keeps count of what they cost. */
export class Stopwatch {
  private spent = 0;

  constructor(
    private readonly executor: Executor,
    private readonly repeats: number,
    private readonly budget: number,
  ) {}

  /** Whether a run of twice the cost of `last` would still fit. */
  allowsMoreThan(last: Point): boolean {
    return this.spent + 2 * this.repeats * last.seconds <= this.budget;
  }

  async time(problem: Problem, errorOf: (result: Result) => number): Promise<Point | string> {
    const controls = {
      timings: this.repeats,
      timeLimit: Math.max(3 * this.budget, LEAST_TIME_LIMIT),
    };
    const { id, result, error } = await this.executor.run(problem, controls);
    if (!result) return String(error);
    const timings = result.diagnostics.timings as number[];
    const [seconds, slowest] = [Math.min(...timings), Math.max(...timings)];
    this.spent += this.repeats * seconds;
    const applications = Number(result.diagnostics.applications);
    return { id, problem, result, seconds, slowest, applications, error: errorOf(result) };
  }
}

/** Starts at the entrant's settings, and turns all of its knobs together, in both directions. */
export async function traceCurve(
  entrant: Entrant,
  knobs: readonly Knob[],
  watch: Stopwatch,
  errorOf: (result: Result) => number,
): Promise<Curve> {
  const start = await watch.time(entrant.problem, errorOf);
  if (typeof start === 'string') return { points: [], settingsAt: () => ({}), failure: start };
  const follow = async (direction: Direction): Promise<Point[]> => {
    const points: Point[] = [];
    // Runs that keep getting cheaper add up to a few of the first, so they may pass the budget.
    let isCheapening = direction === 'looser';
    for (let notch = 0, idle = 0, last = start; notch < MOST_NOTCHES && idle < 3; notch++) {
      const isDone = direction === 'looser' ? last.error > COARSEST : last.error < FINEST;
      const isAllowed = isCheapening || watch.allowsMoreThan(last);
      const problem = !isDone && isAllowed && turned(last, knobs, direction);
      const next = problem && (await watch.time(problem, errorOf));
      // Past the end of its range a method refuses or fails, which is no fault.
      if (!next || typeof next === 'string') break;
      const isSame = next.result.digest === last.result.digest;
      const isStuck =
        direction === 'tighter' && next.error < NEAR_FLOOR && next.error > last.error / 1.5;
      idle = isSame ? idle + 1 : isStuck ? idle + 2 : 0;
      if (!isSame) points.push(next);
      isCheapening &&=
        (next.applications / last.applications || next.seconds / last.seconds) < CHEAPER;
      last = next;
    }
    return points;
  };
  const points = [...(await follow('looser')).reverse(), start, ...(await follow('tighter'))];
  const varied = knobs.filter((knob) => knob.value(start) !== undefined);
  return {
    points,
    settingsAt: (point) => Object.fromEntries(varied.map((knob) => [knob.name, knob.value(point)])),
  };
}

/** A curve through given values of one option. */
export async function listCurve(
  { problem }: Entrant,
  [option, values]: readonly [string, readonly unknown[]],
  watch: Stopwatch,
  errorOf: (result: Result) => number,
): Promise<Curve> {
  const points: Point[] = [];
  let failure: string | undefined;
  for (const value of values) {
    const point = await watch.time(withValue(problem, `options.${option}`, value), errorOf);
    if (typeof point === 'string')
      failure ??= `With ${option} = ${JSON.stringify(value)}: ${point}`;
    else points.push(point);
  }
  return { points, settingsAt: ({ result }) => ({ [option]: result.options[option] }), failure };
}

/** The least-squares slope of log y against log x. NaN unless x spreads by a factor of 1.5. */
export function powerLaw(pairs: readonly (readonly [x: number, y: number])[]): number {
  const logs = pairs.filter(([x, y]) => x > 0 && y > 0).map(([x, y]) => [log(x), log(y)]);
  const xs = logs.map(([x]) => x);
  if (!(Math.max(...xs) - Math.min(...xs) >= log(1.5))) return NaN;
  const mean = xs.reduce((sum, x) => sum + x, 0) / xs.length;
  const moment = (of: (pair: number[]) => number): number =>
    logs.reduce((sum, pair) => sum + (pair[0] - mean) * of(pair), 0);
  return moment(([, y]) => y) / moment(([x]) => x - mean);
}

/**
 * The p of error ∝ n⁻ᵖ, over the finest points that stand clear of `floor`. n counts the steps, or
 * else is the setting itself. NaN where accuracy comes from longer series, and not from more steps.
 */
export function observedOrder({ points, settingsAt }: Curve, floor: number): number {
  const clear = clearOf(points, floor);
  const pairs = (count: (point: Point) => unknown): [number, number][] =>
    clear.map((point) => [Number(count(point)), point.error]);
  const settings = Object.keys(settingsAt(points[0])).filter((name) => name !== 'tolerance');
  if (!clear.some(({ result }) => typeof result.diagnostics.steps === 'number')) {
    const slope =
      settings.length === 1 && powerLaw(pairs((point) => settingsAt(point)[settings[0]]));
    return slope === false ? NaN : Math.abs(slope);
  }
  const finest = pairs(({ result }) => result.diagnostics.steps).slice(-ORDER_POINTS);
  const order = -powerLaw(finest);
  const constants = finest.map(([steps, error]) => log(error) + order * log(steps));
  return Math.max(...constants) - Math.min(...constants) <= log(SCATTER) ? order : NaN;
}

const clearOf = (points: readonly Point[], floor: number): Point[] =>
  points.filter(({ error }) => error > floor && error < 0.1);

/**
 * Whether the order was fitted where an adaptive method ends a step at each output, and takes few
 * between. The steps then have a mixture of lengths that shifts with the tolerance, and bends the slope.
 */
export function isOrderRough({ points, settingsAt }: Curve, floor: number): boolean {
  const [coarsest] = clearOf(points, floor).slice(-ORDER_POINTS);
  if (!coarsest || !('tolerance' in settingsAt(coarsest))) return false;
  const perOutput = ({ result }: Point): number =>
    Number(result.diagnostics.steps) / (result.coords.t?.values.length - 1);
  return points.every((point) => perOutput(point) >= 1) && perOutput(coarsest) < FEW_STEPS;
}

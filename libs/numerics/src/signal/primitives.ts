// The operations that a function of time is made of. Besides its value, each knows its range over an
// interval, and how far its argument may move within a step that is to see all of its features.
import { atan, cos, exp, log, pow, sin, tanh } from '../math';
import type { PiecewiseCubic } from './piecewise';

export interface Interval {
  low: number;
  high: number;
}

/** Whether a step resolves an operation, is too long for it, or holds a jump or a kink. */
export type Resolution = 'resolved' | 'coarse' | 'edge';

export interface Primitive {
  /** Equal for equal operations. */
  readonly key: string;
  value(a: number, b: number): number;
  range(a: Interval, b: Interval): [number, number];
  resolution?(a: Interval, b: Interval): Resolution;
  /** Bounds on |∂/∂a| and |∂/∂b|. Left out, any change of an argument matters. */
  slopes?(a: Interval, b: Interval): [number, number];
}

const width = ({ low, high }: Interval): number => high - low;
const largest = ({ low, high }: Interval): number => Math.max(Math.abs(low), Math.abs(high));
const smallest = ({ low, high }: Interval): number => (low > 0 ? low : high < 0 ? -high : 0);
const span = (...values: number[]): [number, number] => [Math.min(...values), Math.max(...values)];
const fineIf = (condition: boolean): Resolution => (condition ? 'resolved' : 'coarse');
const awayFromZero = (a: Interval): Resolution => fineIf(largest(a) <= 4 * smallest(a));
const unitSlopes = (): [number, number] => [1, 1];
/** Zero wins over a factor that is not finite, so that a window can hide where that happens. */
const times = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

function rising(key: string, f: (a: number) => number, rest: Partial<Primitive>): Primitive {
  return { key, value: f, range: (a) => [f(a.low), f(a.high)], ...rest };
}

/** A sine or cosine, which has a maximum at `crest`. */
function wave(key: string, f: (a: number) => number, crest: number): Primitive {
  const reaches = ({ low, high }: Interval, phase: number): boolean =>
    Math.ceil((low - phase) / (2 * Math.PI)) <= (high - phase) / (2 * Math.PI);
  return {
    key,
    value: f,
    range(a) {
      if (width(a) >= 2 * Math.PI) return [-1, 1];
      const [least, most] = span(f(a.low), f(a.high));
      return [reaches(a, crest + Math.PI) ? -1 : least, reaches(a, crest) ? 1 : most];
    },
    resolution: (a) => fineIf(width(a) <= 3),
    slopes: unitSlopes,
  };
}

export const PRIMITIVES = {
  add: {
    key: 'add',
    value: (a, b) => a + b,
    range: (a, b) => [a.low + b.low, a.high + b.high],
    slopes: unitSlopes,
  },
  multiply: {
    key: 'multiply',
    value: times,
    range: (a, b) =>
      span(times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)),
    slopes: (a, b) => [largest(b), largest(a)],
  },
  divide: {
    key: 'divide',
    value: (a, b) => a / b,
    range: (a, b) =>
      smallest(b) === 0
        ? [-Infinity, Infinity]
        : span(a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high),
    resolution: (_, b) => awayFromZero(b),
    slopes: (a, b) => [1 / smallest(b), largest(a) / smallest(b) / smallest(b)],
  },
  exp: rising('exp', exp, {
    resolution: (a) => fineIf(width(a) <= 4),
    slopes: (a) => [exp(a.high), 0],
  }),
  log: rising('log', log, { resolution: awayFromZero }),
  sqrt: {
    key: 'sqrt',
    value: Math.sqrt,
    range: (a) => [Math.sqrt(Math.max(0, a.low)), Math.sqrt(a.high)],
    resolution: awayFromZero,
  },
  sin: wave('sin', sin, Math.PI / 2),
  cos: wave('cos', cos, 0),
  tanh: rising('tanh', tanh, { resolution: (a) => fineIf(width(a) <= 2), slopes: unitSlopes }),
  atan: rising('atan', atan, {
    resolution: (a) => fineIf(width(a) <= 1 + smallest(a)),
    slopes: unitSlopes,
  }),
  abs: {
    key: 'abs',
    value: Math.abs,
    range: (a) => [smallest(a), largest(a)],
    resolution: (a) => (a.low < 0 && a.high > 0 ? 'edge' : 'resolved'),
    slopes: unitSlopes,
  },
  // These two are asked for their resolution only where they are not constant.
  step: rising('step', (a) => (a >= 0 ? 1 : a < 0 ? 0 : NaN), { resolution: () => 'edge' }),
  floor: rising('floor', Math.floor, { resolution: () => 'edge' }),
} satisfies Record<string, Primitive>;

/** a ↦ a^exponent, for a positive exponent. */
export function power(exponent: number): Primitive {
  const whole = Number.isInteger(exponent);
  const value =
    exponent === 2 ? (a: number): number => a * a : (a: number): number => pow(a, exponent);
  return {
    key: `power ${exponent}`,
    value,
    range(a) {
      if (exponent % 2 === 0) return [value(smallest(a)), value(largest(a))];
      return [value(whole ? a.low : Math.max(0, a.low)), value(a.high)];
    },
    resolution(a) {
      if (exponent * width(a) > 8 * largest(a)) return 'coarse';
      return whole ? 'resolved' : awayFromZero(a);
    },
    slopes: (a) => [exponent * pow(exponent < 1 ? smallest(a) : largest(a), exponent - 1), 0],
  };
}

/** A sampled wave form. Every knot counts as an edge, so that no sample is passed over. */
export function sampled(curve: PiecewiseCubic): Primitive {
  return {
    key: `sampled ${curve.key}`,
    value: (a) => curve.value(a),
    range: (a) => curve.range(a.low, a.high),
    resolution: (a) => (curve.pieceOf(a.low) === curve.pieceOf(a.high) ? 'resolved' : 'edge'),
  };
}

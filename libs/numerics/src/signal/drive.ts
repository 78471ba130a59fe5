import { NumericalError } from '../errors';
import type { Real } from './signal';
import { Tape } from './tape';

/** A change of a coefficient that turns the state by less than this, in a step, is of no account. */
const NEGLIGIBLE_ANGLE = 1e-15;
const MAX_STALLS = 1000;

/** A step in which every coefficient is smooth and resolved. */
export interface Stretch {
  readonly end: number;
  /** The last time at which to evaluate: `end`, or the number just before it at an edge. */
  readonly last: number;
  /** Whether the coefficients are constant throughout. */
  readonly constant: boolean;
}

/** The time-dependent coefficients of a generator. It tells an integrator how far it may step. */
export class Drive {
  private readonly tape: Tape;
  private readonly values: Float64Array;
  private stalls = 0;

  /** `strengths[k]` is the norm of the operator that signal k multiplies, in inverse time. */
  constructor(
    signals: readonly Real[],
    private readonly strengths: readonly number[],
  ) {
    this.tape = new Tape(signals);
    this.values = new Float64Array(signals.length);
  }

  /** The coefficients at a time, valid until the next call. */
  at(time: number): Float64Array {
    const values = this.tape.evaluate(time, this.values);
    for (const value of values) {
      if (!Number.isFinite(value)) {
        throw new NumericalError(
          `A time-dependent coefficient is ${value} at t = ${time}. Look for a division by zero, or the root or logarithm of a negative number.`,
        );
      }
    }
    return values;
  }

  /** The longest step from `start` towards `end` that passes over no edge, pulse or oscillation. */
  reach(start: number, end: number): Stretch {
    const judge = (to: number): ReturnType<Tape['judge']> =>
      this.tape.judge(start, to, (k) => NEGLIGIBLE_ANGLE / (this.strengths[k] * (to - start)));
    let obstacle = judge(end);
    if (obstacle === 'constant' || obstacle === 'resolved') {
      return { end, last: end, constant: obstacle === 'constant' };
    }
    let [good, bad, constant] = [start, end, true];
    for (;;) {
      if (obstacle === 'coarse' && bad - start <= 1.25 * (good - start)) {
        this.stalls = 0;
        return { end: good, last: good, constant };
      }
      const middle = good + (bad - good) / 2;
      if (middle <= good || middle >= bad) break;
      const verdict = judge(middle);
      if (verdict === 'coarse' || verdict === 'edge') [bad, obstacle] = [middle, verdict];
      else [good, constant] = [middle, verdict === 'constant'];
    }
    this.stalls = good === start ? this.stalls + 1 : 0;
    if (this.stalls > MAX_STALLS) {
      throw new NumericalError(
        `A time-dependent coefficient cannot be resolved near t = ${start}.`,
      );
    }
    return { end: bad, last: good, constant };
  }
}

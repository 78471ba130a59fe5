import { cAbs } from '../complex';
import { NumericalError } from '../errors';
import { pow } from '../math';
import { ritzValues } from '../operator/krylov';
import { spectralRadius } from '../operator/linear-operator';
import type { LinearSystem } from '../operator/linear-operator';
import { VectorSpace } from '../runtime/vectors';
import type { Vector } from '../runtime/workspace';
import type { Stretch } from '../signal/drive';
import { nextStop, observe } from './propagator';
import type { Observer, Propagator, Report } from './propagator';
import type { Scheme } from './step-control';
import { StepDoubling } from './step-doubling';

export interface FixedStepOptions {
  readonly step?: number;
  /** Step × spectral radius: for a step that is not given, and the most that is stable. */
  readonly usualAngle: number;
  readonly stableAngle: number;
  /** The error to throw for a step that is not stable. */
  unstable(step: number, radius: number, time: number): Error;
}

/** The steps across one feature of a drive, where the given step is too long for it or there is none. */
const FEATURE_STEPS = 24;
const RITZ_STEPS = 12;
/** A constant system's error is measured each time that it may have grown by this factor. */
const AUDIT_GROWTH = 1.5;

/** The vectors that it keeps, besides those of its scheme. */
export const FIXED_STEP_VECTORS = 4 + RITZ_STEPS + 1;

/**
 * Drives an explicit scheme with a fixed step, and estimates its error by halving steps. Under a drive,
 * every step is halved. Otherwise all steps commute, so the error after n of them is n times that of
 * one step from the present state, and a few such trials suffice.
 */
export class FixedStepPropagator implements Propagator {
  private readonly space: VectorSpace;
  private readonly spare: Vector;
  private readonly doubling: StepDoubling;
  private steps = 0;
  private longest = 0;
  /** The spectral radius by Ritz values, as a share of its bound. */
  private tightness = 1;

  constructor(
    private readonly system: LinearSystem,
    private readonly scheme: Scheme,
    private readonly options: FixedStepOptions,
  ) {
    this.space = new VectorSpace(system.size, 1);
    this.spare = this.space.vector();
    this.doubling = new StepDoubling(system.size, scheme, { keep: 'whole' });
  }

  advance(state: Vector, start: number, times: ArrayLike<number>, observer: Observer): number {
    const { drive } = this.system;
    const order = this.scheme.errorOrder;
    const norm = this.space.normOf(state);
    let [current, next, time] = [state, this.spare, start];
    let [error, rounding] = [0, 0];
    // The steps so far weigh as much as `count` of the longest, and did as `audited` at the last trial.
    let [longest, count, audited, lastTrial] = [0, 0, 0, 0];
    const trial = (): number =>
      this.doubling.attempt(next, current, 0, { end: longest, last: longest, constant: true });
    const audit = (): void => {
      const found = trial();
      error = Math.max(error, count * Math.max(found, lastTrial));
      [audited, lastTrial] = [count, found];
    };
    for (let index = 0; index < times.length; index++) {
      while (time < times[index] && norm > 0) {
        const { stretch, step } = this.survey(time, times[index]);
        while (time < stretch.end) {
          const end = nextStop(time, stretch.end, step);
          if (!(end > time))
            throw new NumericalError(`The step is below the resolution of t at t = ${time}.`);
          const piece = { ...stretch, end, last: Math.min(end, stretch.last) };
          if (!drive && end - time > longest * (1 + 1e-6)) {
            if (count > audited) audit();
            count *= pow(longest / (end - time), order);
            longest = end - time;
            [audited, lastTrial] = [count, trial()];
          }
          if (drive) error += this.doubling.attempt(next, current, time, piece);
          else this.scheme.attempt(next, current, time, piece);
          [current, next] = [next, current];
          if (!drive) count += pow((end - time) / longest, order);
          if (count > AUDIT_GROWTH * audited + 3) audit();
          if (!Number.isFinite(error))
            throw new NumericalError(`The solution is no longer finite at t = ${time}.`);
          this.longest = Math.max(this.longest, end - time);
          this.steps++;
          rounding += Number.EPSILON * norm;
          time = end;
          observer.onStep?.(time, current);
        }
      }
      observe(observer, index, current);
    }
    if (count > audited) audit();
    if (current !== state) state.values.set(current.values);
    return error + rounding;
  }

  report(): Report {
    return { statistics: { steps: this.steps, longestStep: this.longest }, warnings: [] };
  }

  /** The stretch ahead in which the drive is smooth, and the step to cross it with. */
  private survey(time: number, target: number): { stretch: Stretch; step: number } {
    const { system, options } = this;
    const given = options.step ?? Infinity;
    const end = system.drive ? nextStop(time, target, given) : target;
    const stretch = system.drive?.reach(time, end) ?? { end, last: end, constant: true };
    const length = stretch.end - time;
    let [bound, at] = [0, time];
    for (const share of stretch.constant ? [0] : [0, 0.5, 1]) {
      const sample = Math.min(stretch.last, time + share * length);
      const radius = spectralRadius(system.at({ time: sample, weight: 1 }).bounds());
      if (radius > bound) [bound, at] = [radius, sample];
    }
    if (options.step === undefined || stretch.end < end) {
      const step = Math.min(
        options.usualAngle / bound,
        length / (stretch.constant ? 1 : FEATURE_STEPS),
      );
      return { stretch, step: Math.max(step, 4 * Number.EPSILON * Math.abs(stretch.end)) };
    }
    const step = nextStop(time, end, given) - time;
    if (step * bound * this.tightness > options.stableAngle) {
      const ritz = ritzValues(system.at({ time: at, weight: 1 }), RITZ_STEPS);
      const radius = Math.max(...ritz.map(cAbs));
      if (step * radius > options.stableAngle) throw options.unstable(step, radius, at);
      this.tightness = radius / bound;
    }
    return { stretch, step: given };
  }
}

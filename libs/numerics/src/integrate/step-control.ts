import { NumericalError } from '../errors';
import { hypot, pow } from '../math';
import { spectralRadius } from '../operator/linear-operator';
import type { LinearSystem } from '../operator/linear-operator';
import { VectorSpace } from '../runtime/vectors';
import type { Vector } from '../runtime/workspace';
import type { Stretch } from '../signal/drive';
import { Calibration } from './calibration';
import { nextStop, observe } from './propagator';
import type { Observer, Propagator, Report } from './propagator';

/** One step of a one-step method. */
export interface Scheme {
  /** The power of the step to which the error estimate is proportional. */
  readonly errorOrder: number;
  /** Writes the state at `stretch.end` to `next`, and returns the estimate of its error. */
  attempt(next: Vector, state: Vector, time: number, stretch: Stretch): number;
  /** The last attempt stands. Returns any further error, of a kind that a shorter step would not cut. */
  accept?(stretch: Stretch): number;
  /** The next attempt has nothing to do with the last. */
  reset?(): void;
  report?(): Report;
}

export interface StepOptions {
  /** The error of a step, relative to the state's norm. Without it, every step is accepted. */
  readonly tolerance?: number;
  /** The largest step. */
  readonly step?: number;
  /** Whether the scheme is an explicit embedded pair, which can be stiff and overstates its error. */
  readonly embeddedPair?: boolean;
}

const SAFETY = 0.9;
const STIFF_STEPS = 2000;
/** The steps after which the decay rates of a driven system are looked up again. */
const BOUNDS_STEPS = 64;
/** In a step below this share of t, the rounding of t shows in the drive. */
const BRIEF_STEP = 1e-4;
/** The fixed steps across one feature of a drive, where the given step is too long for it. */
const FEATURE_STEPS = 8;

/** Drives a scheme across the output times. It lands on each, and passes over no feature of the drive. */
export class SteppingPropagator implements Propagator {
  private readonly space: VectorSpace;
  private readonly spare: Vector;
  private readonly calibration: Calibration | undefined;
  private steps = 0;
  private rejected = 0;
  private stiffSteps = 0;

  constructor(
    private readonly system: LinearSystem,
    private readonly scheme: Scheme,
    private readonly options: StepOptions,
  ) {
    this.space = new VectorSpace(system.size, 1);
    this.spare = this.space.vector();
    if (options.embeddedPair) this.calibration = new Calibration(system.size, scheme);
  }

  advance(state: Vector, start: number, times: ArrayLike<number>, observer: Observer): number {
    const { system, scheme, calibration } = this;
    const { tolerance, step: largest = Infinity } = this.options;
    const norm = this.space.normOf(state);
    let bounds = system.at({ time: start, weight: 1 }).bounds();
    const control = new StepSize(
      scheme.errorOrder,
      tolerance ? 0.5 / spectralRadius(bounds) : Infinity,
    );
    let [current, next] = [state, this.spare];
    let time = start;
    let [total, jitter] = [0, 0];
    let feature = { end: start, step: Infinity };
    scheme.reset?.();
    calibration?.start(norm);
    for (let index = 0; index < times.length; index++) {
      while (time < times[index] && norm > 0) {
        const end =
          time < feature.end
            ? nextStop(time, feature.end, feature.step)
            : nextStop(time, times[index], Math.min(control.proposal, largest));
        if (!(end > time)) {
          throw new NumericalError(
            `The step fell below the resolution of t at t = ${time}. The tolerance may be too tight, or a coefficient singular.`,
          );
        }
        const stretch = system.drive?.reach(time, end) ?? { end, last: end, constant: true };
        const step = stretch.end - time;
        const resolution = Number.EPSILON * Math.abs(stretch.end);
        if (!tolerance && time >= feature.end && stretch.end < end && !stretch.constant) {
          feature = { end: stretch.end, step: Math.max(step / FEATURE_STEPS, 4 * resolution) };
          continue;
        }
        const error = scheme.attempt(next, current, time, stretch);
        if (tolerance && !control.accepts(step, error === 0 ? 0 : error / (tolerance * norm))) {
          this.rejected++;
          continue;
        }
        if (!Number.isFinite(error)) {
          throw new NumericalError(`The solution is no longer finite at t = ${time}.`);
        }
        total += (scheme.accept?.(stretch) ?? 0) + Number.EPSILON * norm;
        if (calibration) calibration.add(error, next, current, time, stretch);
        else total += error;
        const brief = !stretch.constant && step < BRIEF_STEP * Math.abs(time);
        if (++this.steps % BOUNDS_STEPS === 0 || brief)
          bounds = system.at({ time, weight: 1 }).bounds();
        if (brief) jitter = hypot(jitter, resolution * spectralRadius(bounds));
        [current, next] = [next, current];
        time = stretch.end;
        if (step * bounds.decay > 3) this.stiffSteps++;
        observer.onStep?.(time, current);
      }
      observe(observer, index, current);
    }
    if (current !== state) state.values.set(current.values);
    return total + jitter * norm + (calibration?.total() ?? 0);
  }

  report(): Report {
    const { steps, rejected, stiffSteps } = this;
    const inner = this.scheme.report?.();
    const warnings = [...(inner?.warnings ?? [])];
    if (this.options.embeddedPair && stiffSteps > Math.max(STIFF_STEPS, steps / 2)) {
      warnings.push({
        code: 'stiff',
        message: `Fast decay, not accuracy, limited ${stiffSteps} of ${steps} steps. An exponential method would be quicker.`,
      });
    }
    const counts = { steps, rejectedSteps: rejected, ...(this.calibration && { stiffSteps }) };
    return { statistics: { ...inner?.statistics, ...counts }, warnings };
  }
}

/** Proportional-integral control: Hairer and Wanner, Solving Ordinary Differential Equations II, §IV.2. */
export class StepSize {
  private previous = 1;
  private afterRejection = false;

  constructor(
    private readonly order: number,
    public proposal: number,
  ) {}

  /** Judges a step whose error was `ratio` times the tolerance, and proposes the next. */
  accepts(step: number, ratio: number): boolean {
    const accepted = ratio <= 1;
    if (accepted) {
      const ideal = SAFETY * pow(ratio, -0.85 / this.order) * pow(this.previous, 0.2 / this.order);
      const factor = Math.min(ideal, this.afterRejection ? 1 : 6);
      // A step cut short by an output or an edge says little about the next one.
      const cutShort = step < 0.5 * this.proposal && factor >= 1 && this.proposal < Infinity;
      this.proposal = cutShort ? Math.max(this.proposal, step * factor) : step * factor;
      this.previous = Math.max(ratio, 1e-4);
    } else {
      this.proposal = step * Math.max(0.1, SAFETY * pow(ratio, -1 / this.order) || 0);
    }
    this.afterRejection = !accepted;
    return accepted;
  }
}

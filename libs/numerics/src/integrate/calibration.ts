// An embedded pair estimates the error of its lower order, but goes on with the higher one. Now and
// then a step is therefore repeated in halves, which measures the error that it really made, and the
// sum of the estimates is scaled by the ratio found. The solution is not touched.
import type { Vector } from '../runtime/workspace';
import type { Stretch } from '../signal/drive';
import type { Scheme } from './step-control';
import { StepDoubling } from './step-doubling';

/** The steps between trials: at first, and at most. A trial costs three steps. */
const SHORTEST_WAIT = 24;
const LONGEST_WAIT = 120;

/** The vectors that it keeps. */
export const CALIBRATION_VECTORS = 2;

/** Adds up the local errors of an embedded pair over one run. */
export class Calibration {
  private readonly doubling: StepDoubling;
  private rounding = 0;
  private steps = 0;
  private nextTrial = 0;
  private sum = 0;
  private largest = 0;
  /** Sums over the steps that were repeated. */
  private measured = 0;
  private estimated = 0;

  constructor(
    size: number,
    private readonly scheme: Scheme,
  ) {
    this.doubling = new StepDoubling(size, scheme, { keep: 'whole' });
  }

  /** Begins a run from a state of this norm. */
  start(norm: number): void {
    this.rounding = 16 * Number.EPSILON * norm;
    this.steps = this.sum = this.largest = this.measured = this.estimated = 0;
    this.nextTrial = SHORTEST_WAIT;
  }

  /** Enters an accepted step from `state` to `next`. */
  add(estimate: number, next: Vector, state: Vector, time: number, stretch: Stretch): void {
    this.steps++;
    this.sum += estimate;
    this.largest = Math.max(this.largest, estimate);
    // A step whose estimate is unusually small, or lost in rounding, does not speak for the others.
    const typical = estimate > Math.max(this.rounding, (0.5 * this.sum) / this.steps);
    if (this.steps < this.nextTrial || !typical) return;
    this.measured += this.doubling.attempt(next, state, time, stretch);
    this.scheme.reset?.();
    this.estimated += estimate;
    this.nextTrial = this.steps + Math.min(LONGEST_WAIT, Math.max(SHORTEST_WAIT, this.steps / 2));
  }

  /** A short pulse may fall between trials, so the weight of that many steps is never scaled down. */
  total(): number {
    const { sum, largest, measured, estimated } = this;
    const ratio = estimated > 0 ? measured / estimated : 1;
    return ratio * sum + Math.max(0, 1 - ratio) * Math.min(sum, SHORTEST_WAIT * largest);
  }
}

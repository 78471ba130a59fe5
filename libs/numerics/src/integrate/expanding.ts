import type { LinearOperator } from '../operator/linear-operator';
import { VectorSpace } from '../runtime/vectors';
import type { Vector } from '../runtime/workspace';
import type { ExponentialOptions } from './magnus';
import { observe, wantsState } from './propagator';
import type { Exponentiator, Observer, Probe, Report } from './propagator';

/** The way that lies ahead of a step. */
export interface Leg {
  readonly time: number;
  /** The time that the step must not pass. */
  readonly stop: number;
  readonly nextOutput: number;
  readonly lastOutput: number;
  /** The norm of the state that the run began with, to which the tolerance refers. */
  readonly norm: number;
  readonly probes: readonly Probe[];
}

/** A step that has been taken. */
export interface Stride {
  readonly end: number;
  readonly error: number;
  /** The weight of each term at a time into the step. It is asked for in rising order. */
  weights(offset: number): Float64Array;
}

/** An exponentiator whose step is a weighted sum of terms. Outputs inside a step are read off those. */
export abstract class ExpandingPropagator implements Exponentiator {
  protected readonly space: VectorSpace;
  protected steps = 0;
  /** The probes' values on each term of the step, term by term. */
  private readings = new Float64Array(0);

  constructor(
    size: number,
    protected readonly options: ExponentialOptions,
  ) {
    this.space = new VectorSpace(size, 3);
  }

  abstract bind(operator: LinearOperator): void;
  abstract report(): Report;
  /** Moves the state on. If the step passes an output, it must call `read` on each term. */
  protected abstract stride(state: Vector, leg: Leg): Stride;

  advance(state: Vector, start: number, times: ArrayLike<number>, observer: Observer): number {
    const { probes } = observer;
    const norm = this.space.normOf(state);
    const lastOutput = times[times.length - 1];
    const stopsAt = (index: number): boolean =>
      index === times.length - 1 || this.options.step !== undefined || wantsState(observer, index);
    let [time, index, stopIndex, total] = [start, 0, 0, 0];
    for (;;) {
      for (; index < times.length && (times[index] <= time || norm === 0); index++)
        observe(observer, index, state);
      if (index === times.length) return total;
      const nextOutput = times[index];
      while (stopIndex < index || !stopsAt(stopIndex)) stopIndex++;
      const stop = times[stopIndex];
      const stride = this.stride(state, { time, stop, nextOutput, lastOutput, norm, probes });
      for (; times[index] < stride.end; index++)
        observer.record(index, this.combine(stride.weights(times[index] - time), probes.length));
      time = stride.end;
      total += stride.error;
      this.steps++;
      observer.onStep?.(time, state);
    }
  }

  protected read(probes: readonly Probe[], k: number, term: Vector): void {
    const width = probes.length;
    if (this.readings.length < (k + 1) * width) {
      const earlier = this.readings;
      this.readings = new Float64Array(2 * (k + 1) * width);
      this.readings.set(earlier);
    }
    for (let p = 0; p < width; p++) this.readings[k * width + p] = probes[p].of(term.values);
  }

  private combine(weights: Float64Array, width: number): Float64Array {
    const values = new Float64Array(width);
    for (let k = 0; k < weights.length; k++) {
      for (let p = 0; p < width; p++) values[p] += weights[k] * this.readings[k * width + p];
    }
    return values;
  }
}

import { hypot } from '../math';
import type { LinearSystem } from '../operator/linear-operator';
import { VectorSpace } from '../runtime/vectors';
import type { Vector } from '../runtime/workspace';
import type { Stretch } from '../signal/drive';
import type { Scheme } from './step-control';

/** The Butcher tableau of an explicit Runge–Kutta method. */
export interface Tableau {
  readonly order: number;
  readonly c: readonly number[];
  /** Row k holds the weights of the first k slopes; row 0 is empty. */
  readonly a: readonly (readonly number[])[];
  readonly b: readonly number[];
  readonly embedded?: {
    /** The power of the step to which the estimate is proportional. */
    readonly errorOrder: number;
    /** Weights of the error estimate. One beyond `b` is for the slope at the new state. */
    readonly error: readonly number[];
    /** Weights of an estimate of lower order, which tempers the first as in DOP853. */
    readonly coarseError?: readonly number[];
  };
}

/** A step of any explicit tableau. Without an embedded pair, its error is given as 0. */
export class RungeKutta implements Scheme {
  readonly errorOrder: number;
  private readonly space: VectorSpace;
  private readonly slopes: Vector[];
  /** Whether the estimate needs the slope at the new state, which is then the next step's first. */
  private readonly endsWithSlope: boolean;
  private firstSlopeKnown = false;

  constructor(
    private readonly system: LinearSystem,
    private readonly tableau: Tableau,
  ) {
    const { order, b, embedded } = tableau;
    this.errorOrder = embedded?.errorOrder ?? order + 1;
    this.endsWithSlope = (embedded?.error.length ?? 0) > b.length;
    this.space = new VectorSpace(system.size, b.length + 2);
    this.slopes = this.space.vectors(b.length + Number(this.endsWithSlope));
  }

  attempt(next: Vector, state: Vector, time: number, { end, last }: Stretch): number {
    const { slopes } = this;
    const { a, b, c, embedded } = this.tableau;
    const step = end - time;
    const slope = (stage: number, at: number, point: Vector): void =>
      this.system.at({ time: Math.min(at, last), weight: 1 }).apply(slopes[stage], point, 1, 0, 0);
    if (!this.firstSlopeKnown) slope(0, time, state);
    this.firstSlopeKnown = embedded !== undefined;
    for (let stage = 1; stage < b.length; stage++) {
      this.weigh(a[stage], step).add(1, state).into(next);
      slope(stage, time + c[stage] * step, next);
    }
    this.weigh(b, step).add(1, state).into(next);
    if (!embedded) return 0;
    if (this.endsWithSlope) slope(b.length, end, next);
    const error = this.weigh(embedded.error, step).norm();
    if (!embedded.coarseError || error === 0) return error;
    return error * (error / hypot(error, 0.1 * this.weigh(embedded.coarseError, step).norm()));
  }

  accept({ end, last }: Stretch): number {
    const { slopes } = this;
    const final = slopes.length - 1;
    this.firstSlopeKnown = this.endsWithSlope && last === end;
    if (this.firstSlopeKnown) [slopes[0], slopes[final]] = [slopes[final], slopes[0]];
    return 0;
  }

  reset(): void {
    this.firstSlopeKnown = false;
  }

  private weigh(weights: readonly number[], step: number): VectorSpace {
    for (let k = 0; k < weights.length; k++) this.space.add(step * weights[k], this.slopes[k]);
    return this.space;
  }
}

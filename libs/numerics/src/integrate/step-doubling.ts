import { pow } from '../math';
import { VectorSpace } from '../runtime/vectors';
import type { Vector } from '../runtime/workspace';
import type { Stretch } from '../signal/drive';
import type { Report } from './propagator';
import type { Scheme } from './step-control';

export interface DoublingOptions {
  /** Which solution to keep: that of the whole step, or the better one of its two halves. */
  readonly keep: 'whole' | 'halves';
  /** Whether the scheme makes no truncation error where the operator is constant. */
  readonly exactIfConstant?: boolean;
}

/** Estimates a scheme's truncation error by comparing one step with two of half the length. */
export class StepDoubling implements Scheme {
  readonly errorOrder: number;
  private readonly space: VectorSpace;
  private readonly middle: Vector;
  private readonly other: Vector;
  private readonly gain: number;

  constructor(
    size: number,
    private readonly scheme: Scheme,
    private readonly options: DoublingOptions,
  ) {
    this.errorOrder = scheme.errorOrder;
    this.space = new VectorSpace(size, 2);
    [this.middle, this.other] = this.space.vectors(2);
    // Halving the step divides the error by 2^order. The factor 2 allows for that law's own error.
    const ratio = pow(2, scheme.errorOrder - 1);
    this.gain = (2 * (options.keep === 'whole' ? ratio : 1)) / (ratio - 1);
  }

  attempt(next: Vector, state: Vector, time: number, stretch: Stretch): number {
    const { scheme, middle, other, options } = this;
    if (options.exactIfConstant && stretch.constant)
      return scheme.attempt(next, state, time, stretch);
    const [whole, halves] = options.keep === 'whole' ? [next, other] : [other, next];
    const half = time + (stretch.end - time) / 2;
    const firstHalf = { ...stretch, end: half, last: Math.min(half, stretch.last) };
    scheme.reset?.();
    scheme.attempt(whole, state, time, stretch);
    scheme.attempt(middle, state, time, firstHalf);
    scheme.reset?.();
    scheme.attempt(halves, middle, half, stretch);
    return this.gain * this.space.add(1, whole).add(-1, halves).norm();
  }

  accept(stretch: Stretch): number {
    return this.scheme.accept?.(stretch) ?? 0;
  }

  report(): Report {
    return this.scheme.report?.() ?? { statistics: {}, warnings: [] };
  }
}

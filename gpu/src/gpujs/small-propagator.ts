import type { Accelerator } from '@rholab/core';
import { denseMatrixOf, NumericalError, observe } from '@rholab/numerics';
import type { LinearOperator, Observer, Propagator, Report, Vector } from '@rholab/numerics';
import { errorFrom } from '../precision';
import { fallbackWarning } from './runtime';
import { evolveSmall } from './small-systems';

/** The dense exponential of a constant operator, batched with those of other solves that run meanwhile. */
export class SmallPropagator implements Propagator {
  private latest: Report = { statistics: {}, warnings: [] };

  constructor(
    private readonly gpu: Accelerator,
    private readonly operator: LinearOperator,
  ) {}

  advance(state: Vector, start: number, times: ArrayLike<number>, observer: Observer): number {
    const initial = state.values.slice();
    const { value, fallback } = this.gpu.offload(() => {
      const generator = denseMatrixOf(this.operator);
      const elapsed = Float64Array.from(times, (time) => time - start);
      return () => evolveSmall({ generator, initial, times: elapsed });
    });
    const { states, distance, batch } = value;
    if (!Number.isFinite(distance))
      throw new NumericalError('The exponential overflows f32. Use the CPU, or shorten the times.');
    states.forEach((each, index) => {
      state.values.set(each);
      observe(observer, index, state);
    });
    this.latest = {
      statistics: { gpu: { batch, twinDistance: distance } },
      warnings: fallback ? [fallbackWarning(fallback)] : [],
    };
    return errorFrom(distance, Math.sqrt(initial.reduce((sum, each) => sum + each * each, 0)));
  }

  report(): Report {
    return this.latest;
  }
}

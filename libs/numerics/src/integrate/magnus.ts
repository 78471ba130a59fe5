// The commutator-free Magnus step of order four. With r = √3/6 and A₁, A₂ taken at t + (½ ∓ r)·h,
//
//   y ← exp h[(¼ − r)·A₁ + (¼ + r)·A₂] · exp h[(¼ + r)·A₁ + (¼ − r)·A₂] · y
//
// Blanes and Moan, Appl. Numer. Math. 56, 1519 (2006).
import type { LinearSystem, Sample } from '../operator/linear-operator';
import type { Vector } from '../runtime/workspace';
import type { Stretch } from '../signal/drive';
import { NO_OBSERVER } from './propagator';
import type { Exponentiator, Propagator, Report } from './propagator';
import { SteppingPropagator } from './step-control';
import type { Scheme } from './step-control';
import { StepDoubling } from './step-doubling';

const R = Math.sqrt(3) / 6;
/** The share of a Magnus step's tolerance that each of its exponentials may use. */
const INNER_SHARE = 0.01;

export interface ExponentialOptions {
  readonly tolerance: number;
  readonly step?: number;
}

/**
 * The propagator that an exponentiator makes of a system: itself if the system is constant, and
 * else Magnus steps, of length `step` or controlled by step doubling.
 */
export function exponentialPropagator(
  system: LinearSystem,
  options: ExponentialOptions,
  create: (options: ExponentialOptions) => Exponentiator,
): Propagator {
  const { tolerance, step } = options;
  if (!system.drive) {
    const exponentiator = create({ tolerance, step });
    exponentiator.bind(system.at({ time: 0, weight: 1 }));
    return exponentiator;
  }
  const magnus = new Magnus(system, create({ tolerance: INNER_SHARE * tolerance }));
  const keep = step ? 'whole' : 'halves';
  const scheme = new StepDoubling(system.size, magnus, { keep, exactIfConstant: true });
  return new SteppingPropagator(system, scheme, step ? { step } : { tolerance });
}

/** The operators that a step exponentiates, in their order. */
export function magnusSamples(time: number, { end, last, constant }: Stretch): Sample[][] {
  const sample = (node: number, weight: number): Sample => ({
    time: Math.min(last, time + node * (end - time)),
    weight,
  });
  if (constant) return [[sample(0.5, 1)]];
  return [R, -R].map((r) => [sample(0.5 - R, 0.25 + r), sample(0.5 + R, 0.25 - r)]);
}

class Magnus implements Scheme {
  readonly errorOrder = 5;
  private innerError = 0;

  constructor(
    private readonly system: LinearSystem,
    private readonly exponentiator: Exponentiator,
  ) {}

  attempt(next: Vector, state: Vector, time: number, stretch: Stretch): number {
    next.values.set(state.values);
    for (const samples of magnusSamples(time, stretch)) {
      this.exponentiator.bind(this.system.at(...samples));
      this.innerError += this.exponentiator.advance(next, 0, [stretch.end - time], NO_OBSERVER);
    }
    return 0;
  }

  accept(): number {
    const error = this.innerError;
    this.innerError = 0;
    return error;
  }

  report(): Report {
    return this.exponentiator.report();
  }
}

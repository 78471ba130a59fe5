import type { LinearOperator } from '../operator/linear-operator';
import type { Vector } from '../runtime/workspace';

/** Anything that reads one real number off a state, linearly. */
export interface Probe {
  of(values: Float64Array): number;
}

/** What to report along the way. */
export interface Observer {
  /** Since probes are linear, a series can read them off its terms and step past output times. */
  readonly probes: readonly Probe[];
  /** Receives the probes' values at output `index`, in an array that is then reused. */
  record(index: number, values: Float64Array): void;
  /** If present, the integrator stops at output times and shows the whole state. */
  inspect?(index: number, state: Vector): void;
  /** The outputs that `inspect` is for; all of them if this is absent. */
  inspects?(index: number): boolean;
  /** Called after each step. */
  onStep?(time: number, state: Vector): void;
}

export const NO_OBSERVER: Observer = { probes: [], record: () => undefined };

/** What an integrator has to tell about all of its calls so far. */
export interface Report {
  /** Counts and settings that it found, such as `steps`. */
  readonly statistics: Record<string, unknown>;
  readonly warnings: readonly { code: string; message: string }[];
}

export interface Propagator {
  /**
   * Takes `state` from `start` through `times`, which do not fall and do not precede `start`.
   * Returns an estimate of the largest error of the state, in the 2-norm.
   */
  advance(state: Vector, start: number, times: ArrayLike<number>, observer: Observer): number;
  report(): Report;
}

/** A propagator for a constant operator, which can be exchanged between calls. */
export interface Exponentiator extends Propagator {
  bind(operator: LinearOperator): void;
}

/** Reports a state that has reached output `index`. */
export function observe(observer: Observer, index: number, state: Vector): void {
  if (observer === NO_OBSERVER) return;
  observer.record(
    index,
    Float64Array.from(observer.probes, (probe) => probe.of(state.values)),
  );
  if (wantsState(observer, index)) observer.inspect?.(index, state);
}

/** Whether the whole state must be formed at output `index`. */
export function wantsState(observer: Observer, index: number): boolean {
  return observer.inspect !== undefined && (observer.inspects?.(index) ?? true);
}

/** The end of the next step, of at most `step`, that divides the way to `target` evenly. */
export function nextStop(time: number, target: number, step: number): number {
  const steps = Math.ceil(((target - time) / step) * (1 - 1e-9));
  return steps > 1 ? time + (target - time) / steps : target;
}

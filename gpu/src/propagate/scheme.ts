import { nextStop, NumericalError, spectralRadius } from '@rholab/numerics';
import type { Drive, Sample, SpectralBox, Stretch } from '@rholab/numerics';
import type { DeviceMap } from '../operator/device-map';
import type { BlockOperator } from '../operator/program';

/** y′ = Σ fₖ(t)·Aₖ·y, where channel 0 is constant. */
export interface Equation {
  readonly operator: BlockOperator;
  readonly drive: Drive | null;
  /** Around the spectrum of each channel. */
  readonly boxes: readonly SpectralBox[];
}

/** One of the two solutions that are carried side by side. A step may exchange its buffer. */
export interface Lane {
  state: GPUBuffer;
  readonly twin: boolean;
}

export interface Step extends Stretch {
  readonly start: number;
}

/** An output time inside a step. */
export interface Passed {
  readonly offset: number;
  record(values: Float64Array): void;
}

export interface Stepper {
  /** Whether outputs inside a step can be read off it. */
  readonly passesOutputs: boolean;
  steps(start: number, end: number): Iterable<Step>;
  /** The twin must take the step more accurately, so that its distance shows the truncation too. */
  take(lane: Lane, step: Step, passed: readonly Passed[]): Promise<void>;
}

export interface Scheme {
  /** The error of the state, as a share of its norm, above which a finer stepper is tried. */
  allowedError(steps: number): number;
  /** `level` counts the failures so far. Null if there is no finer stepper. */
  stepper(equation: Equation, level: number): ((map: DeviceMap) => Stepper) | null;
}

/** The channels' weights in Σ weight·A(time). */
export function weightsOf({ drive, boxes }: Equation, ...samples: Sample[]): Float64Array {
  const weights = new Float64Array(boxes.length);
  for (const { time, weight } of samples)
    (drive?.at(time) ?? [1]).forEach((value, k) => (weights[k] += weight * value));
  return weights;
}

export function boxOf({ boxes }: Equation, weights: Float64Array): SpectralBox {
  const extent = (side: keyof SpectralBox): number =>
    boxes.reduce((sum, box, k) => sum + Math.abs(weights[k]) * box[side], 0);
  return { decay: extent('decay'), frequency: extent('frequency') };
}

/** Steps that pass over no feature of the drive. `longest` gets a smooth stretch and its spectral radius. */
export function* smoothSteps(
  equation: Equation,
  [start, target]: readonly [number, number],
  given: number | undefined,
  longest: (stretch: Step, radius: number) => number,
): Iterable<Step> {
  for (let time = start; time < target;) {
    const until = equation.drive ? nextStop(time, target, given ?? Infinity) : target;
    const stretch = equation.drive?.reach(time, until) ?? {
      end: until,
      last: until,
      constant: true,
    };
    const radii = [time, (time + stretch.last) / 2, stretch.last].map((at) =>
      spectralRadius(boxOf(equation, weightsOf(equation, { time: at, weight: 1 }))),
    );
    const step =
      given !== undefined && stretch.end === until
        ? given
        : longest({ ...stretch, start: time }, Math.max(...radii));
    while (time < stretch.end) {
      const end = nextStop(time, stretch.end, Math.max(step, 4 * Number.EPSILON * stretch.end));
      if (!(end > time))
        throw new NumericalError(`The step is below the resolution of t at t = ${time}.`);
      yield { start: time, end, last: Math.min(end, stretch.last), constant: stretch.constant };
      time = end;
    }
  }
}

export function halves(step: Step): Step[] {
  const middle = step.start + (step.end - step.start) / 2;
  return [
    { ...step, end: middle, last: Math.min(middle, step.last) },
    { ...step, start: middle },
  ];
}

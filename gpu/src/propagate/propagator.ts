import type { Accelerator } from '@rholab/core';
import {
  Functional,
  NO_OBSERVER,
  NumericalError,
  spectralRadius,
  wantsState,
  Workspace,
} from '@rholab/numerics';
import type { Observer, Propagator, Report, Vector } from '@rholab/numerics';
import { GpuError } from '../device';
import { compile } from '../operator/program';
import { errorFrom } from '../precision';
import { Session } from '../session';
import { march } from './march';
import type { Course, Marched } from './march';
import { boxOf, weightsOf } from './scheme';
import type { Equation, Scheme } from './scheme';

export interface GpuPropagation {
  /** The entries of ρ, the first block of the state. */
  readonly area: number;
  /** It is called only when the device has work to do. */
  equation(): Equation;
  readonly scheme: Scheme;
  /** Solves the same equation in f64. It is given only a short span. */
  reference(): Propagator;
  /** The span must hold a step of this length. */
  readonly step?: number;
  /** What to throw if the state blows up. */
  unstable?(time: number): Error;
}

type Outcome = Marched & { sample: number; counts: Session['counts'] };

/** The span that is checked against f64 turns the fastest mode by this angle. */
const SAMPLE_ANGLE = 8;
/** A device that misses the sample by this much, beyond its own estimate, computes wrongly. */
const FAULTY = 1e-3;
const NO_STATE: Vector = { address: 0, values: new Float64Array(0) };

/** A propagator whose steps run on the device. Of a state it takes and returns only the first block. */
export class GpuPropagator implements Propagator {
  private outcome: Outcome | undefined;

  constructor(
    private readonly gpu: Accelerator,
    private readonly propagation: GpuPropagation,
  ) {}

  advance(state: Vector, start: number, times: ArrayLike<number>, observer: Observer): number {
    const { propagation } = this;
    const rho = state.values.subarray(0, propagation.area);
    const norm = Math.sqrt(rho.reduce((sum, value) => sum + value * value, 0));
    const outcome = this.gpu.offload(() => this.prepare(state, norm, start, times, observer));
    const { values, states, failure, distance, sample } = (this.outcome = outcome);
    if (failure) {
      const time = Number(failure.time.toPrecision(3));
      throw (
        propagation.unstable?.(time) ??
        new NumericalError(`The solution blows up by t = ${time}. Shorten the step.`)
      );
    }
    for (let index = 0; index < times.length; index++) {
      const seen = states.get(index);
      if (seen) rho.set(seen);
      observer.record(index, values[index]);
      if (wantsState(observer, index)) observer.inspect?.(index, state);
    }
    observer.onStep?.(times[times.length - 1], state);
    return errorFrom(Math.max(distance, sample), norm);
  }

  report(): Report {
    if (!this.outcome) return { statistics: {}, warnings: [] };
    const { steps, longestStep, products, distance, sample, counts } = this.outcome;
    const gpu = { ...counts, products, twinDistance: distance, sampleDeviation: sample };
    return { statistics: { steps, longestStep, applications: products, gpu }, warnings: [] };
  }

  private prepare(
    state: Vector,
    norm: number,
    start: number,
    times: ArrayLike<number>,
    observer: Observer,
  ): (device: GPUDevice) => Promise<Outcome> {
    const { propagation } = this;
    const { area, scheme, step = 0 } = propagation;
    const equation = propagation.equation();
    const radius = spectralRadius(boxOf(equation, weightsOf(equation, { time: start, weight: 1 })));
    const next = Array.from(times).find((time) => time > start) ?? start;
    const span = Math.max(SAMPLE_ANGLE / radius, Math.min(step, next - start));
    const end = Math.min(start + span, step ? next : times[times.length - 1]);
    const expected = Workspace.current.scoped(() => {
      const copy = Workspace.current.copyOf(state.values);
      propagation.reference().advance(copy, start, [end], NO_OBSERVER);
      return copy.values.slice(0, area);
    });
    const course: Course = {
      ...{ norm, start, times, initial: state.values.slice(0, area) },
      program: compile(equation.operator),
      channels: equation.boxes.length,
      probes: observer.probes.map((probe) => {
        if (probe instanceof Functional) return probe;
        throw new TypeError('A device reads only sparse probes.');
      }),
      wants: (index) => wantsState(observer, index),
      onTime: (time) => observer.onStep?.(time, NO_STATE),
    };
    // This may use the workspace, which is gone when the device starts.
    let stepper = scheme.stepper(equation, 0);
    return async (device) => {
      for (let level = 1; stepper; level++) {
        const [create, finer] = [stepper, scheme.stepper(equation, level)];
        const allowed = (steps: number): number => (finer ? scheme.allowedError(steps) : Infinity);
        const outcome = await Session.run(device, async (session) => ({
          ...(await march(session, course, create, allowed)),
          counts: session.counts,
        }));
        stepper = finer;
        if (outcome.failure?.cause === 'error' && finer) continue;
        if (outcome.failure) return { ...outcome, sample: 0 };
        const short = { ...course, times: [end], probes: [], onTime: undefined };
        const { states, distance } = await Session.run(device, (session) =>
          march(session, short, create, () => Infinity),
        );
        const sample = distanceOf(states.get(0) ?? [], expected);
        if (sample <= FAULTY * norm + 10 * distance) return { ...outcome, sample };
        throw new GpuError(`The GPU computes wrongly: it misses f64 by ${sample.toPrecision(2)}.`);
      }
      throw new RangeError('A scheme must have a first stepper.');
    };
  }
}

const distanceOf = (a: ArrayLike<number>, b: Float64Array): number =>
  Math.sqrt(b.reduce((sum, value, k) => sum + (a[k] - value) * (a[k] - value), 0));

// The time steps of a run. They divide each output interval evenly, and end at every edge of a drive.
import { CapacityError, Drive, Tape } from '@rholab/numerics';
import type { Real } from '@rholab/numerics';
import type { Steps } from './sampling/sampler';

export const MOST_STEPS = 5e6;
/** The angle through which the fastest rate turns in a step of the default length. */
export const STEP_ANGLE = 0.2;
/** The steps for a stretch that a drive has cut short. */
const STRETCH_STEPS = 3;

export interface Timetable {
  readonly stops: Float64Array;
  readonly step: number;
  readonly hbar: number;
  /** The weights of the Hamiltonian's terms, and the norms of those terms in inverse time. */
  readonly shapes: readonly Real[];
  readonly strengths: readonly number[];
  /** Whether steps shorten where the drive is strong. */
  readonly adaptive: boolean;
  /** For each branch, the real and imaginary part of each bath's given noise. */
  readonly noise?: readonly (readonly Real[])[];
}

export const stepsWithin = (length: number, step: number): number =>
  length > 0 ? Math.max(1, Math.ceil(length / step - 1e-9)) : 0;

/** `split` cuts each step into so many. */
export function stepsOf(timetable: Timetable, split: number): Steps {
  const { step, hbar, shapes, strengths, adaptive, noise } = timetable;
  const drive = new Drive(shapes, strengths);
  const isDriven = shapes.length > 1;
  const [nodes, weights] = [[0], [] as number[]];
  const cover = (from: number, to: number, last: number, count: number): void => {
    if (nodes.length / 2 + count > 2 * MOST_STEPS)
      throw new CapacityError(
        `The drive needs over ${MOST_STEPS} steps. Write the problem in a rotating frame, or shorten the times.`,
      );
    for (let k = 0; k < count; k++) {
      const [start, middle, end] = [0, 0.5, 1].map(
        (part) => from + ((to - from) * (k + part)) / count,
      );
      nodes.push(middle, end);
      for (const time of [start, middle, end]) weights.push(...drive.at(Math.min(time, last)));
    }
  };
  const rateAt = (time: number): number =>
    drive.at(time).reduce((sum, value, k) => sum + (k > 0 ? Math.abs(value) * strengths[k] : 0), 0);
  const followDrive = (from: number, to: number): void => {
    for (let time = from; time < to;) {
      const { end, last, constant } = drive.reach(time, to);
      const rate = adaptive ? Math.max(...[time, (time + last) / 2, last].map(rateAt)) : 0;
      const least = constant || (time === from && end === to) ? 1 : STRETCH_STEPS;
      cover(
        time,
        end,
        last,
        split * Math.max(least, Math.ceil((rate * (end - time)) / STEP_ANGLE)),
      );
      time = end;
    }
  };
  const stops = Int32Array.from(timetable.stops, (to, stop) => {
    const from = timetable.stops[stop - 1] ?? 0;
    const count = stepsWithin(to - from, step);
    const edge = (k: number): number => (k === count ? to : from + ((to - from) * k) / count);
    if (!isDriven) cover(from, to, to, split * count);
    else for (let k = 0; k < count; k++) followDrive(edge(k), edge(k + 1));
    return (nodes.length - 1) / 2;
  });
  return {
    nodes: Float64Array.from(nodes, (time) => time / hbar),
    stops,
    drive: Float64Array.from(weights),
    ...(noise && { noise: noise.map((signals) => tabulate(signals, nodes)) }),
  };
}

function tabulate(signals: readonly Real[], times: readonly number[]): Float64Array {
  const tape = new Tape(signals);
  const values = new Float64Array(times.length * signals.length);
  times.forEach((time, k) => tape.evaluate(time, values.subarray(k * signals.length)));
  return values;
}

// One trajectory on the grid of steps, and its repetition at a quarter of the step on the same noise.
import type { Draw, Random } from '@rholab/numerics';

export type Scheme = 'e1' | 'e2' | 'exponential' | 'i1' | 'i2' | 'forster';

export const REFINEMENT = 4;

/** What every Langevin sampler is told. */
export interface Stepping {
  readonly scheme: Scheme;
  /** The weight of the step's end, in an implicit scheme. */
  readonly alpha: number;
  readonly frame: 'interaction' | 'lab';
  readonly times: Float64Array;
  /** The steps that lead to each time. */
  readonly counts: readonly number[];
  /** The longest of them. */
  readonly step: number;
  /** Whether a sample is the change on refining the step. */
  readonly isCheck: boolean;
}

/** Standard normal numbers. With `merged` above 1, each set sums that many of the sets of a finer grid. */
export class Noise {
  constructor(
    readonly random: Random,
    readonly merged = 1,
  ) {}

  fill(values: Float64Array): void {
    const { random, merged } = this;
    const scale = 1 / Math.sqrt(merged);
    for (let k = 0; k < values.length; k++) values[k] = scale * random.normal();
    for (let n = 1; n < merged; n++)
      for (let k = 0; k < values.length; k++) values[k] += scale * random.normal();
  }
}

/** A state and its classical motion. A row holds two series over the times, the drift of the norm, and the work. */
export interface Walker {
  /** The generator's products and small solves so far. */
  readonly applications: number;
  start(noise: Noise): void;
  step(time: number, step: number): void;
  record(index: number, row: Float64Array): void;
}

export const widthOf = ({ times }: Pick<Stepping, 'times'>): number => 2 * times.length + 2;

export function walk(
  { times, counts }: Stepping,
  walker: Walker,
  noise: Noise,
  row: Float64Array,
  refinement = 1,
  progress?: (share: number) => void,
): void {
  const before = walker.applications;
  walker.start(noise);
  for (let index = 0, from = 0; index < times.length; from = times[index++]) {
    const count = refinement * counts[index];
    const step = (times[index] - from) / count;
    for (let n = 0; n < count; n++) {
      walker.step(from + n * step, step);
      progress?.((from + n * step) / times[times.length - 1]);
    }
    walker.record(index, row);
  }
  row[row.length - 1] = walker.applications - before;
}

export function drawOf(stepping: Stepping, walker: Walker): Draw {
  if (!stepping.isCheck) return (random, row) => walk(stepping, walker, new Noise(random), row);
  const fine = new Float64Array(widthOf(stepping));
  return (random, row) => {
    walk(stepping, walker, new Noise(random.branch(0), REFINEMENT), row);
    walk(stepping, walker, new Noise(random.branch(0)), fine.fill(0), REFINEMENT);
    for (let k = 0; k < row.length; k++) row[k] -= fine[k];
  };
}

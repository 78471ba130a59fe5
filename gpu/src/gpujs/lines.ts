// Sums of many Lorentzian lines at many points, as a powder spectrum needs. With z = x − i·damping,
//
//   G(x) = Σ (weight + growth·z)/(width + i·(offset + rate·z)),
//
// and its slope is the derivative along the damping. A thread sums one share of the lines at one point.
import type { ResolventValues } from '@rholab/numerics';
import { otherNeighbour } from '../precision';
import { withGpuJs } from './runtime';
import type { Computed, Kernel } from './runtime';

export interface Lines {
  /** The points that these lines add to, and x at each. Any large carrier must be subtracted. */
  readonly points: readonly number[];
  readonly x: readonly number[];
  readonly damping: number;
  /** Line by line: offset, rate, weight, growth and width. */
  readonly numbers: readonly number[];
}

/** The sums, and those of a twin whose numbers are rounded the other way. */
export type LineSums = readonly [ResolventValues, ResolventValues];

export const LINE_NUMBERS = 5;
/** The lines of a thread, which f32 can add up, and the threads of a dispatch along lines and points. */
const SHARE = 256;
const MOST_SHARES = 64;
const MOST_POINTS = 4096;
/** A caller does well to hand over about this many lines at a time. */
export const LINES_AT_ONCE = SHARE * MOST_SHARES;

const SOURCE = `function (lines, points, count, damping) {
  const x = points[this.thread.x];
  const first = this.thread.y * this.constants.share;
  let valueRe = 0;
  let valueIm = 0;
  let slopeRe = 0;
  let slopeIm = 0;
  for (let k = 0; k < this.constants.share; k++) {
    if (first + k >= count) break;
    const at = (first + k) * ${LINE_NUMBERS};
    const rate = lines[at + 1];
    const growth = lines[at + 3];
    const real = lines[at + 4] + rate * damping;
    const detuning = lines[at] + rate * x;
    const inverse = 1 / (real * real + detuning * detuning);
    const re = real * inverse;
    const im = -detuning * inverse;
    const weight = lines[at + 2] + growth * x;
    const lineRe = weight * re + growth * damping * im;
    const lineIm = weight * im - growth * damping * re;
    valueRe += lineRe;
    valueIm += lineIm;
    slopeRe += growth * im - rate * (lineRe * re - lineIm * im);
    slopeIm -= growth * re + rate * (lineRe * im + lineIm * re);
  }
  return [valueRe, valueIm, slopeRe, slopeIm];
}`;

/** Values and slopes are interleaved, for `count` points. `groups` may be called twice. */
export function sumLines(
  count: number,
  groups: () => Iterable<Lines>,
): Promise<Computed<LineSums>> {
  return withGpuJs(async (runtime) => {
    const [own, twin] = [0, 1].map(() => ({
      value: new Float64Array(2 * count),
      slope: new Float64Array(2 * count),
    }));
    const kernels = new Map<string, Kernel>();
    const add = async (
      sums: ResolventValues,
      part: Lines,
      round: typeof Math.fround,
    ): Promise<void> => {
      const lines = part.numbers.length / LINE_NUMBERS;
      const output = [part.points.length, Math.ceil(lines / SHARE)];
      const key = output.join();
      const kernel = kernels.get(key) ?? runtime.kernel(SOURCE, output, { share: SHARE }, SHARE);
      kernels.set(key, kernel);
      const inputs = [part.numbers, part.x].map((list) => Float32Array.from(list, round));
      const shares = await runtime.read(await kernel(...inputs, lines, round(part.damping)));
      for (let at = 0; at < shares.length; at += 4) {
        const point = 2 * part.points[(at / 4) % output[0]];
        for (let k = 0; k < 2; k++) {
          sums.value[point + k] += shares[at + k];
          sums.slope[point + k] += shares[at + 2 + k];
        }
      }
    };
    let miss = 0;
    for (const group of groups()) {
      for (const part of partsOf(group)) {
        const middle = part.points.length >> 1;
        const point = 2 * part.points[middle];
        const before = own.value[point];
        await add(own, part, Math.fround);
        await add(twin, part, otherNeighbour);
        const exact = absorptionAt(part.x[middle], part);
        miss = Math.max(miss, Math.abs(own.value[point] - before - exact));
      }
    }
    const peak = own.value.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
    return { value: [own, twin] as const, deviation: miss && miss / peak };
  });
}

function* partsOf({ points, x, damping, numbers }: Lines): Iterable<Lines> {
  const length = LINE_NUMBERS * LINES_AT_ONCE;
  for (let at = 0; at < numbers.length; at += length) {
    for (let k = 0; k < points.length; k += MOST_POINTS) {
      const [own, xs] = [points, x].map((list) => list.slice(k, k + MOST_POINTS));
      yield { points: own, x: xs, damping, numbers: numbers.slice(at, at + length) };
    }
  }
}

/** Re G(x), in f64. */
function absorptionAt(x: number, { numbers, damping }: Lines): number {
  let sum = 0;
  for (let at = 0; at < numbers.length; at += LINE_NUMBERS) {
    const [offset, rate, weight, growth, width] = numbers.slice(at, at + LINE_NUMBERS);
    const [real, detuning] = [width + rate * damping, offset + rate * x];
    const above = (weight + growth * x) * real - growth * damping * detuning;
    sum += above / (real * real + detuning * detuning);
  }
  return sum;
}

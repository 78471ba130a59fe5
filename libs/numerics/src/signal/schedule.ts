// The coefficients of a drive as polynomials on pieces of time. The search for pulses and edges is
// then done once for a whole ensemble, and its outcome is plain data that any thread can read.
import { CapacityError } from '../errors';
import { cos } from '../math';
import type { Drive } from './drive';

/** The coefficients of one polynomial. */
export const SCHEDULE_TERMS = 10;
const MOST_NUMBERS = 30_000_000;

export interface Schedule {
  readonly functions: number;
  /** Piece k runs from edges[k] to edges[k + 1]. */
  readonly edges: Float64Array;
  /** By piece and function, the rising powers of a variable that runs from −1 to 1. */
  readonly coefficients: Float64Array;
}

export interface Sampled {
  /** The functions' values. There may be more at a later call; they count as zero before it. */
  at(time: number): ArrayLike<number>;
  /** The norm of the operator that a function multiplies, in inverse time. */
  strength(index: number): number;
}

/** Pieces follow the features of `drive`, and are halved until none misses an angle above `tolerance`. */
export function scheduleOf(
  drive: Drive,
  duration: number,
  sampled: Sampled,
  tolerance: number,
): Schedule {
  const size = SCHEDULE_TERMS;
  const cosines = Array.from({ length: size }, (_, order) =>
    Float64Array.from({ length: size }, (_, node) => cos((Math.PI * order * (node + 0.5)) / size)),
  );
  const edges = [0];
  const pieces: Float64Array[] = [];
  const fit = (start: number, end: number, last: number, constant: boolean): void => {
    const middle = start + (end - start) / 2;
    const values = Array.from(constant ? [0] : cosines[1], (node) =>
      Array.from(sampled.at(Math.max(start, Math.min(last, middle + ((end - start) / 2) * node)))),
    );
    const piece = new Float64Array(size * values[values.length - 1].length);
    for (let k = 0; k * size < piece.length; k++) {
      if (constant) {
        piece[k * size] = values[0][k];
        continue;
      }
      const series = cosines.map((row) =>
        row.reduce((sum, c, node) => sum + (2 / size) * c * (values[node][k] ?? 0), 0),
      );
      const tail = Math.abs(series[size - 1]) + Math.abs(series[size - 2]);
      if (
        tail * sampled.strength(k) * (end - start) > tolerance &&
        start < middle &&
        middle < end
      ) {
        fit(start, middle, middle, false);
        return fit(middle, end, last, false);
      }
      piece.set(powersOf(series), k * size);
    }
    edges.push(end);
    if (pieces.push(piece) * piece.length > MOST_NUMBERS) {
      throw new CapacityError(
        `The drive needs more than ${pieces.length} pieces by t = ${end}. Write the problem in a rotating frame, or shorten the times.`,
      );
    }
  };
  for (let time = 0; time < duration;) {
    const { end, last, constant } = drive.reach(time, duration);
    fit(time, end, last, constant);
    time = end;
  }
  if (duration === 0) fit(0, 1, 0, true);
  const width = pieces[pieces.length - 1].length;
  const coefficients = new Float64Array(pieces.length * width);
  pieces.forEach((piece, k) => coefficients.set(piece, k * width));
  return { functions: width / size, edges: Float64Array.from(edges), coefficients };
}

/** A Chebyshev series, whose first term counts half, in powers of its variable. */
function powersOf(series: readonly number[]): Float64Array {
  const powers = new Float64Array(series.length);
  let [before, current] = [powers.slice(), powers.slice()];
  current[0] = 1;
  series.forEach((weight, order) => {
    current.forEach((value, k) => (powers[k] += (order === 0 ? 0.5 : 1) * weight * value));
    [before, current] = [
      current,
      before.map((old, k) => (order === 0 ? 1 : 2) * (current[k - 1] ?? 0) - old),
    ];
  });
  return powers;
}

/** The piece that holds a time. An edge belongs to the piece that it starts. */
export function pieceAt({ edges }: Schedule, time: number): number {
  let [low, high] = [0, edges.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (edges[middle] <= time) low = middle;
    else high = middle;
  }
  return low;
}

/** Writes each function's value at a time. */
export function valuesAt(
  schedule: Schedule,
  time: number,
  out: Float64Array,
  piece = pieceAt(schedule, time),
): Float64Array {
  const { edges, functions, coefficients } = schedule;
  const x = (2 * (time - edges[piece])) / (edges[piece + 1] - edges[piece]) - 1;
  for (let k = 0; k < functions; k++) {
    const first = (piece * functions + k) * SCHEDULE_TERMS;
    let sum = 0;
    for (let at = first + SCHEDULE_TERMS - 1; at >= first; at--) sum = sum * x + coefficients[at];
    out[k] = sum;
  }
  return out;
}

/** Writes one function at `time` + s·`step`, in rising powers of s. */
export function seriesAt(
  schedule: Schedule,
  piece: number,
  index: number,
  time: number,
  step: number,
  out: Float64Array,
): void {
  const { edges, functions, coefficients } = schedule;
  const slope = 2 / (edges[piece + 1] - edges[piece]);
  const x = slope * (time - edges[piece]) - 1;
  const first = (piece * functions + index) * SCHEDULE_TERMS;
  for (let k = 0; k < SCHEDULE_TERMS; k++) out[k] = coefficients[first + k];
  for (let k = 0, power = 1; k < SCHEDULE_TERMS; k++, power *= slope * step) {
    for (let j = SCHEDULE_TERMS - 2; j >= k; j--) out[j] += x * out[j + 1];
    out[k] *= power;
  }
}

/** The schedule of no function. */
export const NO_SCHEDULE: Schedule = {
  functions: 0,
  edges: Float64Array.of(0, Infinity),
  coefficients: new Float64Array(0),
};

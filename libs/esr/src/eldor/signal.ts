// The signal over both axes, from a model that is small enough for dense algebra.
import {
  cExp,
  complex,
  exp,
  expm,
  interleaved,
  log,
  Matrix,
  multiply,
  NumericalError,
  ShiftedHessenberg,
} from '@rholab/numerics';
import type { Acquisition } from './system';

const { add, flatten, largest, stack } = interleaved;

export interface ReducedModel {
  /** ℒ₊. */
  readonly matrix: Matrix;
  readonly start: Float64Array;
  /** For each mixing time, the signal from each coordinate to each. */
  readonly couplings: readonly Matrix[];
}

export function joined(signals: readonly Matrix[]): Float64Array {
  const size = 2 * signals[0].re.length;
  const all = new Float64Array(size * signals.length);
  signals.forEach((signal, k) => all.set(flatten(signal), k * size));
  return all;
}

/** Interleaved, over the mixing times and the two axes. `sigma` is the static spread. */
export function signalOf(
  model: ReducedModel,
  acquisition: Acquisition,
  sigma: number,
  tolerance: number,
): Float64Array {
  const { axes, isEcho, deadTimes } = acquisition;
  const { matrix, start, couplings } = model;
  const contract = ([first, second]: Matrix[]): Float64Array => {
    const detectors = isEcho ? second.adjoint() : second.transpose();
    return joined(couplings.map((coupling) => multiply(first, coupling, detectors)));
  };
  if (acquisition.inTime) {
    const signal = contract(axes.map((times) => stack(decayOf(matrix, start, times))));
    const [t1, t2] = axes;
    if (sigma === 0) return signal;
    const envelope = Float64Array.from({ length: t1.length * t2.length }, (_, k) => {
      const phase = sigma * (t1[Math.floor(k / t2.length)] + (isEcho ? -1 : 1) * t2[k % t2.length]);
      return exp((-phase * phase) / 2);
    });
    return signal.map((x, k) => x * envelope[(k >> 1) % envelope.length]);
  }
  const hessenberg = new ShiftedHessenberg(matrix);
  const sides = decayOf(matrix, start, Float64Array.from(deadTimes)).map((x) =>
    hessenberg.reduce(x),
  );
  const solutions = (axis: number, shift: number): Float64Array[] =>
    Array.from(axes[axis], (omega) =>
      hessenberg.expand(hessenberg.factor(complex(0, shift - omega))(sides[axis])),
    );
  return overSpread(acquisition, sigma, tolerance, (shift) => {
    const first = stack(solutions(0, shift));
    return contract([first, isSquare(acquisition) ? first : stack(solutions(1, shift))]);
  });
}

/** Whether both axes need the same solutions. */
export const isSquare = ({ axes: [first, second], deadTimes }: Acquisition): boolean =>
  deadTimes[0] === deadTimes[1] &&
  first.length === second.length &&
  first.every((x, k) => x === second[k]);

/** exp(−matrix·t)·start at each time. Equal steps share their exponential. */
function decayOf(matrix: Matrix, start: Float64Array, times: Float64Array): Float64Array[] {
  const states = new Array<Float64Array>(times.length);
  let [now, state] = [0, new Matrix(start.length, 1, start)];
  let last: { span: number; step: Matrix } | undefined;
  for (const index of [...times.keys()].sort((a, b) => times[a] - times[b])) {
    const span = times[index] - now;
    if (span > 1e-13 * now) {
      if (!last || Math.abs(span - last.span) > 1e-13 * times[index])
        last = { span, step: expm(matrix.scaled(-span)) };
      [now, state] = [now + last.span, multiply(last.step, state)];
    }
    states[index] = flatten(state);
  }
  return states;
}

const MOST_SHIFTS = 20_000;

/**
 * The mean over a Gaussian shift of the electron's frequency, by trapezoid rules of ever half the step.
 * `at` gives the spectrum with that shift in the resolvents; its phase over the dead times is added here.
 */
export function overSpread(
  { deadTimes, isEcho }: Acquisition,
  sigma: number,
  tolerance: number,
  at: (shift: number) => Float64Array,
): Float64Array {
  const sum = at(0);
  if (sigma === 0) return sum;
  const delay = deadTimes[0] + (isEcho ? -1 : 1) * deadTimes[1];
  const reach = Math.sqrt(2 * log(100 / tolerance));
  const addShifts = (first: number, stride: number): void => {
    for (let u = first; u < reach; u += stride)
      for (const shift of [-sigma * u, sigma * u])
        add(sum, cExp(complex((-u * u) / 2, -shift * delay)), at(shift));
  };
  let step = (2 * Math.PI) / (reach + sigma * Math.abs(delay));
  const mean = (): Float64Array => sum.map((x) => (x * step) / Math.sqrt(2 * Math.PI));
  addShifts(step, step);
  // Halving the step squares the error, so a change well above the tolerance already meets it.
  const enough = Math.min(Math.sqrt(tolerance) / 10, 30 * tolerance);
  for (let before = mean(); (2 * reach) / step < MOST_SHIFTS;) {
    addShifts(step / 2, step);
    step /= 2;
    const now = mean();
    if (largest(now, before) <= enough * largest(now)) return now;
    before = now;
  }
  throw new NumericalError(
    'The lines are too narrow beside gaussian for its average to converge. Shorten T2e, or ask for t1 and t2.',
  );
}

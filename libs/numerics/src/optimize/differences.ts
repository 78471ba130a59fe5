// A Jacobian by second-order differences. Each step is tuned until it moves the residuals by a set
// share of the signal, so it suits an unknown in any unit, one that is zero, and one that is touchy.
import { NumericalError } from '../errors';
import { euclideanNorm } from './linear';

/** A computation that yields the points whose residuals it needs. Null means that there are none. */
export type Asking<T> = Generator<Float64Array[], T, (Float64Array | null)[]>;

export interface Probing {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Tuned in place. */
  readonly steps: Float64Array;
  /** The longest step for each unknown. */
  readonly longest: Float64Array;
  /** By how much a step should move the residuals. */
  readonly target: number;
}

/** A step is kept while its effect is within this factor of the target. */
const SLACK = 30;
const MOST_TRIES = 8;

/** The columns at x, whose residuals are r. The points of all columns are asked for together. */
export function* differences(
  x: Float64Array,
  r: Float64Array,
  probing: Probing,
): Asking<Float64Array[]> {
  const tasks = Array.from(x, (_, k) => column(x, r, k, probing));
  const states = tasks.map((task) => task.next());
  while (states.some(({ done }) => !done)) {
    const answers = [...(yield states.flatMap((state) => (state.done ? [] : state.value)))];
    states.forEach((state, k) => {
      if (!state.done) states[k] = tasks[k].next(answers.splice(0, state.value.length));
    });
  }
  return states.map(({ value }) => value as Float64Array);
}

function* column(
  x: Float64Array,
  r: Float64Array,
  k: number,
  probing: Probing,
): Asking<Float64Array> {
  const { steps, longest, target } = probing;
  const room = [x[k] - probing.lower[k], probing.upper[k] - x[k]];
  let found: Float64Array | undefined;
  for (let tries = 0, step = steps[k]; tries < MOST_TRIES; tries++) {
    const most = Math.min(longest[k], Math.max(...room) / 2.5);
    step = Math.max(Math.min(step, most), 1e-13 * Math.abs(x[k]));
    const offsets =
      room[0] < step ? [step, 2 * step] : room[1] < step ? [-step, -2 * step] : [step, -step];
    const points = offsets.map((offset) => x.map((value, j) => (j === k ? value + offset : value)));
    const [near, far] = yield points;
    if (!near || !far) {
      // Where one side has no residuals, it is treated as a bound.
      if (offsets[1] === -step && (near || far)) room[near ? 0 : 1] = 0;
      else step /= 10;
      continue;
    }
    const [a, b] = points.map((point) => point[k] - x[k]);
    found = r.map(
      (value, i) => ((near[i] - value) * (b / a) - (far[i] - value) * (a / b)) / (b - a),
    );
    steps[k] = step;
    const effect = euclideanNorm(near.map((value, i) => value - r[i])) / target;
    if (effect <= SLACK && (effect >= 1 / SLACK || step >= most)) break;
    step /= Math.max(effect, 1e-4);
  }
  if (found) return found;
  throw new NumericalError(`Unknown ${k + 1} of the fit cannot be varied about ${x[k]}.`);
}

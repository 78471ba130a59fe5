// A whole Monte Carlo wave function under a constant drift. It takes the very steps of `KetTaylor` and of
// the sampler of `jumps`, to the same bits; as a kernel, it is fast from its first call on every thread.
import { log, pow, uniform } from './host';
import { ketBlend, ketDiagonalDot, ketDot, ketProduct, ketSeries, ketSum } from './kets';

/** Addresses and settings, all as f64, in the order in which sampling/jump-kernel.ts writes them. */
@unmanaged
class Plan {
  drift: f64;
  slices: f64;
  /** The terms of the series, the state first; then three more kets. */
  terms: f64;
  mostOrder: f64;
  tolerance: f64;
  firstReach: f64;
  longestStep: f64;
  overshoot: f64;
  mostIterations: f64;
  /** The jump operators below each other, and room for their images. */
  stack: f64;
  stackSlices: f64;
  images: f64;
  operators: f64;
  /** Lists: each operator's first row, and one more; each row's level; each operator's column. */
  bounds: f64;
  levels: f64;
  tallies: f64;
  /** Lists: the stops; each stop's first output, and one more; the gauges. */
  stops: f64;
  stopCount: f64;
  outputs: f64;
  gauges: f64;
  gaugeCount: f64;
  /** Two norms, an imaginary part, a squared norm, and then the weights of terms or of jumps. */
  scratch: f64;
}

/** An observable: a real diagonal, or else a list of operators. */
@unmanaged
class Gauge {
  diagonal: f64;
  operators: f64;
  count: f64;
  weights: f64;
  column: f64;
  imaginary: f64;
}

const IMAGINARY: usize = 16;
const SQUARES: usize = 24;
const WEIGHTS: usize = 32;

function entry(list: f64, index: i32): f64 {
  return load<f64>(<usize>list + ((<usize>index) << 3));
}

function addTo(row: usize, column: i32, value: f64): void {
  const at = row + ((<usize>column) << 3);
  store<f64>(at, load<f64>(at) + value);
}

function bytesOf(plan: Plan): usize {
  return (<usize>plan.slices) << 6;
}

/** The kets after the terms: 0 is the next state, 1 that of an output, and 2 its image. */
function spare(plan: Plan, index: i32): usize {
  return <usize>plan.terms + <usize>(<i32>plan.mostOrder + 1 + index) * bytesOf(plan);
}

/** Sums the series at a share of its step. Returns the squared norm. */
function evaluate(plan: Plan, order: i32, share: f64, out: usize): f64 {
  const weights = <usize>plan.scratch + WEIGHTS;
  for (let k = 0, power: f64 = 1; k <= order; k++, power *= share)
    store<f64>(weights + ((<usize>k) << 3), power);
  return ketBlend(bytesOf(plan), out, <usize>plan.terms, weights, order + 1);
}

/** −ln‖ψ‖² after a part of the step. It leaves that state as the next. */
function lossAfter(plan: Plan, order: i32, growth: f64, step: f64, elapsed: f64): f64 {
  const squares = evaluate(plan, order, elapsed / step, spare(plan, 0));
  store<f64>(<usize>plan.scratch + SQUARES, squares);
  return -2 * growth * elapsed - log(squares);
}

/** The time within `span` after which the loss equals `budget`. */
function locate(
  plan: Plan,
  order: i32,
  growth: f64,
  step: f64,
  span: f64,
  loss: f64,
  budget: f64,
): f64 {
  const linear = -2 * growth * span;
  const root = sqrt(max(0, linear * linear + 4 * (loss - linear) * budget));
  const allowed = max(plan.tolerance * min(1, loss), 8 * f64.EPSILON);
  let low: f64 = 0;
  let high = span;
  let guess = (2 * budget * span) / (linear + root);
  let previous = span;
  let previousMiss = loss - budget;
  for (let iteration = 1; ; iteration++) {
    if (!(guess > low && guess < high) || iteration % 8 == 0) guess = (low + high) / 2;
    const miss = lossAfter(plan, order, growth, step, guess) - budget;
    if (abs(miss) <= allowed || iteration == <i32>plan.mostIterations) break;
    if (miss < 0) low = guess;
    else high = guess;
    const change = (miss * (guess - previous)) / (previousMiss - miss);
    previous = guess;
    previousMiss = miss;
    guess += change;
  }
  return guess;
}

function record(plan: Plan, stop: i32, squares: f64, row: usize): void {
  const bytes = bytesOf(plan);
  const ket = spare(plan, 1);
  const image = spare(plan, 2);
  const imaginary = <usize>plan.scratch + IMAGINARY;
  const weight = 1 / squares;
  const end = <i32>entry(plan.outputs, stop + 1);
  for (let index = <i32>entry(plan.outputs, stop); index < end; index++) {
    for (let g = 0; g < <i32>plan.gaugeCount; g++) {
      const gauge = changetype<Gauge>(<usize>plan.gauges + <usize>g * offsetof<Gauge>());
      const count = <i32>gauge.count;
      for (let k = 0; k < count; k++) {
        const factor = entry(gauge.weights, index * count + k);
        ketProduct(<usize>entry(gauge.operators, k), <i32>plan.slices, image, ket, factor, 0, 0, k);
      }
      if (gauge.diagonal == 0 && count == 0) continue;
      const value =
        count > 0
          ? ketDot(bytes, ket, image, imaginary)
          : ketDiagonalDot(
              bytes,
              ket,
              entry(gauge.weights, index),
              <usize>gauge.diagonal,
              ket,
              imaginary,
            );
      addTo(row, <i32>gauge.column + index, weight * value);
      if (gauge.imaginary > 0)
        addTo(row, <i32>(gauge.column + gauge.imaginary) + index, weight * load<f64>(imaginary));
    }
  }
}

/** Takes the next state through a random jump. False if it is dark. */
function jump(plan: Plan, row: usize): bool {
  const images = <usize>plan.images;
  const weights = <usize>plan.scratch + WEIGHTS;
  const operators = <i32>plan.operators;
  ketProduct(<usize>plan.stack, <i32>plan.stackSlices, images, spare(plan, 0), 1, 0, 0, 0);
  let left: f64 = 0;
  for (let k = 0, at = 0; k < operators; k++) {
    let sum = f64x2.splat(0);
    for (const end = <i32>entry(plan.bounds, k + 1); at < end; at++) {
      const z = v128.load(images + ((<usize>at) << 4));
      sum = f64x2.add(sum, f64x2.mul(z, z));
    }
    const squares = f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
    store<f64>(weights + ((<usize>k) << 3), squares);
    left += squares;
  }
  left *= uniform();
  let chosen = -1;
  for (let k = 0; k < operators && left >= 0; k++) {
    const squares = load<f64>(weights + ((<usize>k) << 3));
    if (squares > 0) chosen = k;
    left -= squares;
  }
  if (chosen < 0) return false;
  const state = <usize>plan.terms;
  const scale = f64x2.splat(1 / sqrt(load<f64>(weights + ((<usize>chosen) << 3))));
  for (let at = state, end = state + bytesOf(plan); at < end; at += 16)
    v128.store(at, f64x2.splat(0));
  for (
    let at = <i32>entry(plan.bounds, chosen), end = <i32>entry(plan.bounds, chosen + 1);
    at < end;
    at++
  ) {
    const z = v128.load(images + ((<usize>at) << 4));
    v128.store(state + ((<usize>entry(plan.levels, at)) << 4), f64x2.mul(scale, z));
  }
  addTo(row, <i32>entry(plan.tallies, chosen), 1);
  return true;
}

/** Follows the state from t = 0, and adds to `row`. Returns the sum of the steps' errors, or −1 if it stalls. */
export function ketJumps(address: usize, row: usize): f64 {
  const plan = changetype<Plan>(address);
  const bytes = bytesOf(plan);
  const drift = <usize>plan.drift;
  const slices = <i32>plan.slices;
  const state = <usize>plan.terms;
  const slope = state + bytes;
  const scratch = <usize>plan.scratch;
  const limit = plan.tolerance * plan.tolerance;
  const stops = <i32>plan.stopCount;
  const last = entry(plan.stops, stops - 1);
  let stop = 0;
  if (entry(plan.stops, 0) == 0)
    record(plan, stop++, ketSum(bytes, spare(plan, 1), 1, state, 0, 0, state), row);
  let budget = plan.operators > 0 ? -log(uniform()) : Infinity;
  let reach = plan.firstReach;
  let error: f64 = 0;
  for (let time: f64 = 0; time < last;) {
    ketProduct(drift, slices, slope, state, 1, 0, 0, 0);
    const growth = ketDot(bytes, state, slope, scratch + IMAGINARY);
    const frequency = load<f64>(scratch + IMAGINARY);
    const wait = growth < 0 ? (plan.overshoot * budget) / (-2 * growth) : Infinity;
    let end = min(min(last, time + min(plan.longestStep, wait + 1e-14 * time)), time + reach);
    const step = end - time;
    store<f64>(scratch, 1);
    store<f64>(
      scratch,
      ketSum(bytes, slope, step, slope, -step * growth, -step * frequency, state),
      8,
    );
    const order = ketSeries(
      drift,
      slices,
      1,
      slope,
      step,
      -growth,
      -frequency,
      limit,
      <i32>plan.mostOrder,
      scratch,
    );
    const before = load<f64>(scratch);
    const latest = load<f64>(scratch, 8);
    if (latest > limit) {
      const share = min(pow(limit / latest, 0.5 / <f64>order), 1);
      end = time + share * step;
      reach = 1.5 * share * step;
      error += plan.tolerance * min(1, share * sqrt(latest / before));
    } else {
      reach = max(reach, 2 * step);
      error += sqrt(latest * (latest < before ? latest / before : 1)) + f64.EPSILON;
    }
    if (!(end > time && latest < Infinity)) return -1;
    const loss = lossAfter(plan, order, growth, step, end - time);
    const jumps = loss >= budget;
    if (jumps) end = min(end, time + locate(plan, order, growth, step, end - time, loss, budget));
    for (; stop < stops && entry(plan.stops, stop) <= end; stop++) {
      const share = (entry(plan.stops, stop) - time) / step;
      record(plan, stop, evaluate(plan, order, share, spare(plan, 1)), row);
    }
    time = end;
    budget = jumps ? -log(uniform()) : budget - loss;
    if (jumps && jump(plan, row)) continue;
    const next = spare(plan, 0);
    ketSum(bytes, state, 1 / sqrt(load<f64>(scratch + SQUARES)), next, 0, 0, next);
  }
  return error;
}

// y(t) = exp(t·A)·y(0) for many small dense A at once, as the points of a sweep have them.
//
// Write t = r + Σ dₛ·2ˢ·δ with binary digits dₛ, where ‖A‖·δ ≤ ½. A Taylor series covers r, and each digit
// applies 1 + Eₛ, with Eₛ = exp(2ˢδ·A) − 1 and Eₛ₊₁ = 2Eₛ + Eₛ². Kept without its 1, a small E keeps its
// digits. All output times go through together, as columns.
import { expm, Matrix, multiply } from '@rholab/numerics';
import { GpuError } from '../device';
import { otherNeighbour } from '../precision';
import { MOST_ENTRIES, productKernel } from './product';
import { withGpuJs } from './runtime';
import type { Computed, Held, Runtime } from './runtime';

export interface SmallSystem {
  /** Real. */
  readonly generator: Matrix;
  readonly initial: Float64Array;
  /** From the start, in rising order. */
  readonly times: Float64Array;
}

export interface Evolved {
  /** By time. */
  readonly states: Float64Array[];
  /** The largest distance from a twin, whose numbers are rounded the other way. */
  readonly distance: number;
  /** The systems that shared its dispatches. */
  readonly batch: number;
}

const TAYLOR_TERMS = 8;
const ANGLE = 0.5;

interface Waiter {
  readonly system: SmallSystem;
  readonly settle: (outcome: Promise<Computed<Evolved>>) => void;
}

const waiting = new Map<string, Waiter[]>();

/** Systems of one shape that are asked for in the same turn of the event loop share their dispatches. */
export function evolveSmall(system: SmallSystem): Promise<Computed<Evolved>> {
  const [size, { length }] = [system.initial.length, system.times];
  const most = Math.floor(MOST_ENTRIES / (2 * size * Math.max(size, length)));
  if (most < 1) throw new GpuError('There are too many output times for the gpu.js kernel.');
  const key = `${size} ${length}`;
  if (!waiting.has(key)) {
    const waiters: Waiter[] = [];
    waiting.set(key, waiters);
    setTimeout(() => {
      waiting.delete(key);
      for (let before: Promise<unknown> = Promise.resolve(); waiters.length > 0;) {
        const batch = waiters.splice(0, most);
        const all = before.then(() => evolveAll(batch.map(({ system }) => system)));
        batch.forEach(({ settle }, k) =>
          settle(all.then((own) => ({ ...own, value: own.value[k] }))),
        );
        before = all.catch(() => undefined);
      }
    });
  }
  return new Promise((settle) => waiting.get(key)?.push({ system, settle }));
}

function evolveAll(systems: readonly SmallSystem[]): Promise<Computed<Evolved[]>> {
  const [{ generator, initial, times }] = systems;
  const [size, { length }] = [initial.length, times];
  return withGpuJs(async (runtime) => {
    const all = await runtime.read(await propagate(runtime, systems));
    const stateOf = (lane: number, time: number): Float64Array =>
      initial.map((_, row) => all[(lane * size + row) * length + time]);
    const value = systems.map((_, k): Evolved => {
      const states = Array.from(times, (_, time) => stateOf(2 * k, time));
      const distance = states.reduce(
        (most, state, time) => Math.max(most, distanceOf(state, stateOf(2 * k + 1, time))),
        0,
      );
      return { states, distance, batch: systems.length };
    });
    const exact = multiply(expm(generator.scaled(times[length - 1])), new Matrix(size, 1, initial));
    const miss = distanceOf(value[0].states[length - 1], exact.re);
    return { value, deviation: Math.max(0, miss - 10 * value[0].distance) };
  });
}

/** Each system has two lanes: itself, and its twin. */
async function propagate(runtime: Runtime, systems: readonly SmallSystem[]): Promise<Held> {
  const [size, columns] = [systems[0].initial.length, systems[0].times.length];
  const count = 2 * systems.length;
  const scalings = systems.map(({ generator, times }) => {
    let [step, digits] = [times[columns - 1] || 1, 1];
    for (const norm = generator.normInfinity(); norm * step > ANGLE; step /= 2) digits++;
    return { step, digits, steps: times.map((time) => time / step) };
  });
  const lanes = (length: number, at: (system: number, index: number) => number): Float32Array => {
    const all = new Float32Array(count * length);
    for (let lane = 0; lane < count; lane++) {
      for (let index = 0; index < length; index++) {
        const value = at(lane >> 1, index);
        all[lane * length + index] = lane % 2 === 0 ? value : otherNeighbour(value);
      }
    }
    return all;
  };
  const square = productKernel(runtime, { count, rows: size, inner: size, columns: size });
  const advance = productKernel(runtime, { count, rows: size, inner: size, columns });
  const a = lanes(size * size, (k, at) => systems[k].generator.re[at] * scalings[k].step);
  const base = lanes(size * columns, (k, at) => systems[k].initial[Math.floor(at / columns)]);
  const remainders = lanes(columns, (k, time) => scalings[k].steps[time] % 1);
  let [e, states]: Held[] = [new Float32Array(a.length), base];
  for (let k = TAYLOR_TERMS; k > 0; k--) {
    e = await square(a, e, { alpha: 1 / k, beta: 1 / k });
    states = await advance(a, states, { alpha: 1 / k, beta: 1, base, weights: remainders });
  }
  const digits = Math.max(...scalings.map(({ digits }) => digits));
  for (let [digit, unit] = [0, 1]; digit < digits; digit++, unit *= 2) {
    const weights = lanes(columns, (k, time) => Math.floor(scalings[k].steps[time] / unit) % 2);
    states = await advance(e, states, { beta: 1, base: states, weights });
    e = await square(e, e, { beta: 2 });
  }
  return states;
}

const distanceOf = (a: Float64Array, b: Float64Array): number =>
  Math.sqrt(a.reduce((sum, value, k) => sum + (value - b[k]) * (value - b[k]), 0));

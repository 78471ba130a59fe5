// One crystallite, with no time steps. With y = Σ y_j·exp(ijφ) over |j| ≤ M, and φ the rotor's phase,
// y_j′ = (K − ijω_r)·y_j + i·Σ_q diag(ω_q)·y_(j−q). That generator is constant, and y_0 is the γ average.
import { complex, cos, expm, Matrix, multiply, sin } from '@rholab/numerics';
import { powderTask } from './crystallites';
import type { Crystal } from './crystallites';
import { sequenceTime } from './scales';
import {
  elementsOf,
  equilibrium,
  isMirrored,
  levelsOf,
  linesOf,
  pulseGenerator,
  rotate,
  rotation,
} from './spin';
import type { Element, Frequencies } from './spin';
import type { MasSystem } from './system';

export interface FloquetSettings {
  readonly harmonics: number;
  /** Undefined for the exact average. */
  readonly gammaAngles: number | undefined;
}

/** A Taylor series is summed over spans of at most this norm. */
const TAYLOR_REACH = 4;

/** Rough seconds to cover a span in `pieces` equal parts: by Taylor series, and by one dense exponential. */
export function floquetCosts(
  size: number,
  width: number,
  norm: number,
  pieces: number,
): [number, number] {
  return [
    6e-9 * size * width * (6 * norm + 10 * pieces),
    size * size * (3e-8 * size + 1e-8 * pieces),
  ];
}

/** The Floquet generator of one block of elements, on interleaved vectors with one harmonic after another. */
class Generator {
  private readonly size: number;
  private readonly norm: number;
  private readonly rows: number[] = [];
  private readonly columns: number[] = [];
  private readonly re: number[] = [];
  private readonly im: number[] = [];
  private dense: { span: number; map: Matrix } | undefined;

  constructor(constant: Matrix, omega: Float64Array, harmonics: number, spinRate: number) {
    const n = constant.rows;
    this.size = n * (2 * harmonics + 1);
    const sums = new Float64Array(this.size);
    const put = (row: number, column: number, re: number, im: number): void => {
      if (column < 0 || column >= this.size || (re === 0 && im === 0)) return;
      this.rows.push(2 * row);
      this.columns.push(2 * column);
      this.re.push(re);
      this.im.push(im);
      sums[row] += Math.sqrt(re * re + im * im);
    };
    for (let row = 0; row < this.size; row++) {
      const i = row % n;
      const diagonal = omega[5 * i] - 2 * Math.PI * spinRate * ((row - i) / n - harmonics);
      for (let k = 0; k < n; k++) {
        const { re, im } = constant.get(i, k);
        put(row, row - i + k, re, k === i ? im + diagonal : im);
      }
      for (const q of [1, 2]) {
        const [even, odd] = [omega[5 * i + 2 * q - 1] / 2, omega[5 * i + 2 * q] / 2];
        put(row, row - q * n, odd, even);
        put(row, row + q * n, -odd, even);
      }
    }
    this.norm = sums.reduce((most, sum) => Math.max(most, sum));
  }

  /** y ← exp(span·G)·y. `repeats` says how often the span is likely to come. */
  advance(y: Float64Array, span: number, repeats: number): void {
    if (span === 0) return;
    const { size } = this;
    const [series, whole] = floquetCosts(
      size,
      this.re.length / size,
      this.norm * span * repeats,
      repeats,
    );
    if (series < whole) return this.sumSeries(y, span);
    if (!this.dense || Math.abs(this.dense.span - span) > 1e-11 * span) {
      const scaled = new Matrix(size, size);
      this.rows.forEach((row, k) =>
        scaled.set(row / 2, this.columns[k] / 2, complex(span * this.re[k], span * this.im[k])),
      );
      this.dense = { span, map: expm(scaled) };
    }
    const { re, im } = multiply(
      this.dense.map,
      Matrix.from(size, 1, (k) => complex(y[2 * k], y[2 * k + 1])),
    );
    re.forEach((value, k) => y.set([value, im?.[k] ?? 0], 2 * k));
  }

  private sumSeries(y: Float64Array, span: number): void {
    const { rows, columns, re, im } = this;
    const pieces = Math.ceil((this.norm * span) / TAYLOR_REACH);
    let [term, next] = [new Float64Array(y.length), new Float64Array(y.length)];
    for (let piece = 0; piece < pieces; piece++) {
      term.set(y);
      for (let order = 1, largest = 1; largest > 1e-16; order++) {
        next.fill(0);
        for (let k = 0; k < rows.length; k++) {
          const a = term[columns[k]];
          const b = term[columns[k] + 1];
          next[rows[k]] += re[k] * a - im[k] * b;
          next[rows[k] + 1] += re[k] * b + im[k] * a;
        }
        const factor = span / pieces / order;
        largest = 0;
        for (let k = 0; k < y.length; k++) {
          y[k] += next[k] *= factor;
          largest = Math.max(largest, Math.abs(next[k]));
        }
        [term, next] = [next, term];
      }
    }
  }
}

class FloquetCrystal implements Crystal {
  private readonly count: number;
  /** For each event, its rotation or the constant part of its generator. */
  private readonly maps: Matrix[];

  constructor(
    private readonly system: MasSystem,
    private readonly frequencies: Frequencies,
    private readonly settings: FloquetSettings,
  ) {
    this.count = 2 * settings.harmonics + 1;
    this.maps = system.sequence.map((event) =>
      'flip' in event
        ? rotation(system, event.flip, event.phase)
        : event.amplitude === 0
          ? system.exchange
          : pulseGenerator(system, event.amplitude, event.phase),
    );
  }

  add(weight: number, out: Float64Array): number {
    const { system, count } = this;
    const { times, populations, spinRate } = system;
    const { harmonics, gammaAngles } = this.settings;
    const state = this.prepare();
    const width = 2 * populations.length;
    for (const line of linesOf(system)) {
      const y = state ? this.take(state, line.element) : new Float64Array(count * width);
      if (!state) populations.forEach((p, n) => (y[harmonics * width + 2 * n] = p * line.start));
      const generator = this.generator(system.exchange, [line.element]);
      times.forEach((time, k) => {
        generator.advance(y, time - (times[k - 1] ?? 0), k === 0 ? 1 : times.length);
        const phase = 2 * Math.PI * spinRate * (sequenceTime(system) + time);
        for (let j = -harmonics; j <= harmonics; j++) {
          if (j !== 0 && (gammaAngles === undefined || j % gammaAngles !== 0)) continue;
          const [c, s] = [cos(j * phase), sin(j * phase)].map((x) => x * weight * line.weight);
          for (let at = (j + harmonics) * width; at < (j + harmonics + 1) * width; at += 2) {
            out[2 * k] += c * y[at] - s * y[at + 1];
            if (!isMirrored(system)) out[2 * k + 1] += c * y[at + 1] + s * y[at];
          }
        }
      });
    }
    return 0;
  }

  /** The density vector of every harmonic at the end of the sequence, if there is one. */
  private prepare(): Float64Array | null {
    const { system, count } = this;
    if (system.sequence.length === 0) return null;
    const [initial, elements] = [equilibrium(system), elementsOf(system)];
    const state = new Float64Array(count * initial.length);
    state.set(initial, this.settings.harmonics * initial.length);
    system.sequence.forEach((event, k) => {
      if ('flip' in event) {
        for (let at = 0; at < state.length; at += initial.length)
          rotate(this.maps[k], state.subarray(at, at + initial.length));
      } else if (event.amplitude !== 0)
        this.generator(this.maps[k], elements).advance(state, event.duration, 1);
      else {
        for (const element of elements) {
          const y = this.take(state, element);
          this.generator(this.maps[k], [element]).advance(y, event.duration, 1);
          y.forEach((value, at) => (state[this.placeOf(element, at)] = value));
        }
      }
    });
    return state;
  }

  private placeOf([a, b]: Element, at: number): number {
    const [levels, width] = [levelsOf(this.system), 2 * this.system.sites.length];
    return ((Math.floor(at / width) * levels + a) * levels + b) * width + (at % width);
  }

  private take(state: Float64Array, element: Element): Float64Array {
    const length = 2 * this.system.sites.length * this.count;
    return Float64Array.from({ length }, (_, at) => state[this.placeOf(element, at)]);
  }

  private generator(constant: Matrix, elements: readonly Element[]): Generator {
    const omega = new Float64Array(5 * constant.rows);
    this.frequencies.write(elements, omega);
    // A single static crystallite stays at φ = 0, and needs no harmonics.
    if (this.system.spinRate === 0 && !this.system.averagesGamma)
      for (let at = 0; at < omega.length; at += 5)
        omega.set([omega[at] + omega[at + 1] + omega[at + 3], 0, 0, 0, 0], at);
    return new Generator(constant, omega, this.settings.harmonics, this.system.spinRate);
  }
}

export const floquetTask = powderTask<FloquetSettings>(
  'mas-floquet',
  (...given) => new FloquetCrystal(...given),
);

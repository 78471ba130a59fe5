// Inverts Laplace transforms by the trapezoidal rule on a Bromwich line. For t from T/4 to T,
//
//   f(t) = (exp(γt)/T) Σ′ w_k Re[F(γ + ikπ/T) exp(ikπt/T)].
//
// The weights w_k are 1 up to the fastest frequency of f. They then fall smoothly to 0, which removes
// the ringing from the jump at t = 0.
import { complex, cos, exp, sin } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';

/** γT. Later times alias into f with the weight exp(−2γT). */
const DAMPING = 9;
const BAND = 4;
const TAPER_TERMS = 60;
const TAPER_SHARPNESS = 23;
/** The error is estimated from a taper that starts this many terms sooner. */
const MARGIN = 4;

/** The fastest frequency that is left in f from a time on. */
export type Bandwidth = (time: number) => number;

/** The T of each line, from the latest down. `times` rise. */
function periodsOf(times: Float64Array): number[] {
  const periods: number[] = [];
  for (const t of times.slice().reverse())
    if (t > 0 && t < (periods.at(-1) ?? Infinity) / BAND) periods.push(t);
  return periods;
}

const termsOf = (period: number, fastest: Bandwidth): number =>
  Math.ceil((fastest(period / BAND) * period) / Math.PI) + MARGIN + TAPER_TERMS;

/** How many values of the transform an inversion takes. */
export const inversionTerms = (times: Float64Array, fastest: Bandwidth): number =>
  periodsOf(times).reduce((sum, period) => sum + termsOf(period, fastest), 0);

/** The weights of the last terms, counted from the end. */
function taperWeights(): number[] {
  let sum = 0;
  return Array.from({ length: TAPER_TERMS }, (_, k) => {
    const x = (2 * k + 1) / TAPER_TERMS - 1;
    return (sum += exp(TAPER_SHARPNESS * (Math.sqrt(1 - x * x) - 1)));
  }).map((partial) => partial / sum);
}

/** Gives `write` the functions at each positive time, and returns an estimate of their error. */
export function invertLaplace(
  transform: (sigma: Complex) => Complex[],
  times: Float64Array,
  fastest: Bandwidth,
  write: (time: number, values: number[]) => void,
): number {
  const taper = taperWeights();
  const weight = (left: number): number => (left < 0 ? 0 : (taper.at(left) ?? 1));
  let error = 0;
  for (const period of periodsOf(times)) {
    const samples = Array.from({ length: termsOf(period, fastest) }, (_, k) =>
      transform(complex(DAMPING / period, (k * Math.PI) / period)),
    );
    times.forEach((t, index) => {
      if (t > period || t < period / BAND) return;
      const [values, changes] = [samples[0].map(() => 0), samples[0].map(() => 0)];
      const scale = exp((DAMPING * t) / period) / period;
      samples.forEach((sample, k) => {
        const [angle, left] = [(k * Math.PI * t) / period, samples.length - 1 - k];
        const [c, s] = [cos(angle), sin(angle)];
        sample.forEach(({ re, im }, n) => {
          const term = (k === 0 ? scale / 2 : scale) * (re * c - im * s);
          values[n] += weight(left) * term;
          changes[n] += (weight(left) - weight(left - MARGIN)) * term;
        });
      });
      const aliased = 2 * exp(-2 * DAMPING) * Math.max(...values.map(Math.abs));
      error = Math.max(error, aliased + Math.max(...changes.map(Math.abs)));
      write(index, values);
    });
  }
  return error;
}

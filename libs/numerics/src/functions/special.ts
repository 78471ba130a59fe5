import { cAdd, cDiv, cLog, cMul, complex, cScale, cSub } from '../complex';
import type { Complex } from '../complex';
import { exp, log } from '../math';

/** The Bernoulli numbers B₂, B₄, … B₁₄. */
const BERNOULLI = [1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6];
/** From here on, Stirling's series with those terms is exact to rounding. */
const ASYMPTOTIC = 10;

/** ln Γ(x), for x > 0. */
export function logGamma(x: number): number {
  let product = 1;
  for (; x < ASYMPTOTIC; x++) product *= x;
  let series = 0;
  for (let k = BERNOULLI.length; k >= 1; k--)
    series = series / (x * x) + BERNOULLI[k - 1] / (2 * k * (2 * k - 1));
  return (x - 0.5) * log(x) - x + log(Math.sqrt(2 * Math.PI) / product) + series / x;
}

/** ψ(z) = Γ′(z)/Γ(z), for Re z > 0. */
export function digamma(z: Complex): Complex {
  const y = z.im;
  let [x, re, im] = [z.re, 0, 0];
  for (; x * x + y * y < ASYMPTOTIC * ASYMPTOTIC; x++) {
    re -= x / (x * x + y * y);
    im += y / (x * x + y * y);
  }
  const inverse = cDiv(complex(1), complex(x, y));
  const square = cMul(inverse, inverse);
  let series = complex(0);
  for (let k = BERNOULLI.length; k >= 1; k--)
    series = cMul(complex(series.re + BERNOULLI[k - 1] / (2 * k), series.im), square);
  return cSub(cAdd(cLog(complex(x, y)), complex(re, im)), cAdd(cScale(inverse, 0.5), series));
}

const RESCALE = 1e100;

/** Fills `out` with the normalised oscillator eigenfunctions ψ₀(x), ψ₁(x), … */
export function hermiteFunctions(x: number, out: Float64Array): void {
  if (Math.abs(x) > RESCALE) return void out.fill(0);
  // The Gaussian stays a logarithm, since it underflows where high orders are still large.
  let exponent = -(x * x) / 2 - log(Math.PI) / 4;
  let [previous, current, factor] = [0, 1, exp(exponent)];
  for (let n = 0; n < out.length; n++) {
    out[n] = current * factor;
    const next = (Math.SQRT2 * x * current - Math.sqrt(n) * previous) / Math.sqrt(n + 1);
    previous = current;
    current = next;
    if (Math.abs(current) > RESCALE) {
      previous /= RESCALE;
      current /= RESCALE;
      exponent += log(RESCALE);
      factor = exp(exponent);
    }
  }
}

// The ellipse with centre c and half-axes a (real) and b (imaginary) is the image of the unit circle
// under z = c + σ·(w + d/w), with σ = (a + b)/2 and d = (a − b)/(a + b). Its Faber polynomials are
// Fₖ(z) = wᵏ + (d/w)ᵏ, and exp(τz) = Σ cₖ·Fₖ(z) holds everywhere: a poor ellipse costs terms and
// digits, but the series still converges.
import type { Complex } from '../complex';
import { exp, log, pow } from '../math';

export interface Ellipse {
  readonly centre: number;
  readonly realAxis: number;
  readonly imaginaryAxis: number;
}

/** Circles |w| = e^ρ, on which Cauchy's estimate bounds the coefficients. */
const CONTOURS = Array.from({ length: 22 }, (_, k) => {
  const rho = 0.01 * pow(1.5, k);
  return { rho, cosh: (exp(rho) + exp(-rho)) / 2, sinh: (exp(rho) - exp(-rho)) / 2 };
});

/** A number of terms beyond which the coefficients of exp(τz) are below e^−digits. */
export function termsFor(ellipse: Ellipse, step: number, digits: number): number {
  const { centre, realAxis, imaginaryAxis } = ellipse;
  let terms = Infinity;
  for (const { rho, cosh, sinh } of CONTOURS) {
    terms = Math.min(
      terms,
      (step * (centre + realAxis * cosh + imaginaryAxis * sinh) + digits) / rho,
    );
  }
  return Math.max(2, Math.ceil(terms));
}

/**
 * The coefficients of exp(τz), until they are negligible. They obey k·cₖ = στ·(cₖ₋₁ − d·cₖ₊₁), which
 * run backwards (Miller's method) gives even the smallest to full relative accuracy.
 */
export function faberCoefficients(ellipse: Ellipse, step: number, digits: number): Float64Array {
  const { centre, realAxis: a, imaginaryAxis: b } = ellipse;
  const angle = (step * (a + b)) / 2;
  if (angle < 1e-30) return Float64Array.of(1, 0, 0);
  const d = (a - b) / (a + b);
  const count = termsFor(ellipse, step, digits) + 2;
  const c = new Float64Array(count + 1);
  c[count - 1] = 1e-100;
  for (let k = count - 1; k > 0; k--) {
    c[k - 1] = (k / angle) * c[k] + d * c[k + 1];
    if (Math.abs(c[k - 1]) > 1e100) for (let j = k - 1; j < count; j++) c[j] *= 1e-200;
  }
  // At w = 1, the series sums to exp(τ(c + a)).
  let sum = c[0];
  for (let k = 1, power = d; k < count; k++, power *= d) sum += c[k] * (1 + power);
  const scale = exp(step * (centre + a)) / sum;
  for (let k = 0; k < count; k++) c[k] *= scale;
  return c.subarray(0, count);
}

export interface SeriesLimits {
  readonly tolerance: number;
  readonly maxTerms: number;
  readonly maxStep: number;
  /** Whether a plan of fewer steps wins over a cheaper one. */
  readonly fewestSteps?: boolean;
  /** The terms may add up to e^this before they cancel. By default, what f64 can spare. */
  readonly spareDigits?: number;
}

export interface SeriesPlan {
  readonly ellipse: Ellipse;
  readonly step: number;
  /** The expected number of products over the whole span. */
  readonly products: number;
}

/** The longest step on an ellipse that keeps within the limits, and divides `span` evenly. */
export function planSeries(ellipse: Ellipse, span: number, limits: SeriesLimits): SeriesPlan {
  const { centre, realAxis, imaginaryAxis } = ellipse;
  const digits = log(10 / limits.tolerance);
  // The terms add up to e^(τ·overshoot) before they cancel, which must not cost the digits asked for.
  const spareDigits =
    limits.spareDigits ?? Math.min(10, Math.max(1, -log(2000 * Number.EPSILON) - digits));
  let withinTerms = 0;
  for (const { rho, cosh, sinh } of CONTOURS) {
    const growth = centre + realAxis * cosh + imaginaryAxis * sinh;
    withinTerms = Math.max(withinTerms, (limits.maxTerms * rho - digits) / growth);
  }
  const longest = Math.min(
    limits.maxStep,
    withinTerms,
    spareDigits / Math.max(0, centre + realAxis),
  );
  const steps = Math.max(1, Math.ceil((span / longest) * (1 - 1e-9)));
  return { ellipse, step: span / steps, products: steps * termsFor(ellipse, span / steps, digits) };
}

/** The smallest box that holds 0, the points and their conjugates. */
export function boxAround(points: readonly Complex[]): {
  left: number;
  right: number;
  top: number;
} {
  return {
    left: Math.min(0, ...points.map(({ re }) => re)),
    right: Math.max(0, ...points.map(({ re }) => re)),
    top: Math.max(0, ...points.map(({ im }) => Math.abs(im))),
  };
}

const STRETCHES = [1.001, 1.03, 1.1, 1.25, 1.5, 2, 3];

/** The cheapest plan among ellipses that hold 0, the points and their conjugates. */
export function fitEllipse(
  points: readonly Complex[],
  span: number,
  limits: SeriesLimits,
): SeriesPlan {
  const { left, right, top } = boxAround(points);
  const size = Math.max(1e-6 / span, right - left, top);
  // Over a short span, the shape hardly matters.
  const stretches = size * span < 8 ? [1.25] : STRETCHES;
  let best: SeriesPlan | undefined;
  for (let gap = size / 2, tries = 0; tries < 14; gap /= 2, tries++) {
    for (const stretch of stretches) {
      const realAxis = (stretch * (right + gap - left)) / 2;
      const centre = right + gap - realAxis;
      let imaginaryAxis = 0;
      for (const { re, im } of points) {
        const x = (re - centre) / realAxis;
        imaginaryAxis = Math.max(imaginaryAxis, Math.abs(im) / Math.sqrt(1 - x * x));
      }
      const plan = planSeries({ centre, realAxis, imaginaryAxis }, span, limits);
      const byStep = limits.fewestSteps && best && plan.step - best.step;
      if (!best || (byStep || best.products - plan.products) > 0) best = plan;
    }
    if (gap * span < 0.5) break;
  }
  return best as SeriesPlan;
}

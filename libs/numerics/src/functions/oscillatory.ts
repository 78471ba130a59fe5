// ∫ f(x)·e^(ixt) dx for piecewise polynomials, at a cost that does not grow with t. On each panel,
//
//   ∫₋₁¹ Pₙ(u)·e^(iκu) du = 2·iⁿ·jₙ(κ).
import { complex } from '../complex';
import type { Complex } from '../complex';
import { cos, maxAbs, sin } from '../math';
import { areaOf, PANEL_NODES } from './quadrature';
import type { Panel } from './quadrature';

/** Over a smaller angle from x = 0, a panel counts by its area alone. */
const NEGLIGIBLE_ANGLE = 1e-12;

/** The transform of panels that follow each other from x ≥ 0 on, for t ≥ 0. */
export function fourierTransform(panels: readonly Panel[]): (t: number) => Complex {
  const pieces = panels.map((panel) => {
    const { from, to, coefficients } = panel;
    const least = 1e-14 * maxAbs(coefficients);
    const count = coefficients.findLastIndex((c) => Math.abs(c) > least) + 1;
    // The factors iⁿ are folded in: even terms are real, and odd ones imaginary.
    const series = coefficients.slice(0, count).map((c, n) => (n & 2 ? -c : c) * (to - from));
    return { to, middle: (from + to) / 2, half: (to - from) / 2, area: areaOf(panel), series };
  });
  const bessel = new Float64Array(PANEL_NODES);
  return (t) => {
    let [re, im, known] = [0, 0, -1];
    for (const { to, middle, half, area, series } of pieces) {
      if (to * t < NEGLIGIBLE_ANGLE) {
        re += area;
        continue;
      }
      // The panels of an even table share their Bessel functions.
      if (Math.abs(half - known) > 1e-13 * half) sphericalBessel((known = half) * t, bessel);
      let [even, odd] = [0, 0];
      for (let n = 0; n < series.length; n += 2) even += series[n] * bessel[n];
      for (let n = 1; n < series.length; n += 2) odd += series[n] * bessel[n];
      const [c, s] = [cos(middle * t), sin(middle * t)];
      re += c * even - s * odd;
      im += s * even + c * odd;
    }
    return complex(re, im);
  };
}

/** Fills `out` with j₀(x), j₁(x), …, for x > 0. */
function sphericalBessel(x: number, out: Float64Array): void {
  const count = out.length;
  const first = sin(x) / x;
  if (x > count) {
    [out[0], out[1]] = [first, (first - cos(x)) / x];
    for (let n = 2; n < count; n++) out[n] = ((2 * n - 1) / x) * out[n - 1] - out[n - 2];
    return;
  }
  // The ratios jₙ/jₙ₋₁, by their continued fraction.
  let ratio = 0;
  for (let n = count + 2 + Math.ceil(1.5 * x); n > 0; n--) {
    ratio = x / (2 * n + 1 - x * ratio);
    if (n < count) out[n] = ratio;
  }
  out[0] = first;
  // Near a zero of j₀, its ratio to j₁ has lost its digits.
  out[1] = Math.abs(ratio) > 1 ? (first - cos(x)) / x : first * ratio;
  for (let n = 2; n < count; n++) out[n] *= out[n - 1];
}

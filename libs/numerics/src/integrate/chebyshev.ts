// Chebyshev polynomials on the line from −R/2 − iS to −R/2 + iS, where the spectrum reaches to
// Re z = −R and |Im z| = W, and S = max(W, R/2). With Y = (A + R/2)/S,
//
//   y₁ = Y·y₀,  yₖ₊₁ = 2Y·yₖ + yₖ₋₁,  exp(τA)·y₀ = e^(−Rτ/2) Σ (2 − δₖ₀)·Jₖ(Sτ)·yₖ.
//
// Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 114, 1497 (2001).
//
// Off the line, yₖ grows as rᵏ while Jₖ underflows. So yₖ/rᵏ is kept, for the r of the outermost point,
// which is the scaling of the Faber polynomials on the ellipse with the line's ends as its foci.
import { hypot } from '../math';
import { boxAround, planSeries } from './ellipse';
import { FABER } from './faber';
import type { PolynomialFamily } from './series';

export const CHEBYSHEV: PolynomialFamily = {
  ...FABER,
  fit(points, span, limits) {
    const { left, right, top } = boxAround(points);
    const centre = (left + right) / 2;
    const focus = Math.max(top, right - centre, 1e-6 / span);
    let realAxis = right - centre;
    for (const { re, im } of points) {
      const major = (hypot(re - centre, im - focus) + hypot(re - centre, im + focus)) / 2;
      realAxis = Math.max(
        realAxis,
        Math.sqrt(Math.max(0, major - focus)) * Math.sqrt(major + focus),
      );
    }
    return planSeries({ centre, realAxis, imaginaryAxis: hypot(realAxis, focus) }, span, limits);
  },
};

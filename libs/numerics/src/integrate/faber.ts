// The Faber polynomials of an ellipse around the spectrum (see ellipse.ts):
//
//   F₀ = y,  F₁ = Z·y,  F₂ = Z·F₁ − 2d·y,  Fₖ₊₁ = Z·Fₖ − d·Fₖ₋₁,  with Z = (A − c)/σ.
//
// Huisinga, Pesce, Kosloff and Saalfrank, J. Chem. Phys. 110, 5538 (1999).
import { faberCoefficients, fitEllipse } from './ellipse';
import type { Ellipse } from './ellipse';
import { COEFFICIENT_DIGITS, PolynomialSeries } from './series';
import type { PolynomialFamily, Polynomials, SeriesOptions } from './series';

export function faberPolynomials(ellipse: Ellipse): Polynomials {
  const { centre, realAxis: a, imaginaryAxis: b } = ellipse;
  const [sigma, d] = [(a + b) / 2, (a - b) / (a + b)];
  const rows = [0, -2 * d, -d].map((lag) => [1 / sigma, -centre / sigma, lag] as const);
  return {
    recurrence: (k) => rows[Math.min(k, 2)],
    coefficients: (step) => faberCoefficients(ellipse, step, COEFFICIENT_DIGITS),
  };
}

export const FABER: PolynomialFamily = {
  usualTerms: 600,
  mostTerms: 1_000_000,
  erratic: false,
  fit: fitEllipse,
  polynomials: ({ ellipse }) => faberPolynomials(ellipse),
};

export class FaberSeries extends PolynomialSeries {
  constructor(size: number, options: SeriesOptions) {
    super(size, options, FABER);
  }
}

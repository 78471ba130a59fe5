// The shift outside a density, from its moments (Suturina and Kuprov, Phys. Chem. Chem. Phys. 18, 26412,
// 2016, Eq. 33):  δ = (10⁴/3)·Σ (2l+3)·I_lm·A_lm^(l+2)/r^(l+3).
import { irregularHarmonics, multipoleWeights, rankAt, rankTerm } from '../harmonics';
import type { Series } from '../harmonics';
import { momentsOf } from '../source';
import type { Source } from '../source';
import { distanceOf, largestShift } from '../tensor';
import type { Point, Tensor } from '../tensor';
import type { Solver } from './answer';
import { gaussianProfile } from './exact';

/** Gives the series at a position, and leaves each rank's term in `terms`. */
export function multipoleSeries(
  chi: Tensor,
  moments: Series,
  centre: Point,
): (x: number, y: number, z: number, terms?: Float64Array) => number {
  const rank = rankAt(moments.length - 1);
  const weights = multipoleWeights(chi, moments);
  const harmonicsAt = irregularHarmonics(rank + 2);
  return (x, y, z, terms) => {
    const harmonics = harmonicsAt(x - centre[0], y - centre[1], z - centre[2]);
    let sum = 0;
    for (let l = 0; l <= rank; l++) {
      const term = rankTerm(weights, harmonics, l + 2);
      sum += term;
      if (terms) terms[l] = term;
    }
    return sum;
  };
}

/** What no series of moments sees: the part of the density that lies beyond a nucleus. */
export function penetration(
  sources: readonly Source[],
  chi: Tensor,
  points: Point,
  at: number,
): number {
  let error = 0;
  for (const { weight, position, sigma } of sources) {
    const r = distanceOf(points, at, position);
    const u = r / Math.max(...sigma);
    if (u > 0 && u < 9)
      error += weight * largestShift(chi, r) * Math.abs(1 - gaussianProfile(u) * u * u * u * u * u);
  }
  return error;
}

/** The error is the size of the last two ranks; below rank 2, that of the ranks left out up to 2. */
export const multipoleSolver =
  (centre: Point, rank: number): Solver =>
  (sources) => {
    const top = Math.max(rank, 2);
    const moments = momentsOf(sources, centre, top);
    return (chi, points) => {
      const series = multipoleSeries(chi, moments, centre);
      const terms = new Float64Array(top + 1);
      let error = 0;
      const values = new Float64Array(points.length / 3).map((_, k) => {
        series(points[3 * k], points[3 * k + 1], points[3 * k + 2], terms);
        const last = Math.abs(terms[top]) + Math.abs(terms[top - 1]);
        error = Math.max(error, last + penetration(sources, chi, points, k));
        return terms.reduce((sum, term, l) => (l <= rank ? sum + term : sum), 0);
      });
      return { values, error };
    };
  };

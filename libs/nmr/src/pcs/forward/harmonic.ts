// The shift anywhere, from the expansion ρ = Σ α_lm(r)·Y_lm (Suturina and Kuprov, Phys. Chem. Chem. Phys.
// 18, 26412, 2016, Eqs. 21 and 28):
//
//   δ = −(10⁴/3)·Σ R_L·A_lm^L,   R_l = α,   R_(l+2) = α − (2l+3)·r^(−l−3)·∫₀^r α·s^(l+2) ds,
//                                           R_(l−2) = α − (2l−1)·r^(l−2)·∫_r^∞ α·s^(1−l) ds.
//
// The local term α of R_(l±2) is missing in print. Without it the shift is wrong inside the density.
import { cos, gaussLegendre, maxAbs, parity, pow, sin } from '@rholab/numerics';
import { couplerOf, rankAt, rankTerm, solidHarmonics, termsUpTo } from '../harmonics';
import type { Coupler, Series } from '../harmonics';
import { LAGRANGE_POINTS, lagrangeWeights } from '../lattice';
import { densityOf, detailOf, isPoint, radiusOf, reachOf } from '../source';
import type { Source } from '../source';
import { distanceOf, PPM } from '../tensor';
import type { Point } from '../tensor';
import type { Solver } from './answer';

const SHELLS_PER_DETAIL = 5;
/** The relative error that the shells and the rings leave, for Gaussians and for a cube. */
const QUADRATURE_ERROR = { smooth: 1e-4, cube: 3e-3 };

/** The spheres on which the smooth sources are sampled, and the rings of latitude on each. */
export function samplingOf(sources: readonly Source[], centre: Point, rank: number): Sampling {
  const smooth = sources.filter((source) => !isPoint(source));
  if (smooth.length === 0) return { step: 1, shells: 0, rings: 0 };
  const step = Math.min(...smooth.map((s) => detailOf(s) / (s.cube ? 2 : SHELLS_PER_DETAIL)));
  const bands = smooth.map((source) => {
    const [offset, detail] = [distanceOf(source.position, 0, centre), detailOf(source)];
    return ((source.cube ? 3 : 5) * (offset + reachOf(source, 3) - 2 * detail)) / detail;
  });
  return {
    step,
    shells: Math.ceil(radiusOf(smooth, centre, 6.5) / step) + LAGRANGE_POINTS,
    rings: Math.ceil((rank + Math.max(rank, ...bands)) / 2) + 1,
  };
}

interface Sampling {
  readonly step: number;
  readonly shells: number;
  readonly rings: number;
}

/** α on each shell. */
function project(
  sources: readonly Source[],
  centre: Point,
  rank: number,
  sampling: Sampling,
): Series[] {
  const { step, shells, rings } = sampling;
  const densities = sources.map(densityOf);
  const alpha = Array.from({ length: shells }, () => new Float64Array(termsUpTo(rank)));
  const angles = new Float64Array(2 * rings).map((_, k) => (Math.PI * k) / rings);
  const [cosines, sines] = [angles.map(cos), angles.map(sin)];
  const [re, im] = [0, 1].map(() => new Float64Array(rank + 1));
  const harmonicsAt = solidHarmonics(rank);
  const { nodes, weights } = gaussLegendre(rings);
  nodes.forEach((z, ring) => {
    const width = Math.sqrt(1 - z * z);
    const legendre = harmonicsAt(width, 0, z).map(
      (value) => (value * weights[ring] * Math.PI) / rings,
    );
    alpha.forEach((series, shell) => {
      const r = shell * step;
      re.fill(0);
      im.fill(0);
      for (let k = 0; k < angles.length; k++) {
        let value = 0;
        for (const density of densities)
          value += density(
            centre[0] + r * width * cosines[k],
            centre[1] + r * width * sines[k],
            centre[2] + r * z,
          );
        for (let m = 0; m <= rank && value !== 0; m++) {
          re[m] += value * cosines[(m * k) % angles.length];
          im[m] -= value * sines[(m * k) % angles.length];
        }
      }
      for (let l = 0; l <= rank; l++) {
        for (let m = 0, middle = l * l + l; m <= l; m++) {
          series[middle + m] += legendre[middle + m] * re[m];
          if (m > 0) series[middle - m] += legendre[middle + m] * im[m];
        }
      }
    });
  });
  return alpha;
}

/** Interpolates a series between its shells. Rank l is even or odd in r as l is. */
function between(shells: readonly Series[], length: number): (index: number) => Series {
  const weights = new Float64Array(LAGRANGE_POINTS);
  const out = new Float64Array(length);
  const mirror = out.map((_, k) => parity(rankAt(k)));
  return (index) => {
    const first = lagrangeWeights(index, weights);
    out.fill(0);
    weights.forEach((weight, j) => {
      const shell = shells[Math.abs(first + j)];
      for (let k = 0; shell && k < length; k++)
        out[k] += (first + j < 0 ? mirror[k] : 1) * weight * shell[k];
    });
    return out;
  };
}

/** The integral terms of R_(l+2) and R_(l−2) on each shell. Only ratios of radii below 1 are raised. */
function radialIntegrals(
  alpha: readonly Series[],
  rank: number,
): Record<'inner' | 'outer', Series[]> {
  const [inner, outer] = [0, 1].map(() => alpha.map((series) => new Float64Array(series.length)));
  const alphaAt = between(alpha, termsUpTo(rank));
  const { nodes, weights } = gaussLegendre(8);
  const add = (to: Series, from: Series, factorOf: (l: number) => number): void => {
    for (let l = 0; l <= rank; l++)
      for (let k = l * l, factor = factorOf(l); k < termsUpTo(l); k++) to[k] += factor * from[k];
  };
  const fall = (ratio: number, l: number): number => (l < 2 ? 0 : pow(ratio, l - 2));
  // At r = 0 the mean of α over the ball within is α itself.
  inner[0]?.set(alpha[0]);
  for (let n = 0; n + 1 < alpha.length; n++) {
    add(inner[n + 1], inner[n], (l) => pow(n / (n + 1), l + 3));
    nodes.forEach((node, j) => {
      const [s, weight] = [n + (1 + node) / 2, weights[j] / 2];
      const value = alphaAt(s);
      add(inner[n + 1], value, (l) => ((2 * l + 3) * weight * pow(s / (n + 1), l + 2)) / (n + 1));
      add(outer[n], value, (l) => ((2 * l - 1) * weight * fall(n / s, l)) / s);
    });
  }
  for (let n = alpha.length - 2; n >= 0; n--)
    add(outer[n], outer[n + 1], (l) => fall(n / (n + 1), l));
  return { inner, outer };
}

/** A point's α is a delta function, whose integrals are in closed form. This adds one rank of them. */
function pointTerms(
  { weight, position }: Source,
  centre: Point,
  rank: number,
): (couple: Coupler, weights: Float64Array, r: number, l: number) => void {
  const s = distanceOf(position, 0, centre);
  const [x, y, z] = position.map((value, a) => (value - centre[a]) / (s || 1));
  const direction = solidHarmonics(rank)(x, y, z);
  const size = (weight * PPM) / 3;
  return (couple, weights, r, l) => {
    if (r > s)
      couple(weights, direction, l, l + 2, (size * (2 * l + 3) * pow(s / r, l)) / (r * r * r));
    else if (l >= 2 && s > 1e-6)
      couple(weights, direction, l, l - 2, (size * (2 * l - 1) * pow(r / s, l - 2)) / (s * s * s));
  };
}

export const harmonicSolver =
  (centre: Point, rank: number): Solver =>
  (sources) => {
    const sampling = samplingOf(sources, centre, rank);
    const alpha = project(
      sources.filter((source) => !isPoint(source)),
      centre,
      rank,
      sampling,
    );
    const { inner, outer } = radialIntegrals(alpha, rank);
    const singular = sources.filter(isPoint).map((source) => pointTerms(source, centre, rank));
    const size = termsUpTo(rank + 2);
    const last = sampling.shells - 4;
    /** The whole series, and then its last two ranks alone. */
    const spans = [
      [0, rank],
      [rank - 1, rank - 1],
      [rank, rank],
    ];
    return (chi, points) => {
      const couple = couplerOf(chi);
      const tables = spans.map(([from, to]) => {
        const shells = alpha.map((local, n) => {
          const weights = new Float64Array(size);
          for (let l = from; l <= to; l++) {
            for (const L of [l - 2, l, l + 2]) if (L >= 0) couple(weights, local, l, L, -PPM / 3);
            couple(weights, inner[n], l, l + 2, PPM / 3);
            if (l >= 2) couple(weights, outer[n], l, l - 2, PPM / 3);
          }
          return weights;
        });
        return between(shells, size);
      });
      const harmonicsAt = solidHarmonics(rank + 2);
      let error = 0;
      const values = new Float64Array(points.length / 3).map((_, k) => {
        const r = distanceOf(points, k, centre);
        const [x, y, z] = [0, 1, 2].map((a) => (points[3 * k + a] - centre[a]) / (r || 1));
        const harmonics = harmonicsAt(x, y, z);
        const index = r / sampling.step;
        // Beyond the density, rank L falls as r^(−L−1).
        const decay = index > last ? last / index : 1;
        const [whole, before, top] = spans.map(([from, to], span) => {
          const weights = tables[span](Math.min(index, last));
          let sum = 0;
          for (let L = 0, factor = decay; L <= rank + 2 && last > 0; L++, factor *= decay)
            sum += factor * rankTerm(weights, harmonics, L);
          if (singular.length === 0) return sum;
          weights.fill(0);
          for (const add of singular) for (let l = from; l <= to; l++) add(couple, weights, r, l);
          return weights.reduce((total, weight, at) => total + weight * harmonics[at], sum);
        });
        error = Math.max(error, Math.abs(before) + Math.abs(top));
        return whole;
      });
      const floor = QUADRATURE_ERROR[sources.some(({ cube }) => cube) ? 'cube' : 'smooth'];
      return { values, error: 2 * error + floor * maxAbs(values) };
    };
  };

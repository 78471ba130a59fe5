// Newton interpolation of exp(τz) at Leja points zₖ on the edge of a region around the spectrum:
//
//   ωₖ₊₁ = (A − zₖ)·ωₖ,  exp(τA)·ω₀ = Σ [z₀, …, zₖ]exp(τ·) · ωₖ.
//
// Huisinga, Pesce, Kosloff and Saalfrank, J. Chem. Phys. 110, 5538 (1999).
//
// The points come in conjugate pairs x ± iy, so that all stays real: a pair turns a term P into
// (z − x)·P and then ((z − x)² + y²)·P. Each term is scaled to a largest value of 1 on the edge.
import { complex } from '../complex';
import type { Complex } from '../complex';
import { cos, sin } from '../math';
import { boxAround, fitEllipse, termsFor } from './ellipse';
import type { Ellipse, SeriesPlan } from './ellipse';
import { faberPolynomials } from './faber';
import { COEFFICIENT_DIGITS } from './series';
import type { PolynomialFamily, Polynomials } from './series';

export type NewtonDomain = 'ellipse' | 'rectangle';

/** The points and the coefficients cost the square of the number of terms. */
export const MOST_NEWTON_TERMS = 20_000;
const CANDIDATES_PER_TERM = 3;

/** Points on the upper half of an edge, relative to the ellipse's centre and in units of its size. */
interface Edge {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

type Row = readonly [number, number, number];

export function newtonFamily(domain: NewtonDomain): PolynomialFamily {
  const corners = (points: readonly Complex[]): Complex[] => {
    const { left, right, top } = boxAround(points);
    return [complex(left, top), complex(right, top)];
  };
  return {
    usualTerms: 250,
    mostTerms: MOST_NEWTON_TERMS,
    erratic: true,
    fit: (points, span, limits) =>
      fitEllipse(domain === 'ellipse' ? points : corners(points), span, limits),
    polynomials(plan, points, terms) {
      const { ellipse, step } = plan;
      const pairs = 2 + (Math.max(terms, termsFor(ellipse, step, COEFFICIENT_DIGITS)) >> 1);
      const count = 2 * pairs * CANDIDATES_PER_TERM;
      const edge =
        domain === 'ellipse' ? ellipseEdge(ellipse, count) : rectangleEdge(plan, points, count);
      return newtonPolynomials(ellipse, lejaRecurrence(edge, pairs));
    },
  };
}

const sizeOf = ({ realAxis, imaginaryAxis }: Ellipse): number => (realAxis + imaginaryAxis) / 2;

/** Angles from 0 to π. Their cosines crowd towards the ends of a line as Leja points do. */
const angles = (count: number): Float64Array =>
  Float64Array.from({ length: count }, (_, k) => (Math.PI * (k + 0.5)) / count);

function ellipseEdge(ellipse: Ellipse, count: number): Edge {
  const [a, b] = [ellipse.realAxis, ellipse.imaginaryAxis].map((axis) => axis / sizeOf(ellipse));
  const around = angles(count);
  return { x: around.map((angle) => a * cos(angle)), y: around.map((angle) => b * sin(angle)) };
}

function rectangleEdge({ ellipse }: SeriesPlan, points: readonly Complex[], count: number): Edge {
  const size = sizeOf(ellipse);
  const box = boxAround(points);
  const [left, right] = [box.left, box.right].map((x) => (x - ellipse.centre) / size);
  // A box that is a mere point has no Leja points.
  const top = Math.max(box.top / size, right - left < 0.1 ? 0.1 : 0);
  const [x, y] = [0, 1].map(() => new Float64Array(2 * count));
  angles(count).forEach((angle, k) => {
    [x[k], y[k]] = [angle < Math.PI / 2 ? right : left, top * sin(angle)];
    [x[count + k], y[count + k]] = [(left + right + (right - left) * cos(angle)) / 2, top];
  });
  return { x, y };
}

/** The recurrence in the edge's coordinates. Each pair of points is put where the last term is largest. */
function lejaRecurrence({ x, y }: Edge, pairs: number): Row[] {
  const rows: Row[] = [];
  const squares = new Float64Array(x.length).fill(1);
  let [next, peak] = [0, 1];
  for (let j = 0; j < x.length; j++)
    if (x[j] * x[j] + y[j] * y[j] > x[next] * x[next] + y[next] * y[next]) next = j;
  while (rows.length < 2 * pairs) {
    const [re, im, scale] = [x[next], y[next], 1 / peak];
    let oddPeak = 0;
    peak = 0;
    for (let j = 0; j < x.length; j++) {
      const square = squares[j] * scale;
      const across = (x[j] - re) * (x[j] - re);
      oddPeak = Math.max(oddPeak, square * (across + y[j] * y[j]));
      squares[j] =
        square * (across + (y[j] - im) * (y[j] - im)) * (across + (y[j] + im) * (y[j] + im));
      if (squares[j] > peak) {
        peak = squares[j];
        next = j;
      }
    }
    const [odd, even] = [Math.sqrt(oddPeak), Math.sqrt(peak)];
    rows.push([1 / odd, -re / odd, 0], [odd / even, (-re * odd) / even, (im * im) / even]);
  }
  return rows;
}

/**
 * A table of divided differences drowns the small ones in rounding. They are instead the first column
 * of exp(τT), where T multiplies a Newton series by z (Opitz, Z. Angew. Math. Mech. 44, T52 (1964)),
 * and that is summed on the ellipse.
 */
function newtonPolynomials(ellipse: Ellipse, rows: readonly Row[]): Polynomials {
  const [size, count] = [sizeOf(ellipse), rows.length];
  const outer = faberPolynomials(ellipse);
  // T by its three diagonals. Entry k + 1 is that of term k, so that each has two neighbours.
  const [up, stay, down] = [0, 1, 2].map(() => new Float64Array(count + 2));
  rows.forEach(([alpha, beta, gamma], k) => {
    [up[k + 1], stay[k + 1], down[k + 1]] = [1 / alpha, -beta / alpha, -gamma / alpha];
  });
  const scaled = rows.map(([alpha, beta, gamma]): Row => [
    alpha / size,
    beta - (alpha * ellipse.centre) / size,
    gamma,
  ]);
  return {
    recurrence: (k) => scaled[k],
    coefficients(step) {
      const weights = outer.coefficients(step);
      const length = Math.min(count, weights.length);
      let [previous, term] = [0, 1].map(() => new Float64Array(length + 2));
      const sum = new Float64Array(length + 1);
      [term[1], sum[1]] = [1, weights[0]];
      for (let j = 1; j < length; j++) {
        const [weight, lag] = [weights[j], outer.recurrence(j - 1)[2]];
        for (let k = 1; k <= j + 1; k++) {
          previous[k] =
            up[k - 1] * term[k - 1] +
            stay[k] * term[k] +
            down[k + 1] * term[k + 1] +
            lag * previous[k];
          sum[k] += weight * previous[k];
        }
        [previous, term] = [term, previous];
      }
      return sum.subarray(1);
    },
  };
}

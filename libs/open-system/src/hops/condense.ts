// A run that is short beside the bath's memory cannot tell close frequencies apart. Gauss's rule for the
// measure χ²·coth(ω/2T) in the variable ω² then replaces many lines by few (Golub and Welsch, Math. Comp.
// 23, 221, 1969): n lines give cos ωt up to the power 4n − 2.
import { euclideanNorm, hermitianEigensystem, Matrix, maxAbs, sin, tanh } from '@rholab/numerics';

/** Frequencies, each with its χ². */
export interface Weighted {
  readonly omega: Float64Array;
  readonly weight: Float64Array;
}

const SPARE_LINES = 4;

/** Fewer than `most` lines with the same covariances, or null. `tolerance` is for their double integrals. */
export function condense(
  lines: Weighted,
  kT: number,
  probes: Float64Array,
  tolerance: number,
  most: number,
): Weighted | null {
  let wanted: number[] | undefined;
  const least = Math.ceil((maxAbs(lines.omega) * maxAbs(probes)) / 4) + SPARE_LINES;
  for (let count = least; count < most; count = Math.ceil(1.4 * count)) {
    const found = gaussRule(lines, kT, count);
    const exact = (wanted ??= integralsOf(lines, kT, probes));
    const integrals = integralsOf(found, kT, probes);
    if (integrals.every((value, k) => Math.abs(value - exact[k]) <= tolerance)) return found;
  }
  return null;
}

/** The double integrals of Re C, of Im C and of the noise's own covariance, at each time. */
function integralsOf({ omega, weight }: Weighted, kT: number, times: Float64Array): number[] {
  return Array.from(times).flatMap((time) => {
    const sums = [0, 0, 0];
    omega.forEach((x, l) => {
      const [half, coth] = [sin((x * time) / 2) / x, 1 / tanh(x / (2 * kT))];
      sums[0] += 2 * weight[l] * half * half * coth;
      sums[1] += (weight[l] * (sin(x * time) - x * time)) / (x * x);
      sums[2] += 2 * weight[l] * half * half * Math.sqrt((coth - 1) * (coth + 1));
    });
    return sums;
  });
}

/** By the Lanczos recurrence, with every vector kept orthogonal. */
function gaussRule({ omega, weight }: Weighted, kT: number, count: number): Weighted {
  const top = maxAbs(omega);
  const jacobi = new Matrix(count, count);
  const basis: Float64Array[] = [];
  let next = omega.map((x, l) => Math.sqrt(weight[l] / tanh(x / (2 * kT))));
  const total = euclideanNorm(next);
  for (
    let k = 0, norm = total;
    k < count && norm > (k > 0 ? 1e-12 : 0);
    k++, norm = euclideanNorm(next)
  ) {
    if (k > 0) jacobi.re[k * count + k - 1] = jacobi.re[(k - 1) * count + k] = norm;
    basis.push(next.map((value) => value / norm));
    next = basis[k].map((value, l) => value * (omega[l] / top) * (omega[l] / top));
    for (const vector of [...basis.slice(-2), ...basis]) {
      let overlap = 0;
      for (let l = 0; l < next.length; l++) overlap += vector[l] * next[l];
      for (let l = 0; l < next.length; l++) next[l] -= overlap * vector[l];
      if (vector === basis[k]) jacobi.re[k * count + k] += overlap;
    }
  }
  const { values, vectors } = hermitianEigensystem(jacobi.block(0, 0, basis.length, basis.length));
  const nodes = values.map((square) => top * Math.sqrt(square));
  const root = (k: number): number => total * vectors.re[k];
  return { omega: nodes, weight: nodes.map((x, k) => root(k) * root(k) * tanh(x / (2 * kT))) };
}

// The integrals of hydrogenic s orbitals. Since 1/max(r, r′) = ∫ ds/s² from that maximum on,
//
//   (ij|kl) = ∫ Qᵢⱼ(s)·Qₖₗ(s)/s² ds,   with the enclosed charge Qᵢⱼ(s) = ∫₀ˢ Rᵢ·Rⱼ·r² dr.
//
// Unlike the sum over the polynomials' coefficients, this loses no digits in high shells.
import { exp, gaussLegendre, Matrix, multiply } from '@rholab/numerics';
import { Integrals, pairsOf } from './integrals';

/** Panels are even in u = √r, in which every orbital oscillates at most at the rate √8. */
const PANEL = 0.4;
const NODES = 12;

/** r·Rₙ(r) for Z = 1. */
function radial(n: number, r: number): number {
  let [before, laguerre] = [0, exp(-r / n)];
  for (let k = 0; k < n - 1; k++)
    [before, laguerre] = [laguerre, (2 - (2 * r) / (n * (k + 1))) * laguerre - before];
  return (2 * r * laguerre) / (n * n * Math.sqrt(n));
}

export function atomIntegrals(charge: number, shells: number): Integrals {
  const { nodes, weights } = gaussLegendre(NODES);
  const rule = (from: number, to: number): { u: number; weight: number }[] =>
    Array.from(nodes, (node, k) => ({
      u: from + ((to - from) * (node + 1)) / 2,
      weight: ((to - from) * weights[k]) / 2,
    }));
  const panels = Math.ceil(Math.sqrt(shells * (4 * shells + 30)) / PANEL);
  const points = Array.from({ length: panels }, (_, k) => rule(k * PANEL, (k + 1) * PANEL))
    .flat()
    .sort((a, b) => a.u - b.u);
  const pairs = pairsOf(shells);
  const enclosed = new Float64Array(pairs.length);
  // A row for each point, and a last one for all that lies beyond them.
  const factor = new Matrix(points.length + 1, pairs.length);
  points.forEach(({ u, weight }, point) => {
    for (const inner of rule(points[point - 1]?.u ?? 0, u)) {
      const values = Array.from({ length: shells }, (_, n) => radial(n + 1, inner.u * inner.u));
      pairs.forEach(
        ([i, j], p) => (enclosed[p] += 2 * inner.u * inner.weight * values[i] * values[j]),
      );
    }
    const scale = Math.sqrt((2 * weight) / (u * u * u));
    factor.re.set(
      enclosed.map((each) => scale * each),
      point * pairs.length,
    );
  });
  factor.re.set(
    pairs.map(([i, j]) => (i === j ? 1 / (panels * PANEL) : 0)),
    points.length * pairs.length,
  );
  const integrals = new Integrals(shells);
  integrals.twoBody.add(multiply(factor.transpose(), factor), charge);
  for (let n = 1; n <= shells; n++)
    integrals.oneBody.re[(n - 1) * (shells + 1)] = -(charge * charge) / (2 * n * n);
  return integrals;
}

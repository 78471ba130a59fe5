// Expansions of the Bose function in poles:
//
//   f(x) = 1/(1 − e^(−x)) ≈ ½ + 1/x + Σ 2ηx/(x² + ξ²),   Re ξ > 0.
//
// Padé: Hu, Xu and Yan, J. Chem. Phys. 133, 101106 (2010). Partial fractions: Xu, Xu, Luo and Yan,
// "Hierarchical theory of quantum dissipation: Partial fraction decomposition scheme".
import {
  cAbs,
  cAdd,
  cConj,
  cDiv,
  cExp,
  cMul,
  complex,
  cScale,
  cSqrt,
  cSub,
  generalEigenvalues,
  hermitianEigenvalues,
  Matrix,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { upperRates } from './exponentials';

export const POLE_EXPANSIONS = ['matsubara', 'pade', 'partial-fractions'] as const;
export type PoleExpansion = (typeof POLE_EXPANSIONS)[number];

/** The roots of the partial fractions lose a digit for every few terms. */
export const MOST_POLES: Record<PoleExpansion, number> = {
  matsubara: 1000,
  pade: 200,
  'partial-fractions': 32,
};

export interface BosePole {
  readonly xi: Complex;
  readonly eta: number;
}

export function bosePoles(expansion: PoleExpansion, count: number): BosePole[] {
  if (count === 0) return [];
  if (expansion === 'pade') return pade(count);
  if (expansion === 'partial-fractions') return partialFractions(count);
  return Array.from({ length: count }, (_, j) => ({ xi: complex(2 * Math.PI * (j + 1)), eta: 1 }));
}

/** f(x) by these poles. */
export function boseByPoles(poles: readonly BosePole[], x: Complex): Complex {
  return poles.reduce(
    (sum, { xi, eta }) => cAdd(sum, cDiv(cScale(x, 2 * eta), cAdd(cMul(x, x), cMul(xi, xi)))),
    cAdd(complex(0.5), cDiv(complex(1), x)),
  );
}

export function bose(x: Complex): Complex {
  // Near 0 the difference below cancels, and five Padé poles are exact to rounding.
  if (cAbs(x) < 0.1) return boseByPoles(pade(5), x);
  if (x.re < 0) return cSub(complex(1), bose(cScale(x, -1)));
  return cDiv(complex(1), cSub(complex(1), cExp(cScale(x, -1))));
}

/** The [N−1/N] approximant. */
function pade(count: number): BosePole[] {
  // The squares of 2/e, for the positive eigenvalues e of a tridiagonal matrix, in rising order.
  const roots = (size: number, first: number): number[] => {
    const matrix = Matrix.from(size, size, (i, j) =>
      Math.abs(i - j) === 1 ? 1 / Math.sqrt((first + 2 * i) * (first + 2 * j)) : 0,
    );
    const positive = Array.from(hermitianEigenvalues(matrix).slice(Math.ceil(size / 2)));
    return positive.map((e) => 4 / (e * e)).reverse();
  };
  const [poles, zeros] = [roots(2 * count, 3), roots(2 * count - 1, 5)];
  return poles.map((pole, j) => ({
    xi: complex(Math.sqrt(pole)),
    eta: zeros.reduce(
      (product, zero, k) => product * ((zero - pole) / (poles[k < j ? k : k + 1] - pole)),
      (count * (2 * count + 3)) / 2,
    ),
  }));
}

/** The zeros of the Taylor polynomial of sinh(x/2), as eigenvalues y = (x/2)². */
function partialFractions(count: number): BosePole[] {
  const weight = (m: number): number => 2 * m * (2 * m + 1);
  const matrix = Matrix.from(count, count, (i, j) =>
    i === count - 1 ? -weight(count) : j === i + 1 ? weight(j) : 0,
  );
  const roots = generalEigenvalues(matrix).sort((a, b) => a.im - b.im);
  // The eigenvalues are paired only up to their error, so each is averaged with its mirror image.
  const mirrored = roots.map((y) => {
    const distance = (other: Complex): number => cAbs(cSub(cConj(other), y));
    const mirror = roots.reduce((best, other) => (distance(other) < distance(best) ? other : best));
    return cScale(cAdd(y, cConj(mirror)), 0.5);
  });
  return upperRates(mirrored.map((y) => cScale(cSqrt(cScale(y, -1)), 2)))
    .sort((a, b) => cAbs(a) - cAbs(b))
    .flatMap((xi) => (xi.im === 0 ? [xi] : [xi, cConj(xi)]))
    .map((xi) => ({ xi, eta: 1 }));
}

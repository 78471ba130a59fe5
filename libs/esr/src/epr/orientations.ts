// Bases of functions of the orientation. A tensor in the laboratory is Σ c_m(Ω)·E_m, for m = −2 … 2.
import { cAdd, cExp, cMul, complex, cScale, wignerSmallD } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { freeDiffusion, projectionFactor } from '../liouville/coupling';
import type { Tensor } from '../model/species';

/** Functions are named by whole numbers. The average over Ω is the coefficient of the function 0. */
export interface OrientationBasis {
  /** A function's coefficient in the first distribution. */
  start(own: number): Complex;
  /** A row of the diffusion operator. */
  diffusion(own: number): [other: number, rate: number][];
  /** A row of the product with c_m. */
  coupling(own: number, tensor: Tensor, m: number): [other: number, factor: Complex][];
}

const RANK_TWO = [-2, -1, 0, 1, 2];
const BASE = 1024;

/** The functions √(2L + 1)·𝒟ᴸ_MK. */
export function wignerBasis(rates: readonly number[], lMax: number): OrientationBasis {
  const name = (L: number, M: number, K: number): number => (L * BASE + M + L) * BASE + K + L;
  const indices = (own: number): number[] => {
    const L = Math.floor(own / BASE / BASE);
    return [L, (Math.floor(own / BASE) % BASE) - L, (own % BASE) - L];
  };
  return {
    start: (own) => complex(own === 0 ? 1 : 0),
    diffusion(own) {
      const [L, M, K] = indices(own);
      return [K - 2, K, K + 2]
        .filter((other) => Math.abs(other) <= L)
        .map((other) => [name(L, M, other), freeDiffusion(rates, L, K, other)]);
    },
    coupling(own, { spherical }, m) {
      const [L, M, K] = indices(own);
      const row: [number, Complex][] = [];
      for (let other = Math.max(0, L - 2); other <= Math.min(lMax, L + 2); other++) {
        for (const k of RANK_TWO) {
          const component = spherical[k + 2];
          const factor =
            (component.re || component.im) &&
            projectionFactor(L, M, 2, m, other) * projectionFactor(L, K, 2, k, other);
          if (factor) row.push([name(other, M - m, K - k), cScale(component, factor)]);
        }
      }
      return row;
    },
  };
}

/** The modes e^(inβ) of R = Ry(β), which starts at `beta`. */
export function fourierBasis(rate: number, beta: number, lMax: number): OrientationBasis {
  const angles = RANK_TWO.map((k) => (2 * Math.PI * k) / 5);
  const harmonic = ({ spherical }: Tensor, m: number, n: number): Complex => {
    const terms = angles.flatMap((angle) =>
      RANK_TWO.map((k) =>
        cMul(
          cExp(complex(0, -n * angle)),
          cScale(spherical[k + 2], wignerSmallD(2, m, k, angle) / 5),
        ),
      ),
    );
    const rounding =
      1e-13 * Math.max(...spherical.map(({ re, im }) => Math.abs(re) + Math.abs(im)));
    const { re, im } = terms.reduce(cAdd);
    return complex(Math.abs(re) > rounding ? re : 0, Math.abs(im) > rounding ? im : 0);
  };
  return {
    start: (own) => cExp(complex(0, -own * beta)),
    diffusion: (own) => [[own, rate * own * own]],
    coupling: (own, tensor, m) =>
      RANK_TWO.filter((n) => Math.abs(own - n) <= lMax).map((n) => [
        own - n,
        harmonic(tensor, m, n),
      ]),
  };
}

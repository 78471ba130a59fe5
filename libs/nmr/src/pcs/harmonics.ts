// Spherical harmonics with Condon–Shortley phases, and their coupling to a tensor:
//
//   rᵀχr/r² = Σ χ_q·Y_2q,   A_lm^L = Σ χ_q·√(5(2l+1)/(4π(2L+1)))·⟨l0 20|L0⟩⟨lm 2q|L m+q⟩·Y_L,m+q.
//
// Suturina and Kuprov, Phys. Chem. Chem. Phys. 18, 26412 (2016), Eqs. 8 and 33. χ₊₁ and χ₋₁ have
// opposite signs here, as the harmonics need.
import { parity, wigner3j } from '@rholab/numerics';
import { PPM } from './tensor';
import type { Tensor } from './tensor';

/**
 * A real function Σ c_lm·Y_lm has c_l,−m = (−1)ᵐ·c_lm*, so one real list holds it: at l² + l + m stands
 * Re c_lm, and at l² + l − m stands Im c_lm, for m > 0. Harmonics are listed as their conjugates.
 */
export type Series = Float64Array;

export const termsUpTo = (rank: number): number => (rank + 1) * (rank + 1);
export const rankAt = (index: number): number => Math.floor(Math.sqrt(index));
export const Y00 = 1 / Math.sqrt(4 * Math.PI);

export function entryOf(series: Series, l: number, m: number): [re: number, im: number] {
  const [middle, size] = [l * l + l, Math.abs(m)];
  const [re, im] = [series[middle + size], m === 0 ? 0 : series[middle - size]];
  return m >= 0 ? [re, im] : [parity(m) * re, -parity(m) * im];
}

/** Gives rˡ·Y_lm* at a vector, in a list that the next call overwrites. */
export function solidHarmonics(rank: number): (x: number, y: number, z: number) => Series {
  const out = new Float64Array(termsUpTo(rank));
  const rise = out.map((_, k) => {
    const l = rankAt(k);
    const m = k - l * l - l;
    return Math.sqrt(m === l ? 1 + 1 / (2 * l + 2) : (4 * l * l - 1) / (l * l - m * m));
  });
  return (x, y, z) => {
    const square = x * x + y * y + z * z;
    for (let m = 0, re = Y00, im = 0; m <= rank; m++) {
      for (let l = m, before = 0, value = 1; ; l++) {
        out[l * l + l - m] = value * im;
        out[l * l + l + m] = value * re;
        if (l === rank) break;
        const back = l > m ? (square * before) / rise[l * l + l + m] : 0;
        before = value;
        value = rise[(l + 1) * (l + 2) + m] * (z * value - back);
      }
      const factor = -rise[m * m + 2 * m];
      const turned = factor * (re * x + im * y);
      im = factor * (im * x - re * y);
      re = turned;
    }
    return out;
  };
}

/** Gives Y_lm* over r^(l+1), which is the solid harmonic of the inverted vector over r; 0 at r = 0. */
export function irregularHarmonics(rank: number): (x: number, y: number, z: number) => Series {
  const solid = solidHarmonics(rank);
  return (x, y, z) => {
    const square = x * x + y * y + z * z;
    const inverse = square > 1e-12 ? 1 / square : 0;
    const out = solid(x * inverse, y * inverse, z * inverse);
    for (let k = 0, factor = Math.sqrt(inverse); k < out.length; k++) out[k] *= factor;
    return out;
  };
}

function sphericalOf(chi: Tensor): Series {
  const [first, second] = [8, 2].map((n) => Math.sqrt((n * Math.PI) / 15));
  return Float64Array.of(
    ...[0, 0, 0, 0, -2 * second * chi[1], first * chi[5]],
    ...[Math.sqrt((4 * Math.PI) / 5) * chi[8], -first * chi[2], second * (chi[0] - chi[4])],
  );
}

const couplings = new Map<number, Float64Array>();

/** The factors of χ_q in A_l,M−q^L, for each M ≥ 0 and q. */
function couplingOf(l: number, L: number): Float64Array {
  const key = 8 * l + (L - l + 2);
  let table = couplings.get(key);
  if (!table) {
    const common = Y00 * Math.sqrt(5 * (2 * l + 1) * (2 * L + 1)) * wigner3j(l, 2, L, 0, 0, 0);
    table = new Float64Array(5 * (L + 1)).map((_, k) => {
      const [M, q] = [Math.floor(k / 5), (k % 5) - 2];
      return parity(M) * common * wigner3j(l, 2, L, M - q, q, -M);
    });
    couplings.set(key, table);
  }
  return table;
}

/**
 * Adds factor·Σₘ a_lm·A_lm^L to `weights`, whose inner product with a list of harmonics is then the
 * value of that function.
 */
export type Coupler = (
  weights: Float64Array,
  a: Series,
  l: number,
  L: number,
  factor: number,
) => void;

export function couplerOf(chi: Tensor): Coupler {
  const spherical = sphericalOf(chi);
  const parts = [-2, -1, 0, 1, 2].map((q) => entryOf(spherical, 2, q));
  return (weights, a, l, L, factor) => {
    const table = couplingOf(l, L);
    for (let M = 0; M <= L; M++) {
      for (let q = Math.max(-2, M - l); q <= Math.min(2, M + l); q++) {
        const [re, im] = entryOf(a, l, M - q);
        const [chiRe, chiIm] = parts[q + 2];
        const size = (M === 0 ? 1 : 2) * factor * table[5 * M + q + 2];
        weights[L * L + L + M] += size * (re * chiRe - im * chiIm);
        if (M > 0) weights[L * L + L - M] += size * (re * chiIm + im * chiRe);
      }
    }
  };
}

/** The weights of the irregular harmonics in δ = (10⁴/3)·Σ (2l+3)·I_lm·A_lm^(l+2)/r^(l+3). */
export function multipoleWeights(chi: Tensor, moments: Series): Float64Array {
  const rank = rankAt(moments.length - 1);
  const weights = new Float64Array(termsUpTo(rank + 2));
  const couple = couplerOf(chi);
  for (let l = 0; l <= rank; l++) couple(weights, moments, l, l + 2, (PPM / 3) * (2 * l + 3));
  return weights;
}

/** The part of an inner product that belongs to rank L. */
export function rankTerm(weights: Float64Array, harmonics: Series, L: number): number {
  let sum = 0;
  for (let k = L * L; k < termsUpTo(L); k++) sum += weights[k] * harmonics[k];
  return sum;
}

/** Every I_lm, over lm = l² + l + m. */
export function complexOf(series: Series): { re: Float64Array; im: Float64Array } {
  const [re, im] = [0, 1].map((part) =>
    series.map((_, k) => entryOf(series, rankAt(k), k - rankAt(k) * (rankAt(k) + 1))[part]),
  );
  return { re, im };
}

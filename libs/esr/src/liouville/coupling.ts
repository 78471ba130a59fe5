// Matrix elements between the functions √((2L + 1)/8π²)·𝒟ᴸ_MK(Ω). That of 𝒟ˡ_mk is a factor in M times
// the same factor in K.
//
// In place of ±K stand √j·(|K⟩ + j·(−1)^(L+K)·|−K⟩)/√2, which make every element real. The index k is
// K for j = +1, and −K for j = −1. At K = 0 there is only √j·|0⟩, with j = (−1)^L.
import { complex, parity, wigner3j } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';

export const MOST_L = 500;
const MOST_KNOWN = 2_000_000;
const known = new Map<number, number>();

/** ⁴√((2L₁ + 1)(2L₂ + 1))·(−1)^M₁·(L₁ l L₂; −M₁ m M₁−m), for an even l up to 8. */
export function projectionFactor(L1: number, M1: number, l: number, m: number, L2: number): number {
  if (Math.abs(m) > l || Math.abs(L1 - L2) > l || Math.abs(M1 - m) > L2) return 0;
  const key = (((L1 * 1025 + M1 + 512) * 5 + (l >> 1)) * 17 + L2 - L1 + 8) * 17 + m + 8;
  let value = known.get(key);
  if (value === undefined) {
    const norm = Math.sqrt(Math.sqrt((2 * L1 + 1) * (2 * L2 + 1)));
    value = norm * parity(M1) * wigner3j(L1, l, L2, -M1, m, M1 - m);
    if (known.size === MOST_KNOWN) known.clear();
    known.set(key, value);
  }
  return value;
}

/** The indices L and k. */
export interface Shell {
  readonly L: number;
  readonly k: number;
}

export const signOf = ({ L, k }: Shell): number => (k === 0 ? parity(L) : Math.sign(k));

/** The element between two shells of an operator whose elements between K₁ and K₂ are given. */
export function symmetrised(
  row: Shell,
  column: Shell,
  element: (K1: number, K2: number) => Complex,
): number {
  const [K1, K2, j1, j2] = [Math.abs(row.k), Math.abs(column.k), signOf(row), signOf(column)];
  const part = ({ re, im }: Complex): number => (j1 === j2 ? re : j2 * im);
  const direct = part(element(K1, K2));
  if (K2 === 0) return K1 === 0 ? direct : direct * Math.SQRT2;
  const sum = direct + j2 * parity(column.L + K2) * part(element(K1, -K2));
  return K1 === 0 ? sum * Math.SQRT1_2 : sum;
}

const ZERO = complex(0);

/** The factor in K of Σ t_q·𝒟ˡ_mq. `components` are the t_q, from q = −l. */
export function bodyFactor(row: Shell, column: Shell, components: readonly Complex[]): number {
  const l = components.length >> 1;
  return symmetrised(row, column, (K1, K2) => {
    const t = components[K1 - K2 + l] ?? ZERO;
    if (t.re === 0 && t.im === 0) return ZERO;
    const factor = projectionFactor(row.L, K1, l, K1 - K2, column.L);
    return complex(t.re * factor, t.im * factor);
  });
}

/** ⟨L K₁| Σ Dₐ·Jₐ² |L K₂⟩. */
export function freeDiffusion(
  [x, y, z]: readonly number[],
  L: number,
  K1: number,
  K2: number,
): number {
  const total = L * (L + 1);
  if (K1 === K2) return ((x + y) / 2) * (total - K1 * K1) + z * K1 * K1;
  if (Math.abs(K1 - K2) !== 2) return 0;
  const K = (K1 + K2) / 2;
  return ((x - y) / 4) * Math.sqrt((total - K * (K - 1)) * (total - K * (K + 1)));
}

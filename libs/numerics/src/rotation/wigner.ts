// Angular momenta may be whole or half numbers. Phases are those of Condon and Shortley.
import { cos, exp, log, pow, sin } from '../math';

const logFactorials = [0];

function logFactorial(n: number): number {
  for (let k = logFactorials.length; k <= n; k++) logFactorials.push(logFactorials[k - 1] + log(k));
  return logFactorials[n];
}

const logBinomial = (n: number, k: number): number =>
  logFactorial(n) - logFactorial(k) - logFactorial(n - k);

/** (−1)ⁿ, for a whole n. */
export const parity = (n: number): number => (n & 1 ? -1 : 1);

/** An alternating sum that is this much smaller than its terms is done again in whole numbers. */
const CANCELLATION = 1e-4;

/** The 3j symbol (j₁ j₂ j₃; m₁ m₂ m₃), by Racah's sum. It neither overflows nor loses digits at large j. */
export function wigner3j(
  j1: number,
  j2: number,
  j3: number,
  m1: number,
  m2: number,
  m3: number,
): number {
  const [a, b, c] = [j1 + j2 - j3, j1 - j2 + j3, j2 + j3 - j1];
  const counts = [j1 - m1, j1 + m1, j2 - m2, j2 + m2, j3 - m3, j3 + m3];
  const isCount = (n: number): boolean => n >= 0 && Number.isInteger(n);
  if (m1 + m2 + m3 !== 0 || ![a, b, c].every(isCount) || !counts.every(isCount)) return 0;
  if (m1 === 0 && m2 === 0 && (a + b + c) & 1) return 0;
  // The sum over k of (−1)ᵏ·C(a, k)·C(b, p − k)·C(c, q − k), in units of its first term.
  const [p, q] = [j1 - m1, j2 + m2];
  const [first, last] = [Math.max(0, p - b, q - c), Math.min(a, p, q)];
  const above = (k: number): number => -(a - k) * (p - k) * (q - k);
  const below = (k: number): number => (k + 1) * (b - p + k + 1) * (c - q + k + 1);
  let [sum, size] = [1, 1];
  for (let k = first, term = 1; k < last; k++) {
    term *= above(k) / below(k);
    sum += term;
    size += Math.abs(term);
  }
  let logScale = logBinomial(a, first) + logBinomial(b, p - first) + logBinomial(c, q - first);
  if (!(Math.abs(sum) > CANCELLATION * size)) {
    let [top, bottom] = [1n, 1n];
    for (let k = last - 1; k >= first; k--) {
      bottom *= BigInt(below(k));
      top = bottom + BigInt(above(k)) * top;
    }
    if (top === 0n) return 0;
    sum = top < 0n ? -1 : 1;
    logScale += logOf(top < 0n ? -top : top) - logOf(bottom);
  }
  for (const n of counts) logScale += logFactorial(n) / 2;
  for (const n of [a, b, c, a + b + c + 1]) logScale -= logFactorial(n) / 2;
  return parity(j1 - j2 - m3 + first) * sum * exp(logScale);
}

function logOf(n: bigint): number {
  const dropped = Math.max(0, 4 * n.toString(16).length - 80);
  return log(Number(n >> BigInt(dropped))) + dropped * Math.LN2;
}

/** dʲ_mk(β) for j = max(|m|, |k|), and each next j up to `top`, by the recurrence in j. */
export function wignerSmallDSeries(top: number, m: number, k: number, beta: number): Float64Array {
  const least = Math.max(Math.abs(m), Math.abs(k));
  const values = new Float64Array(Math.max(0, top - least + 1));
  if (values.length === 0) return values;
  const [apart, together] = [Math.abs(m - k), Math.abs(m + k)];
  values[0] =
    (m > k ? parity(m - k) : 1) *
    exp(logBinomial(2 * least, apart) / 2) *
    pow(sin(beta / 2), apart) *
    pow(cos(beta / 2), together);
  const x = cos(beta);
  const root = (j: number): number => Math.sqrt((j * j - m * m) * (j * j - k * k));
  for (let n = 0, j = least; j < top; n++, j++) {
    const before = n > 0 ? (j + 1) * root(j) * values[n - 1] : 0;
    values[n + 1] =
      j === 0
        ? x
        : ((2 * j + 1) * (j * (j + 1) * x - m * k) * values[n] - before) / (j * root(j + 1));
  }
  return values;
}

/** The reduced rotation matrix element dʲ_mk(β) = ⟨j m| exp(−iβJy) |j k⟩. */
export function wignerSmallD(j: number, m: number, k: number, beta: number): number {
  return wignerSmallDSeries(j, m, k, beta).at(-1) ?? 0;
}

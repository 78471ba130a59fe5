// A bath's correlation function as a sum of exponentials, C(t) = Σ amplitude·e^(−rate·t), with ħ = 1.
import {
  cAbs,
  cAdd,
  cDiv,
  cExp,
  cMul,
  complex,
  cos,
  cScale,
  cSub,
  exp,
  expm1,
  sin,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import type { DensityPart } from '../parameters';

export interface Exponential {
  /** In the energy unit squared. */
  readonly amplitude: Complex;
  /** In the energy unit. Its real part is not negative. */
  readonly rate: Complex;
}

/** Rates closer than this share of their size are one. */
const SAME_RATE = 1e-12;
/** A fitted rate whose imaginary part is below this share of its size is real. */
const REAL_RATE = 1e-8;

export const sameRate = (a: Complex, b: Complex): boolean =>
  cAbs(cSub(a, b)) <= SAME_RATE * cAbs(a);

/** The exact terms of the parts of kind modes and exponentials. */
export function discreteTerms(parts: readonly DensityPart[], kT: number): Exponential[] {
  return parts.flatMap((part) => {
    if (part.kind === 'exponentials')
      return part.c.map((amplitude, k) => ({ amplitude, rate: part.rate[k] }));
    if (part.kind !== 'modes') return [];
    return Array.from(part.omega).flatMap((omega, k) => {
      const [strength, occupation] = [part.g[k] * part.g[k], 1 / expm1(omega / kT)];
      return [
        { amplitude: complex(strength * (occupation + 1)), rate: complex(0, omega) },
        { amplitude: complex(strength * occupation), rate: complex(0, -omega) },
      ];
    });
  });
}

export function correlationOf(terms: readonly Exponential[], time: number): Complex {
  return terms.reduce(
    (sum, { amplitude, rate }) => cAdd(sum, cMul(amplitude, cExp(cScale(rate, -time)))),
    complex(0),
  );
}

/** S(ω) = ∫ C(t)·e^(iωt) dt, over all t. */
export function noiseOf(terms: readonly Exponential[], omega: number): number {
  return terms.reduce(
    (sum, { amplitude, rate }) => sum + 2 * cDiv(amplitude, complex(rate.re, rate.im - omega)).re,
    0,
  );
}

/** The same sum, with equal rates joined and without terms that vanish. */
export function merged(terms: readonly Exponential[]): Exponential[] {
  const result: Exponential[] = [];
  for (const { amplitude, rate } of terms) {
    const at = result.findIndex((other) => sameRate(other.rate, rate));
    if (at < 0) result.push({ amplitude, rate });
    else result[at] = { amplitude: cAdd(result[at].amplitude, amplitude), rate };
  }
  return result.filter(({ amplitude }) => cAbs(amplitude) > 0);
}

/** Of rates that are closed under conjugation up to rounding: the real ones, and one of each pair. */
export function upperRates(rates: readonly Complex[]): Complex[] {
  return rates
    .map((rate) => (Math.abs(rate.im) <= REAL_RATE * cAbs(rate) ? complex(rate.re) : rate))
    .filter(({ im }) => im >= 0);
}

/** The real functions that `upperRates` span: e^(−γt), or e^(−γt)·cos ωt and e^(−γt)·sin ωt. */
export function realBasis(rates: readonly Complex[], times: Float64Array): Float64Array[] {
  return rates.flatMap(({ re, im }) =>
    (im === 0 ? [cos] : [cos, sin]).map((wave) => times.map((t) => exp(-re * t) * wave(im * t))),
  );
}

/** The exponentials of a sum over `realBasis`, whose weights are re + i·im. */
export function fromRealBasis(
  rates: readonly Complex[],
  re: Float64Array,
  im: Float64Array = new Float64Array(re.length),
): Exponential[] {
  let next = 0;
  return rates.flatMap((rate) => {
    const k = next++;
    if (rate.im === 0) return [{ amplitude: complex(re[k], im[k]), rate }];
    next++;
    return [1, -1].map((sign) => ({
      amplitude: complex((re[k] - sign * im[k + 1]) / 2, (im[k] + sign * re[k + 1]) / 2),
      rate: complex(rate.re, sign * rate.im),
    }));
  });
}

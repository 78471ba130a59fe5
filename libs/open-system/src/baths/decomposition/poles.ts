// C(t) of a Drude or Brownian density by residues: one term for each pole of J in the lower half
// plane, and one for each pole of the Bose function.
import { cAbs, cAdd, cDiv, cMul, complex, cScale, cSqrt, cSub } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import type { DensityPart, PartOf } from '../parameters';
import { bose, boseByPoles, bosePoles } from './bose';
import type { PoleExpansion } from './bose';
import type { Exponential } from './exponentials';

export type RationalPart = PartOf<'drude' | 'brownian'>;

export const isRational = (part: DensityPart): part is RationalPart =>
  part.kind === 'drude' || part.kind === 'brownian';

/** Two poles that meet have infinite residues, so they are kept this share of their size apart. */
export const POLE_GAP = 1e-4;

export interface PoleSum {
  readonly terms: Exponential[];
  /** ∫₀^∞ Re C dt of the poles that are left out. */
  readonly remainder: number;
  /** Whether gamma was changed to keep a pole of J apart from one of the Bose function. */
  readonly widened: boolean;
}

/** J(ω) = Σ weight·ω/(ω² + rate²). */
interface Lorentzian {
  readonly weight: Complex;
  readonly rate: Complex;
}

function lorentzians(part: RationalPart, gamma: number): Lorentzian[] {
  const strength = 2 * part.lambda * gamma;
  if (part.kind === 'drude') return [{ weight: complex(strength), rate: complex(gamma) }];
  const { omega0 } = part;
  const square = (gamma / 2 - omega0) * (gamma / 2 + omega0);
  // At critical damping J depends on the square of the gap, so this changes it by 1e-8.
  const least = (POLE_GAP * gamma) / 4;
  const root = Math.abs(square) < least * least ? complex(least) : cSqrt(complex(square));
  const fast = cAdd(complex(gamma / 2), root);
  const slow = root.im === 0 ? complex((omega0 * omega0) / fast.re) : complex(fast.re, -fast.im);
  const weight = cDiv(
    complex(strength * omega0 * omega0),
    cMul(cSub(fast, slow), cAdd(fast, slow)),
  );
  return [
    { weight, rate: slow },
    { weight: cScale(weight, -1), rate: fast },
  ];
}

/** kT must be positive. */
export function expandInPoles(
  parts: readonly RationalPart[],
  kT: number,
  expansion: PoleExpansion,
  count: number,
): PoleSum {
  const poles = bosePoles(expansion, count);
  const exact = expansion === 'matsubara';
  // The exact f has all of its poles, however few are kept.
  const nearest = ({ re }: Complex): Complex[] =>
    exact
      ? [complex(2 * Math.PI * Math.max(1, Math.round(re / kT / (2 * Math.PI))))]
      : poles.map(({ xi }) => xi);
  const collides = ({ rate }: Lorentzian): boolean =>
    nearest(rate).some(
      (xi) => cAbs(cSub(cScale(xi, kT), rate)) < POLE_GAP * Math.min(cAbs(rate), 100 * kT),
    );
  let widened = false;
  const density = parts.flatMap((part) => {
    for (let k = 0; ; k++) {
      const shift = (k % 2 === 0 ? -1 : 1) * Math.ceil(k / 2) * 1.01 * POLE_GAP + 1;
      const found = lorentzians(part, part.gamma * shift);
      if (!found.some(collides)) return found;
      widened = true;
    }
  });
  const own = density.map(({ weight, rate }) => {
    const x = complex(rate.im / kT, -rate.re / kT);
    const f = exact ? bose(x) : boseByPoles(poles, x);
    return { amplitude: cMul(cMul(weight, f), complex(0, -1)), rate };
  });
  const thermal = poles.map(({ xi, eta }) => {
    const rate = cScale(xi, kT);
    const share = (each: Lorentzian): Complex =>
      cDiv(each.weight, cMul(cSub(rate, each.rate), cAdd(rate, each.rate)));
    const sum = density.map(share).reduce(cAdd, complex(0));
    return { amplitude: cScale(cMul(rate, sum), 2 * kT * eta), rate };
  });
  const terms = [...own, ...thermal];
  const slope = density.reduce(
    (sum, { weight, rate }) => sum + cDiv(weight, cMul(rate, rate)).re,
    0,
  );
  const kept = terms.reduce((sum, { amplitude, rate }) => sum + cDiv(amplitude, rate).re, 0);
  return { terms, remainder: exact ? kT * slope - kept : 0, widened };
}

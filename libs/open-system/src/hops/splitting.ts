// The share α̃(t) = Σ d·e^(−νt) of a bath's C(t) that the hierarchy carries, with ħ = 1:
//
//   α̃(t) = (1/π) ∫ J(ω)·[r(ω)·cos ωt − i·sin ωt] dω,
//
// where r is 0 for forward-backward, tanh(ω/4T) for thermal-split and coth(ω/2T) for standard.
import { cAbs, cAdd, cDiv, complex, cScale, cSqrt, tanh } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { merged, ThermalBath } from '../baths/decomposition';
import type { Exponential } from '../baths/decomposition';
import { continuumOf } from '../baths/density';
import type { DensityPart } from '../baths/density';
import { lineShape } from '../baths/line-shape';
import { fitKernel, MOST_TERMS } from './fit';
import type { Fit } from './fit';
import type { Splitting } from './options';

/** More discrete modes than this are fitted, if that takes fewer terms. */
const FEW_MODES = 3;
/** Nearer to critical damping than this, the two terms of a Brownian density cancel. */
const CRITICAL = 0.02;

export interface Demand {
  readonly splitting: Splitting;
  readonly span: number;
  readonly bandwidth: number;
  /** For the double integral of α̃. */
  readonly tolerance: number;
}

export const modesOf = (parts: readonly DensityPart[]): { omega: number; g: number }[] =>
  parts.flatMap((part) =>
    part.kind === 'modes' ? Array.from(part.omega, (omega, k) => ({ omega, g: part.g[k] })) : [],
  );

export const isContinuous = (part: DensityPart): boolean => continuumOf(part).length > 0;

/** Exact terms where there are such, and a fit of the rest. */
export function memoryOf(parts: readonly DensityPart[], kT: number, demand: Demand): Fit {
  const { splitting, span, bandwidth, tolerance } = demand;
  if (span === 0) return { terms: [], misfit: 0 };
  const continuous = parts.filter(isContinuous);
  const poles = continuous.map((part) => (splitting === 'forward-backward' ? polesOf(part) : null));
  const rest = continuous.filter((_, k) => !poles[k]);
  const exact = poles.flatMap((terms) => terms ?? []);
  const modes = modesOf(parts);
  const discrete = merged(
    modes.flatMap(({ omega, g }) =>
      [1, -1].map((sign) => ({
        amplitude: complex((g * g * (realShare(splitting, omega, kT) + sign)) / 2),
        rate: complex(0, sign * omega),
      })),
    ),
  );
  const fit = (some: DensityPart[], most: number): Fit => {
    if (some.length === 0) return { terms: [], misfit: 0 };
    const cutoff = modesOf(some).reduce(
      (highest, { omega }) => Math.max(highest, omega),
      rest.length > 0 ? new ThermalBath(rest, kT).cutoff : 0,
    );
    const integral = integralOf(some, kT, splitting, span);
    return fitKernel({ integral, span, cutoff, bandwidth }, tolerance, most);
  };
  if (modes.length > FEW_MODES) {
    const all = [...rest, ...parts.filter(({ kind }) => kind === 'modes')];
    const { terms, misfit } = fit(all, Math.min(MOST_TERMS, discrete.length - 1));
    if (misfit <= tolerance) return { terms: merged([...exact, ...terms]), misfit };
  }
  const { terms, misfit } = fit(rest, MOST_TERMS);
  return { terms: merged([...exact, ...discrete, ...terms]), misfit };
}

function realShare(splitting: Splitting, omega: number, kT: number): number {
  if (splitting === 'forward-backward') return 0;
  return splitting === 'standard' ? 1 / tanh(omega / (2 * kT)) : tanh(omega / (4 * kT));
}

/** The double integral of α̃. It uses tanh(x/2) = 2·coth x − coth(x/2). */
function integralOf(
  parts: readonly DensityPart[],
  kT: number,
  splitting: Splitting,
  span: number,
): (time: number) => Complex {
  if (splitting === 'forward-backward') {
    const cold = lineShape(parts, 0, span);
    return (time) => complex(0, cold(time).im);
  }
  const whole = lineShape(parts, kT, span);
  if (splitting === 'standard' || kT === 0) return whole;
  const hotter = lineShape(parts, 2 * kT, span);
  return (time) => {
    const { re, im } = whole(time);
    return complex(2 * re - hotter(time).re, im);
  };
}

/** i·Im C, if it is a short sum of exponentials. */
function polesOf(part: DensityPart): Exponential[] | null {
  if (part.kind === 'drude')
    return [{ amplitude: complex(0, -part.lambda * part.gamma), rate: complex(part.gamma) }];
  if (part.kind !== 'brownian') return null;
  const { lambda, gamma, omega0 } = part;
  const frequency = cSqrt(complex((omega0 - gamma / 2) * (omega0 + gamma / 2)));
  if (cAbs(frequency) < CRITICAL * omega0) return null;
  return [frequency, cScale(frequency, -1)].map((each) => ({
    amplitude: cDiv(complex((lambda * omega0 * omega0) / 2), each),
    rate: cAdd(complex(gamma / 2), complex(-each.im, each.re)),
  }));
}

// Spectral densities, and a bath's response G(ω) = ∫₀^∞ C(t)·e^(iωt) dt. All is in the energy unit, with ħ = 1.
import { InputError } from '@rholab/core';
import type { Bindings, Compound, EnergyUnit, Path, Scope } from '@rholab/core';
import { cDiv, complex, sumOver } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { thermalised } from './continuum';
import type { Continuum } from './continuum';
import { formula } from './formula';
import { brownian, drude, ohmic, table } from './kinds';
import { readParts } from './parameters';
import type { DensityPart } from './parameters';
import type { DensitySource } from './schema';

export type { DensityPart } from './parameters';
export { densitySchema } from './schema';
export type { DensitySource } from './schema';

export function readDensity<V extends Compound>(
  source: DensitySource,
  path: Path,
  scope: Scope<V>,
  bindings?: Bindings,
  energy?: EnergyUnit,
): SpectralDensity {
  return new SpectralDensity(readParts(source, path, scope, bindings, energy), path);
}

const REFUSALS: Partial<Record<DensityPart['kind'], string>> = {
  modes: 'Discrete modes never lose their memory, so they give no Redfield rates.',
  exponentials: 'A density of kind exponentials has no J(ω), which the Redfield equation needs.',
};

export class SpectralDensity {
  /** Why the Redfield equation cannot use this density, or null if it can. */
  readonly redfieldRefusal: string | null;
  private readonly continua: readonly Continuum[];

  /** The density is the sum of `parts`. */
  constructor(
    readonly parts: readonly DensityPart[],
    private readonly path: Path,
  ) {
    this.redfieldRefusal = parts.map(({ kind }) => REFUSALS[kind]).find(Boolean) ?? null;
    this.continua = parts.flatMap(continuumOf);
  }

  /** The continuous part of J(ω), for ω ≥ 0. */
  value(omega: number): number {
    return sumOver(this.continua, (each) => each.value(omega));
  }

  /** λ = (1/π)∫J(ω)/ω dω. It throws an `InputError` if that diverges. */
  reorganization(): number {
    return (
      sumOver(this.continua, (each) => each.reorganization()) + sumOver(this.parts, discreteShare)
    );
  }

  /** Roughly the inverse of the bath's correlation time: that of its slowest part. */
  correlationRate(kT: number): number {
    let rate = Infinity;
    for (const each of this.continua) rate = Math.min(rate, each.width());
    for (const part of this.parts) {
      if (part.kind === 'modes') return 0;
      if (part.kind === 'exponentials') for (const { re } of part.rate) rate = Math.min(rate, re);
    }
    // A cold bath adds a tail of rate 2πT, but the slower that is, the less it weighs.
    return Math.min(rate, rate / 2 + 2 * Math.PI * kT);
  }

  /**
   * G(ω). Its real part is Infinity at ω = 0 if it diverges there. Without `lambShift` its imaginary
   * part is 0; with it, an `InputError` is thrown if that diverges at every frequency.
   */
  response(kT: number, lambShift: boolean): (omega: number) => Complex {
    if (this.redfieldRefusal) {
      throw new InputError(this.redfieldRefusal, {
        path: this.path,
        hint: 'Use a continuous density, or the method heom.',
      });
    }
    const shifts = lambShift ? this.continua.map((each) => each.shift(kT)) : [];
    const atZero = complex(
      kT > 0 ? kT * sumOver(this.continua, ({ slope }) => slope) : this.value(0) / 2,
      lambShift ? -this.reorganization() : 0,
    );
    const value = (omega: number): number => this.value(omega);
    return (omega) =>
      omega === 0 || (kT > 0 && Math.abs(omega / kT) < 1e-290)
        ? atZero
        : complex(
            thermalised(value, kT, omega),
            sumOver(shifts, (shift) => shift(omega)),
          );
  }
}

/** None if the part is discrete, or vanishes. */
export function continuumOf(part: DensityPart): Continuum[] {
  switch (part.kind) {
    case 'drude':
      return part.lambda > 0 ? [drude(part)] : [];
    case 'brownian':
      return part.lambda > 0 ? [brownian(part)] : [];
    case 'ohmic':
      return part.alpha > 0 ? [ohmic(part)] : [];
    case 'table':
      return [table(part)];
    case 'formula':
      return [formula(part)];
    default:
      return [];
  }
}

/** The reorganisation energy of a part that is not continuous. */
function discreteShare(part: DensityPart): number {
  if (part.kind === 'modes')
    return part.g.reduce((total, g, k) => total + g * (g / part.omega[k]), 0);
  if (part.kind !== 'exponentials') return 0;
  return part.c.reduce((total, c, k) => total - cDiv(c, part.rate[k]).im, 0);
}

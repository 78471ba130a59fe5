// The principal part of G, for any continuous density:
//
//   Im G(ω) = (1/π) P∫ Re G(x)/(ω − x) dx,   Re G(x) = J(x)/(1 − e^(−x/T)),  J odd.
import { InputError } from '@rholab/core';
import { approximate, areaOf, cauchyTransform, expm1, maxAbs, panelOf } from '@rholab/numerics';
import type { Panel } from '@rholab/numerics';

/** A density that is a function of ω. */
export interface Continuum {
  /** J(ω), for ω ≥ 0. */
  readonly value: (omega: number) => number;
  /** J′(0), which may be infinite. */
  readonly slope: number;
  reorganization(): number;
  /** The rate at which the classical correlation function decays. */
  width(): number;
  readonly outline: () => Outline;
  /** Im G, for ω ≠ 0. */
  shift(kT: number): (omega: number) => number;
}

/** What quadrature must know of a density. */
export interface Outline {
  /** Positive and rising. J is smooth between them, and negligible beyond the last. */
  readonly breaks: readonly number[];
  /** Below the first break, J is proportional to ω to this power, which is positive. */
  readonly power: number;
}

/** The first break lies this far below a density's own frequencies, and so below any gap between levels. */
export const DEPTH = 1e-40;

/** Re G, for ω ≠ 0. */
export function thermalised(value: Continuum['value'], kT: number, omega: number): number {
  if (kT === 0) return omega > 0 ? value(omega) : 0;
  return value(Math.abs(omega)) / Math.abs(expm1(-omega / kT));
}

/** The points, with more between them so that none is above twice the last. */
export function inOctaves(points: readonly number[]): number[] {
  if (points[0] === 0 || points.includes(Infinity)) {
    throw new InputError("A density's frequencies are too small or too large to compute with.", {
      path: ['parameters'],
      hint: 'Check their units.',
    });
  }
  const breaks = [points[0]];
  for (const point of points.slice(1)) {
    for (let x = 2 * breaks[breaks.length - 1]; x < point; x *= 2) breaks.push(x);
    breaks.push(point);
  }
  return breaks;
}

/**
 * f from 0 on, where f/J is proportional to ω to `extraPower` near 0. The first panel holds the area
 * of that power law, spread evenly.
 */
export function panelsOf(
  f: (x: number) => number,
  { breaks, power }: Outline,
  extraPower: number,
): Panel[] {
  const mean = f(breaks[0]) / (power + extraPower + 1);
  return [panelOf(() => mean, 0, breaks[0]), ...approximate(f, breaks)];
}

/** The integrals of a density by quadrature. The outline is asked for only once one is needed. */
export function byQuadrature(
  value: Continuum['value'],
  outline: () => Outline,
): Pick<Continuum, 'reorganization' | 'width' | 'outline' | 'shift'> {
  let known: Outline | undefined;
  let classical: Panel[] | undefined;
  const cached = (): Outline => (known ??= outline());
  const cover = (f: (x: number) => number, extraPower: number): Panel[] =>
    panelsOf(f, cached(), extraPower);
  const overOmega = (): Panel[] => (classical ??= cover((x) => value(x) / x, -1));
  const area = (): number => overOmega().reduce((sum, panel) => sum + areaOf(panel), 0);
  return {
    outline: cached,
    reorganization: () => area() / Math.PI,
    width() {
      // The area of J/ω over its height, leaving out a spike at 0 that has little of the area.
      const total = area();
      let [passed, height] = [0, 0];
      for (const panel of overOmega()) {
        passed += areaOf(panel);
        if (passed > total / 10) height = Math.max(height, maxAbs(panel.values));
      }
      return total > 0 ? (2 * total) / (Math.PI * height) : Infinity;
    },
    shift(kT) {
      const [emission, absorption] = [1, -1].map((sign) =>
        cauchyTransform(cover((x) => thermalised(value, kT, sign * x), kT > 0 ? -1 : 0)),
      );
      return (omega) => (emission(omega) - absorption(-omega)) / Math.PI;
    },
  };
}

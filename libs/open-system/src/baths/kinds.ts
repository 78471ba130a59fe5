// The continuous densities that have a fixed form.
import { InputError } from '@rholab/core';
import type { Path } from '@rholab/core';
import {
  cDiv,
  cLog,
  cMul,
  complex,
  cScale,
  cSub,
  digamma,
  exp,
  log,
  logGamma,
  PiecewiseCubic,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { byQuadrature, DEPTH, inOctaves } from './continuum';
import type { Continuum } from './continuum';
import type { PartOf } from './parameters';

/**
 * Im G of J = ω/(ω² + g²), continued to complex g with Re g > 0. With ν = 2πT, it is
 *
 *   [(ω/π)·(Re ψ(1 + iω/ν) − ψ(1 + g/ν) + ν/2g) − g/2] / (ω² + g²).
 */
function poleShift(g: Complex, kT: number): (omega: number) => Complex {
  const nu = 2 * Math.PI * kT;
  const cold = nu < 1e-100;
  const offset = cold
    ? cLog(g)
    : cSub(digamma(complex(1 + g.re / nu, g.im / nu)), cDiv(complex(nu / 2), g));
  return (omega) => {
    const rising = cold ? log(Math.abs(omega)) : digamma(complex(1, omega / nu)).re;
    const numerator = cSub(cScale(cSub(complex(rising), offset), omega / Math.PI), cScale(g, 0.5));
    return cDiv(numerator, cMul(complex(g.re, g.im + omega), complex(g.re, g.im - omega)));
  };
}

export function drude({ lambda, gamma }: PartOf<'drude'>): Continuum {
  return {
    value: (omega) => (2 * lambda) / (omega / gamma + gamma / omega),
    slope: (2 * lambda) / gamma,
    reorganization: () => lambda,
    width: () => gamma,
    outline: () => ({ breaks: inOctaves([DEPTH * gamma, 1e14 * gamma]), power: 1 }),
    shift(kT) {
      const pole = poleShift(complex(1), kT / gamma);
      return (omega) => 2 * lambda * pole(omega / gamma).re;
    },
  };
}

/** Two Drude terms, with the rates omega0·(ζ ± √(ζ² − 1)). */
export function brownian({ lambda, gamma, omega0 }: PartOf<'brownian'>): Continuum {
  const zeta = gamma / (2 * omega0);
  const root = Math.sqrt(Math.abs((zeta - 1) * (zeta + 1)));
  const value = (omega: number): number => {
    const x = omega / omega0;
    const detuning = ((omega0 - omega) / omega0) * (1 + x);
    return (4 * lambda * zeta * x) / (detuning * detuning + 4 * zeta * zeta * x * x);
  };
  return {
    value,
    slope: (4 * lambda * zeta) / omega0,
    reorganization: () => lambda,
    width: () => (zeta < 1 ? gamma / 2 : omega0 / (zeta + root)),
    outline() {
      const offsets = zeta < 0.25 ? inOctaves([zeta / 4, 0.5]) : [];
      const peak = [...offsets.map((x) => 1 - x).reverse(), 1, ...offsets.map((x) => 1 + x)];
      const points = [DEPTH, ...peak, 1e6 * Math.max(1, zeta)];
      return { breaks: inOctaves(points.map((x) => x * omega0)), power: 1 };
    },
    shift(kT) {
      // Near critical damping the two terms cancel.
      if (root < 0.01) {
        const breaks = inOctaves([DEPTH * omega0, 1e6 * omega0]);
        return byQuadrature(value, () => ({ breaks, power: 1 })).shift(kT);
      }
      if (zeta < 1) {
        const pole = poleShift(complex(zeta, root), kT / omega0);
        return (omega) => (-2 * lambda * pole(omega / omega0).im) / root;
      }
      const [slow, fast] = [1 / (zeta + root), zeta + root].map((g) =>
        poleShift(complex(g), kT / omega0),
      );
      return (omega) => (lambda * (slow(omega / omega0).re - fast(omega / omega0).re)) / root;
    },
  };
}

export function ohmic({ alpha, s, cutoff }: PartOf<'ohmic'>): Continuum {
  const value = (omega: number): number =>
    alpha * cutoff * exp(s * log(omega / cutoff) - omega / cutoff);
  const breaks = inOctaves([DEPTH * cutoff, (50 + 4 * s) * cutoff]);
  return {
    ...byQuadrature(value, () => ({ breaks, power: s })),
    value,
    slope: s > 1 || alpha === 0 ? 0 : s === 1 ? alpha : Infinity,
    reorganization: () => (alpha * cutoff * exp(logGamma(s))) / Math.PI,
    width: () => cutoff,
  };
}

/** The refusal of an integral over a density that does not fall to zero at one end. */
export function divergence(where: string, remedy: string, path: Path): InputError {
  return new InputError(
    `J does not fall to zero ${where}, so the Lamb shift and the reorganisation energy are infinite.`,
    { path, hint: `${remedy} Or set options.lambShift to false, and use no counterterm.` },
  );
}

export function table({ omega, value: values, path }: PartOf<'table'>): Continuum {
  const curve = new PiecewiseCubic(omega, values, 'linear');
  const value = (x: number): number => Math.max(0, curve.value(x));
  const diverges = omega[0] === 0 && values[0] > 0;
  const integrals = byQuadrature(value, () => {
    if (diverges) throw divergence('at ω = 0', 'Make this value 0.', [...path, 'value', 0]);
    const knots = Array.from(omega).filter((x) => x > 0);
    const start = omega[0] > 0 ? omega[0] / 2 : DEPTH * omega[1];
    return { breaks: inOctaves([start, ...knots]), power: 1 };
  });
  return {
    ...integrals,
    value,
    slope: omega[0] > 0 ? 0 : diverges ? Infinity : values[1] / omega[1],
    width: () => (diverges ? omega[omega.length - 1] : integrals.width()),
  };
}

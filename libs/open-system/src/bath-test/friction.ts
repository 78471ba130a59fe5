// The friction kernel of a bath, K(ν) = (2/π)∫ J(x)/x · ν²/(x² + ν²) dx, for ν > 0 and for ν = −iω.
import {
  cAbs,
  cAdd,
  cauchyTransform,
  cConj,
  cDiv,
  cMul,
  complex,
  cSub,
  panelRule,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { inOctaves, panelsOf } from '../baths/continuum';
import type { Continuum } from '../baths/continuum';
import { discreteTerms } from '../baths/decomposition';
import type { Exponential } from '../baths/decomposition';
import { continuumOf } from '../baths/density';
import type { DensityPart } from '../baths/density';

export interface Friction {
  /** K(ν). */
  laplace(nu: number): number;
  /** K(−iω) for ω > 0. Its imaginary part is −J(ω). */
  fourier(omega: number): Complex;
  /** J′(0), which may be infinite. */
  readonly slope: number;
  /** J is smooth between these, and negligible beyond the last. They are in no order. */
  readonly breaks: readonly number[];
}

/** A part with a mode that never decays, if there is one. */
export const undampedPart = (parts: readonly DensityPart[]): DensityPart | undefined =>
  parts.find(
    (part) =>
      part.kind === 'modes' ||
      (part.kind === 'exponentials' && part.rate.some(({ re }) => re === 0)),
  );

/** No part may be undamped. */
export function frictionOf(parts: readonly DensityPart[]): Friction {
  const shares = [
    ...parts.flatMap(continuumOf).map(ofContinuum),
    ...discreteTerms(parts, 0).map(ofExponential),
  ];
  return {
    laplace: (nu) => shares.reduce((sum, each) => sum + each.laplace(nu), 0),
    fourier: (omega) => shares.reduce((sum, each) => cAdd(sum, each.fourier(omega)), complex(0)),
    slope: shares.reduce((sum, { slope }) => sum + slope, 0),
    breaks: shares.flatMap(({ breaks }) => breaks),
  };
}

function ofContinuum({ value, outline, slope }: Continuum): Friction {
  const panels = panelsOf((x) => value(x) / x, outline(), -1);
  const { nodes, weights } = panelRule();
  const [squares, masses] = [0, 1].map(() => new Float64Array(panels.length * nodes.length));
  panels.forEach(({ from, to, values }, k) =>
    nodes.forEach((u, j) => {
      const x = from + ((to - from) * (1 + u)) / 2;
      squares[k * nodes.length + j] = x * x;
      masses[k * nodes.length + j] = ((to - from) * weights[j] * values[j]) / Math.PI;
    }),
  );
  const cauchy = cauchyTransform(panels);
  return {
    laplace(nu) {
      let sum = 0;
      for (let k = 0; k < masses.length; k++) sum += masses[k] / (squares[k] + nu * nu);
      return nu * nu * sum;
    },
    fourier: (omega) =>
      complex((omega * (cauchy(omega) - cauchy(-omega))) / Math.PI, -value(omega)),
    slope,
    breaks: outline().breaks,
  };
}

/** Im C alone gives the friction: K(ν) = −2 Im c·ν/(z·(z + ν)) for real ν. */
function ofExponential({ amplitude, rate }: Exponential): Friction {
  const at = (nu: Complex): Complex => {
    const [direct, mirror] = [(x: Complex) => x, cConj].map((side) =>
      cDiv(cMul(side(amplitude), nu), cMul(side(rate), cAdd(side(rate), nu))),
    );
    return cMul(complex(0, 1), cSub(direct, mirror));
  };
  const size = cAbs(rate);
  return {
    laplace: (nu) => at(complex(nu)).re,
    fourier: (omega) => at(complex(0, -omega)),
    slope: -2 * cDiv(amplitude, cMul(rate, rate)).im,
    breaks: [...inOctaves([1e-14 * size, 1e8 * size]), ...around(Math.abs(rate.im), rate.re)],
  };
}

/** Breaks that close in on a peak of this half-width. */
export function around(centre: number, width: number): number[] {
  if (!(width < centre / 2)) return [];
  return inOctaves([width, centre / 2]).flatMap((offset) => [centre - offset, centre + offset]);
}

// The exponent of the influence functional at a complex time z, with ħ = 1 and −β ≤ Im z ≤ 0:
//
//   G(z) = (1/π) ∫ J(ω)/ω² · (1 − e^(−iωz))·(1 − e^(−βω + iωz)) / (1 − e^(−βω)) dω.
//
// G″ is the bath's correlation function, and G(z) = G(−iβ − z). No factor can overflow.
import {
  areaOf,
  cAdd,
  cMul,
  complex,
  cScale,
  exp,
  expm1,
  hypot,
  panelOf,
  panelRule,
  sin,
} from '@rholab/numerics';
import type { Complex, Panel } from '@rholab/numerics';
import { panelsOf } from '../baths/continuum';
import type { Continuum } from '../baths/continuum';
import { continuumOf } from '../baths/density';
import type { DensityPart } from '../baths/density';
import { lineShape } from '../baths/line-shape';

/** Below this ω·|z|, a frequency acts as zero does. */
const STATIC = 1e-7;
/** Beyond this exponent, an oscillation has died. */
const DAMPED = 36;
/** The most radians of an oscillation on one panel. */
const PANEL_ANGLE = 16;
/** A time this close to an edge of the strip, as a share of β, lies on it. */
const EDGE = 1e-12;

/** G of a density that has a J(ω), at a temperature above 0. */
export function complexTimeExponent(
  parts: readonly DensityPart[],
  kT: number,
): (z: Complex) => Complex {
  const beta = 1 / kT;
  const continua = parts.flatMap(continuumOf).map((continuum) => ofContinuum(continuum, beta));
  const modes = parts.filter((part) => part.kind === 'modes');
  return (z) => {
    // The symmetry brings z into the upper half of the strip.
    const [t, tau] = -z.im <= beta / 2 ? [z.re, -z.im] : [-z.re, beta + z.im];
    let sum = complex(0);
    if (hypot(t, tau) <= EDGE * beta) return sum;
    for (const each of continua) sum = cAdd(sum, each(t, tau));
    if (tau <= EDGE * beta) sum = onRealAxis(parts, kT, t);
    for (const { omega, g } of modes)
      omega.forEach(
        (x, k) => (sum = cAdd(sum, cScale(kernel(x, t, tau, beta), (g[k] * g[k]) / x))),
      );
    return sum;
  };
}

/** The factor of J/πω, at z = t − iτ. */
function kernel(omega: number, t: number, tau: number, beta: number): Complex {
  const [half, whole] = [sin((omega * t) / 2), sin(omega * t)];
  const factor = (depth: number, sign: number): Complex => {
    const decay = exp(-omega * depth);
    return complex(2 * decay * half * half - expm1(-omega * depth), sign * decay * whole);
  };
  return cScale(cMul(factor(tau, 1), factor(beta - tau, -1)), -1 / (omega * expm1(-beta * omega)));
}

/** The continuous parts where nothing damps their oscillation. */
function onRealAxis(parts: readonly DensityPart[], kT: number, t: number): Complex {
  const continuous = parts.filter(({ kind }) => kind !== 'modes');
  const lambda = parts.flatMap(continuumOf).reduce((sum, each) => sum + each.reorganization(), 0);
  const { re, im } = lineShape(continuous, kT, Math.abs(t))(Math.abs(t));
  return complex(re, Math.sign(t) * im + lambda * t);
}

function ofContinuum(
  { value, outline }: Continuum,
  beta: number,
): (t: number, tau: number) => Complex {
  const overOmega = (x: number): number => value(x) / x;
  const panels = panelsOf(overOmega, outline(), -1);
  const { nodes, weights } = panelRule();
  return (t, tau) => {
    if (tau <= EDGE * beta) return complex(0);
    const lowest = STATIC / Math.max(Math.abs(t), beta);
    let [re, im, still] = [0, 0, 0];
    const add = (omega: number, weight: number): void => {
      const term = kernel(omega, t, tau, beta);
      re += weight * term.re;
      im += weight * term.im;
    };
    const addPanel = ({ from, to, values }: Panel): void => {
      const half = (to - from) / 2;
      nodes.forEach((u, k) => add(from + half * (u + 1), half * weights[k] * values[k]));
    };
    for (const panel of panels) {
      const { from, to } = panel;
      const pieces = from * tau > DAMPED ? 1 : Math.ceil(((to - from) * Math.abs(t)) / PANEL_ANGLE);
      const edge = (k: number): number => from + ((to - from) * k) / pieces;
      if (to <= lowest) still += areaOf(panel);
      else if (pieces <= 1) addPanel(panel);
      else for (let k = 0; k < pieces; k++) addPanel(panelOf(overOmega, edge(k), edge(k + 1)));
    }
    add(lowest, still);
    return complex(re / Math.PI, im / Math.PI);
  };
}

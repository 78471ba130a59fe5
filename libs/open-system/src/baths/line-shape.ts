// The line-shape function g(t), the double integral of C(t), with ħ = 1:
//
//   g(t) = (1/π) ∫ J(ω)·[coth(ω/2T)·(1 − cos ωt) + i·(sin ωt − ωt)]/ω² dω.
import {
  areaOf,
  cAdd,
  cDiv,
  cExp,
  cMul,
  complex,
  cScale,
  fourierTransform,
  panelOf,
  panelRule,
  sin,
  tanh,
} from '@rholab/numerics';
import type { Complex, Panel } from '@rholab/numerics';
import { panelsOf } from './continuum';
import type { Continuum } from './continuum';
import { discreteTerms } from './decomposition';
import { continuumOf } from './density';
import type { DensityPart } from './parameters';

/** g for times from 0 to `span`. */
export function lineShape(
  parts: readonly DensityPart[],
  kT: number,
  span: number,
): (t: number) => Complex {
  const continuous = parts.flatMap(continuumOf).map((each) => ofContinuum(each, kT, span));
  const terms = discreteTerms(parts, kT);
  return (t) =>
    [
      ...continuous.map((g) => g(t)),
      ...terms.map(({ amplitude, rate }) => {
        const x = cScale(rate, t);
        const rest = cAdd(cExp(cScale(x, -1)), complex(x.re - 1, x.im));
        return cDiv(cMul(amplitude, rest), cMul(rate, rate));
      }),
    ].reduce(cAdd, complex(0));
}

/** Below 1/span nothing oscillates, and the kernels are summed as they stand. Above, nothing cancels. */
function ofContinuum(continuum: Continuum, kT: number, span: number): (t: number) => Complex {
  const { value, outline } = continuum;
  const split = (f: (x: number) => number, power: number): [Panel[], Panel[]] => {
    const panels = panelsOf(f, outline(), power);
    const slow = panels.filter(({ to }, k) => k === 0 || to * span <= 1);
    const overSquare = (x: number): number => f(x) / (x * x);
    return [slow, panels.slice(slow.length).map(({ from, to }) => panelOf(overSquare, from, to))];
  };
  const [evenSlow, evenFast] = split((x) => value(x) / tanh(x / (2 * kT)), kT > 0 ? -1 : 0);
  const [oddSlow, oddFast] = split(value, 0);
  const [even, odd] = [evenFast, oddFast].map(fourierTransform);
  const area = evenFast.reduce((sum, panel) => sum + areaOf(panel), 0);
  const lambda = continuum.reorganization();
  return (t) => {
    const half = (x: number): number => sin((x * t) / 2) / x;
    const re = weighted(evenSlow, (x) => 2 * half(x) * half(x)) + area - even(t).re;
    const im = weighted(oddSlow, (x) => sin(x * t) / (x * x)) + odd(t).im;
    return complex(re / Math.PI, im / Math.PI - lambda * t);
  };
}

function weighted(panels: readonly Panel[], kernel: (x: number) => number): number {
  const { nodes, weights } = panelRule();
  let sum = 0;
  for (const { from, to, values } of panels) {
    const half = (to - from) / 2;
    nodes.forEach((u, k) => (sum += half * weights[k] * values[k] * kernel(from + half * (u + 1))));
  }
  return sum;
}

// Graded meshes, and the integrals over their elements (Zientara and Freed, 1979, Eqs. 3.6–3.12).
// The unknown is f = exp(U)·ρ̄, and the weight is w = y² exp(−U).
//
// On an element, with x from 0 to 1, the shapes are 1, x, and bubbles that vanish at both ends. They
// span the same space as the usual hats, but the stiffness then never meets the constant, and no
// digits cancel on a short element.
import { exp, gaussLegendre, legendre } from '@rholab/numerics';
import type { Pair } from '../pair';

export interface Grading {
  readonly nodes: number;
  readonly firstStep: number;
  readonly innerStep: number;
  readonly growth: number;
}

/** Row-major matrices over the shapes: ∫w φ′φ′, ∫w φφ and ∫w J φφ. */
export interface Element {
  readonly stiffness: Float64Array;
  readonly mass: Float64Array;
  readonly exchange: Float64Array;
}

const GAUSS_POINTS = 8;
/** J is dropped where its phase J·y² over a passage is below this. */
const NO_EXCHANGE = 1e-16;

/** The nodes as gaps y − 1. The inner node that is nearest to the place of birth is moved there. */
export function gradedMesh({ nodes, firstStep, innerStep, growth }: Grading, birth = 0): number[] {
  const gaps = [0, firstStep];
  for (let step = innerStep; gaps.length < nodes; step *= growth)
    gaps.push(gaps[gaps.length - 1] + step);
  if (birth > 0) {
    let nearest = 1;
    for (let k = 2; k < nodes - 1; k++)
      if (Math.abs(gaps[k] - birth) < Math.abs(gaps[nearest] - birth)) nearest = k;
    gaps[nearest] = birth;
  }
  return gaps;
}

export const halved = (gaps: readonly number[]): number[] =>
  gaps.flatMap((gap, k) => (k === 0 ? [gap] : [(gaps[k - 1] + gap) / 2, gap]));

/** The mesh, continued until its end has no effect. */
export function extended(gaps: readonly number[]): number[] {
  const longer = [...gaps];
  const [before, last] = gaps.slice(-2);
  const end = Math.max(1e3 * last, 1e9);
  for (let [gap, step] = [last, last - before]; gap < end; step *= 1.25) longer.push((gap += step));
  return longer;
}

const boltzmann = ({ onsager }: Pair, y: number): number => exp(onsager / y);

function exchangeAt({ j0, decay }: Pair, gap: number): number {
  const j = j0 * exp(-decay * gap);
  return Math.abs(j) * (1 + gap) * (1 + gap) < NO_EXCHANGE ? 0 : j;
}

export function finiteElements(pair: Pair, gaps: readonly number[], degree: number): Element[] {
  const rule = gaussLegendre(GAUSS_POINTS);
  const points = Array.from(rule.nodes, (u) => {
    const p = legendre(degree, u);
    const shapes = p.map((_, k) => [1, (1 + u) / 2][k] ?? (p[k] - p[k - 2]) / (4 * k - 2));
    return { x: shapes[1], shapes, slopes: [0, ...p] };
  });
  const count = degree + 1;
  return gaps.slice(1).map((end, e) => {
    const h = end - gaps[e];
    const [stiffness, mass, exchange] = [0, 1, 2].map(() => new Float64Array(count * count));
    points.forEach(({ x, shapes, slopes }, point) => {
      const gap = gaps[e] + h * x;
      const y = 1 + gap;
      const w = (rule.weights[point] / 2) * y * y * boltzmann(pair, y);
      const j = exchangeAt(pair, gap);
      for (let k = 0, at = 0; k < count; k++) {
        for (let l = 0; l < count; l++, at++) {
          stiffness[at] += (w * slopes[k] * slopes[l]) / h;
          mass[at] += w * h * shapes[k] * shapes[l];
          exchange[at] += w * h * j * shapes[k] * shapes[l];
        }
      }
    });
    return { stiffness, mass, exchange };
  });
}

/** Conservative differences: a conductance between neighbours, and volumes and J at the nodes. */
export function finiteDifferences(pair: Pair, gaps: readonly number[]): Element[] {
  const lumped = (inner: number, outer: number): Float64Array =>
    Float64Array.of(inner + outer, outer, outer, outer);
  return gaps.slice(1).map((end, e) => {
    const h = end - gaps[e];
    const [a, b] = [1 + gaps[e], 1 + end];
    const [inner, outer] = [a, b].map((y) => (y * y * boltzmann(pair, y) * h) / 2);
    return {
      stiffness: Float64Array.of(0, 0, 0, (a * b * boltzmann(pair, (a + b) / 2)) / h),
      mass: lumped(inner, outer),
      exchange: lumped(inner * exchangeAt(pair, gaps[e]), outer * exchangeAt(pair, end)),
    };
  });
}

// The resolvent as a Faber series. With z = σ·(w + m + d/w) and |w| > 1,
//
//   (z − A)⁻¹ = Σ w⁻ᵏ·Fₖ(A) / (σ·(w − d/w)),
//
// so one recursion serves all points. They lie on the imaginary axis, so the ellipse may touch that
// only at 0, which fixes d = −1 − m. Huisinga, Pesce, Kosloff and Saalfrank, J. Chem. Phys. 110, 5538 (1999).
import { cAbs, cAdd, cDiv, cMul, complex, cScale, cSqrt, cSub } from '../complex';
import type { Complex } from '../complex';
import type { Probe } from '../integrate/propagator';
import { log, maxAbs, pow } from '../math';
import { ritzValues } from '../operator/krylov';
import type { LinearOperator } from '../operator/linear-operator';
import { VectorSpace } from '../runtime/vectors';
import { Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';
import type { ResolventValue } from './arnoldi-resolvent';
import type { ResolventProblem } from './resolvent';
import { basisLength } from './shifted-solver';

const RITZ_STEPS = 60;
const MARGIN = 1.2;
/** Vectors that grow by more than this show an eigenvalue outside the ellipse. */
const GROWTH = 100;

export interface ResolventSeries {
  /** Null at each point that the series cannot reach. */
  readonly found: (ResolventValue | null)[];
  readonly terms: number;
}

export function faberResolvent(
  { operator, source, probes }: ResolventProblem,
  omegas: readonly number[],
  { tolerance, maxTerms }: { tolerance: number; maxTerms: number },
): ResolventSeries {
  const none = { found: omegas.map(() => null), terms: 0 };
  const ritz = ritzValues(operator, basisLength(operator.size, RITZ_STEPS), source);
  const ellipse = touchingEllipse(ritz);
  if (!ellipse) return none;
  const { sigma, m } = ellipse;
  const d = -1 - m;
  const plans = omegas.map((omega) => {
    const half = complex(-m / 2, omega / sigma / 2);
    const root = cSqrt(cSub(cMul(half, half), complex(d)));
    const [w] = [cAdd(half, root), cSub(half, root)].sort((a, b) => cAbs(b) - cAbs(a));
    const ratio = 1 / cAbs(w);
    const terms = Math.ceil(log((tolerance * (1 - ratio)) / GROWTH) / log(ratio)) + 2;
    return terms > 0 && terms <= maxTerms ? { w, ratio, terms } : null;
  });
  const terms = plans.reduce((most, plan) => Math.max(most, plan?.terms ?? 0), 0);
  const moments = terms > 0 && faberMoments(operator, source, probes, ellipse, terms);
  if (!moments) return none;
  const largest = maxAbs(moments.map(maxAbs));
  const found = plans.map((plan): ResolventValue | null => {
    if (!plan) return null;
    const inverse = cDiv(complex(1), plan.w);
    const factor = cDiv(complex(1 / sigma), cSub(plan.w, cScale(inverse, d)));
    const tail = 2 * pow(plan.ratio, plan.terms) + Number.EPSILON * Math.sqrt(plan.terms);
    return {
      values: moments.map((series) => cMul(factor, horner(series, plan.terms, inverse))),
      error: (cAbs(factor) * largest * tail) / (1 - plan.ratio),
      converged: true,
    };
  });
  return { found, terms };
}

/** The smallest ellipse through 0 that holds the points, or null if one of them is undamped. */
function touchingEllipse(points: readonly Complex[]): { sigma: number; m: number } | null {
  const radius = maxAbs(points.map(cAbs));
  const modes = points.filter((z) => cAbs(z) > 1e-9 * radius);
  if (modes.length === 0 || modes.some(({ re }) => re >= 0)) return null;
  let best = { sigma: Infinity, m: -1 };
  for (let m = -1.9; m < -1e-12; m *= 0.9) {
    const sigmas = modes.map(
      ({ re: x, im: y }) => x / (2 * m) + (m * y * (y / x)) / (2 * (2 + m) * (2 + m)),
    );
    const sigma = MARGIN * Math.max(...sigmas);
    if (sigma < best.sigma) best = { sigma, m };
  }
  return best;
}

/** Each probe's value on each Fₖ(A)·source, or null if these grow. */
function faberMoments(
  operator: LinearOperator,
  source: Vector,
  probes: readonly Probe[],
  { sigma, m }: { sigma: number; m: number },
  terms: number,
): Float64Array[] | null {
  return Workspace.current.scoped(() => {
    const space = new VectorSpace(operator.size, 1);
    const moments = probes.map(() => new Float64Array(terms));
    let [current, previous] = space.vectors(2);
    const norm = space.add(1, source).into(current);
    for (let k = 0; k < terms; k++) {
      probes.forEach((probe, p) => (moments[p][k] = probe.of(current.values)));
      if ((k % 32 === 0 || k === terms - 1) && !(space.normOf(current) <= GROWTH * norm))
        return null;
      operator.apply(previous, current, 1 / sigma, -m, k === 0 ? 0 : (k === 1 ? 2 : 1) * (1 + m));
      [current, previous] = [previous, current];
    }
    return moments;
  });
}

function horner(coefficients: Float64Array, count: number, x: Complex): Complex {
  let re = 0;
  let im = 0;
  for (let k = count - 1; k >= 0; k--) {
    const next = re * x.re - im * x.im + coefficients[k];
    im = re * x.im + im * x.re;
    re = next;
  }
  return complex(re, im);
}

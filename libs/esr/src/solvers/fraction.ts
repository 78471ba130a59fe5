// G as the continued fraction of a tridiagonal matrix, from Lanczos or conjugate gradients.
//
// A spectrum that is symmetric about its centre makes every β² real. It then often passes close to 0,
// which spoils the recursion without a trace in its convergence. Such a G is therefore taken from three
// lopsided vectors v + t·c, with c the precession of v: their G is a quadratic in t.
import {
  cAbs,
  complex,
  cSub,
  interleaved,
  settleFraction,
  symmetricGradients,
  symmetricLanczos,
  Workspace,
} from '@rholab/numerics';
import type { SplitOperator } from '@rholab/numerics';
import { polesOf } from './dense';
import { pointByPoint } from './pointwise';
import { emptyValues } from './problem';
import type { Resolved, Resolvent } from './problem';
import { addTally, CONDITION, tallyOf } from './solver';
import type { FractionSolver, Tally } from './solver';

const { add, at, fromReal, largest, norm } = interleaved;

const MOST_STEPS = 100_000;
const MOST_POLES = 3000;
/** The relative error of G, at most about, for each unit of a vector's growth. */
const ROUNDING = 1e-12;
/** A recursion counts as real if this many of its β² are. */
const FIRST_ROWS = 6;
/** Each t, and its weight in the value at t = 0. */
const LOPSIDED = [
  [-0.5, 1 / 3],
  [0.5, 1],
  [1, -1 / 3],
];

type Found = Omit<Resolved, 'tally'>;

export function byFraction(
  operator: SplitOperator,
  problem: Resolvent,
  points: Float64Array,
  solver: FractionSolver,
  tally: Tally,
): Found {
  const { start } = problem;
  if (solver.steps || solver.poles || !isReal(operator, start))
    return recur(operator, problem, points, solver, tally);
  const { turned } = precessionOf(operator, start);
  const size = norm(turned);
  const sum = emptyValues(points);
  const errors = { value: 0, slope: 0 };
  for (const [t, weight] of LOPSIDED) {
    const vector = start.map((x, k) => (x + (t * turned[k]) / size) / Math.sqrt(1 + t * t));
    const own = tallyOf();
    const found = recur(
      operator,
      { ...problem, start: vector },
      points,
      { ...solver, tolerance: solver.tolerance / 4 },
      own,
    );
    addTally(tally, own);
    for (const key of ['value', 'slope'] as const) {
      add(sum[key], complex(weight * (1 + t * t)), found[key]);
      errors[key] += Math.abs(weight) * (1 + t * t) * own.error * largest(found[key]);
    }
  }
  tally.error = Math.max(errors.value / largest(sum.value), errors.slope / largest(sum.slope));
  return sum;
}

function isReal(operator: SplitOperator, start: Float64Array): boolean {
  return Workspace.current.scoped(() => {
    const next = symmetricLanczos(operator, start);
    for (let row = 0; row < FIRST_ROWS; row++) {
      const { betaSquared, end } = next();
      if (end === 'exhausted' || Math.abs(betaSquared.im) > 1e-4 * cAbs(betaSquared)) return false;
      if (end) break;
    }
    return norm(precessionOf(operator, start).turned) > 0;
  });
}

/** The centre vᵀ·S·v of the spectrum, and (S − centre)·v. */
function precessionOf(
  operator: SplitOperator,
  start: Float64Array,
): { centre: number; turned: Float64Array } {
  const [v, image] = operator.vectors(2);
  v.values.set(fromReal(start));
  operator.multiply(image, v);
  const centre = interleaved.dot(v.values, image.values).im;
  return { centre, turned: start.map((x, k) => image.values[2 * k + 1] - centre * x) };
}

function recur(
  operator: SplitOperator,
  problem: Resolvent,
  points: Float64Array,
  { kind, tolerance, steps, shift = 0, poles }: FractionSolver,
  tally: Tally,
): Found {
  const { matrix, start } = problem;
  const next =
    kind === 'lanczos'
      ? symmetricLanczos(operator, start)
      : symmetricGradients(operator, start, complex(shift, -precessionOf(operator, start).centre));
  const maxSteps = steps ?? Math.min(poles ? MOST_POLES : MOST_STEPS, 2000 + 20 * matrix.size);
  const outcome = settleFraction(next, points, { tolerance, maxSteps, fixed: steps !== undefined });
  const { value, slope, fraction, change, brokeDown } = outcome;
  const { rows } = fraction;
  const fallback = { kind: 'cg', tolerance: Math.max(1e-11, tolerance / CONDITION) } as const;
  // Rounding can lead the fraction to a wrong limit. Where it may have, a true solve at the peak decides.
  let drift = 0;
  if (
    !steps &&
    rows.some(({ growth = 0, end }) => end !== 'exhausted' && ROUNDING * growth > tolerance)
  ) {
    const sizes = Array.from({ length: points.length / 2 }, (_, k) => cAbs(at(value, k)));
    const peak = sizes.reduce((best, size, k) => (size > sizes[best] ? k : best), 0);
    const solved = pointByPoint(
      operator,
      problem,
      points.subarray(2 * peak, 2 * peak + 2),
      fallback,
      tallyOf(),
    );
    drift = cAbs(cSub(at(solved.value, 0), at(value, peak))) / sizes[peak];
  }
  if (!(drift <= 4 * tolerance) || (brokeDown && !(change <= tolerance))) {
    return { ...pointByPoint(operator, problem, points, fallback, tally), details: { brokeDown } };
  }
  Object.assign(tally, {
    error: change + drift,
    steps: rows.length,
    residual: rows.at(-1)?.residual ?? 0,
  });
  const first = new Float64Array(rows.length).fill(1, 0, 1);
  return {
    value,
    slope,
    details: poles ? { poles: polesOf(fraction.matrix(), first) } : undefined,
  };
}

// Minimises |r(x)|² within lower ≤ x ≤ upper. Each step solves (JᵀJ + λD²)δ = −Jᵀr for the unknowns
// that no bound holds, and is cut back to the box. D holds the largest column norms so far (Moré,
// Lecture Notes in Mathematics 630, 105, 1978), and λ follows the gain ratio (Nielsen, IMM-REP-1999-05).
import { NumericalError } from '../errors';
import { differences } from './differences';
import type { Asking } from './differences';
import { euclideanNorm, LinearLeastSquares } from './linear';

export interface LeastSquaresProblem {
  readonly start: ArrayLike<number>;
  readonly lower?: ArrayLike<number>;
  readonly upper?: ArrayLike<number>;
  /** The typical size of each unknown; by default that of its start. 0 if it is not known. */
  readonly sizes?: ArrayLike<number>;
  /** The columns ∂r/∂xₖ. Without it, they are taken by differences. */
  readonly jacobian?: (x: Float64Array) => Float64Array[];
  /** The length of what is fitted, in the residuals' units; by default that of the first residuals. */
  readonly signal?: number;
  /** The share of the signal by which a difference should move the residuals; more for a noisy r. */
  readonly probe?: number;
  /** The first steps of the differences. */
  readonly steps?: ArrayLike<number>;
  /** The search ends this many standard errors from the minimum. */
  readonly tolerance?: number;
  readonly maxIterations?: number;
}

export interface LeastSquaresFit {
  readonly x: Float64Array;
  readonly residuals: Float64Array;
  /** `stalled`: no step helps, although the Jacobian says that one should. */
  readonly status: 'converged' | 'stalled' | 'out-of-iterations';
  readonly iterations: number;
  /** Whether each unknown lies on a bound. */
  readonly atBound: readonly boolean[];
  /** (JᵀJ)⁻¹ as rows: the covariance for residuals of unit variance. NaN where it is undetermined. */
  readonly covariance: readonly Float64Array[];
  /** The last steps of the differences. */
  readonly steps: Float64Array;
}

/** Differences cannot tell a singular value below this share of the largest from zero. */
const DIFFERENCE_CUTOFF = 1e-6;
/** A search that can go no further has converged if this near, in standard errors or in signals. */
const NEAR = { errors: 0.1, signals: 1e-7 };
const MOST_DAMPING = 1e12;

/** `residuals` returns null where it does not exist, and the search then steps back. */
export function leastSquares(
  problem: LeastSquaresProblem,
  residuals: (x: Float64Array) => Float64Array | null,
): LeastSquaresFit {
  const task = search(problem);
  for (let state = task.next(); ; state = task.next(state.value.map((x) => finite(residuals(x)))))
    if (state.done) return state.value;
}

/** The same search, with the points of a Jacobian evaluated side by side. Those are the probes. */
export async function leastSquaresAsync(
  problem: LeastSquaresProblem,
  residuals: (x: Float64Array, isProbe: boolean) => Promise<Float64Array | null>,
): Promise<LeastSquaresFit> {
  const task = search(problem);
  let state = task.next();
  while (!state.done)
    state = task.next(
      await Promise.all(state.value.map((x, _, all) => residuals(x, all.length > 1).then(finite))),
    );
  return state.value;
}

const finite = (r: Float64Array | null): Float64Array | null =>
  r?.every(Number.isFinite) ? r : null;

function* search(problem: LeastSquaresProblem): Asking<LeastSquaresFit> {
  const { start, jacobian, probe = 1e-4, tolerance = 1e-3, maxIterations = 100 } = problem;
  const each = (f: (k: number) => number): Float64Array => Float64Array.from(start, (_, k) => f(k));
  const lower = each((k) => problem.lower?.[k] ?? -Infinity);
  const upper = each((k) => problem.upper?.[k] ?? Infinity);
  const inBox = (x: Float64Array): Float64Array =>
    each((k) => Math.min(upper[k], Math.max(lower[k], x[k])));
  let x = inBox(Float64Array.from(start));
  const [first] = yield [x];
  if (!first) throw new NumericalError('The residuals do not exist at the start of the fit.');
  let r: Float64Array = first;
  const signal = problem.signal || euclideanNorm(r) || 1;
  const sizes = each((k) => problem.sizes?.[k] ?? Math.abs(x[k]));
  const steps = each((k) => problem.steps?.[k] || probe * (sizes[k] || 1));
  const cutoff = jacobian ? undefined : DIFFERENCE_CUTOFF;
  const scales = Array.from(x, () => 0);
  let damping = 1e-2;

  for (let iterations = 0; ; iterations++) {
    const longest = each((k) =>
      sizes[k] ? 0.1 * Math.max(sizes[k], problem.sizes ? 0 : Math.abs(x[k])) : Infinity,
    );
    const columns: Float64Array[] =
      jacobian?.(x) ??
      (yield* differences(x, r, { lower, upper, steps, longest, target: probe * signal }));
    const end = (status: LeastSquaresFit['status']): LeastSquaresFit => ({
      ...{ x, residuals: r, status, iterations, steps },
      atBound: Array.from(x, (value, k) => value === lower[k] || value === upper[k]),
      covariance: new LinearLeastSquares(columns, cutoff).covariance(),
    });
    columns.forEach((column, k) => (scales[k] = Math.max(scales[k], euclideanNorm(column))));
    const free = columns.map((column, k) => {
      const slope = column.reduce((sum, value, i) => sum + value * r[i], 0);
      const isHeld = slope > 0 ? x[k] === lower[k] : x[k] === upper[k];
      return isHeld ? new Float64Array(r.length) : column;
    });
    const length = euclideanNorm(r);
    const scatter = length / Math.sqrt(Math.max(1, r.length - x.length));
    const distance = new LinearLeastSquares(free, cutoff).explained(r);
    if (distance <= Math.max(tolerance * scatter, 1e-14 * signal)) return end('converged');
    const isNear = distance <= Math.max(NEAR.errors * scatter, NEAR.signals * signal);
    if (iterations >= maxIterations) return end(isNear ? 'converged' : 'out-of-iterations');

    const system = new LinearLeastSquares(free, undefined, scales);
    for (let growth = 2; ; damping *= growth, growth *= 2) {
      if (damping > MOST_DAMPING || (isNear && growth > 4))
        return end(isNear ? 'converged' : 'stalled');
      const step = system.solve(r, damping);
      const trial = inBox(each((k) => x[k] - step[k]));
      const linear = r.map((value, i) =>
        columns.reduce((sum, c, k) => sum + c[i] * (trial[k] - x[k]), value),
      );
      const gainOf = (other: Float64Array): number => {
        const ratio = euclideanNorm(other) / length;
        return (1 - ratio) * (1 + ratio);
      };
      const promised = gainOf(linear);
      const [next] = promised > 0 ? yield [trial] : [null];
      const gain = next ? gainOf(next) / promised : 0;
      if (!next || !(gain > 1e-4)) continue;
      const excess = 2 * gain - 1;
      damping = Math.max(1e-15, damping * Math.max(0.1, 1 - excess * excess * excess));
      [x, r] = [trial, next];
      break;
    }
  }
}

// Minimises f = xᵀHx − 2gᵀx + c over x ≥ 0, with or without a given Σx, by the predictor–corrector
// interior-point method (Mehrotra, SIAM J. Optim. 2, 575, 1992). H may be badly conditioned.
import { Cholesky } from '../dense/cholesky';
import { maxAbs } from '../math';
import { Workspace } from '../runtime/workspace';

export interface QuadraticProblem {
  /** H, row-major and positive semidefinite. */
  readonly hessian: Float64Array;
  readonly linear: Float64Array;
  /** c, with which f is a sum of squares. */
  readonly constant: number;
  /** Positive. */
  readonly start: Float64Array;
  readonly sum?: number;
  /** The share of f by which it may miss its minimum. */
  readonly tolerance: number;
}

export interface QuadraticMinimum {
  readonly x: Float64Array;
  /** The iterate before x. */
  readonly previous: Float64Array;
  /** The larger of the duality gap, as a share of f, and of the gradient's residual, as a share of g. */
  readonly optimality: number;
  readonly iterations: number;
}

const MOST_ITERATIONS = 120;
/** A step goes this share of the way to the boundary. */
const REACH = 0.995;
/** f counts as at least this share of c, since it is a difference. */
const NOISE = 1e-9;

function inner(a: Float64Array, b: Float64Array, from = 0): number {
  let sum = 0;
  for (let k = 0; k < b.length; k++) sum += a[from + k] * b[k];
  return sum;
}

const room = (x: Float64Array, step: Float64Array): number =>
  x.reduce((most, value, k) => (step[k] < 0 ? Math.min(most, -value / step[k]) : most), Infinity);
const moved = (x: Float64Array, step: Float64Array, length: number): Float64Array =>
  x.map((value, k) => value + length * step[k]);

export function minimiseNonnegative(problem: QuadraticProblem): QuadraticMinimum {
  const { hessian, linear, constant, start, sum, tolerance } = problem;
  const n = start.length;
  const ones = new Float64Array(n).fill(1);
  const gradientAt = (x: Float64Array): Float64Array =>
    linear.map((g, k) => inner(hessian, x, k * n) - g);
  return Workspace.current.scoped(() => {
    const system = new Cholesky(n);
    const scale = Math.max(maxAbs(linear), maxAbs(gradientAt(start))) || 1;
    // z and y are the multipliers of the bounds and of the sum.
    let [x, previous, z, y] = [start, start, ones.map(() => scale) as Float64Array, 0];
    for (let iterations = 0; ; iterations++) {
      const gradient = gradientAt(x);
      const residual = gradient.map((value, k) => value - z[k] - y);
      const value = Math.max(0, inner(gradient, x) - inner(linear, x) + constant);
      const gap = inner(x, z);
      const optimality = Math.max(
        (2 * gap) / (value + NOISE * (constant || scale)),
        maxAbs(residual) / scale,
      );
      if (!(optimality > tolerance) || iterations === MOST_ITERATIONS)
        return { x, previous, optimality, iterations };

      const stiffness = z.map((each, k) => each / x[k]);
      system.decompose(hessian, stiffness);
      const response = sum === undefined ? null : system.solve(ones);
      /** Newton's step towards xₖzₖ = aimₖ. */
      const stepTo = (aim: Float64Array): [Float64Array, Float64Array, number] => {
        const pull = aim.map((each, k) => each / x[k] - z[k]);
        const free = system.solve(moved(pull, residual, -1));
        const dy = response
          ? (sum! - inner(x, ones) - inner(free, ones)) / inner(response, ones)
          : 0;
        const dx = response ? moved(free, response, dy) : free;
        return [dx, pull.map((each, k) => each - stiffness[k] * dx[k]), dy];
      };
      const [ax, az] = stepTo(new Float64Array(n));
      const trial = Math.min(1, room(x, ax), room(z, az));
      const fall = inner(moved(x, ax, trial), moved(z, az, trial)) / gap;
      const centre = (fall * fall * fall * gap) / n;
      const [dx, dz, dy] = stepTo(ax.map((each, k) => centre - trial * each * az[k]));
      const length = Math.min(1, REACH * room(x, dx), REACH * room(z, dz));
      [previous, x, z, y] = [x, moved(x, dx, length), moved(z, dz, length), y + length * dy];
    }
  });
}

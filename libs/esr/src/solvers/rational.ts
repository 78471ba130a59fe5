// Rational Arnoldi: Gupta, Chaudhari and Freed, J. Chem. Phys. 154, 084115 (2021), Algorithm 3.
import { linspace, RationalKrylov } from '@rholab/numerics';
import type { Matrix, ShiftWindow, SplitOperator } from '@rholab/numerics';
import { strictSolver } from './solver';
import type { RationalSolver, Tally } from './solver';

export const MOST_KRYLOV = 200;

export interface RationalOutcome<T> {
  readonly answer: T;
  readonly shifts: readonly number[];
  /** The largest residual over the window after each shift; with uniform shifts, after all. */
  readonly residuals: readonly number[];
}

/** What a space gives, and how far that lies from what its first `fewer` vectors give. */
export type Trial<T> = (space: RationalKrylov, fewer: number) => { answer: T; change: number };

export const leadingBlock = (matrix: Matrix, size: number): Matrix =>
  matrix.block(0, 0, size, size);

/** Grows a space until its residual meets the tolerance, and the answer has settled too. */
export function rationalArnoldi<T>(
  operator: SplitOperator,
  start: Float64Array,
  window: ShiftWindow,
  solver: RationalSolver,
  tally: Tally,
  trial: Trial<T>,
): RationalOutcome<T> {
  const { tolerance, krylov, isUniform } = solver;
  const { from, to } = window;
  const most = krylov ?? MOST_KRYLOV;
  const inner = strictSolver(solver.inner, tally);
  const residuals: number[] = [];
  let space = new RationalKrylov(operator, start, window, inner);
  for (let target = tolerance / 3, count = isUniform ? (krylov ?? 5) - 1 : 0; ;) {
    if (isUniform) {
      space = new RationalKrylov(operator, start, window, inner);
      for (const x of spreadOut(from, to, count)) if (!space.isComplete) space.extend(x);
      count = Math.min(2 * count, most - 1);
    } else if (!space.isComplete) {
      const first = [(from + to) / 2, from, to].at(space.shifts.length);
      space.extend(first ?? space.survey().x);
    }
    const size = space.vectors.length;
    const { residual } = space.survey();
    residuals.push(residual);
    const isLast = space.isComplete || size >= most;
    if (!isLast && (krylov !== undefined || residual > target)) continue;
    const { answer, change } = trial(space, Math.max(1, size - 2 - (size >> 4)));
    const error = space.isComplete ? residual : Math.max(residual, change / 2);
    if (isLast || error <= tolerance) {
      Object.assign(tally, { error, residual, steps: size });
      return { answer, shifts: space.shifts, residuals };
    }
    target = residual * Math.min(0.3, tolerance / change);
  }
}

/** Evenly spaced points, in an order of which every beginning covers the interval. */
function spreadOut(from: number, to: number, count: number): number[] {
  if (count === 1) return [(from + to) / 2];
  const golden = (k: number): number => (k * 0.6180339887498949) % 1;
  const points = linspace(from, to, count);
  return [...points.keys()].sort((a, b) => golden(a) - golden(b)).map((k) => points[k]);
}

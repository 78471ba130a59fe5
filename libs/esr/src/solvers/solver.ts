// How G(z) = vᵀ·(A + z)⁻¹·v is found, as plain data, and what that cost.
import { complexGmres, NumericalError, symmetricCg } from '@rholab/numerics';
import type { PointSolver } from '@rholab/numerics';

/** A solver of one shifted system. */
export type InnerSolver =
  | { readonly kind: 'cg'; readonly tolerance: number }
  | {
      readonly kind: 'gmres';
      readonly tolerance: number;
      readonly restart: number;
      readonly maxRestarts: number;
    };

export interface RationalSolver {
  readonly kind: 'rational';
  readonly tolerance: number;
  readonly krylov?: number;
  readonly isUniform: boolean;
  readonly inner: InnerSolver;
}

export interface FractionSolver {
  readonly kind: 'lanczos' | 'gradients';
  readonly tolerance: number;
  readonly steps?: number;
  /** For conjugate gradients: the damping that is added to A. */
  readonly shift?: number;
  readonly poles?: boolean;
}

export type Solver =
  | InnerSolver
  | RationalSolver
  | FractionSolver
  | { readonly kind: 'dense'; readonly poles?: boolean };

export const MOST_DENSE = 3000;
/** The error of a signal, in residuals of the solves. */
export const CONDITION = 10;

export const isPointwise = (solver: Solver): solver is InnerSolver =>
  solver.kind === 'cg' || solver.kind === 'gmres';

/** A solver whose failure is an error. It notes its work in `tally`. */
export function strictSolver(inner: InnerSolver, tally: Tally): PointSolver {
  const solve = pointSolver(inner);
  return (system, b) => {
    const solution = solve(system, b);
    const { residual, iterations } = solution;
    if (!(residual <= inner.tolerance)) {
      const remedy =
        inner.kind === 'gmres'
          ? 'Raise restart or maxRestarts'
          : 'Add a line width, or use cs-lanczos';
      throw new NumericalError(
        `A solve stalled at the residual ${residual.toExponential(1)} after ${iterations} iterations. ${remedy}.`,
      );
    }
    tally.solves++;
    tally.steps = Math.max(tally.steps, iterations);
    tally.residual = Math.max(tally.residual, residual);
    return solution;
  };
}

export const pointSolver = (inner: InnerSolver): PointSolver =>
  inner.kind === 'cg'
    ? symmetricCg(inner.tolerance)
    : complexGmres(inner.tolerance, inner.restart, inner.maxRestarts);

/** Over several matrices, the first of these count by their largest, and the others by their sum. */
const LARGEST = ['error', 'residual', 'steps', 'dimension', 'nonzeros'] as const;
const SUMMED = ['applications', 'solves', 'exponentials'] as const;
const FIELDS = [...LARGEST, ...SUMMED];
export const TALLY_WIDTH = FIELDS.length;

/** `error` is the solver's own, relative to the peak. */
export type Tally = Record<(typeof FIELDS)[number], number>;

/** A tally of zeros, or the one that `packTally` made a row of. */
export const tallyOf = (row: ArrayLike<number> = []): Tally =>
  Object.fromEntries(FIELDS.map((name, k) => [name, row[k] ?? 0])) as Tally;

export const packTally = (tally: Tally): number[] => FIELDS.map((name) => tally[name]);

export function addTally(total: Tally, tally: Tally): Tally {
  for (const name of LARGEST) total[name] = Math.max(total[name], tally[name]);
  for (const name of SUMMED) total[name] += tally[name];
  return total;
}

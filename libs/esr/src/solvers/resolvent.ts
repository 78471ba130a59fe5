// G(z) = vᵀ·(A + z)⁻¹·v and dG/dz at many points, by each of the methods.
import { relativeChange, SplitOperator, Workspace } from '@rholab/numerics';
import { directly, reduced } from './dense';
import { byFraction } from './fraction';
import { pointByPoint } from './pointwise';
import { windowOf } from './problem';
import type { Resolved, Resolvent } from './problem';
import { leadingBlock, rationalArnoldi } from './rational';
import { isPointwise, tallyOf } from './solver';
import type { Solver } from './solver';

/** `points` are interleaved. */
export function resolve(problem: Resolvent, points: Float64Array, solver: Solver): Resolved {
  const { matrix, start } = problem;
  const tally = { ...tallyOf(), dimension: matrix.size, nonzeros: matrix.values.length };
  if (solver.kind === 'dense') return { ...directly(problem, points, solver.poles), tally };
  return Workspace.current.scoped(() => {
    const operator = new SplitOperator(matrix);
    let found: Omit<Resolved, 'tally'>;
    if (isPointwise(solver)) found = pointByPoint(operator, problem, points, solver, tally);
    else if (solver.kind === 'rational') {
      const outcome = rationalArnoldi(
        operator,
        start,
        windowOf(points),
        solver,
        tally,
        (space, fewer) => {
          const [answer, rough] = [space.vectors.length, fewer].map((size) =>
            reduced(
              leadingBlock(space.reduced, size),
              new Float64Array(size).fill(1, 0, 1),
              points,
            ),
          );
          return { answer, change: relativeChange(answer, rough) };
        },
      );
      found = {
        ...outcome.answer,
        details: { shifts: outcome.shifts, residuals: outcome.residuals },
      };
    } else found = byFraction(operator, problem, points, solver, tally);
    return { ...found, tally: { ...tally, applications: operator.products } };
  });
}

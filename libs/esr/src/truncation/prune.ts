// The minimum truncation scheme: Schneider and Freed, Biol. Magn. Reson. 8, 1 (1989). A state's
// significance is the largest |xⱼ|/|vᵀx| over solutions x across the spectrum.
import {
  cAbs,
  complex,
  interleaved,
  linspace,
  shiftedSystem,
  SplitOperator,
  Workspace,
} from '@rholab/numerics';
import type { ShiftWindow } from '@rholab/numerics';
import { liouvilleMatrix, startOf } from '../liouville/assemble';
import { Basis, coherencesOf } from '../liouville/basis';
import type { Limits, State } from '../liouville/basis';
import type { Tilt } from '../model/scales';
import type { Species } from '../model/species';
import { rationalArnoldi } from '../solvers/rational';
import { strictSolver, tallyOf } from '../solvers/solver';
import type { Solver } from '../solvers/solver';

const POINTS = 41;

/** The states above `threshold`, as a share of the most significant. Rational Arnoldi looks at its own shifts. */
export function significantStates(
  species: Species,
  limits: Limits,
  tilts: readonly Tilt[],
  window: ShiftWindow,
  solver: Solver,
  threshold: number,
): State[] {
  const basis = new Basis(species, { limits }, coherencesOf(species));
  const start = startOf(species, basis);
  const v = interleaved.fromReal(start);
  const solve = strictSolver(
    { kind: 'cg', tolerance: Math.max(1e-10, threshold / 1000) },
    tallyOf(),
  );
  const significance = new Float64Array(basis.size);
  for (const { cosine } of tilts) {
    Workspace.current.scoped(() => {
      const operator = new SplitOperator(liouvilleMatrix(species, basis, cosine));
      const shifts =
        solver.kind === 'rational'
          ? rationalArnoldi(operator, start, window, solver, tallyOf(), () => ({
              answer: 0,
              change: 0,
            })).shifts
          : linspace(window.from, window.to, POINTS);
      for (const shift of shifts) {
        const { x } = solve(shiftedSystem(operator, complex(window.damping, shift)), v);
        const size = cAbs(interleaved.dot(v, x));
        significance.forEach((most, j) => {
          significance[j] = Math.max(most, cAbs(interleaved.at(x, j)) / size);
        });
      }
    });
  }
  const least = threshold * significance.reduce((a, b) => Math.max(a, b));
  return [...significance.keys()]
    .filter((j) => significance[j] >= least)
    .map((j) => basis.state(j));
}

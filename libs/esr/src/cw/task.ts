// G and its slope for one tilt, at all points or at a few.
import { complex } from '@rholab/numerics';
import { liouvilleMatrix, startOf, zeemanMatrix } from '../liouville/assemble';
import { Basis, coherencesOf } from '../liouville/basis';
import type { Truncation } from '../liouville/basis';
import type { Tilt } from '../model/scales';
import type { Species } from '../model/species';
import { resolve } from '../solvers/resolvent';
import type { Resolvent } from '../solvers/problem';
import type { Solver } from '../solvers/solver';
import { pieceTask } from '../truncation/average';

export interface CwSetup {
  readonly species: Species;
  readonly truncation: Truncation;
  readonly tilts: readonly Tilt[];
  readonly solver: Solver;
  readonly points: Float64Array;
  /** The points of one item. Items run over the points first, and then over the tilts. */
  readonly run: number;
  /** As in `CwSystem`. */
  readonly origin: number | null;
}

/** An item gives `run` values, and then as many slopes. */
export const cwTask = pieceTask<CwSetup>(
  'esr-cw',
  ({ species, truncation, tilts, solver, points, run, origin }) => {
    const basis = new Basis(species, truncation, coherencesOf(species));
    const start = startOf(species, basis);
    const runs = Math.ceil(points.length / (2 * run));
    let last: { cosine: number; problem: Resolvent } | undefined;
    return (index) => {
      const { cosine } = tilts[Math.floor(index / runs)];
      if (last?.cosine !== cosine) {
        const sweep =
          origin === null
            ? undefined
            : {
                matrix: zeemanMatrix(species, basis, cosine),
                origin: complex(0, origin),
                factor: complex(0, -1 / species.carrier),
              };
        last = {
          cosine,
          problem: { matrix: liouvilleMatrix(species, basis, cosine), start, sweep },
        };
      }
      const first = 2 * run * (index % runs);
      const { value, slope, tally, details } = resolve(
        last.problem,
        points.subarray(first, first + 2 * run),
        solver,
      );
      const values = new Float64Array(4 * run);
      values.set(value);
      values.set(slope, 2 * run);
      return { values, tally, details };
    };
  },
);

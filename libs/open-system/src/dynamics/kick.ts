import { complex, hermitianMap, VectorSpace, Workspace } from '@rholab/numerics';
import type { SparseMatrix, Vector } from '@rholab/numerics';
import { operatorNorm } from '../outputs/meter';
import { blocksOf } from './dynamics';
import type { Dynamics, Known } from './dynamics';

/** One of the Hermitian matrices in X = X₀ + i·X₁. */
export interface Half extends Known {
  readonly imaginary: boolean;
  readonly norm: number;
}

/** X = left·ρ·right on every block of a state, as its halves. One that is only rounding is left out. */
export function kick(
  dynamics: Dynamics,
  from: Known,
  left: SparseMatrix,
  right: SparseMatrix | null,
  time = 0,
): Half[] {
  const space = new VectorSpace(dynamics.generator.size, 1);
  const gain = operatorNorm(left) * (right ? operatorNorm(right) : 1);
  const states =
    dynamics.encoding?.sandwich(from.state, left, right, time) ??
    sandwich(dynamics, from.state, left, right);
  const halves = states.map((state, k): Half => ({
    state,
    imaginary: k === 1,
    norm: space.normOf(state),
    error: gain * (from.error + 4 * Number.EPSILON),
  }));
  return halves.filter(({ norm }, k) => k === 0 || norm > 4 * Number.EPSILON * halves[0].norm);
}

function sandwich(
  dynamics: Dynamics,
  from: Vector,
  left: SparseMatrix,
  right: SparseMatrix | null,
): Vector[] {
  const [blocks, adjoint] = [blocksOf(dynamics, from), right && right.adjoint()];
  return [complex(0.5), complex(0, -0.5)].map((factor) => {
    const scaled = left.scaled(factor);
    const map = hermitianMap(left.rows, [
      { left: scaled, right: adjoint, channel: 0 },
      { left: adjoint, right: scaled, channel: 0 },
    ]);
    const state = Workspace.current.vector(dynamics.generator.size);
    blocksOf(dynamics, state).forEach((block, j) => map.apply(block, blocks[j], 1, 0, 0));
    return state;
  });
}

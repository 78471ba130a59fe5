// Inverts each element's own motion between jumps: its free decay, and A·h + h·A† with the target's drift A.
import { LyapunovSolver, Matrix, packedImage, SparseMatrix } from '@rholab/numerics';
import type { Preconditioning } from '@rholab/numerics';

/** The modes damp the target too. This share of their slowest decay stands for that. */
const INDUCED_DECAY = 0.1;
/** A drift whose other entries are below this share of its diagonal counts as diagonal. */
const OFF_DIAGONAL = 0.1;

type Inverse = (to: Float64Array, from: Float64Array, shift: number) => void;

/** `decays` has one rate for each element. */
export function preconditioningOf(
  drift: SparseMatrix,
  decays: Float64Array,
  slowest: number,
): Preconditioning {
  const area = drift.rows * drift.rows;
  let inverse: Inverse | undefined;
  return {
    patience: () => 0,
    isRough: true,
    create: (shift) => (y, x) => {
      inverse ??= inverseOf(drift);
      for (let k = 0, at = 0; k < decays.length; k++, at += area) {
        const [to, from] = [y.values.subarray(at, at + area), x.values.subarray(at, at + area)];
        inverse(to, from, shift + decays[k] + INDUCED_DECAY * slowest);
      }
    },
  };
}

function inverseOf(drift: SparseMatrix): Inverse {
  const size = drift.rows;
  const re = Float64Array.from({ length: size }, (_, k) => drift.get(k, k).re);
  const im = Float64Array.from({ length: size }, (_, k) => drift.get(k, k).im);
  const diagonal = SparseMatrix.build(size, size, (k, add) => add(k, re[k], im[k]));
  if (drift.plus(diagonal, -1).normInfinity() > OFF_DIAGONAL * diagonal.normInfinity()) {
    const solver = new LyapunovSolver(drift.toDense());
    return (to, from, shift) =>
      to.set(packedImage(solver.solve(new Matrix(size, size, from).scaled(-1), shift)).re);
  }
  return (to, from, shift) => {
    for (let i = 0, at = 0; i < size; i++) {
      for (let j = 0; j < size; j++, at++) {
        const decay = shift - re[i] - re[j];
        const turning = im[j] - im[i];
        to[at] =
          (decay * from[at] - turning * from[j * size + i]) / (decay * decay + turning * turning);
      }
    }
  };
}

import { hermitianEigensystem, SparseMatrix, uncoupledBlocks } from '@rholab/numerics';
import type { State } from '../model/state';
import type { Mixture } from './sampling/trajectory';

/** A smaller eigenvalue of a density matrix is rounding. */
const NEGLIGIBLE = 1e-14;

/** The eigenvectors of a state that have any weight. */
export function mixtureOf({ pure, matrix }: State): Mixture {
  if (pure) return { weights: Float64Array.of(1), kets: matrix.transpose() };
  const found = uncoupledBlocks(matrix)
    .flatMap(({ indices, matrix: block }) => {
      if (block.trace().re <= NEGLIGIBLE) return [];
      const { values, vectors } = hermitianEigensystem(block);
      return Array.from(values, (weight, k) => ({ weight, k, indices, vectors }));
    })
    .filter(({ weight }) => weight > NEGLIGIBLE)
    .sort((a, b) => b.weight - a.weight);
  return {
    weights: Float64Array.from(found, ({ weight }) => weight),
    kets: SparseMatrix.build(found.length, matrix.rows, (row, add) => {
      const { k, indices, vectors } = found[row];
      indices.forEach((level, i) => add(level, vectors.get(i, k).re, vectors.get(i, k).im));
    }),
  };
}

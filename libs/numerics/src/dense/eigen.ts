// The eigenproblem of any square matrix: balancing (Parlett and Reinsch, Numer. Math. 13, 293 (1969)),
// the Schur form, and back substitution.
import { cAbs, cDiv, complex, cScale, cSub } from '../complex';
import type { Complex } from '../complex';
import { NumericalError } from '../errors';
import { schur } from './hessenberg';
import { Matrix } from './matrix';
import { multiply } from './multiply';

export interface GeneralEigensystem {
  /** In no order. */
  readonly values: Complex[];
  /** Right eigenvectors as columns of norm 1. Those of a defective eigenvalue are nearly parallel. */
  readonly vectors: Matrix;
}

/** In no order. */
export function generalEigenvalues(matrix: Matrix): Complex[] {
  return diagonalOf(schur(balance(matrix).balanced).t);
}

export function generalEigensystem(matrix: Matrix): GeneralEigensystem {
  const size = matrix.rows;
  const { balanced, scales } = balance(matrix);
  const { q, t } = schur(balanced);
  const values = diagonalOf(t);
  const smallest = Number.EPSILON * t.normInfinity() || 1;
  const conjugate = t.conjugate();
  const triangular = values.map((value, k) => {
    let x = Matrix.from(1, size, (_, j) => (j === k ? 1 : 0));
    for (let i = k - 1; i >= 0; i--) {
      const gap = cSub(value, values[i]);
      const sum = conjugate.dotRun(i * size + i + 1, x, i + 1, k - i);
      const entry = cDiv(sum, cAbs(gap) < smallest ? complex(smallest) : gap);
      x.set(0, i, entry);
      if (cAbs(entry) > 1e50) x = x.scaled(1 / cAbs(entry));
    }
    return x;
  });
  const stacked = Matrix.from(size, size, (k, j) => triangular[k].get(0, j));
  const rows = multiply(stacked, q.transpose(), Matrix.diagonal(scales));
  const norms = values.map((_, k) => Math.sqrt(rows.dotRun(k * size, rows, k * size, size).re));
  return {
    values,
    vectors: Matrix.from(size, size, (j, k) => cScale(rows.get(k, j), 1 / norms[k])),
  };
}

const diagonalOf = (t: Matrix): Complex[] => Array.from({ length: t.rows }, (_, k) => t.get(k, k));

/** D⁻¹·A·D, with powers of two in D that make each row about as large as its column. */
function balance(matrix: Matrix): { balanced: Matrix; scales: Float64Array } {
  if (!Number.isFinite(matrix.normInfinity()))
    throw new NumericalError('An eigenproblem holds a number that is not finite.');
  const size = matrix.rows;
  const balanced = matrix.clone();
  const scales = new Float64Array(size).fill(1);
  for (let pass = 0, changed = true; changed && pass < 100; pass++) {
    changed = false;
    for (let k = 0; k < size; k++) {
      // With the diagonal counted, a nearly triangular matrix is left alone, which suits its vectors.
      let [row, column, factor] = [0, 0, 1];
      for (let j = 0; j < size; j++) {
        row += cAbs(balanced.get(k, j));
        column += cAbs(balanced.get(j, k));
      }
      if (row === 0 || column === 0) continue;
      while (3 * column * factor < row / factor && factor < 1e30) factor *= 2;
      while (column * factor > (3 * row) / factor && factor > 1e-30) factor /= 2;
      if (factor === 1) continue;
      changed = true;
      scales[k] *= factor;
      for (let j = 0; j < size; j++) {
        balanced.set(k, j, cScale(balanced.get(k, j), 1 / factor));
        balanced.set(j, k, cScale(balanced.get(j, k), factor));
      }
    }
  }
  return { balanced, scales };
}

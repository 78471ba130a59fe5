import { Matrix } from './matrix';
import { Reflector } from './reflector';

/** A = QR by Householder reflections. With k = min(rows, columns), Q has k orthonormal columns. */
export function qr(matrix: Matrix): { q: Matrix; r: Matrix } {
  const { rows, columns } = matrix;
  const rank = Math.min(rows, columns);
  // Columns are kept as rows, so that each is contiguous.
  const work = matrix.transpose();
  const reflectors: Reflector[] = [];
  for (let k = 0; k < rank; k++) {
    const reflector = new Reflector(work.block(k, k, 1, rows - k));
    reflector.applyToRows(work, k + 1);
    work.set(k, k, reflector.image);
    reflectors.push(reflector);
  }
  const q = Matrix.from(rank, rows, (i, j) => (i === j ? 1 : 0));
  for (let k = rank - 1; k >= 0; k--) reflectors[k].applyToRows(q, k);
  return {
    q: q.transpose(),
    r: Matrix.from(rank, columns, (i, j) => (i <= j ? work.get(j, i) : 0)),
  };
}

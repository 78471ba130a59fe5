import { cAbs, cAdd, complex, cPhase, cScale } from '../complex';
import type { Complex } from '../complex';
import { maxAbs } from '../math';
import type { Matrix } from './matrix';

/** The Householder reflection H = 1 − v·v†, with |v|² = 2, that maps x to `image`·e₁. */
export class Reflector {
  /** A row, zero if x is already a multiple of e₁. */
  readonly v: Matrix;
  readonly image: Complex;

  /** `x` is a row. */
  constructor(x: Matrix) {
    const length = x.columns;
    const head = x.get(0, 0);
    const tail = Math.max(maxAbs(x.re.subarray(1)), x.im ? maxAbs(x.im.subarray(1)) : 0);
    const scale = Math.max(tail, cAbs(head));
    if (tail === 0 || !Number.isFinite(1 / scale)) {
      this.v = x.scaled(0);
      this.image = head;
      return;
    }
    const v = x.scaled(1 / scale);
    const norm = Math.sqrt(v.dotRun(0, v, 0, length).re);
    const shift = cScale(cPhase(head), norm);
    const lead = cAdd(v.get(0, 0), shift);
    v.set(0, 0, lead);
    this.v = v.scaled(1 / Math.sqrt(norm * cAbs(lead)));
    this.image = complex(-shift.re * scale, -shift.im * scale);
  }

  /** Reflects the last entries of each row from `firstRow` on, read as column vectors. */
  applyToRows(matrix: Matrix, firstRow = 0): void {
    const length = this.v.columns;
    for (let row = firstRow; row < matrix.rows; row++) {
      const start = (row + 1) * matrix.columns - length;
      const overlap = this.v.dotRun(0, matrix, start, length);
      matrix.addRun(start, this.v, 0, length, -overlap.re, -overlap.im);
    }
  }
}

// A·Y + Y·A† = C, by way of the Schur form: Bartels and Stewart, Commun. ACM 15, 820 (1972).
import { cAdd, cConj, cDiv, complex, cSub } from '../complex';
import { schur } from '../dense/hessenberg';
import type { Matrix } from '../dense/matrix';
import { multiply } from '../dense/multiply';

export class LyapunovSolver {
  private readonly q: Matrix;
  private readonly adjoint: Matrix;
  private readonly t: Matrix;

  /** No eigenvalue is let decay by less than the share `floor` of the fastest, so Y always exists. */
  constructor(a: Matrix, floor = 0) {
    ({ q: this.q, t: this.t } = schur(a));
    this.adjoint = this.q.adjoint();
    const { re, rows } = this.t;
    let fastest = Number.EPSILON * a.normInfinity();
    for (let k = 0; k < rows; k++) fastest = Math.max(fastest, -re[k * (rows + 1)]);
    for (let at = 0; floor > 0 && at < re.length; at += rows + 1)
      re[at] = Math.min(re[at], -floor * fastest);
  }

  /** Y with A·Y + Y·A† − shift·Y = C. */
  solve(c: Matrix, shift = 0): Matrix {
    const { q, adjoint, t } = this;
    const size = t.rows;
    const y = multiply(adjoint, c, q);
    for (let i = size - 1; i >= 0; i--) {
      for (let k = i + 1; k < size; k++) {
        const { re, im } = t.get(i, k);
        y.addRun(i * size, y, k * size, size, -re, -im);
      }
      const own = cSub(t.get(i, i), complex(shift));
      for (let j = size - 1; j >= 0; j--) {
        const known = t.dotRun(j * size + j + 1, y, i * size + j + 1, size - j - 1);
        y.set(i, j, cDiv(cSub(y.get(i, j), known), cAdd(own, cConj(t.get(j, j)))));
      }
    }
    return multiply(q, y, adjoint);
  }
}

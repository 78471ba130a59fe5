// A = Q·H·Q† once, and then (H + z)·y = c in O(N²) for each shift (Laub, IEEE Trans. Autom. Control 26, 407 (1981)).
import { cAbs, cAdd, cConj, cDiv, cMul, complex, cPhase, cScale, cSub } from '../complex';
import type { Complex } from '../complex';
import { hessenbergEigenvalues } from '../dense/hessenberg';
import type { Matrix } from '../dense/matrix';
import { add, at, dot, flatten, norm, put, scale, stack } from './interleaved';

/** All vectors are interleaved. */
export class ShiftedHessenberg {
  private readonly rows: Float64Array[];
  /** Each v of a reflection 1 − v·v†, which acts on the last entries. */
  private readonly reflections: Float64Array[] = [];
  private readonly work: Float64Array[];

  constructor(matrix: Matrix) {
    const size = matrix.rows;
    const rowsOf = (all: Float64Array): Float64Array[] =>
      Array.from({ length: size }, (_, k) => all.subarray(2 * k * size, 2 * (k + 1) * size));
    const rows = (this.rows = rowsOf(flatten(matrix)));
    this.work = rowsOf(new Float64Array(2 * size * size)).map((row, k) => row.subarray(2 * k));
    for (let k = 1; k < size - 1; k++) {
      const v = new Float64Array(2 * (size - k));
      for (let i = k; i < size; i++) put(v, i - k, at(rows[i], k - 1));
      const length = norm(v);
      if (length < 1e-150) continue;
      const lead = cAdd(at(v, 0), cScale(cPhase(at(v, 0)), length));
      put(v, 0, lead);
      scale(v, complex(1 / Math.sqrt(length * cAbs(lead))));
      this.reflections.push(v);
      const mixed = new Float64Array(2 * (size - k + 1));
      for (let i = k; i < size; i++) add(mixed, cConj(at(v, i - k)), rows[i].subarray(2 * k - 2));
      const conjugate = v.map((x, j) => (j & 1 ? -x : x));
      rows.forEach((row, i) => {
        if (i >= k) add(row.subarray(2 * k - 2), at(v, i - k), mixed, -1);
        const tail = row.subarray(2 * k);
        add(tail, dot(tail, v), conjugate, -1);
      });
    }
    rows.forEach((row, i) => row.fill(0, 0, Math.max(0, 2 * i - 2)));
  }

  eigenvalues(): Complex[] {
    return hessenbergEigenvalues(stack(this.rows));
  }

  /** Q†·b. */
  reduce(b: Float64Array): Float64Array {
    return reflect(b, this.reflections);
  }

  /** Q·y. */
  expand(y: Float64Array): Float64Array {
    return reflect(y, this.reflections.toReversed());
  }

  /** A solver of (H + z)·y = c, valid until the next call. */
  factor(z: Complex): (c: Float64Array) => Float64Array {
    const { rows, work: upper } = this;
    const size = rows.length;
    const steps: { swap: boolean; factor: Complex }[] = [];
    upper[0].set(rows[0]);
    put(upper[0], 0, cAdd(at(rows[0], 0), z));
    for (let k = 1; k < size; k++) {
      const [above, row] = [upper[k - 1], upper[k]];
      const below = rows[k].subarray(2 * k - 2);
      const swap = cAbs(at(below, 0)) > cAbs(at(above, 0));
      if (swap) {
        row.set(above.subarray(2));
        const factor = cDiv(at(above, 0), at(below, 0));
        above.set(below);
        put(above, 1, cAdd(at(above, 1), z));
        steps.push({ swap, factor });
      } else {
        row.set(below.subarray(2));
        put(row, 0, cAdd(at(row, 0), z));
        steps.push({ swap, factor: cDiv(at(below, 0), at(above, 0)) });
      }
      add(row, steps[k - 1].factor, above.subarray(2), -1);
    }
    return (c) => {
      const y = c.slice();
      steps.forEach(({ swap, factor }, k) => {
        const [pivot, other] = swap ? [at(y, k + 1), at(y, k)] : [at(y, k), at(y, k + 1)];
        put(y, k, pivot);
        put(y, k + 1, cSub(other, cMul(factor, pivot)));
      });
      for (let k = size - 1; k >= 0; k--) {
        const known = dot(upper[k].subarray(2), y.subarray(2 * k + 2));
        put(y, k, cDiv(cSub(at(y, k), known), at(upper[k], 0)));
      }
      return y;
    };
  }
}

function reflect(b: Float64Array, reflections: readonly Float64Array[]): Float64Array {
  const x = b.slice();
  for (const v of reflections) {
    const tail = x.subarray(x.length - v.length);
    add(tail, dot(v, tail, -1), v, -1);
  }
  return x;
}

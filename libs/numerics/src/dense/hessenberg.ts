import { cAbs, cAdd, cDiv, cMul, complex, cScale, cSqrt, cSub } from '../complex';
import type { Complex } from '../complex';
import { NumericalError } from '../errors';
import { hypot } from '../math';
import { Matrix } from './matrix';
import { Reflector } from './reflector';

/** A = Q·T·Q†, with Q unitary and T upper triangular. The eigenvalues are on T's diagonal. */
export interface SchurForm {
  readonly q: Matrix;
  readonly t: Matrix;
}

/** The eigenvalues of an upper Hessenberg matrix, in no order, by shifted QR steps. */
export function hessenbergEigenvalues(matrix: Matrix): Complex[] {
  const scale = matrix.normInfinity() || 1;
  const h = matrix.scaled(1 / scale);
  triangularize(h, null);
  return Array.from({ length: h.rows }, (_, k) => cScale(h.get(k, k), scale));
}

/** The complex Schur form of any square matrix (Golub and Van Loan, Matrix Computations, §7.5). */
export function schur(matrix: Matrix): SchurForm {
  const size = matrix.rows;
  const scale = matrix.normInfinity() || 1;
  let h = matrix.scaled(1 / scale);
  const basis = Matrix.identity(size);
  for (let k = 1; k < size - 1; k++) {
    const columns = h.transpose();
    const reflector = new Reflector(columns.block(k - 1, k, 1, size - k));
    // With R = R†, the rows of conj(R·H) are reflected into those of conj(R·H·R).
    reflector.applyToRows(columns);
    const conjugate = columns.adjoint();
    reflector.applyToRows(conjugate);
    h = conjugate.conjugate();
    reflector.applyToRows(basis);
  }
  const upper = (source: Matrix, below: number, factor: number): Matrix =>
    Matrix.from(size, size, (i, j) => (i <= j + below ? cScale(source.get(i, j), factor) : 0));
  h = upper(h, 1, 1);
  const adjoint = basis.transpose();
  triangularize(h, adjoint);
  return { q: adjoint.adjoint(), t: upper(h, 0, scale) };
}

/** Without `adjoint`, which gathers Q†, only the diagonal of the result is right. ‖h‖ is about 1. */
function triangularize(h: Matrix, adjoint: Matrix | null): void {
  const negligible = (k: number): boolean => cAbs(h.get(k, k - 1)) <= Number.EPSILON;
  for (let last = h.rows - 1, steps = 0; last > 0;) {
    if (negligible(last)) {
      last--;
      steps = 0;
      continue;
    }
    if (++steps > 300) throw new NumericalError('An eigenproblem did not converge.');
    let first = last - 1;
    while (first > 0 && !negligible(first)) first--;
    // Every tenth shift is off on purpose, which breaks the cycles of symmetric spectra.
    const nudge = steps % 10 === 0 ? cAbs(h.get(last, last - 1)) : 0;
    const shift = cAdd(cornerEigenvalue(h, last), complex(0.75 * nudge, 0.4 * nudge));
    step(h, adjoint, first, last, shift);
  }
}

/** The eigenvalue of the last 2×2 block that is nearer to its last entry. */
function cornerEigenvalue(h: Matrix, last: number): Complex {
  const corner = h.get(last, last);
  const gap = cScale(cSub(h.get(last - 1, last - 1), corner), 0.5);
  const product = cMul(h.get(last - 1, last), h.get(last, last - 1));
  const root = cSqrt(cAdd(cMul(gap, gap), product));
  const [plus, minus] = [cAdd(gap, root), cSub(gap, root)];
  const larger = cAbs(plus) >= cAbs(minus) ? plus : minus;
  return cAbs(larger) === 0 ? corner : cSub(corner, cDiv(product, larger));
}

/** One implicit QR step on the block from `first` to `last`. */
function step(
  h: Matrix,
  adjoint: Matrix | null,
  first: number,
  last: number,
  shift: Complex,
): void {
  const size = h.columns;
  const { re } = h;
  const im = h.imaginary();
  const top = adjoint ? 0 : first;
  const right = adjoint ? size - 1 : last;
  for (let k = first; k < last; k++) {
    const left = Math.max(first, k - 1);
    const at = k * size + left;
    const xRe = k === first ? re[at] - shift.re : re[at];
    const xIm = k === first ? im[at] - shift.im : im[at];
    const radius = hypot(hypot(xRe, xIm), hypot(re[at + size], im[at + size]));
    if (radius === 0) continue;
    const inverse = 1 / radius;
    const cRe = xRe * inverse;
    const cIm = xIm * inverse;
    const sRe = re[at + size] * inverse;
    const sIm = im[at + size] * inverse;
    rotate(h, at, size, 1, right - left + 1, cRe, -cIm, sRe, -sIm);
    rotate(h, top * size + k, 1, size, Math.min(last, k + 2) - top + 1, cRe, cIm, sRe, sIm);
    if (adjoint) rotate(adjoint, k * size, size, 1, size, cRe, -cIm, sRe, -sIm);
  }
}

/** (a, b) ← (c·a + s·b, c*·b − s*·a) for `count` entries a, each with its b `gap` further on. */
function rotate(
  h: Matrix,
  start: number,
  gap: number,
  stride: number,
  count: number,
  cRe: number,
  cIm: number,
  sRe: number,
  sIm: number,
): void {
  const { re } = h;
  const im = h.imaginary();
  for (let k = 0, a = start; k < count; k++, a += stride) {
    const b = a + gap;
    const aRe = re[a];
    const aIm = im[a];
    const bRe = re[b];
    const bIm = im[b];
    re[a] = cRe * aRe - cIm * aIm + sRe * bRe - sIm * bIm;
    im[a] = cRe * aIm + cIm * aRe + sRe * bIm + sIm * bRe;
    re[b] = cRe * bRe + cIm * bIm - sRe * aRe - sIm * aIm;
    im[b] = cRe * bIm - cIm * bRe - sRe * aIm + sIm * aRe;
  }
}

// The Hermitian eigenproblem: Householder reduction to a real tridiagonal matrix, then QR steps with
// Wilkinson's shift (Golub and Van Loan, Matrix Computations, §8.3).
import { cAbs, cMul, complex, cPhase, cScale } from '../complex';
import type { Complex } from '../complex';
import { NumericalError } from '../errors';
import { hypot, maxAbs } from '../math';
import { Workspace } from '../runtime/workspace';
import { dot, Matrix } from './matrix';
import { multiply } from './multiply';
import { Reflector } from './reflector';

export interface Eigensystem {
  /** In rising order. */
  readonly values: Float64Array;
  /** Orthonormal eigenvectors as columns. */
  readonly vectors: Matrix;
}

export function hermitianEigenvalues(matrix: Matrix): Float64Array {
  const { diagonal, beside } = tridiagonalize(matrix);
  diagonalize(diagonal, Float64Array.from(beside, cAbs));
  return diagonal.sort();
}

export function hermitianEigensystem(matrix: Matrix): Eigensystem {
  const size = matrix.rows;
  const { diagonal, beside, reflectors } = tridiagonalize(matrix);
  const workspace = Workspace.current;
  const real = workspace.scoped(() => {
    const { address, values } = workspace.copyOf(Matrix.identity(size).re);
    diagonalize(diagonal, Float64Array.from(beside, cAbs), (k, cos, sin) => {
      const row = address + 8 * size * k;
      workspace.kernels.rotate(row, row + 8 * size, size, cos, sin);
    });
    return values.slice();
  });
  const order = Array.from(diagonal.keys()).sort((a, b) => diagonal[a] - diagonal[b]);
  // These phases made the tridiagonal matrix real.
  const phases = [complex(1)];
  for (const entry of beside) phases.push(cMul(phases[phases.length - 1], cPhase(entry)));
  const rows = Matrix.from(size, size, (k, j) => cScale(phases[j], real[order[k] * size + j]));
  for (const reflector of reflectors.reverse()) reflector.applyToRows(rows);
  return { values: Float64Array.from(order, (k) => diagonal[k]), vectors: rows.transpose() };
}

/** f(A) = V·f(Λ)·V† for a Hermitian A. */
export function spectralFunction(
  { values, vectors }: Eigensystem,
  f: (eigenvalue: number) => number,
): Matrix {
  const weights = values.map(f);
  const { rows, columns } = vectors;
  const weighted = Matrix.from(rows, columns, (i, k) => cScale(vectors.get(i, k), weights[k]));
  return multiply(weighted, vectors.adjoint());
}

function tridiagonalize(matrix: Matrix): {
  diagonal: Float64Array;
  beside: Complex[];
  reflectors: Reflector[];
} {
  const size = matrix.rows;
  // Row k of the transpose is column k of A. It is also the conjugate of row k.
  const work = matrix.transpose();
  const beside: Complex[] = [];
  const reflectors: Reflector[] = [];
  for (let k = 1; k < size; k++) {
    const length = size - k;
    const reflector = new Reflector(work.block(k - 1, k, 1, length));
    const { v } = reflector;
    beside.push(reflector.image);
    if (cAbs(v.get(0, 0)) === 0) continue;
    reflectors.push(reflector);
    // HAH = A − v·w† − w·v†, where w = Av − (v†Av/2)·v.
    const w = productWithCorner(work, v);
    w.add(v, -v.dotRun(0, w, 0, length).re / 2);
    updateCorner(work, v, w);
  }
  const diagonal = Float64Array.from({ length: size }, (_, k) => work.re[k * (size + 1)]);
  return { diagonal, beside, reflectors };
}

/** Σⱼ conj(corner[i][j])·v[j], for the last rows and columns of `work`. */
function productWithCorner(work: Matrix, v: Matrix): Matrix {
  const [size, length] = [work.rows, v.columns];
  const w = new Matrix(1, length);
  const corner = (size - length) * (size + 1);
  const add = (
    out: Float64Array,
    a: Float64Array | null,
    b: Float64Array | null,
    sign: number,
  ): void => {
    for (let i = 0; a && b && i < length; i++)
      out[i] += sign * dot(a, corner + i * size, b, 0, length);
  };
  add(w.re, work.re, v.re, 1);
  add(w.re, work.im, v.im, 1);
  if (!work.im && !v.im) return w;
  add(w.imaginary(), work.re, v.im, 1);
  add(w.imaginary(), work.im, v.re, -1);
  return w;
}

/** corner[i][j] −= conj(w[i])·v[j] + conj(v[i])·w[j]. */
function updateCorner(work: Matrix, v: Matrix, w: Matrix): void {
  const [size, length] = [work.rows, v.columns];
  const corner = (size - length) * (size + 1);
  const [{ re }, vRe, wRe] = [work, v.re, w.re];
  if (!v.im && !w.im) {
    for (let i = 0; i < length; i++) {
      for (let j = 0, at = corner + i * size; j < length; j++, at++)
        re[at] = re[at] - wRe[i] * vRe[j] - vRe[i] * wRe[j];
    }
    return;
  }
  const [im, vIm, wIm] = [work.imaginary(), v.imaginary(), w.imaginary()];
  for (let i = 0; i < length; i++) {
    for (let j = 0, at = corner + i * size; j < length; j++, at++) {
      re[at] = re[at] - wRe[i] * vRe[j] - wIm[i] * vIm[j] - vRe[i] * wRe[j] - vIm[i] * wIm[j];
      im[at] = im[at] + wIm[i] * vRe[j] - wRe[i] * vIm[j] + vIm[i] * wRe[j] - vRe[i] * wIm[j];
    }
  }
}

/**
 * Replaces the diagonal `d` of a real tridiagonal matrix by its eigenvalues, in no order, and
 * destroys the off-diagonal `e`. Reports each rotation of rows k and k + 1.
 */
export function diagonalize(
  d: Float64Array,
  e: Float64Array,
  onRotation?: (k: number, cos: number, sin: number) => void,
): void {
  const floor = Number.EPSILON * Number.EPSILON * Math.max(maxAbs(d), maxAbs(e));
  const negligible = (k: number): boolean =>
    Math.abs(e[k]) <= floor + (Number.EPSILON / 2) * (Math.abs(d[k]) + Math.abs(d[k + 1]));
  for (let last = d.length - 1, sweeps = 0; last > 0;) {
    if (negligible(last - 1)) {
      last--;
      continue;
    }
    if (++sweeps > 60 * d.length) throw new NumericalError('An eigenproblem did not converge.');
    let first = last - 1;
    while (first > 0 && !negligible(first - 1)) first--;
    const gap = (d[last - 1] - d[last]) / 2;
    const corner = e[last - 1];
    const shift = d[last] - corner * (corner / (gap + (gap < 0 ? -1 : 1) * hypot(gap, corner)));
    let x = d[first] - shift;
    let bulge = e[first];
    for (let k = first; k < last; k++) {
      const radius = hypot(x, bulge);
      const c = radius === 0 ? 1 : x / radius;
      const s = radius === 0 ? 0 : -bulge / radius;
      if (k > first) e[k - 1] = radius;
      const difference = d[k] - d[k + 1];
      const moved = s * (s * difference + 2 * c * e[k]);
      d[k] -= moved;
      d[k + 1] += moved;
      x = e[k] = c * s * difference + (c * c - s * s) * e[k];
      if (k + 1 < last) {
        bulge = -s * e[k + 1];
        e[k + 1] *= c;
      }
      onRotation?.(k, c, s);
    }
  }
}

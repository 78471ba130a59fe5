// A Hermitian matrix ρ has a symmetric real part and an antisymmetric imaginary part, so their sum
//
//   M = Re ρ + Im ρ,   ρ = ((1 + i)·M + (1 − i)·Mᵀ) / 2
//
// holds all of it in N² real numbers, and has the same Frobenius norm. A map that keeps matrices
// Hermitian is a real linear map of M. Any other matrix is ρ₁ + i·ρ₂, and takes two such vectors.
import { Matrix } from '../dense/matrix';
import type { SparseMatrix } from '../sparse/sparse-matrix';
import { MatrixMap } from './matrix-map';
import type { MatrixProduct } from './matrix-map';

/** The term weight[channel] · left · ρ · right†. Null is the identity. */
export interface Sandwich {
  readonly left: SparseMatrix | null;
  readonly right: SparseMatrix | null;
  readonly channel: number;
}

/** A·ρ + ρ·A†. */
export function twoSided(a: SparseMatrix, channel = 0): Sandwich[] {
  return [
    { left: a, right: null, channel },
    { left: null, right: a, channel },
  ];
}

/** A sum of sandwiches, acting on packed matrices. Each channel's sum must keep ρ Hermitian. */
export function hermitianMap(size: number, terms: readonly Sandwich[], channels = 1): MatrixMap {
  return new MatrixMap(size, packedProducts(terms), channels);
}

/** What sandwiches do to a packed matrix, as products of real matrices. */
export function packedProducts(terms: readonly Sandwich[]): MatrixProduct[] {
  return terms.flatMap(({ left, right, channel }) => {
    // P·ρ·Q† packs to  Pr·M·Qrᵀ + Pi·M·Qiᵀ + Pi·Mᵀ·Qrᵀ − Pr·Mᵀ·Qiᵀ.
    const [leftRe, leftIm] = left ? [left.part('re'), left.part('im')] : [null];
    const [rightRe, rightIm] = right ? [right.part('re'), right.part('im')] : [null];
    return [
      { left: leftRe, right: rightRe, transposed: false, factor: 1, channel },
      { left: leftIm, right: rightIm, transposed: false, factor: 1, channel },
      { left: leftIm, right: rightRe, transposed: true, factor: 1, channel },
      { left: leftRe, right: rightIm, transposed: true, factor: -1, channel },
    ].filter((term): term is MatrixProduct => term.left !== undefined && term.right !== undefined);
  });
}

/** Writes the packed form of the Hermitian part of a matrix, (X + X†)/2. */
export function packHermitian({ rows, re, im }: Matrix, packed: Float64Array): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < rows; j++) {
      const [at, mirror] = [i * rows + j, j * rows + i];
      packed[at] = (re[at] + re[mirror] + (im ? im[at] - im[mirror] : 0)) / 2;
    }
  }
}

/** The same for a sparse matrix, into zeros. */
export function packSparseHermitian(matrix: SparseMatrix, packed: Float64Array): void {
  const { rows } = matrix;
  const pack = (i: number, j: number): void => {
    const [entry, mirror] = [matrix.get(i, j), matrix.get(j, i)];
    packed[i * rows + j] = (entry.re + mirror.re + (entry.im - mirror.im)) / 2;
  };
  matrix.forEach((i, j) => {
    pack(i, j);
    pack(j, i);
  });
}

export function unpackHermitian(packed: Float64Array, size: number): Matrix {
  const [re, im] = [new Float64Array(size * size), new Float64Array(size * size)];
  for (let i = 0, at = 0; i < size; i++) {
    for (let j = 0; j < size; j++, at++) {
      re[at] = (packed[at] + packed[j * size + i]) / 2;
      im[at] = (packed[at] - packed[j * size + i]) / 2;
    }
  }
  return new Matrix(size, size, re, im);
}

/**
 * A linear map Φ that keeps matrices Hermitian may act on the real matrix M in place of ρ, which
 * halves the work. From T = Φ(M), this gives the packed form of Φ(ρ), which is Re T − Im Tᵀ.
 */
export function packedImage({ rows, re, im }: Matrix): Matrix {
  const packed = new Matrix(rows, rows, re);
  return im ? packed.clone().add(new Matrix(rows, rows, im).transpose(), -1) : packed;
}

/** A real linear function of a vector, by its nonzero weights. */
export class Functional {
  constructor(
    readonly indices: Int32Array,
    readonly weights: Float64Array,
  ) {}

  /** ρ ↦ Re Tr(O·ρ) on packed matrices. For the imaginary part, pass −i·O. */
  static trace(operator: SparseMatrix): Functional {
    const hermitian = operator.plus(operator.adjoint());
    const indices = new Int32Array(hermitian.entries);
    const weights = new Float64Array(hermitian.entries);
    let count = 0;
    hermitian.forEach((i, j, re, im) => {
      indices[count] = i * operator.rows + j;
      weights[count++] = (re + im) / 2;
    });
    return new Functional(indices, weights);
  }

  of(values: Float64Array): number {
    const { indices, weights } = this;
    let sum = 0;
    for (let k = 0; k < indices.length; k++) sum += weights[k] * values[indices[k]];
    return sum;
  }
}

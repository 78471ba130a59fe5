// Reads a problem's outputs from wave functions, into one row of numbers. It never forms the whole ρ.
import { KetOperator, KetSpace, Matrix, Workspace } from '@rholab/numerics';
import type { SparseMatrix, Vector } from '@rholab/numerics';
import { wignerFunction } from '../../outputs/wigner';

/** Tr(O(t)·ρ), at consecutive columns for the output times. */
export interface Gauge {
  readonly matrices: readonly SparseMatrix[];
  /** Each matrix's weight, by time and then by matrix. */
  readonly weights: Float64Array;
  readonly column: number;
  /** How much further on the imaginary parts are; 0 if they are not wanted. */
  readonly imaginary: number;
}

/** A reduced density matrix at one stop: entry (i, j) sums ρ(own[i] + k, own[j] + k) over k in `others`. */
export interface View {
  readonly own: Int32Array;
  readonly others: Int32Array;
  /** The index of an operator T in `transforms`, if TρT† is meant. */
  readonly transform?: number;
  readonly column: number;
  /** How much further on the imaginary parts are; 0 if the Wigner function stands in its place. */
  readonly imaginary: number;
}

export interface RowLayout {
  readonly dimension: number;
  /** The times at which anything is read, in rising order. */
  readonly stops: Float64Array;
  /** The output times of stop k have the indices from outputs[k] up to outputs[k + 1]. */
  readonly outputs: Int32Array;
  readonly gauges: readonly Gauge[];
  /** By stop. */
  readonly views: Readonly<Record<number, readonly View[] | undefined>>;
  readonly transforms: readonly SparseMatrix[];
  readonly x: Float64Array;
  readonly p: Float64Array;
}

/** The term weight·|ket⟩⟨bra| of ρ. */
export interface Dyad {
  readonly ket: Vector;
  readonly bra: Vector;
  weight: number;
}

export class Recorder {
  private readonly space: KetSpace;
  private readonly images: readonly Vector[];
  private readonly operators: KetOperator[][];
  /** For each gauge that is one real diagonal matrix, that diagonal. It then has no operators. */
  private readonly diagonals: (Vector | null)[];
  private readonly transforms: KetOperator[];

  constructor(private readonly layout: RowLayout) {
    this.space = new KetSpace(layout.dimension);
    this.images = [this.space.vector(), this.space.vector()];
    this.diagonals = layout.gauges.map(({ matrices }) =>
      matrices.length === 1 ? realDiagonal(matrices[0], this.space.length / 2) : null,
    );
    this.operators = layout.gauges.map(({ matrices }, g) =>
      this.diagonals[g] ? [] : matrices.map((each) => new KetOperator(each)),
    );
    this.transforms = layout.transforms.map((each) => new KetOperator(each));
  }

  /** The dyads must add up to a Hermitian matrix. */
  record(stop: number, dyads: readonly Dyad[], row: Float64Array): void {
    const { outputs, views } = this.layout;
    for (let index = outputs[stop]; index < outputs[stop + 1]; index++)
      for (let k = 0; k < dyads.length; k++) this.gauge(index, dyads[k], row);
    const seen = views[stop];
    if (seen) for (const view of seen) this.view(view, dyads, row);
  }

  private gauge(index: number, { ket, bra, weight }: Dyad, row: Float64Array): void {
    const { space } = this;
    const { gauges } = this.layout;
    const image = this.images[0];
    for (let g = 0; g < gauges.length; g++) {
      const { weights, column, imaginary } = gauges[g];
      const operators = this.operators[g];
      for (let k = 0; k < operators.length; k++)
        operators[k].apply(image, ket, weights[index * operators.length + k], k > 0);
      const diagonal = this.diagonals[g];
      if (!diagonal && operators.length === 0) continue;
      row[column + index] +=
        weight *
        (diagonal ? space.diagonalDot(bra, weights[index], diagonal, ket) : space.dot(bra, image));
      if (imaginary > 0) row[column + imaginary + index] += weight * space.imaginary[0];
    }
  }

  private view(view: View, dyads: readonly Dyad[], row: Float64Array): void {
    const { own, others, transform, column, imaginary } = view;
    const size = own.length;
    const [re, im] = [0, 1].map(() => new Float64Array(size * size));
    for (const { ket, bra, weight } of dyads) {
      const [a, b] = [ket, bra].map((vector, k) => {
        if (transform === undefined) return vector.values;
        this.transforms[transform].apply(this.images[k], vector);
        return this.images[k].values;
      });
      for (let k = 0; k < others.length; k++) {
        for (let i = 0, at = 0; i < size; i++) {
          const aRe = weight * a[2 * (own[i] + others[k])];
          const aIm = weight * a[2 * (own[i] + others[k]) + 1];
          for (let j = 0; j < size; j++, at++) {
            const level = 2 * (own[j] + others[k]);
            re[at] += aRe * b[level] + aIm * b[level + 1];
            im[at] += aIm * b[level] - aRe * b[level + 1];
          }
        }
      }
    }
    const { x, p } = this.layout;
    if (imaginary === 0)
      return row.set(wignerFunction(new Matrix(size, size, re, im), x, p), column);
    row.set(re, column);
    row.set(im, column + imaginary);
  }
}

export function realDiagonal(
  { rows, start, column, re, im }: SparseMatrix,
  length: number,
): Vector | null {
  for (let row = 0; row < rows; row++) {
    for (let at = start[row]; at < start[row + 1]; at++)
      if (column[at] !== row || im[at] !== 0) return null;
  }
  const diagonal = Workspace.current.vector(length);
  for (let at = 0; at < start[rows]; at++) diagonal.values[column[at]] = re[at];
  return diagonal;
}

// A = R + iS, with R and S real and sparse. Where most entries are purely real or imaginary, as in a
// relaxation plus a precession, this halves the work of a product.
import type { Complex } from '../complex';
import { Matrix } from '../dense/matrix';
import type { LinearOperator } from '../operator/linear-operator';
import { wordsOf, Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';

/** The real term weight·u·uᵀ, by the entries of u that are not 0. */
export interface RankOne {
  readonly weight: number;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** Plain data, which can cross to a thread. */
export interface SplitMatrix {
  readonly size: number;
  /** Row k has its entries of R from starts[2k], and those of S from starts[2k + 1]. */
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly rankOne?: RankOne;
}

export function rankOneOf(weight: number, vector: Float64Array): RankOne {
  const indices = Int32Array.from(vector.keys()).filter((k) => vector[k] !== 0);
  return { weight, indices, values: Float64Array.from(indices, (k) => vector[k]) };
}

/** Takes a matrix row by row: the entries of R, `endPart`, those of S, and `endPart` again. */
export class SplitBuilder {
  private readonly starts: Int32Array;
  /** Where each column stands in the part that is being written, if it does. */
  private readonly places: Int32Array;
  private columns: Int32Array;
  private values: Float64Array;
  private parts = 0;
  private count = 0;
  private first = 0;

  constructor(private readonly size: number) {
    this.starts = new Int32Array(2 * size + 1);
    this.places = new Int32Array(size).fill(-1);
    this.columns = new Int32Array(32 * size + 16);
    this.values = new Float64Array(32 * size + 16);
  }

  /** Entries of one column add up. */
  add(column: number, value: number): void {
    const place = this.places[column];
    if (place >= this.first) {
      this.values[place] += value;
      return;
    }
    if (this.count === this.columns.length) this.grow();
    this.places[column] = this.count;
    this.columns[this.count] = column;
    this.values[this.count++] = value;
  }

  endPart(): void {
    this.starts[++this.parts] = this.first = this.count;
  }

  finish(): SplitMatrix {
    const { size, starts, columns, values, count } = this;
    return { size, starts, columns: columns.subarray(0, count), values: values.subarray(0, count) };
  }

  private grow(): void {
    const { columns, values, count } = this;
    (this.columns = new Int32Array(2 * count)).set(columns);
    (this.values = new Float64Array(2 * count)).set(values);
  }
}

export function denseOf({ size, starts, columns, values, rankOne }: SplitMatrix): Matrix {
  const matrix = new Matrix(size, size);
  const parts = [matrix.re, matrix.imaginary()];
  for (let part = 0; part < 2 * size; part++) {
    for (let k = starts[part]; k < starts[part + 1]; k++)
      parts[part & 1][(part >> 1) * size + columns[k]] += values[k];
  }
  rankOne?.indices.forEach((row, i) => {
    rankOne.indices.forEach((column, j) => {
      matrix.re[row * size + column] += rankOne.weight * rankOne.values[i] * rankOne.values[j];
    });
  });
  return matrix;
}

/** The diagonal, interleaved, and the largest sums of magnitudes beside it in a row of R and of S. */
export interface Outline {
  readonly diagonal: Float64Array;
  readonly beside: readonly [number, number];
}

/** A split matrix in the workspace. It acts on interleaved vectors. */
export class SplitOperator {
  products = 0;
  private readonly workspace = Workspace.current;
  private readonly addresses: [starts: number, columns: number, values: number];
  private known: Outline | undefined;

  constructor(readonly matrix: SplitMatrix) {
    const { workspace } = this;
    const [starts, columns] = [matrix.starts, matrix.columns].map(({ length }) =>
      workspace.vector(Math.ceil(length / 2)),
    );
    wordsOf(starts).set(matrix.starts);
    const offsets = wordsOf(columns);
    for (let k = 0; k < matrix.columns.length; k++) offsets[k] = 16 * matrix.columns[k];
    this.addresses = [starts.address, columns.address, workspace.copyOf(matrix.values).address];
  }

  vectors(count: number): Vector[] {
    return this.workspace.vectors(count, 2 * this.matrix.size);
  }

  /** y ← α·A·x + shift·x + γ·y. With γ = 0, y is not read. */
  multiply(y: Vector, x: Vector, shift: Complex = { re: 0, im: 0 }, alpha = 1, gamma = 0): void {
    const { size, values, rankOne } = this.matrix;
    const [starts, columns, entries] = this.addresses;
    this.products++;
    this.workspace.parallel(
      'multiplySplit',
      size,
      2 * values.length,
      ...[starts, columns, entries, y.address, x.address, alpha, shift.re, shift.im, gamma],
    );
    if (!rankOne) return;
    const { weight, indices, values: u } = rankOne;
    for (let part = 0; part < 2; part++) {
      let sum = 0;
      for (let k = 0; k < u.length; k++) sum += u[k] * x.values[2 * indices[k] + part];
      sum *= alpha * weight;
      for (let k = 0; k < u.length; k++) y.values[2 * indices[k] + part] += sum * u[k];
    }
  }

  /** Of the sparse part alone. */
  get outline(): Outline {
    if (this.known) return this.known;
    const { size, starts, columns, values } = this.matrix;
    const diagonal = new Float64Array(2 * size);
    const beside: [number, number] = [0, 0];
    for (let part = 0; part < 2 * size; part++) {
      let sum = 0;
      for (let k = starts[part]; k < starts[part + 1]; k++) {
        if (columns[k] === part >> 1) diagonal[part] += values[k];
        else sum += Math.abs(values[k]);
      }
      beside[part & 1] = Math.max(beside[part & 1], sum);
    }
    return (this.known = { diagonal, beside });
  }

  /** −A as a real operator, for the integrators. R must not have a negative eigenvalue. */
  generator(): LinearOperator {
    const { diagonal, beside } = this.outline;
    const reach = [0, 0];
    diagonal.forEach((value, k) => (reach[k & 1] = Math.max(reach[k & 1], Math.abs(value))));
    const box = { decay: reach[0] + beside[0], frequency: reach[1] + beside[1] };
    return {
      size: diagonal.length,
      apply: (y, x, alpha, beta, gamma) => this.multiply(y, x, { re: beta, im: 0 }, -alpha, gamma),
      bounds: () => box,
    };
  }
}

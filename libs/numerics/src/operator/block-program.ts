// What a `BlockMap` does to each of its blocks, compiled for kernels/blocks.ts.
import { wordsOf, Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';
import { SparseMatrix } from '../sparse/sparse-matrix';
import { packedProducts } from './hermitian-map';
import type { Sandwich } from './hermitian-map';
import type { MatrixProduct } from './matrix-map';

/** The bytes of one entry of a tile's eight blocks. */
export const ROW_BYTES = 64;

/** Two constant maps of Hermitian matrices. A link applies any weighted sum of them to its source. */
export interface BlockCoupling {
  readonly maps: readonly [readonly Sandwich[], readonly Sandwich[]];
  /** How many links of this coupling a block has on average. It decides how they are applied. */
  readonly links: number;
}

/** A coupling's sources are summed first, in a pair of planes, or each gets its maps entry by entry. */
export type Route = { pair: number } | { patterns: readonly (readonly [number, number])[] };

/** A map from the plane `source`. */
interface Step {
  readonly matrix: SparseMatrix;
  readonly source: number;
  readonly channel: number;
}

export class BlockProgram {
  /** The entries of a block, and the rows of a plane. */
  readonly area: number;
  readonly planeRows: number;
  readonly planes: number;
  readonly routes: readonly Route[];
  /** How many couplings have a pair of planes. */
  readonly pairs: number;
  readonly rows: number;
  readonly entries: number;
  readonly rowEnds: Vector;
  readonly offsets: Vector;
  readonly values: Vector;
  /** The entries of the channels other than 0, with their unweighted values. */
  private readonly varying: { at: number; channel: number; value: number }[] = [];

  /** `own` acts on every block, of `size` × `size` entries. Channel 0 has the weight 1. */
  constructor(size: number, own: readonly Sandwich[], couplings: readonly BlockCoupling[]) {
    const workspace = Workspace.current;
    const area = (this.area = size * size);
    this.planeRows = 4 * Math.ceil(area / 4);
    const last: Step[] = [{ matrix: SparseMatrix.identity(area), source: 1, channel: 0 }];
    let pairs = 0;
    this.routes = couplings.map(({ maps, links }): Route => {
      const matrices = maps.map((map) => superoperator(size, packedProducts(map)));
      const entries = matrices[0].entries + matrices[1].entries;
      // Rough cycles for one block.
      if (links * (10 + 1.5 * entries) < links * area + 2 * area + entries / 2)
        return { patterns: matrices.map(storePattern) };
      matrices.forEach((matrix, k) => last.push({ matrix, source: 2 + 2 * pairs + k, channel: 0 }));
      return { pair: pairs++ };
    });
    this.pairs = pairs;

    // A product with two dense sides takes two stages, since its superoperator has size⁴ entries.
    const stages: Step[][] = [];
    const direct = new Map<number, MatrixProduct[]>();
    for (const product of packedProducts(own)) {
      const { left, right, channel } = product;
      if (
        left &&
        right &&
        left.entries * right.entries > 2 * size * (left.entries + right.entries)
      ) {
        const half = superoperator(size, [{ ...product, right: null }]);
        const rest = superoperator(size, [
          { ...product, left: null, transposed: false, factor: 1 },
        ]);
        last.push({ matrix: rest, source: 2 + 2 * pairs + stages.length, channel });
        stages.push([{ matrix: half, source: 0, channel: 0 }]);
      } else direct.set(channel, [...(direct.get(channel) ?? []), product]);
    }
    for (const [channel, products] of direct)
      last.push({ matrix: superoperator(size, products), source: 0, channel });
    stages.push(last);

    this.planes = 2 + 2 * pairs + stages.length;
    this.rows = stages.length * this.planeRows;
    this.entries = stages.flat().reduce((sum, { matrix }) => sum + matrix.entries, 0);
    this.rowEnds = workspace.vector(Math.ceil(this.rows / 2));
    this.offsets = workspace.vector(Math.ceil(this.entries / 2));
    this.values = workspace.vector(this.entries);
    this.write(stages);
  }

  /** Sets the weight of every channel but the first. */
  weigh(weights: Float64Array): void {
    const { values } = this.values;
    for (const { at, channel, value } of this.varying) values[at] = value * weights[channel];
  }

  private write(stages: readonly Step[][]): void {
    const { area, planeRows } = this;
    const [ends, offsets] = [wordsOf(this.rowEnds), wordsOf(this.offsets)];
    let at = 0;
    for (let row = 0; row < this.rows; row++) {
      const i = row % planeRows;
      for (const { matrix, source, channel } of i < area ? stages[(row - i) / planeRows] : []) {
        for (let k = matrix.start[i]; k < matrix.start[i + 1]; k++, at++) {
          offsets[at] = ROW_BYTES * (source * planeRows + matrix.column[k]);
          this.values.values[at] = matrix.re[k];
          if (channel > 0) this.varying.push({ at, channel, value: matrix.re[k] });
        }
      }
      ends[row] = this.offsets.address + 4 * at;
    }
  }
}

/** The sum of the products, as a matrix that acts on the row-major entries of a block. */
function superoperator(size: number, products: readonly MatrixProduct[]): SparseMatrix {
  const identity = SparseMatrix.identity(size);
  return SparseMatrix.build(size * size, size * size, (row, add) => {
    const [i, j] = [Math.floor(row / size), row % size];
    for (const { left, right, transposed, factor } of products) {
      const [p, q] = [left ?? identity, right ?? identity];
      for (let a = p.start[i]; a < p.start[i + 1]; a++) {
        for (let b = q.start[j]; b < q.start[j + 1]; b++) {
          const [k, l] = [p.column[a], q.column[b]];
          add(transposed ? l * size + k : k * size + l, factor * p.re[a] * q.re[b], 0);
        }
      }
    }
  });
}

/** Returns the range of addresses. */
function storePattern(matrix: SparseMatrix): [number, number] {
  const pattern = Workspace.current.vector(2 * matrix.entries);
  const words = wordsOf(pattern);
  let at = 0;
  matrix.forEach((i, j, value) => {
    words[4 * at] = 8 * j;
    words[4 * at + 1] = ROW_BYTES * i;
    pattern.values[2 * at++ + 1] = value;
  });
  return [pattern.address, pattern.address + 16 * at];
}

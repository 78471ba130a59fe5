import { wordsOf, Workspace } from './workspace';
import type { Vector } from './workspace';

/** The block of kernels/vectors.ts. */
const BLOCK = 1536;
/** These kernels wait on memory, so an entry costs about two multiply-adds. */
const ENTRY_WORK = 2;

/** Fused sums and inner products of up to `capacity` vectors of one size. A call allocates nothing. */
export class VectorSpace {
  private readonly workspace = Workspace.current;
  private readonly blocks: number;
  private readonly table: Vector;
  private readonly addresses: Uint32Array;
  private readonly sums: Vector;
  private count = 0;

  constructor(
    readonly size: number,
    private readonly capacity = 16,
  ) {
    this.blocks = Math.ceil(size / BLOCK);
    this.table = this.workspace.vector(2 * capacity);
    this.addresses = wordsOf(this.table);
    this.sums = this.workspace.vector(this.blocks * capacity);
  }

  vector(): Vector {
    return this.workspace.vector(this.size);
  }

  vectors(count: number): Vector[] {
    return this.workspace.vectors(count, this.size);
  }

  /** Adds a term to the pending sum: `space.add(1, y).add(h, slope).into(y)`. */
  add(weight: number, vector: Vector): this {
    if (weight !== 0) this.enter(weight, vector);
    return this;
  }

  /** Stores the pending sum, which may read `target` itself, and returns its 2-norm. */
  into(target: Vector): number {
    return this.combine(target.address);
  }

  /** The 2-norm of the pending sum, which is not stored. */
  norm(): number {
    return this.combine(0);
  }

  normOf(vector: Vector): number {
    return this.add(1, vector).norm();
  }

  /** out[k] = x · others[k], for the first `count` of them. */
  dots(x: Vector, others: readonly Vector[], count: number, out: Float64Array): void {
    for (let k = 0; k < count; k++) this.enter(1, others[k]);
    this.run('dots', x.address);
    const sums = this.sums.values;
    for (let k = 0; k < count; k++) {
      let total = 0;
      for (let block = 0; block < this.blocks; block++) total += sums[block * count + k];
      out[k] = total;
    }
  }

  private enter(weight: number, vector: Vector): void {
    if (this.count === this.capacity) throw new RangeError('Too many vectors in one sum.');
    this.addresses[4 * this.count] = vector.address;
    this.table.values[2 * this.count + 1] = weight;
    this.count++;
  }

  private combine(target: number): number {
    this.run('combine', target);
    let squares = 0;
    for (let block = 0; block < this.blocks; block++) squares += this.sums.values[block];
    return Math.sqrt(squares);
  }

  private run(kernel: 'combine' | 'dots', vector: number): void {
    const { size, count, table, sums } = this;
    const work = ENTRY_WORK * size * (count + 1);
    this.count = 0;
    this.workspace.parallel(
      kernel,
      this.blocks,
      work,
      size,
      vector,
      table.address,
      count,
      sums.address,
    );
  }
}

import { CapacityError } from '../errors';
import { Matrix } from '../dense/matrix';
import { SparseMatrix } from './sparse-matrix';

export const MAX_DENSE_BLOCK = 4096;

/** A set of indices that a square matrix couples only to each other, with its dense block. */
export interface Block {
  readonly indices: readonly number[];
  readonly matrix: Matrix;
}

/** Splits a square matrix into its uncoupled blocks, so that dense work is done on small pieces. */
export function uncoupledBlocks(matrix: SparseMatrix): Block[] {
  const parent = Int32Array.from({ length: matrix.rows }, (_, k) => k);
  const root = (k: number): number => {
    while (parent[k] !== k) k = parent[k] = parent[parent[k]];
    return k;
  };
  matrix.forEach((i, j) => (parent[root(i)] = root(j)));
  const groups = new Map<number, number[]>();
  for (let k = 0; k < matrix.rows; k++) {
    const group = groups.get(root(k));
    if (group) group.push(k);
    else groups.set(root(k), [k]);
  }
  return [...groups.values()].map((indices) => {
    const size = indices.length;
    if (size > MAX_DENSE_BLOCK) {
      throw new CapacityError(
        `This needs a dense matrix of ${size} levels, and the limit is ${MAX_DENSE_BLOCK}.`,
      );
    }
    return {
      indices,
      matrix: Matrix.from(size, size, (i, j) => matrix.get(indices[i], indices[j])),
    };
  });
}

/** The inverse of `uncoupledBlocks`. */
export function joinBlocks(size: number, blocks: readonly Block[]): SparseMatrix {
  const places = new Array<[Block, number]>(size);
  for (const block of blocks) block.indices.forEach((index, i) => (places[index] = [block, i]));
  return SparseMatrix.build(size, size, (row, add) => {
    const [{ indices, matrix }, i] = places[row];
    indices.forEach((column, j) => {
      const { re, im } = matrix.get(i, j);
      add(column, re, im);
    });
  });
}

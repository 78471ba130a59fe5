// Matrix product operators. A site lists only its blocks that are not zero, which are usually few.
import { Matrix } from '../dense/matrix';
import { complexZeros } from './product';
import { siteOf } from './state';
import type { Mps, Site } from './state';

/** A square matrix on the physical index, between two values of the operator's bonds. */
export interface OperatorBlock {
  readonly from: number;
  readonly to: number;
  readonly matrix: Matrix;
}

export interface OperatorSite {
  readonly left: number;
  readonly right: number;
  /** Blocks at one place add up. */
  readonly blocks: readonly OperatorBlock[];
}

/** The two outer bonds have dimension 1. */
export type Mpo = readonly OperatorSite[];

/** The exact product. The bond dimensions multiply. */
export function applyMpo(operator: Mpo, state: Mps): Mps {
  if (operator.length !== state.length)
    throw new RangeError('The operator and the state have different numbers of sites.');
  return state.map((site, k) => applyBlocks(operator[k], site));
}

/** A matrix on the physical index of one site. */
export const applyLocal = (matrix: Matrix, site: Site): Site =>
  applyBlocks({ left: 1, right: 1, blocks: [{ from: 0, to: 0, matrix }] }, site);

function applyBlocks(operator: OperatorSite, { left, size, right, values }: Site): Site {
  const width = operator.right * right;
  const height = operator.left * left * size;
  const product = values.im ? complexZeros(height, width) : new Matrix(height, width);
  const { re: xRe, im: xIm } = values;
  const { re: yRe, im: yIm } = product;
  for (const { from, to, matrix } of operator.blocks) {
    if (matrix.rows !== size || matrix.columns !== size)
      throw new RangeError('A block of the operator does not fit its site.');
    for (let i = 0, at = 0; i < size; i++) {
      for (let j = 0; j < size; j++, at++) {
        const re = matrix.re[at];
        const im = matrix.im ? matrix.im[at] : 0;
        if (re === 0 && im === 0) continue;
        for (let l = 0; l < left; l++) {
          const start = ((from * left + l) * size + i) * width + to * right;
          const source = (l * size + j) * right;
          if (!xIm || !yIm) product.addRun(start, values, source, right, re, im);
          else {
            for (let r = 0; r < right; r++) {
              yRe[start + r] += re * xRe[source + r] - im * xIm[source + r];
              yIm[start + r] += re * xIm[source + r] + im * xRe[source + r];
            }
          }
        }
      }
    }
  }
  return siteOf(product, operator.left * left, size);
}

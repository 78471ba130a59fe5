// Compression by a QR sweep to the right and an SVD sweep back. The first sweep keeps only its
// triangular factors R: the singular values of R·A are those of the whole state at that bond, and the
// orthogonal factors, which would double its cost, are never formed.
import { Matrix } from '../dense/matrix';
import { rowSpace, triangularFactor } from '../dense/svd';
import type { SvdTruncation } from '../dense/svd';
import { product } from './product';
import { reshaped, siteOf } from './state';
import type { Mps, Site } from './state';

export interface Compression {
  /** Every site but the first has orthonormal rows, so the first holds the norm. */
  readonly state: Mps;
  /** The squared norm that was cut off, as a share of the state's, summed over the bonds. */
  readonly discardedWeight: number;
  /** Whether `maxRank` cut off more than the threshold would have. */
  readonly limited: boolean;
}

export const compress = (state: Mps, truncation: SvdTruncation): Compression =>
  compressOrthogonalSum([state], truncation);

/**
 * The compressed sum of states whose first sites span mutually orthogonal spaces, as they do if each
 * value of the first index belongs to one of them. R is then block diagonal, and n terms cost n times
 * one in the first sweep, and not n³ times.
 */
export function compressOrthogonalSum(
  terms: readonly Mps[],
  truncation: SvdTruncation,
): Compression {
  const factors = terms.map(leftFactors);
  const state = new Array<Site>(terms[0].length);
  let carried = terms.map(() => Matrix.identity(1));
  let [discardedWeight, limited] = [0, false];
  for (let k = state.length - 1; k >= 0; k--) {
    const { size } = terms[0][k];
    const parts = terms.map((term, t) => {
      const { left, values } = term[k];
      return reshaped(product(reshaped(values, left * size), carried[t]), left);
    });
    if (k === 0) {
      state[0] = siteOf(
        parts.reduce((sum, part) => sum.add(part)),
        1,
        size,
      );
      break;
    }
    const kept = rowSpace(
      stacked(parts.map((part, t) => product(factors[t][k], part))),
      truncation,
    );
    discardedWeight += kept.discardedWeight;
    limited ||= kept.limited;
    state[k] = siteOf(kept.vh, kept.vh.rows, size);
    const v = kept.vh.adjoint();
    carried = parts.map((part) => product(part, v));
  }
  return { state, discardedWeight, limited };
}

/** For each site, an R with R†R the Gram matrix of the states to its left. */
function leftFactors(state: Mps): Matrix[] {
  const factors = [Matrix.identity(1)];
  for (let k = 0; k < state.length - 1; k++) {
    const tall = reshaped(product(factors[k], state[k].values), factors[k].rows * state[k].size);
    factors.push(tall.rows <= tall.columns ? tall : triangularFactor(tall));
  }
  return factors;
}

export function stacked(blocks: readonly Matrix[]): Matrix {
  if (blocks.length === 1) return blocks[0];
  const whole = new Matrix(
    blocks.reduce((sum, { rows }) => sum + rows, 0),
    blocks[0].columns,
  );
  let at = 0;
  for (const { re, im } of blocks) {
    whole.re.set(re, at);
    if (im) whole.imaginary().set(im, at);
    at += re.length;
  }
  return whole;
}

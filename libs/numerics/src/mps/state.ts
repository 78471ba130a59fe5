// Matrix product states: Schollwöck, Ann. Phys. 326, 96 (2011). Nothing here changes a site in place,
// so states may share sites, and nothing normalises.
import type { Complex } from '../complex';
import { Matrix } from '../dense/matrix';
import { product } from './product';

/** A tensor A[l, i, r], with i the physical index. */
export interface Site {
  readonly left: number;
  readonly size: number;
  readonly right: number;
  /** `left` rows of size × right entries. */
  readonly values: Matrix;
}

/** ψ[i₀, i₁, …] = A₀[i₀]·A₁[i₁]⋯. The two outer bonds have dimension 1. */
export type Mps = readonly Site[];

/** The same entries in another number of rows. Nothing is copied. */
export const reshaped = ({ re, im }: Matrix, rows: number): Matrix =>
  new Matrix(rows, re.length / rows, re, im);

/** A site from its entries in the order l, i, r, in a matrix of any shape. */
export function siteOf(entries: Matrix, left: number, size: number): Site {
  return { left, size, right: entries.re.length / (left * size), values: reshaped(entries, left) };
}

/** The product of one vector, a row or a column, for each site. */
export const productState = (vectors: readonly Matrix[]): Mps =>
  vectors.map((vector) => siteOf(vector, 1, vector.re.length));

/** The dimensions of the inner bonds. */
export const bondDimensions = (state: Mps): number[] => state.slice(1).map(({ left }) => left);

/** Σ factor·state. The bond dimensions add. */
export function sumOfStates(terms: readonly (readonly [Complex | number, Mps])[]): Mps {
  const [[, first]] = terms;
  if (terms.some(([, state]) => String(sizesOf(state)) !== String(sizesOf(first))))
    throw new RangeError('The states of a sum have different sites.');
  return first.map(({ size }, k) => {
    const [opens, closes] = [k === 0, k === first.length - 1];
    const left = opens ? 1 : terms.reduce((sum, [, state]) => sum + state[k].left, 0);
    const right = closes ? 1 : terms.reduce((sum, [, state]) => sum + state[k].right, 0);
    const entries = new Matrix(left * size, right);
    let [row, column] = [0, 0];
    for (const [factor, state] of terms) {
      const site = state[k];
      entries.add(reshaped(site.values, site.left * size), opens ? factor : 1, row * size, column);
      if (!opens) row += site.left;
      if (!closes) column += site.right;
    }
    return siteOf(entries, left, size);
  });
}

const sizesOf = (state: Mps): number[] => state.map(({ size }) => size);

/** Σᵢ weights[i]·A[i], a left × right matrix. The weights are a row or a column. */
export function contractSite({ left, size, right, values }: Site, weights: Matrix): Matrix {
  const sum = new Matrix(left, right);
  for (let i = 0; i < size; i++) {
    const [re, im] = [weights.re[i], weights.im?.[i] ?? 0];
    if (re === 0 && im === 0) continue;
    for (let l = 0; l < left; l++)
      sum.addRun(l * right, values, (l * size + i) * right, right, re, im);
  }
  return sum;
}

/** The state of the first `kept` sites, once each later site k is contracted with `weights(k)`. */
export function contractTail(state: Mps, kept: number, weights: (site: number) => Matrix): Mps {
  let tail = Matrix.identity(1);
  for (let k = state.length - 1; k >= kept; k--)
    tail = product(contractSite(state[k], weights(k)), tail);
  const { left, size, values } = state[kept - 1];
  const last = siteOf(product(reshaped(values, left * size), tail), left, size);
  return [...state.slice(0, kept - 1), last];
}

/** One entry of the state. */
export function amplitudeOf(state: Mps, indices: ArrayLike<number>): Complex {
  let row = Matrix.identity(1);
  state.forEach(({ left, right, values }, k) => {
    row = product(row, values.block(0, indices[k] * right, left, right));
  });
  return row.get(0, 0);
}

/** ⟨bra|ket⟩. */
export function overlapOf(bra: Mps, ket: Mps): Complex {
  let bond = Matrix.identity(1);
  bra.forEach(({ left, size, values }, k) => {
    const half = reshaped(product(bond, ket[k].values), left * size);
    bond = product(reshaped(values, left * size).adjoint(), half);
  });
  return bond.get(0, 0);
}

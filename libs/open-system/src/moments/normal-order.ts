// An operator as Σ target ⊗ Π a†ᵖ·a^q, found from its matrix, so that it does not matter how it was typed.
import { complex, hypot, maxAbs, SparseMatrix } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import type { Part } from '../model/space';

export const MOST_DEGREE = 8;
/** With this many levels, a polynomial shows in entries that the truncation has not spoilt. */
export const READING_LEVELS = 14;
/** Shares of the largest entry: a coefficient that is only rounding, and a misfit that is. */
const ROUNDING = 1e-12;
const MISFIT = 1e-9;

/** The powers of a† and of a. */
export type Powers = readonly [raised: number, lowered: number];

export interface Monomial {
  /** For each mode. */
  readonly powers: readonly Powers[];
  /** It acts on the other parts. */
  readonly target: SparseMatrix;
}

export const largestEntry = ({ re, im }: SparseMatrix): number => Math.max(maxAbs(re), maxAbs(im));

/** √(n!/(n − count)!), the entry of `count` ladder operators below the level n. */
export function ladderEntry(n: number, count: number): number {
  let product = 1;
  for (let k = 0; k < count; k++) product *= Math.sqrt(n - k);
  return product;
}

/** `modes` are in the order of their space. Returns the first on which the matrix is no polynomial, if any. */
export function normalOrder(matrix: SparseMatrix, modes: readonly Part[]): Monomial[] | Part {
  const scale = largestEntry(matrix);
  let monomials: Monomial[] = matrix.entries > 0 ? [{ powers: [], target: matrix }] : [];
  for (const mode of modes) {
    const next: Monomial[] = [];
    for (const { powers, target } of monomials) {
      const found = coefficientsOn(mode, target, scale);
      if (!isRebuilt(mode, target, found, scale)) return mode;
      for (const [pair, each] of found) next.push({ powers: [...powers, pair], target: each });
    }
    monomials = next;
  }
  return monomials;
}

type Coefficients = [Powers, SparseMatrix][];

const levelOf = ({ stride, levels }: Part, index: number): number =>
  Math.floor(index / stride) % levels;
/** A basis state's index among the other parts, and the way back. */
const restOf = ({ stride, levels }: Part, index: number): number =>
  Math.floor(index / (stride * levels)) * stride + (index % stride);
const indexOf = ({ stride, levels }: Part, rest: number, level: number): number =>
  (Math.floor(rest / stride) * levels + level) * stride + (rest % stride);

/** O_pq = Σₗ (−1)ˡ·⟨p − l|O|q − l⟩/(l!·√((p − l)!·(q − l)!)). */
function coefficientsOn(mode: Part, matrix: SparseMatrix, scale: number): Coefficients {
  const size = matrix.rows / mode.levels;
  const degree = Math.min(MOST_DEGREE, mode.levels - 1);
  const offsets = new Set<number>();
  matrix.forEach((i, j) => offsets.add(levelOf(mode, i) - levelOf(mode, j)));
  const block = (p: number, q: number): SparseMatrix =>
    SparseMatrix.build(size, size, (rest, add) => {
      const row = indexOf(mode, rest, p);
      for (let at = matrix.start[row]; at < matrix.start[row + 1]; at++) {
        const column = matrix.column[at];
        if (levelOf(mode, column) === q) add(restOf(mode, column), matrix.re[at], matrix.im[at]);
      }
    });
  const root = (n: number): number => ladderEntry(n, n);
  const found: Coefficients = [];
  for (const offset of [...offsets].sort((a, b) => a - b)) {
    const blocks: SparseMatrix[] = [];
    for (let p = Math.max(0, offset), q = p - offset; p + q <= degree; p++, q++) {
      blocks.unshift(block(p, q));
      const sum = SparseMatrix.sum(
        blocks.map((each, l): [Complex, SparseMatrix] => [
          complex((l % 2 ? -1 : 1) / (root(l) * root(l) * root(p - l) * root(q - l))),
          each,
        ]),
      );
      const floor = p + q > 1 ? (ROUNDING * scale) / (root(p) * root(q)) : 0;
      const kept = above(sum, floor);
      if (kept.entries > 0) found.push([[p, q], kept]);
    }
  }
  return found;
}

/** Without its entries of at most this size. */
export function above(matrix: SparseMatrix, floor: number): SparseMatrix {
  const { start, column, re, im } = matrix;
  return SparseMatrix.build(matrix.rows, matrix.columns, (row, add) => {
    for (let at = start[row]; at < start[row + 1]; at++)
      if (hypot(re[at], im[at]) > floor) add(column[at], re[at], im[at]);
  });
}

/** Products such as a·a† are wrong near the top level, so those entries are passed over. */
function isRebuilt(mode: Part, matrix: SparseMatrix, found: Coefficients, scale: number): boolean {
  const rebuilt = SparseMatrix.build(matrix.rows, matrix.rows, (row, add) => {
    const [i, rest] = [levelOf(mode, row), restOf(mode, row)];
    for (const [[p, q], { start, column, re, im }] of found) {
      const j = i - p + q;
      if (i < p || j >= mode.levels) continue;
      const weight = ladderEntry(i, p) * ladderEntry(j, q);
      for (let at = start[rest]; at < start[rest + 1]; at++)
        add(indexOf(mode, column[at], j), weight * re[at], weight * im[at]);
    }
  });
  const degree = Math.max(0, ...found.map(([[p, q]]) => p + q));
  const reach = 2 * (mode.levels - 1) - (mode.levels >= READING_LEVELS ? degree : 0);
  let fits = true;
  matrix.plus(rebuilt, -1).forEach((i, j, re, im) => {
    if (levelOf(mode, i) + levelOf(mode, j) <= reach && hypot(re, im) > MISFIT * scale)
      fits = false;
  });
  return fits;
}

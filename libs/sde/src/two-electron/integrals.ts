import { Matrix } from '@rholab/numerics';

/** The index of an unordered pair of orbitals. */
export const pairIndex = (i: number, j: number): number =>
  i >= j ? (i * (i + 1)) / 2 + j : (j * (j + 1)) / 2 + i;
export const pairCount = (orbitals: number): number => pairIndex(orbitals, 0);

/** The pairs i ≥ j, in the order of their indices. */
export const pairsOf = (orbitals: number): [number, number][] =>
  Array.from({ length: orbitals }, (_, i) =>
    Array.from({ length: i + 1 }, (_, j): [number, number] => [i, j]),
  ).flat();

/** A Hamiltonian in real orthonormal orbitals, which count from 0. */
export class Integrals {
  constant = 0;
  readonly oneBody: Matrix;
  /** (ij|kl), by the pairs ij and kl. */
  readonly twoBody: Matrix;

  constructor(readonly orbitals: number) {
    this.oneBody = new Matrix(orbitals, orbitals);
    this.twoBody = new Matrix(pairCount(orbitals), pairCount(orbitals));
  }

  repulsion(i: number, j: number, k: number, l: number): number {
    return this.twoBody.re[pairIndex(i, j) * this.twoBody.rows + pairIndex(k, l)];
  }
}

/** Values that symmetry makes equal may differ by this much. */
const ROUNDING = 1e-8;

/** Sets an entry and its mirror image. False, with nothing set, if it has another value already. */
export function setSymmetric({ re, rows }: Matrix, p: number, q: number, value: number): boolean {
  const before = re[p * rows + q];
  if (before !== 0 && Math.abs(before - value) > ROUNDING * (1 + Math.abs(value))) return false;
  re[p * rows + q] = re[q * rows + p] = value;
  return true;
}

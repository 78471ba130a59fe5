// The indices of one mode's moments, in a basis in which every element is a Hermitian matrix of the target.
// A and B lower the first and the second index. The ladder moments are ξₘₙ = Tr aᵐ·ρ·a†ⁿ/√(m!·n!), and the
// quadrature moments χₘₙ have (aρ + ρa†) and (aρ − ρa†) in place of aρ and ρa†.
import { cScale, complex, hermiteFunctions, SparseMatrix } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { OSCILLATOR } from '../model/local-operators';
import { ladderEntry } from './normal-order';
import type { DampedMode } from './structure';

/** The reach of the central differences, to each side. */
const STENCIL = 6;
/** A grid starts from this many moments of the initial state, at most. */
const GRID_MOMENTS = 200;

export type Weights = readonly (readonly [index: number, weight: Complex])[];

export interface Representation {
  /** What aρ and a†ρ do to the elements. ρa† and ρa are their complex conjugates. */
  readonly lower: SparseMatrix;
  readonly raise: SparseMatrix;
  /** The free mode's damping and turning. It is real. */
  readonly free: SparseMatrix;
  /** The row that traces out the mode. */
  readonly trace: SparseMatrix;
  /** The highest p or q for which `sharesOf` gives anything. */
  readonly highest: number;
  /** The elements that the ladder moment ξ_pq adds to. */
  sharesOf(p: number, q: number): Weights;
}

function lowerings(first: number, second: number): [SparseMatrix, SparseMatrix] {
  return [
    OSCILLATOR.a(first).kronecker(SparseMatrix.identity(second)),
    SparseMatrix.identity(first).kronecker(OSCILLATOR.a(second)),
  ];
}

/** The free motion, from the sum of the indices and from what Δ multiplies. */
const freeOf = (
  { decay, detuning }: DampedMode,
  count: SparseMatrix,
  turning: SparseMatrix,
): SparseMatrix => count.scaled(-decay / 2).plus(turning, complex(0, -detuning));

const firstOf = (size: number): SparseMatrix =>
  SparseMatrix.build(1, size, (_, add) => add(0, 1, 0));

/** The elements are h, with ξₘₙ = ((1 + i)·hₘₙ + (1 − i)·hₙₘ)/2. */
export function ladder(mode: DampedMode, order: number): Representation {
  const size = order * order;
  const [a, b] = lowerings(order, order);
  const [m, n] = [a, b].map((each) => each.adjoint().times(each));
  const basis = SparseMatrix.build(size, size, (at, add) => {
    add(at, 0.5, 0.5);
    add((at % order) * order + Math.floor(at / order), 0.5, -0.5);
  });
  const turned = (matrix: SparseMatrix): SparseMatrix => basis.adjoint().times(matrix).times(basis);
  return {
    lower: turned(a),
    raise: turned(a.adjoint().plus(b)),
    free: turned(freeOf(mode, m.plus(n), m.plus(n, -1))).part('re'),
    trace: firstOf(size),
    highest: order - 1,
    sharesOf: (p, q) => [
      [p * order + q, complex(0.5, -0.5)],
      [q * order + p, complex(0.5, 0.5)],
    ],
  };
}

const POWERS_OF_I = [complex(1), complex(0, 1), complex(-1), complex(0, -1)];

/** The elements are h, with χₘₙ = iⁿ·hₘₙ, for m < order and n < width. */
export function quadrature(mode: DampedMode, order: number, width: number): Representation {
  const [a, real] = lowerings(order, width);
  const b = real.scaled(complex(0, 1));
  const [up, across] = [a.adjoint(), b.adjoint()];
  return {
    lower: a.plus(b).scaled(0.5),
    raise: a.plus(b, -1).scaled(0.5).plus(up).plus(across),
    free: freeOf(mode, up.times(a).plus(across.times(b)), across.times(a).plus(up.times(b))).part(
      're',
    ),
    trace: firstOf(order * width),
    highest: order + width - 2,
    sharesOf(p, q) {
      const shares: [number, Complex][] = [];
      for (let n = Math.max(0, p + q - order + 1); n < width && n <= p + q; n++) {
        const m = p + q - n;
        shares.push([m * width + n, cScale(POWERS_OF_I[(3 * n) % 4], mixing(m, n, q))]);
      }
      return shares;
    },
  };
}

export function binomial(n: number, k: number): number {
  let product = 1;
  for (let j = 0; j < k; j++) product = (product * (n - j)) / (j + 1);
  return product;
}

/** The weight of ξ_pq in χₘₙ, where p + q = m + n: from the term aᵖ·b^q of (a + b)ᵐ·(a − b)ⁿ. */
function mixing(m: number, n: number, q: number): number {
  let sum = 0;
  for (let j = Math.max(0, q - m); j <= Math.min(n, q); j++)
    sum += (j % 2 ? -1 : 1) * binomial(n, j) * binomial(m, q - j);
  return sum * Math.sqrt(binomial(m + n, n) / binomial(m + n, q));
}

export const gridPoints = (spacing: number, extent: number): number =>
  Math.max(1, Math.round((2 * extent) / spacing));

/** χ(x) = Σ χₘ₀·ψₘ(x) on a grid, with the Hermite functions ψₘ. Each element carries the factor √spacing. */
export function position({ decay }: DampedMode, spacing: number, extent: number): Representation {
  const size = gridPoints(spacing, extent);
  const x = (k: number): number => k * spacing - extent;
  const derivative = (order: 1 | 2): SparseMatrix =>
    SparseMatrix.build(size, size, (row, add) => {
      for (let k = 1; k <= STENCIL; k++) {
        const ratio = ladderEntry(STENCIL, k) / ladderEntry(STENCIL + k, k);
        const slope = ((k % 2 ? 1 : -1) * ratio * ratio) / (k * spacing);
        const weight = order === 1 ? slope : (2 * slope) / (k * spacing);
        if (row + k < size) add(row + k, weight, 0);
        if (row >= k) add(row - k, order === 1 ? -weight : weight, 0);
        if (order === 2) add(row, -2 * weight, 0);
      }
    });
  const diagonal = (f: (at: number) => number): SparseMatrix =>
    SparseMatrix.build(size, size, (k, add) => add(k, f(x(k)), 0));
  const a = diagonal((at) => at)
    .plus(derivative(1))
    .scaled(Math.SQRT1_2);
  const hermite = Array.from({ length: size }, (_, k) => {
    const values = new Float64Array(GRID_MOMENTS);
    hermiteFunctions(x(k), values);
    return values.map((value) => value * Math.sqrt(spacing));
  });
  return {
    lower: a.scaled(0.5),
    raise: a.scaled(0.5).plus(a.adjoint()),
    free: derivative(2)
      .plus(diagonal((at) => 1 - at * at))
      .scaled(decay / 4),
    trace: SparseMatrix.build(1, size, (_, add) => hermite.forEach(([psi], k) => add(k, psi, 0))),
    highest: GRID_MOMENTS - 1,
    sharesOf(p, q) {
      if (p + q >= GRID_MOMENTS) return [];
      const weight = mixing(p + q, 0, q);
      return hermite.map((values, k) => [k, complex(weight * values[p + q])]);
    },
  };
}

// The moments of all damped modes, as a row of packed Hermitian matrices of the target: how a state enters,
// how operators multiply it, and how values are read off.
import {
  cAbs,
  cAdd,
  cConj,
  cMul,
  complex,
  cScale,
  Functional,
  Matrix,
  packHermitian,
  SparseMatrix,
  unpackHermitian,
  Workspace,
} from '@rholab/numerics';
import type { Complex, Vector } from '@rholab/numerics';
import { OSCILLATOR } from '../model/local-operators';
import { Space } from '../model/space';
import type { State } from '../model/state';
import { largestEntry, normalOrder } from './normal-order';
import type { Monomial, Powers } from './normal-order';
import { binomial } from './representations';
import type { Representation, Weights } from './representations';
import type { Structure } from './structure';

/** Moments of the initial state below this size are left out. */
const NEGLIGIBLE = 1e-100;

/** A term of an operator, in the displaced ladder operators a − α. */
export interface Shifted extends Monomial {
  weight(alphas: readonly Complex[]): Complex;
}

export class Expansion {
  /** The indices of each mode are one part of this space, whose states are the elements. */
  readonly indices: Space;
  readonly dimension: number;
  readonly size: number;

  constructor(
    readonly structure: Structure,
    readonly representations: readonly Representation[],
  ) {
    this.indices = new Space(
      representations.map(({ free }, k) => ({ name: String(k), levels: free.rows })),
    );
    this.dimension = structure.view.target.dimension;
    this.size = this.indices.dimension * this.dimension * this.dimension;
  }

  /** Π a†ᵖ·a^q = Σ binomials · α*^(p − j)·α^(q − k) · (a − α)†ʲ·(a − α)ᵏ. */
  shifted(operator: SparseMatrix): Shifted[] {
    // The structure has made sure that all operators of the problem are polynomials.
    return (normalOrder(operator, this.structure.view.modes) as Monomial[]).flatMap(
      ({ powers, target }) =>
        powers
          .reduce<Powers[][]>(
            (lists, [p, q]) =>
              lists.flatMap((list) =>
                Array.from({ length: (p + 1) * (q + 1) }, (_, at): Powers[] => [
                  ...list,
                  [at % (p + 1), Math.floor(at / (p + 1))],
                ]),
              ),
            [[]],
          )
          .map((kept) => ({
            powers: kept,
            target,
            weight: (alphas) =>
              powers.reduce((product, [p, q], mode) => {
                const [j, k] = kept[mode];
                for (let n = j; n < p; n++) product = cMul(product, cConj(alphas[mode]));
                for (let n = k; n < q; n++) product = cMul(product, alphas[mode]);
                return cScale(product, binomial(p, j) * binomial(q, k));
              }, complex(1)),
          })),
    );
  }

  /** Re Tr(factor·term·ρ), as a function of the state. */
  reader({ powers, target }: Monomial, factor: Complex): Functional {
    const [indices, weights]: number[][] = [[], []];
    this.indexMap(powers, true).forEach((_, element, re, im) => {
      const part = Functional.trace(target.scaled(cMul(factor, complex(re, im))));
      part.indices.forEach((index, k) => {
        indices.push(element * this.dimension * this.dimension + index);
        weights.push(part.weights[k]);
      });
    });
    return new Functional(Int32Array.from(indices), Float64Array.from(weights));
  }

  /** The density matrix of the target. */
  reducedState({ values }: Vector): Matrix {
    const area = this.dimension * this.dimension;
    const packed = new Float64Array(area);
    this.indexMap(
      this.representations.map(() => [0, 0]),
      true,
    ).forEach((_, element, weight) => {
      for (let k = 0; k < area; k++) packed[k] += weight * values[element * area + k];
    });
    return unpackHermitian(packed, this.dimension);
  }

  elementsOf({ values }: Vector): Matrix[] {
    const { dimension } = this;
    return Array.from({ length: this.indices.dimension }, (_, k) =>
      unpackHermitian(values.subarray(k * dimension * dimension), dimension),
    );
  }

  /** The state of the Hermitian parts of these elements. */
  pack(elements: readonly Matrix[]): Vector {
    const state = Workspace.current.vector(this.size);
    elements.forEach((each, k) => packHermitian(each, state.values.subarray(k * each.re.length)));
    return state;
  }

  /** The elements of operator·X, from those of X. */
  times(operator: SparseMatrix, elements: readonly Matrix[], alphas: readonly Complex[]): Matrix[] {
    const product = this.zeros();
    for (const term of this.shifted(operator)) {
      const weight = term.weight(alphas);
      if (cAbs(weight) === 0) continue;
      const acted = elements.map((each) => term.target.timesDense(each));
      this.indexMap(term.powers, false).forEach((to, from, re, im) =>
        product[to].add(acted[from], cMul(weight, complex(re, im))),
      );
    }
    return product;
  }

  /** The maximally mixed target, with all modes at rest. */
  unit(): Vector {
    const elements = this.zeros();
    const mixed = Matrix.identity(this.dimension).scaled(1 / this.dimension);
    const origin = this.representations.map(() => 0);
    for (const [at, weight] of this.sharesOf(origin, origin)) elements[at].add(mixed, weight);
    return this.pack(elements);
  }

  /** With ρ = P·Q†, each ladder moment is Tr_modes (Lₚ·P)·(L_q·Q)†, where Lₚ = Π (a − α)ᵖ/√p!. */
  stateOf({ pure, matrix }: State, alphas: readonly Complex[]): Vector {
    const lefts = this.lowered(matrix, alphas);
    const rights = (pure ? lefts : this.lowered(this.support(matrix), alphas)).map(
      ([q, factor]) => [q, factor.adjoint()] as const,
    );
    const elements = this.zeros();
    for (const [p, left] of lefts) {
      for (const [q, right] of rights) {
        const shares = this.sharesOf(p, q);
        if (shares.length === 0) continue;
        const moment = left.times(right).toDense();
        for (const [at, weight] of shares) elements[at].add(moment, weight);
      }
    }
    return this.pack(elements);
  }

  /** The projector on the basis states that a density matrix occupies. */
  private support({ rows, start }: SparseMatrix): SparseMatrix {
    return SparseMatrix.build(
      rows,
      rows,
      (k, add) => void (start[k + 1] > start[k] && add(k, 1, 0)),
    );
  }

  /** Each Lₚ·factor that does not vanish, with the levels of the modes moved from its rows to its columns. */
  private lowered(factor: SparseMatrix, alphas: readonly Complex[]): [number[], SparseMatrix][] {
    const { space } = this.structure.view.original;
    const modes = this.structure.modes.map(({ name }) => space.part(name));
    let found: [number[], SparseMatrix][] = [[[], factor]];
    modes.forEach((part, k) => {
      const local = OSCILLATOR.a(part.levels).plus(
        SparseMatrix.identity(part.levels),
        cScale(alphas[k], -1),
      );
      const lower = space.embed(part, local);
      found = found.flatMap(([powers, next]) => {
        const series: typeof found = [];
        for (
          let p = 0;
          p <= this.representations[k].highest && largestEntry(next) > NEGLIGIBLE;
          p++
        ) {
          series.push([[...powers, p], next]);
          next = lower.times(next).scaled(1 / Math.sqrt(p + 1));
        }
        return series;
      });
    });
    const { own, others } = space.offsets(space.parts.filter((part) => !modes.includes(part)));
    return found.map(([powers, { columns, start, column, re, im }]) => [
      powers,
      SparseMatrix.build(own.length, others.length * columns, (i, add) =>
        others.forEach((offset, level) => {
          const row = own[i] + offset;
          for (let at = start[row]; at < start[row + 1]; at++)
            add(level * columns + column[at], re[at], im[at]);
        }),
      ),
    ]);
  }

  private sharesOf(p: readonly number[], q: readonly number[]): Weights {
    return this.representations.reduce<Weights>(
      (outer, each, k) => {
        const { stride } = this.indices.parts[k];
        const inner = each.sharesOf(p[k], q[k]);
        return outer.flatMap(([at, a]) =>
          inner.map(([index, b]) => [at + index * stride, cMul(a, b)] as const),
        );
      },
      [[0, complex(1)]],
    );
  }

  /** What Π a†ᵖ·a^q, from the left, does to the indices. If `traced`, the modes are then traced out. */
  private indexMap(powers: readonly Powers[], traced: boolean): SparseMatrix {
    return this.representations
      .map(({ trace, raise, lower }, k) => {
        const [p, q] = powers[k];
        let map = traced ? trace : SparseMatrix.identity(raise.rows);
        for (let n = 0; n < p + q; n++) map = map.times(n < p ? raise : lower);
        return map;
      })
      .reduce((outer, inner) => outer.kronecker(inner));
  }

  private zeros(): Matrix[] {
    return Array.from(
      { length: this.indices.dimension },
      () => new Matrix(this.dimension, this.dimension),
    );
  }
}

/** ⟨a⟩ of a mode in the initial state. */
export function initialAmplitude(
  { view: { original } }: Structure,
  name: string,
  { pure, matrix }: State,
): Complex {
  const part = original.space.part(name);
  const lowered = original.space.embed(part, OSCILLATOR.a(part.levels)).times(matrix);
  if (pure) return matrix.adjoint().times(lowered).get(0, 0);
  let sum = complex(0);
  lowered.forEach((i, j, re, im) => void (i === j && (sum = cAdd(sum, complex(re, im)))));
  return sum;
}

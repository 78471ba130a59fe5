import { InputError, scalars } from '@rholab/core';
import type { Algebra, Compound, Scalar } from '@rholab/core';
import { complex, signal, SparseMatrix, Tape } from '@rholab/numerics';
import type { Complex, Real, Signal } from '@rholab/numerics';

const MAX_TERMS = 2000;

/** A constant matrix times a real function of time, or times 1. */
export interface Term {
  readonly shape: Signal | 1;
  readonly matrix: SparseMatrix;
}

type Summand = readonly [weight: Real, factor: Complex, matrix: SparseMatrix];

/** An operator, ket or bra as Σ fₖ(t)·Mₖ, so that its matrices are built once. */
export class Tensor implements Compound {
  readonly kind = 'compound';

  private constructor(
    readonly rows: number,
    readonly columns: number,
    /** No two have the same shape, and none is zero. */
    readonly terms: readonly Term[],
    /** The names of the parts that it was built from. It is the identity on the others. */
    readonly support: ReadonlySet<string>,
  ) {}

  static constant(matrix: SparseMatrix, support: Iterable<string> = []): Tensor {
    const terms: Term[] = matrix.entries > 0 ? [{ shape: 1, matrix }] : [];
    return new Tensor(matrix.rows, matrix.columns, terms, new Set(support));
  }

  /** Σ factor · tensor, over at least one tensor, all of one shape. */
  static sum(terms: readonly (readonly [Scalar, Tensor])[]): Tensor {
    const summands = terms.flatMap(([{ re, im }, tensor]) =>
      tensor.terms.flatMap(({ shape, matrix }): Summand[] => [
        [signal.multiply(re, shape), complex(1), matrix],
        [signal.multiply(im, shape), complex(0, 1), matrix],
      ]),
    );
    const { rows, columns } = terms[0][1];
    return Tensor.gather(
      rows,
      columns,
      summands,
      terms.map(([, tensor]) => tensor),
    );
  }

  private static gather(
    rows: number,
    columns: number,
    summands: readonly Summand[],
    from: readonly Tensor[],
  ): Tensor {
    const groups = new Map<string, { shape: Signal | 1; parts: [Complex, SparseMatrix][] }>();
    for (const [weight, { re, im }, matrix] of summands) {
      const [factor, shape] = signal.splitFactor(weight);
      if (factor === 0) continue;
      const key = signal.keyOf(shape);
      if (!groups.has(key)) groups.set(key, { shape, parts: [] });
      groups.get(key)?.parts.push([complex(factor * re, factor * im), matrix]);
    }
    checkTermCount(groups.size);
    const terms = [...groups.values()].map(({ shape, parts }) => {
      const [[{ re, im }, first]] = parts;
      return {
        shape,
        matrix: parts.length === 1 && re === 1 && im === 0 ? first : SparseMatrix.sum(parts),
      };
    });
    const support = new Set(from.flatMap((tensor) => [...tensor.support]));
    return new Tensor(
      rows,
      columns,
      terms.filter(({ matrix }) => matrix.entries > 0),
      support,
    );
  }

  get isDriven(): boolean {
    return this.terms.some(({ shape }) => shape !== 1);
  }

  get description(): string {
    return this.rows === this.columns ? 'an operator' : this.columns === 1 ? 'a ket' : 'a bra';
  }

  at(time: number): SparseMatrix {
    if (this.terms.length === 0) return SparseMatrix.zero(this.rows, this.columns);
    if (!this.isDriven) return this.terms[0].matrix;
    const weights = new Tape(this.terms.map(({ shape }) => shape)).evaluate(time);
    return SparseMatrix.sum(this.terms.map(({ matrix }, k) => [complex(weights[k]), matrix]));
  }

  /** Applies a real-linear map to each matrix. */
  map(f: (matrix: SparseMatrix) => SparseMatrix, rows = this.rows, columns = this.columns): Tensor {
    const summands = this.terms.map(({ shape, matrix }): Summand => [shape, complex(1), f(matrix)]);
    return Tensor.gather(rows, columns, summands, [this]);
  }

  adjoint(): Tensor {
    return this.map((matrix) => matrix.adjoint(), this.columns, this.rows);
  }

  isAdjointOf(other: Tensor): boolean {
    const difference = Tensor.sum([
      [scalars.scalar(1), this],
      [scalars.scalar(-1), other.adjoint()],
    ]);
    return difference.terms.length === 0;
  }

  times(other: Tensor): Tensor {
    checkTermCount(this.terms.length * other.terms.length);
    const summands = this.terms.flatMap((a) =>
      other.terms.map((b): Summand => [
        signal.multiply(a.shape, b.shape),
        complex(1),
        a.matrix.times(b.matrix),
      ]),
    );
    return Tensor.gather(this.rows, other.columns, summands, [this, other]);
  }
}

function checkTermCount(count: number): void {
  if (count <= MAX_TERMS) return;
  throw new InputError(`The operator has more than ${MAX_TERMS} different functions of time.`, {
    hint: 'Add up the pulses on one operator first: (f + g)*X.',
  });
}

/** A number times the identity. */
export function multipleOfIdentity(number: Scalar, dimension: number): Tensor {
  return Tensor.sum([[number, Tensor.constant(SparseMatrix.identity(dimension))]]);
}

export const TENSOR_ALGEBRA: Algebra<Tensor> = {
  sum(terms, number) {
    const [, first] = terms[0];
    const odd = terms.find(([, term]) => term.description !== first.description)?.[1];
    const hasNumber = number.re !== 0 || number.im !== 0;
    if (odd || (hasNumber && first.rows !== first.columns)) {
      throw new InputError(
        `This adds ${first.description} and ${odd?.description ?? 'a number'}.`,
        {
          hint: 'The terms of a sum must be of one kind. The projector on a ket K is K*dag(K).',
        },
      );
    }
    const all = terms.map(([sign, term]): [Scalar, Tensor] => [scalars.scalar(sign), term]);
    if (hasNumber) all.push([number, Tensor.constant(SparseMatrix.identity(first.rows))]);
    return Tensor.sum(all);
  },

  scale: (factor, value) => Tensor.sum([[factor, value]]),

  multiply(a, b) {
    if (a.columns !== b.rows) {
      throw new InputError(`This multiplies ${a.description} by ${b.description}.`, {
        hint: 'An operator stands to the left of a ket. A product state is ket(i, j, …), with one index for each part.',
      });
    }
    const product = a.times(b);
    if (a.rows > 1 || b.columns > 1 || a.columns === 1) return product;
    return product.terms.reduce((sum, { shape, matrix }) => {
      const { re, im } = matrix.get(0, 0);
      return scalars.plus(sum, scalars.times(scalars.scalar(shape), scalars.scalar(re, im)));
    }, scalars.scalar(0));
  },

  power(value, exponent) {
    if (value.rows !== value.columns) {
      throw new InputError(`Only an operator has powers, but this is ${value.description}.`, {
        hint: 'Remove the ^.',
      });
    }
    const power = scalars.wholePower(value, exponent, (a, b) => a.times(b));
    return power ?? multipleOfIdentity(scalars.scalar(1), value.rows);
  },
};

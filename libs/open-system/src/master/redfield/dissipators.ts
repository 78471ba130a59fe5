// Three ways to apply the baths' terms 𝓡ρ = Σ [Λρ − ρΛ†, K] to a packed ρ.
import {
  CapacityError,
  cAdd,
  cConj,
  cMul,
  complex,
  hermitianMap,
  Matrix,
  maxAbs,
  multiply,
  packedImage,
  SparseMatrix,
  twoSided,
  Workspace,
} from '@rholab/numerics';
import type { Complex, Sandwich, Vector } from '@rholab/numerics';
import { driftOf, inSiteBasis, RESOLUTION } from './operators';
import type { Coupling, RedfieldOperators } from './operators';

/** y += weight · 𝓡x. */
export type Dissipator = (y: Vector, x: Vector, weight: number) => void;

const MAX_SECULAR_PAIRS = 20_000_000;

/** Each bath as two maps, with K as sparse as it was typed: C = iΛρ − iρΛ† is Hermitian, and 𝓡ρ = iKC − iCK. */
export function nestedTerms(
  operators: RedfieldOperators,
  couplings: readonly Coupling[],
): [Sandwich[], Sandwich[]][] {
  const termsOf = (matrix: Matrix): Sandwich[] =>
    twoSided(SparseMatrix.fromDense(matrix.scaled(complex(0, 1))));
  return operators.baths.map(({ lambda }, k) => [
    termsOf(inSiteBasis(operators, lambda)),
    termsOf(couplings[k].operator),
  ]);
}

/** On the kernels. */
export function operatorForm(
  operators: RedfieldOperators,
  couplings: readonly Coupling[],
): Dissipator {
  const size = operators.values.length;
  const inner = Workspace.current.vector(size * size);
  const maps = nestedTerms(operators, couplings).map((pair) =>
    pair.map((terms) => hermitianMap(size, terms)),
  );
  return (y, x, weight) => {
    for (const [first, second] of maps) {
      first.apply(inner, x, 1, 0, 0);
      second.apply(y, inner, weight, 0, 1);
    }
  };
}

/** By dense products, with nothing to set up: for operators that change at every step. */
export function denseForm(
  operators: RedfieldOperators,
  couplings: readonly Coupling[],
): Dissipator {
  const size = operators.values.length;
  const lambdas = operators.baths.map(({ lambda }) => inSiteBasis(operators, lambda));
  const adjoints = lambdas.map((lambda) => lambda.adjoint());
  return (y, x, weight) => {
    const [m, image] = [new Matrix(size, size, x.values), new Matrix(size, size)];
    couplings.forEach(({ operator }, k) => {
      const inner = multiply(lambdas[k], m).add(multiply(m, adjoints[k]), -1);
      image.add(multiply(inner, operator)).add(multiply(operator, inner), -1);
    });
    new Matrix(size, size, y.values).add(packedImage(image), weight);
  };
}

/** Only the terms R_ab,cd with |ω_ab − ω_cd| ≤ cutoff, as a sparse matrix in the eigenbasis. */
export function secularForm(operators: RedfieldOperators, cutoff: number): Dissipator {
  const { vectors } = operators;
  const [size, adjoint] = [vectors.rows, vectors.adjoint()];
  const { start, column, re } = secularMatrix(operators, cutoff);
  const image = new Matrix(size, size);
  return (y, x, weight) => {
    const m = packedImage(multiply(adjoint, new Matrix(size, size, x.values), vectors)).re;
    for (let row = 0; row < m.length; row++) {
      let sum = 0;
      for (let at = start[row]; at < start[row + 1]; at++) sum += re[at] * m[column[at]];
      image.re[row] = sum;
    }
    new Matrix(size, size, y.values).add(packedImage(multiply(vectors, image, adjoint)), weight);
  };
}

/** R_ab,cd = Σ (Λ_ac·K_db + K_ac·Λ*_bd) + D_ac·δ_bd + δ_ac·D*_bd, with D = −ΣKΛ, packed as in `packedImage`. */
function secularMatrix(operators: RedfieldOperators, cutoff: number): SparseMatrix {
  const { values, baths } = operators;
  const size = values.length;
  const drift = driftOf(operators);
  const gaps = Float64Array.from(
    { length: size * size },
    (_, at) => values[Math.floor(at / size)] - values[at % size],
  );
  const order = Array.from(gaps.keys()).sort((a, b) => gaps[a] - gaps[b]);
  const reach = cutoff + 4 * RESOLUTION * maxAbs(values);
  const [first, end] = [new Int32Array(gaps.length), new Int32Array(gaps.length)];
  let [low, high, pairs] = [0, 0, 0];
  for (const at of order) {
    while (gaps[at] - gaps[order[low]] > reach) low++;
    while (high < order.length && gaps[order[high]] - gaps[at] <= reach) high++;
    [first[at], end[at]] = [low, high];
    pairs += high - low;
  }
  if (pairs > MAX_SECULAR_PAIRS) {
    throw new CapacityError(
      `The secular cutoff keeps ${pairs} terms, and the limit is ${MAX_SECULAR_PAIRS}. Lower it, or set secular: false, which needs no such list.`,
    );
  }
  const entry = (a: number, b: number, c: number, d: number): Complex => {
    let sum = cAdd(
      b === d ? drift.get(a, c) : complex(0),
      a === c ? cConj(drift.get(b, d)) : complex(0),
    );
    for (const { k, lambda } of baths)
      sum = cAdd(
        sum,
        cAdd(cMul(lambda.get(a, c), k.get(d, b)), cMul(k.get(a, c), cConj(lambda.get(b, d)))),
      );
    return sum;
  };
  return SparseMatrix.build(gaps.length, gaps.length, (row, add) => {
    for (let at = first[row]; at < end[row]; at++) {
      const [c, d] = [Math.floor(order[at] / size), order[at] % size];
      const { re, im } = entry(Math.floor(row / size), row % size, c, d);
      add(c * size + d, re, 0);
      add(d * size + c, im, 0);
    }
  });
}

import fc from 'fast-check';
import { test } from 'vitest';
import {
  hermitianMap,
  Matrix,
  mix,
  multiply,
  packHermitian,
  SparseMatrix,
  unpackHermitian,
  Workspace,
} from '..';
import { expectSame, forAll, scattered, seeds } from '../../../../test/support/matrices';

/** Each pattern takes another route through the planner. */
const PATTERNS = {
  identity: null,
  banded: (i, j) => Math.abs(i - j) <= 1,
  corners: (i, j, size) => Math.abs(i - j) === size - 1,
  scattered: (i, j, size) => mix(i * size + j) % size < 3,
  dense: () => true,
};
const factor = fc.tuple(fc.constantFrom(...Object.values(PATTERNS)), seeds);

function build(size, [pattern, seed]) {
  const full = scattered(size, size, seed);
  return (
    pattern &&
    SparseMatrix.fromDense(
      Matrix.from(size, size, (i, j) => (pattern(i, j, size) ? full.get(i, j) : 0)),
    )
  );
}

test('the packed map equals the dense products, whatever lies around its vectors', () =>
  forAll(
    [
      fc.integer({ min: 1, max: 37 }),
      fc.array(fc.tuple(factor, factor), { minLength: 1, maxLength: 3 }),
      fc.constantFrom(0, 0.7),
    ],
    (size, pairs, gamma) =>
      Workspace.run(Infinity, undefined, () => {
        const terms = pairs.flatMap((pair, channel) => {
          const [p, q] = pair.map((each) => build(size, each));
          return [
            { left: p, right: q, channel },
            { left: q, right: p, channel },
          ];
        });
        const map = hermitianMap(size, terms, pairs.length);
        map.weights.forEach((_, k) => (map.weights[k] = k - 0.4));
        const [before, x, between, y] = Workspace.current.vectors(4, size * size);
        for (const vector of [before, between, y]) vector.values.fill(NaN);
        packHermitian(scattered(size, size, 1), x.values);
        if (gamma) y.values.set(x.values);
        const rho = unpackHermitian(x.values, size);
        const wanted = rho.scaled(gamma - 0.3);
        const dense = (matrix) => matrix?.toDense() ?? Matrix.identity(size);
        for (const { left, right, channel } of terms) {
          wanted.add(multiply(dense(left), rho, dense(right).adjoint()), 2 * map.weights[channel]);
        }
        for (const scratch of Workspace.current.vectors(1, size * size))
          map.apply(scratch, x, 1, 0, 0);
        map.apply(y, x, 2, -0.3, gamma);
        expectSame(unpackHermitian(y.values, size), wanted, 1e-11);
      }),
    300,
  ));

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectSame, forAll, scattered, seeds } from '../../../../test/support/matrices';
import { cAbs, complex, cSub } from '../complex';
import { Matrix } from '../dense/matrix';
import { multiply } from '../dense/multiply';
import { SparseMatrix } from '../sparse/sparse-matrix';
import { compress, compressOrthogonalSum } from './compress';
import { applyMpo } from './operator';
import {
  amplitudeOf,
  bondDimensions,
  contractTail,
  overlapOf,
  productState,
  reshaped,
  siteOf,
  sumOfStates,
} from './state';

const shapes = fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 1, maxLength: 5 });
const bonds = fc.integer({ min: 1, max: 5 });

const stateOf = (sizes, bond, seed) =>
  sizes.map((size, k) => {
    const [left, right] = [k === 0 ? 1 : bond, k === sizes.length - 1 ? 1 : bond];
    return siteOf(scattered(left, size * right, seed + 3 * k).scaled(1 / bond), left, size);
  });

const dense = (state) =>
  state.reduce(
    (whole, { size, values }) => reshaped(multiply(whole, values), whole.rows * size),
    Matrix.identity(1),
  );

test('sums, overlaps and entries are those of the dense vectors', () => {
  forAll([shapes, bonds, seeds], (sizes, bond, seed) => {
    const [a, b] = [stateOf(sizes, bond, seed), stateOf(sizes, 2, seed + 1)];
    const sum = sumOfStates([
      [2, a],
      [complex(0, 1), b],
    ]);
    expectSame(dense(sum), dense(a).scaled(2).add(dense(b), complex(0, 1)), 1e-12);
    const overlap = multiply(dense(a).adjoint(), dense(b)).get(0, 0);
    expect(cAbs(cSub(overlapOf(a, b), overlap))).toBeLessThan(1e-11);
    const last = amplitudeOf(
      a,
      sizes.map((size) => size - 1),
    );
    expect(cAbs(cSub(last, dense(a).get(dense(a).rows - 1, 0)))).toBeLessThan(1e-12);
    const ones = (size) => Matrix.from(size, 1, () => 1);
    const rows = reshaped(dense(a), sizes[0]);
    expectSame(
      dense(contractTail(a, 1, (k) => ones(sizes[k]))),
      multiply(rows, ones(rows.columns)),
      1e-11,
    );
  });
});

test('an operator acts as the sum of its Kronecker products', () => {
  const [x, y, one] = [scattered(2, 2, 1), scattered(3, 3, 3), Matrix.identity];
  const operator = [
    {
      left: 1,
      right: 2,
      blocks: [
        { from: 0, to: 0, matrix: x },
        { from: 0, to: 1, matrix: one(2) },
      ],
    },
    {
      left: 2,
      right: 1,
      blocks: [
        { from: 0, to: 0, matrix: one(3) },
        { from: 1, to: 0, matrix: y },
      ],
    },
  ];
  const kron = (a, b) => SparseMatrix.fromDense(a).kronecker(SparseMatrix.fromDense(b)).toDense();
  const state = stateOf([2, 3], 2, 5);
  const wanted = multiply(kron(x, one(3)).add(kron(one(2), y)), dense(state));
  expectSame(dense(applyMpo(operator, state)), wanted, 1e-13);
});

test('compression removes what is redundant, and keeps the state', () => {
  forAll([shapes, bonds, seeds], (sizes, bond, seed) => {
    const a = stateOf(sizes, bond, seed);
    const { state } = compress(
      sumOfStates([
        [1, a],
        [2, a],
      ]),
      { threshold: 1e-13 },
    );
    expect(Math.max(1, ...bondDimensions(state))).toBeLessThanOrEqual(bond);
    expectSame(dense(state), dense(a).scaled(3), 1e-11);
  });
});

test('the discarded weight is the squared error', () => {
  const whole = stateOf([3, 3, 3, 3, 3], 7, 1);
  const { state, discardedWeight, limited } = compress(whole, { threshold: 1e-9, maxRank: 5 });
  const error = sumOfStates([
    [1, whole],
    [-1, state],
  ]);
  expect(limited).toBe(true);
  expect(overlapOf(error, error).re / overlapOf(whole, whole).re / discardedWeight).toBeCloseTo(
    1,
    1,
  );
});

test('a threshold is a share of the largest value, or of the norm', () => {
  const unit = (k) => Matrix.from(1, 5, (_, j) => Number(j === k));
  const terms = [1, 1, 1, 1, 1.5e-10].map((value, k) =>
    productState([unit(k).scaled(value), unit(k)]),
  );
  const bondBy = (relativeTo) =>
    bondDimensions(compressOrthogonalSum(terms, { threshold: 1e-10, relativeTo }).state);
  expect([bondBy('largest'), bondBy('norm')]).toEqual([[5], [4]]);
});

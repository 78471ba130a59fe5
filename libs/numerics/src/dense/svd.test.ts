import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectSame, forAll, scattered, seeds } from '../../../../test/support/matrices';
import { cAbs, cScale } from '../complex';
import { pow } from '../math';
import { generalEigensystem, generalEigenvalues } from './eigen';
import { Matrix } from './matrix';
import { multiply } from './multiply';
import { qr } from './qr';
import { solveLeastSquares, svd } from './svd';

const sizes = fc.integer({ min: 1, max: 30 });
const product = ({ u, values, vh }) => multiply(u, Matrix.diagonal(values), vh);

function expectSvd(matrix) {
  const found = svd(matrix);
  const { u, values, vh } = found;
  expect(values.length).toBe(Math.min(matrix.rows, matrix.columns));
  expect(values.every((value, k) => value >= (values[k + 1] ?? 0))).toBe(true);
  expectSame(product(found), matrix, 1e-13 * matrix.normInfinity());
  expectSame(multiply(u.adjoint(), u), Matrix.identity(values.length), 1e-13);
  expectSame(multiply(vh, vh.adjoint()), Matrix.identity(values.length), 1e-13);
  return values;
}

const withValues = (rows, columns, values) => {
  const [u, v] = [rows, columns].map((size) => qr(scattered(size, values.length, 2 * size + 1)).q);
  return multiply(u, Matrix.diagonal(values), v.adjoint());
};

describe('svd', () => {
  test('of any shape, rank and scale', () => {
    const scales = fc.constantFrom(1, 1e-200, 1e200, 0);
    forAll(
      [sizes, sizes, sizes, seeds, scales],
      (rows, columns, rank, seed, scale) => {
        const [a, b] = [scattered(rows, rank, seed), scattered(rank, columns, seed + 2)];
        expectSvd(multiply(a, b).scaled(scale));
      },
      150,
    );
  });

  test('of sparse patterns, with repeated values and huge ranges', () => {
    const entries = fc.array(fc.constantFrom(0, 0, 0, 1, -1, 1e-9, 1e-160), {
      minLength: 81,
      maxLength: 81,
    });
    forAll([entries], (list) => void expectSvd(new Matrix(9, 9, Float64Array.from(list))), 300);
    expectSvd(qr(scattered(40, 40, 1)).q);
    expectSvd(Matrix.from(40, 40, (i, j) => 1 / (i + j + 1)));
  });

  test('keeps the digits of tiny values in a graded matrix', () => {
    const { q } = qr(scattered(20, 20, 3));
    const grade = (j) => pow(10, -3 * ((7 * j) % 20));
    const values = expectSvd(Matrix.from(20, 20, (i, j) => cScale(q.get(i, j), grade(j))));
    values.forEach((value, k) => expect(value / pow(10, -3 * k)).toBeCloseTo(1, 11));
  });

  test('truncates, and tells what it cut off', () => {
    const exact = Array.from({ length: 40 }, (_, k) => pow(0.5, k));
    for (const matrix of [withValues(70, 50, exact), withValues(50, 70, exact)]) {
      for (const [truncation, rank] of [
        [{ threshold: 1.4e-3 }, 10],
        [{ threshold: 1e-9, maxRank: 5 }, 5],
      ]) {
        const found = svd(matrix, truncation);
        expect(found.values.length).toBe(rank);
        expect(found.discarded / exact[rank]).toBeCloseTo(Math.sqrt(4 / 3), 2);
        const rest = product(found).add(matrix, -1);
        const norm = Math.sqrt(rest.dotRun(0, rest, 0, rest.re.length).re);
        expect(norm / found.discarded).toBeCloseTo(1, 8);
      }
    }
  });

  test('refuses what is not finite', () => {
    expect(() => svd(Matrix.diagonal([1, NaN]))).toThrow(/not finite/);
  });
});

test('least squares leave a residual that is orthogonal to the columns', () => {
  forAll([sizes, sizes, sizes, seeds], (rows, columns, rank, seed) => {
    const a = multiply(scattered(rows, rank, seed), scattered(rank, columns, seed + 2));
    const b = scattered(rows, 2, seed + 5);
    const residual = multiply(a, solveLeastSquares(a, b)).add(b, -1);
    expectSame(multiply(a.adjoint(), residual), new Matrix(columns, 2), 1e-8);
  });
  const shortest = solveLeastSquares(new Matrix(1, 2, Float64Array.of(1, 1)), Matrix.diagonal([2]));
  expectSame(shortest, new Matrix(2, 1, Float64Array.of(1, 1)), 1e-15);
});

describe('the general eigenproblem', () => {
  const expectPairs = (matrix) => {
    const { values, vectors } = generalEigensystem(matrix);
    const diagonal = Matrix.from(matrix.rows, matrix.rows, (i, j) => (i === j ? values[i] : 0));
    expectSame(multiply(matrix, vectors), multiply(vectors, diagonal), 1e-12);
    expect(multiply(vectors.adjoint(), vectors).trace().re).toBeCloseTo(matrix.rows, 10);
  };

  test('gives pairs, also for a Jordan block', () => {
    forAll([sizes, seeds], (size, seed) => expectPairs(scattered(size, size, seed)));
    expectPairs(Matrix.from(30, 30, (i, j) => (j === i + 1 ? 1 : 0)));
  });

  test('is not misled by bad scaling', () => {
    const cycle = Matrix.from(8, 8, (i, j) => (j === (i + 1) % 8 ? pow(1e3, j - i) : 0));
    for (const value of generalEigenvalues(cycle)) expect(cAbs(value)).toBeCloseTo(1, 10);
  });
});

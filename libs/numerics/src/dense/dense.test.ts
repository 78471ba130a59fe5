import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  cAbs,
  cAdd,
  cMul,
  complex,
  cSub,
  expm,
  hermitianEigensystem,
  hermitianEigenvalues,
  hessenbergEigenvalues,
  LuFactors,
  Matrix,
  multiply,
  qr,
} from '..';
import { expectSame, forAll, scattered, seeds } from '../../../../test/support/matrices';

const sizes = fc.integer({ min: 1, max: 60 });
const scales = fc.constantFrom(1, 1e-150, 1e150);

test('a product is the sum of its terms', () =>
  forAll(
    [sizes, sizes, fc.integer({ min: 1, max: 300 }), seeds, seeds],
    (rows, columns, depth, first, second) => {
      const [a, b] = [scattered(rows, depth, first), scattered(depth, columns, second)];
      const plain = Matrix.from(rows, columns, (i, j) => {
        let sum = complex(0);
        for (let k = 0; k < depth; k++) sum = cAdd(sum, cMul(a.get(i, k), b.get(k, j)));
        return sum;
      });
      expectSame(multiply(a, b), plain, 1e-12);
    },
  ));

test('LU solves a system', () =>
  forAll(
    [fc.integer({ min: 1, max: 120 }), sizes, seeds, seeds],
    (size, columns, first, second) => {
      const [a, b] = [scattered(size, size, first), scattered(size, columns, second)];
      const x = new LuFactors(a).solve(b);
      expectSame(multiply(a, x), b, 1e-13 * size * x.normInfinity());
    },
  ));

test('LU refuses a singular matrix', () => {
  expect(() => new LuFactors(Matrix.diagonal([1, 0]))).toThrow('singular');
});

test('QR is unitary times triangular', () =>
  forAll([sizes, sizes, seeds, scales], (rows, columns, seed, scale) => {
    const a = scattered(rows, columns, seed).scaled(scale);
    const { q, r } = qr(a);
    expectSame(multiply(q, r), a, 1e-12 * scale);
    expectSame(multiply(q.adjoint(), q), Matrix.identity(q.columns), 1e-12);
    expectSame(
      r,
      Matrix.from(r.rows, columns, (i, j) => (i > j ? 0 : r.get(i, j))),
      0,
    );
  }));

test('a Hermitian matrix gives back its eigenvalues, degenerate ones too', () =>
  forAll(
    [
      fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 1, maxLength: 50, size: 'max' }),
      seeds,
      scales,
    ],
    (levels, seed, scale) => {
      const wanted = Matrix.diagonal(levels.toSorted((x, y) => x - y)).scaled(scale);
      const { q } = qr(scattered(levels.length, levels.length, seed));
      const a = multiply(q, wanted, q.adjoint());
      const { values, vectors } = hermitianEigensystem(a);
      expectSame(Matrix.diagonal(values), wanted, 1e-12 * scale);
      expectSame(multiply(a, vectors), multiply(vectors, wanted), 1e-11 * scale);
      expectSame(multiply(vectors.adjoint(), vectors), Matrix.identity(levels.length), 1e-12);
      expect(hermitianEigenvalues(a)).toEqual(values);
    },
  ));

test('the eigenvalues of a Hessenberg matrix add up to the traces of its powers', () =>
  forAll([sizes, seeds], (size, seed) => {
    const full = scattered(size, size, seed);
    const h = Matrix.from(size, size, (i, j) => (i > j + 1 ? 0 : full.get(i, j)));
    const cubes = hessenbergEigenvalues(h).reduce(
      (sum, z) => cAdd(sum, cMul(z, cMul(z, z))),
      complex(0),
    );
    expect(cAbs(cSub(cubes, multiply(h, h, h).trace()))).toBeLessThan(1e-10);
  }));

test('the exponential of i·H turns each eigenvector by its eigenvalue', () =>
  forAll([sizes, seeds, fc.constantFrom(1e-4, 0.01, 0.1, 0.3, 2, 300)], (size, seed, scale) => {
    const a = scattered(size, size, seed).scaled(scale);
    const h = a.adjoint().add(a);
    const { values, vectors } = hermitianEigensystem(h);
    const phases = Matrix.from(size, size, (i, j) =>
      i === j ? complex(Math.cos(values[i]), Math.sin(values[i])) : 0,
    );
    expectSame(
      expm(h.scaled(complex(0, 1))),
      multiply(vectors, phases, vectors.adjoint()),
      1e-12 * (1 + scale),
    );
  }));

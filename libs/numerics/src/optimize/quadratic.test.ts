import { expect, test } from 'vitest';
import { Matrix } from '../dense/matrix';
import { multiply } from '../dense/multiply';
import { Random } from '../random/random';
import { lCurveCorner } from './l-curve';
import { minimiseNonnegative } from './quadratic';

test.each([
  [3, undefined],
  [21, 2],
  [70, undefined],
  [131, 5],
])('a minimum of %i unknowns meets the optimality conditions', (n, sum) => {
  const random = new Random(n, 0);
  const [a, b] = [n, 1].map(
    (columns) => new Matrix(2 * n, columns, random.fillNormal(new Float64Array(2 * n * columns))),
  );
  const [hessian, linear] = [a, b].map((right) => multiply(a.transpose(), right));
  const { x } = minimiseNonnegative({
    ...{ hessian: hessian.re, linear: linear.re, constant: multiply(b.transpose(), b).re[0] },
    ...{ start: new Float64Array(n).fill(1), sum, tolerance: 1e-12 },
  });
  const gradient = multiply(hessian, new Matrix(n, 1, x)).add(linear, -1).re;
  const level = sum ? Math.min(...gradient) : 0;
  expect(Math.min(...x, ...gradient.map((slope) => slope - level))).toBeGreaterThan(-1e-9);
  x.forEach((value, k) => expect(value * (gradient[k] - level)).toBeCloseTo(0, 8));
  if (sum) expect(x.reduce((total, value) => total + value)).toBeCloseTo(sum, 10);
});

test('the corner of a hyperbola is its vertex', () => {
  const t = Array.from({ length: 11 }, (_, k) => (k - 4.3) / 3);
  const { at, curvature } = lCurveCorner(
    t.map(Math.exp),
    t.map((x) => Math.exp(-x)),
  );
  expect(at).toBeCloseTo(4.3, 1);
  expect(curvature).toBeCloseTo(Math.SQRT1_2, 2);
});

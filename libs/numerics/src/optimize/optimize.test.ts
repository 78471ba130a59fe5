import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exp, sin } from '../math';
import { leastSquares, leastSquaresAsync, LinearLeastSquares } from '.';

const of = (...values) => Float64Array.from(values);
const rosenbrock = ([x, y]) => of(10 * (y - x * x), 1 - x);
const times = Float64Array.from({ length: 30 }, (_, k) => k / 10);

test('linear residuals are orthogonal to the columns, in any units', () => {
  const vector = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 7, maxLength: 7 });
  const property = fc.property(fc.array(vector, { minLength: 1, maxLength: 9 }), vector, (a, b) => {
    const units = a.map((_, k) => Number(`1e${20 * (k % 3) - 20}`));
    const columns = a.map((column, k) => of(...column).map((value) => value * units[k]));
    const x = new LinearLeastSquares(columns).solve(of(...b));
    const r = b.map((value, i) => columns.reduce((sum, c, k) => sum - c[i] * x[k], value));
    for (const column of a)
      expect(column.reduce((sum, value, i) => sum + value * r[i], 0)).toBeCloseTo(0, 7);
  });
  fc.assert(property, { seed: 1 });
});

test("it follows Rosenbrock's valley, with or without a Jacobian, and side by side", async () => {
  const start = [-1.2, 1];
  const fit = leastSquares({ start }, rosenbrock);
  const exact = leastSquares(
    { start, jacobian: ([x]) => [of(-20 * x, -1), of(10, 0)] },
    rosenbrock,
  );
  for (const { x, status } of [fit, exact]) {
    expect(status).toBe('converged');
    x.forEach((value) => expect(value).toBeCloseTo(1, 9));
  }
  expect(await leastSquaresAsync({ start }, async (x) => rosenbrock(x))).toEqual(fit);
  expect(leastSquares({ start, maxIterations: 2 }, rosenbrock).status).toBe('out-of-iterations');
});

test('it never leaves its bounds, and finds the minimum on one', () => {
  const fit = leastSquares({ start: [-1.2, 1], upper: [0.5, 9], tolerance: 1e-7 }, (x) => {
    expect(x[0]).toBeLessThanOrEqual(0.5);
    return rosenbrock(x);
  });
  expect([fit.status, fit.x[0], fit.atBound]).toEqual(['converged', 0.5, [true, false]]);
  expect(fit.x[1]).toBeCloseTo(0.25, 6);
});

test('the covariance of a straight line is the closed form', () => {
  const { covariance } = leastSquares({ start: [0, 0] }, ([a, b]) =>
    times.map((t) => a + b * t - sin(t)),
  );
  const [n, st, stt] = [0, 1, 2].map((p) => times.reduce((s, t) => s + [1, t, t * t][p], 0));
  const expected = [stt, -st, -st, n].map((value) => value / (n * stt - st * st));
  covariance
    .flatMap((row) => [...row])
    .forEach((value, k) => expect(value).toBeCloseTo(expected[k], 9));
});

test.each([1e-12, 1, 1e12])('a rate of %d is found from zero', (rate) => {
  const fit = leastSquares({ start: [0], lower: [0] }, ([k]) =>
    times.map((t) => exp((-k / rate) * t) - exp(-t)),
  );
  expect(fit.x[0] / rate).toBeCloseTo(1, 8);
});

test('it steps back from where there are no residuals', () => {
  const fit = leastSquares({ start: [9] }, ([x]) => (x < 0 ? null : of(Math.sqrt(x) - 0.1)));
  expect(fit.x[0]).toBeCloseTo(0.01, 8);
});

test('unknowns that act only together, or not at all, have no covariance', () => {
  const { covariance } = leastSquares({ start: [1, 2, 0.5, 7] }, ([a, b, k]) =>
    times.map((t) => a * b * exp(-k * t) - exp(-t) - 0.01 * sin(40 * t)),
  );
  expect(covariance.map((row, k) => Number.isNaN(row[k]))).toEqual([true, true, false, true]);
});

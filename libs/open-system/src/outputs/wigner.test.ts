import { linspace, Matrix } from '@rholab/numerics';
import { test } from 'vitest';
import { expectClose } from '../../../../test/support/problems';
import { wignerFunction } from './wigner';

test.each([
  [1, 0, 0],
  [40, 1, -0.7],
  [400, -17, 13],
])('a coherent state on %d levels is a Gaussian, also far out', (levels, x0, p0) => {
  const [mean, phase] = [(x0 * x0 + p0 * p0) / 2, Math.atan2(p0, x0)];
  const sizes = [Math.exp(-mean / 2)];
  for (let n = 1; n < levels; n++) sizes.push(sizes[n - 1] * Math.sqrt(mean / n));
  const rho = Matrix.from(levels, levels, (m, n) => ({
    re: sizes[m] * sizes[n] * Math.cos((m - n) * phase),
    im: sizes[m] * sizes[n] * Math.sin((m - n) * phase),
  }));
  const x = Float64Array.of(...linspace(x0 - 3, x0 + 3, 7), 45, -1e4, 1e200);
  const p = linspace(p0 - 2, p0 + 1, 4);
  const exact = (k) => Math.exp(-((x[k >> 2] - x0) ** 2) - (p[k & 3] - p0) ** 2) / Math.PI;
  expectClose(wignerFunction(rho, x, p), exact, 1e-12);
});

test('a high number state is a Laguerre function', () => {
  const n = 301;
  const rho = Matrix.diagonal(Array.from({ length: n + 1 }, (_, k) => Number(k === n)));
  const x = linspace(0, 26, 27);
  const exact = (k) => {
    const r = x[k] ** 2 + 0.25;
    let [previous, current] = [0, Math.exp(-r)];
    for (let j = 0; j < n; j++)
      [previous, current] = [current, ((2 * j + 1 - 2 * r) * current - j * previous) / (j + 1)];
    return -current / Math.PI;
  };
  expectClose(wignerFunction(rho, x, Float64Array.of(0.5)), exact, 1e-12);
});

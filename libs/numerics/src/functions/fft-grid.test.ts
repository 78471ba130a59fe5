import { expect, test } from 'vitest';
import { maxAbs } from '../math';
import { fftGrid } from './fft-grid';

test.each([3, 8, 14, 30, 37])('a plane wave on %i³ points has one Fourier coefficient', (n) => {
  const phases = new Float64Array(n ** 3).map(
    (_, k) => (2 * Math.PI * (2 * Math.floor(k / n / n) + Math.floor(k / n) - k)) / n,
  );
  const [re, im] = [phases.map(Math.cos), phases.map(Math.sin)];
  fftGrid(re, im, n);
  re[(2 * n + 1) * n + n - 1] -= n ** 3;
  expect(Math.max(maxAbs(re), maxAbs(im)) / n ** 3).toBeLessThan(1e-11);
});

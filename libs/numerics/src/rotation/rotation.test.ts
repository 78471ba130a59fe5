import { expect, test } from 'vitest';
import { cAbs, cExp, complex, cScale, expm, fft, Matrix, Random } from '..';
import { eulerRotation, powderGrid, rotateTensor, sphericalTensor, spinMatrices } from '.';
import { wigner3j, wignerSmallD } from '.';

test('3j symbols have their tabulated values', () => {
  expect(wigner3j(1, 1, 0, 0, 0, 0)).toBeCloseTo(-1 / Math.sqrt(3), 14);
  expect(wigner3j(2, 2, 2, 0, 0, 0)).toBeCloseTo(-Math.sqrt(2 / 35), 14);
  expect(wigner3j(0.5, 0.5, 1, 0.5, 0.5, -1)).toBeCloseTo(-1 / Math.sqrt(3), 14);
  expect(wigner3j(3, 2, 3, -2, 0, 2)).toBe(0);
});

test.each([
  [200, 2, 199, 7],
  [120, 100, 90, 3],
  [7.5, 4, 5.5, 0.5],
])('3j symbols of %d, %d and %d are orthonormal', (j1, j2, j3, m3) => {
  let [same, other] = [0, 0];
  for (let m2 = -j2; m2 <= j2; m2++) {
    const value = wigner3j(j1, j2, j3, -m2 - m3, m2, m3);
    same += (2 * j3 + 1) * value * value;
    other += (2 * j3 + 1) * value * wigner3j(j1, j2, j3 + 1, -m2 - m3, m2, m3);
  }
  expect(same).toBeCloseTo(1, 9);
  expect(other).toBeCloseTo(0, 9);
});

test.each([0.5, 1, 2, 3.5, 20])('d of spin %d is the exponential of Jy', (j) => {
  const d = Matrix.from(2 * j + 1, 2 * j + 1, (a, b) => wignerSmallD(j, j - a, j - b, 0.9));
  const exact = expm(spinMatrices(j)[1].scaled(complex(0, -0.9)));
  expect(d.add(exact, -1).normInfinity()).toBeLessThan(1e-11);
});

test.each([-2, -1, 0, 1, 2])('the spherical tensor %d turns by 𝒟²', (k) => {
  const turned = rotateTensor(sphericalTensor(k), eulerRotation(0.3, 1.1, -0.7));
  for (let m = -2; m <= 2; m++) {
    const element = cScale(cExp(complex(0, -0.3 * m + 0.7 * k)), -wignerSmallD(2, m, k, 1.1));
    turned.add(sphericalTensor(m), element);
  }
  expect(turned.normInfinity()).toBeLessThan(1e-14);
});

test.each(['none', 'rhombic'])('a powder grid of symmetry %s averages x²y²z²', (symmetry) => {
  const { directions: n, weights } = powderGrid(5, symmetry);
  const mean = weights.reduce(
    (s, w, k) => s + w * (n[3 * k] * n[3 * k + 1] * n[3 * k + 2]) ** 2,
    0,
  );
  expect(mean).toBeCloseTo(1 / 105, 14);
});

test.each([1, 2, 3, 12, 64, 101])('the FFT of length %d is the plain sum', (n) => {
  const random = new Random(1, n);
  const [re, im] = [0, 1].map(() => Float64Array.from({ length: n }, () => random.uniform()));
  for (const sign of [-1, 1]) {
    const [a, b] = [re.slice(), im.slice()];
    fft(a, b, sign);
    for (let k = 0; k < n; k++) {
      for (let j = 0; j < n; j++) {
        const w = cExp(complex(0, (sign * 2 * Math.PI * j * k) / n));
        a[k] -= re[j] * w.re - im[j] * w.im;
        b[k] -= re[j] * w.im + im[j] * w.re;
      }
      expect(cAbs(complex(a[k], b[k]))).toBeLessThan(1e-11);
    }
  }
});

// Fourier sums between any two grids. Even grids take Bluestein's convolution, and others the plain sum.
import { cos, sin } from '../math';
import { fft } from './fft';

/** The spacing of a grid that is even to rounding, or null. */
export function evenSpacing(grid: Float64Array): number | null {
  const last = grid.length - 1;
  const spacing = (grid[last] - grid[0]) / last;
  const slack = 1e-14 * (Math.abs(grid[0]) + Math.abs(grid[last]));
  return grid.every((x, k) => Math.abs(x - grid[0] - k * spacing) <= slack) ? spacing : null;
}

/** Σⱼ zⱼ·exp(−2πi·νₖ·tⱼ) for each ν. Both z and the result are interleaved complex numbers. */
export function fourierSum(z: Float64Array, t: Float64Array, nu: Float64Array): Float64Array {
  const out = new Float64Array(2 * nu.length);
  const turned = (re: number, im: number, turns: number): [number, number] => {
    const angle = 2 * Math.PI * (Math.round(turns) - turns);
    const [c, s] = [cos(angle), sin(angle)];
    return [re * c - im * s, re * s + im * c];
  };
  const [dt, dNu] = [evenSpacing(t), evenSpacing(nu)];
  if (dt === null || dNu === null) {
    nu.forEach((frequency, k) =>
      t.forEach((time, j) => {
        const [re, im] = turned(z[2 * j], z[2 * j + 1], frequency * time);
        out[2 * k] += re;
        out[2 * k + 1] += im;
      }),
    );
    return out;
  }
  let size = 1;
  while (size < t.length + nu.length) size *= 2;
  const [re, im, chirpRe, chirpIm] = [0, 1, 2, 3].map(() => new Float64Array(size));
  const chirp = (k: number): number => (dt * dNu * k * k) / 2;
  for (let j = 0; j < t.length; j++)
    [re[j], im[j]] = turned(z[2 * j], z[2 * j + 1], nu[0] * j * dt + chirp(j));
  for (let k = 1 - t.length; k < nu.length; k++)
    [chirpRe[(k + size) % size], chirpIm[(k + size) % size]] = turned(1 / size, 0, -chirp(k));
  fft(re, im);
  fft(chirpRe, chirpIm);
  for (let k = 0; k < size; k++)
    [re[k], im[k]] = [
      re[k] * chirpRe[k] - im[k] * chirpIm[k],
      re[k] * chirpIm[k] + im[k] * chirpRe[k],
    ];
  fft(re, im, 1);
  nu.forEach((frequency, k) => out.set(turned(re[k], im[k], frequency * t[0] + chirp(k)), 2 * k));
  return out;
}

// The shifts of points and Gaussians. An isotropic Gaussian gives the point shift times P(5/2, r²/2σ²),
// the regularised incomplete gamma function (Suturina and Kuprov, Phys. Chem. Chem. Phys. 18, 26412,
// 2016, Eq. 35). Since 1/4πr is the time integral of the heat kernel, one of covariance C gives
//
//   δ = (10⁴/3)·∫₀^∞ dt (uᵀχu − Tr χP)·N(r; C + 2t),   P = (C + 2t)⁻¹,  u = Pr.
import { exp, integrate, Matrix, rotateTensor, runTask } from '@rholab/numerics';
import type { Task } from '@rholab/numerics';
import type { Scalar3 } from '../lattice';
import { isIsotropic } from '../source';
import type { Gaussian } from '../source';
import { DIPOLE, quadraticForm } from '../tensor';
import type { Tensor } from '../tensor';

/** From this u² on, a Gaussian is a point to rounding. */
const FAR = 84;
const CHUNK = 256;

/** P(5/2, u²/2)/u⁵, by a series without cancellation. */
export function gaussianProfile(u: number): number {
  const square = u * u;
  if (square > FAR) return 1 / (square * square * u);
  let sum = 0;
  for (let n = 7, term = 1; term > 1e-17 * sum; n += 2) {
    sum += term;
    term *= square / n;
  }
  return (Math.sqrt(2 / Math.PI) / 15) * exp(-square / 2) * sum;
}

/** What multiplies rᵀχr in the shift of an isotropic Gaussian. At a point itself, the mean 0 is taken. */
export function radialFactor(square: number, sigma: number): number {
  const r = Math.sqrt(square);
  if (square >= FAR * sigma * sigma) return r > 1e-6 ? DIPOLE / (square * square * r) : 0;
  return (DIPOLE * gaussianProfile(r / sigma)) / (sigma * sigma * sigma * sigma * sigma);
}

/** With σ² + 2t = σ²/w² for the least σ, the integrand is smooth from w = 0 to 1. */
export function byQuadrature({ sigma, axes }: Gaussian, chi: Tensor): Scalar3 {
  const least = Math.min(...sigma);
  const own = rotateTensor(new Matrix(3, 3, chi), new Matrix(3, 3, axes).transpose()).re;
  const [a, b, c] = sigma.map((width) => (width * width) / (least * least) - 1);
  const scale = (DIPOLE * Math.sqrt(2 / Math.PI)) / (3 * least * least * least);
  return (x, y, z) => {
    const [u, v, s] = [0, 1, 2].map(
      (k) => (axes[k] * x + axes[3 + k] * y + axes[6 + k] * z) / least,
    );
    const integrand = (w: number): number => {
      const square = w * w;
      const p = square / (1 + a * square);
      const q = square / (1 + b * square);
      const r = square / (1 + c * square);
      const trace = own[0] * p + own[4] * q + own[8] * r;
      const gaussian = Math.sqrt(p * q * r) * exp(-(p * u * u + q * v * v + r * s * s) / 2);
      return ((quadraticForm(own, p * u, q * v, r * s) - trace) * gaussian) / (square * w);
    };
    const breaks = [0];
    for (let w = 1 / Math.sqrt(u * u + v * v + s * s + a + b + c); w < 0.7; w *= 2) breaks.push(w);
    return scale * integrate(integrand, [...breaks, 1], 1);
  };
}

export interface ShiftSetup {
  readonly sources: readonly Gaussian[];
  readonly chi: Tensor;
  readonly points: Float64Array;
}

/** Gives the shift at one of the points. */
export function exactShift({ sources, chi, points }: ShiftSetup): (at: number) => number {
  const parts = sources.map((source) => ({
    weight: source.weight,
    centre: Float64Array.from(source.position),
    sigma: source.sigma[0],
    quadrature: isIsotropic(source) ? null : byQuadrature(source, chi),
  }));
  return (at) => {
    let sum = 0;
    for (const { weight, centre, sigma, quadrature } of parts) {
      const x = points[3 * at] - centre[0];
      const y = points[3 * at + 1] - centre[1];
      const z = points[3 * at + 2] - centre[2];
      sum +=
        weight *
        (quadrature
          ? quadrature(x, y, z)
          : quadraticForm(chi, x, y, z) * radialFactor(x * x + y * y + z * z, sigma));
    }
    return sum;
  };
}

export const shiftTask: Task<ShiftSetup> = {
  name: 'pcs-exact',
  start(setup) {
    const shift = exactShift(setup);
    return (index, row) => {
      const count = Math.min(CHUNK, setup.points.length / 3 - index * CHUNK);
      for (let k = 0; k < count; k++) row[k] = shift(index * CHUNK + k);
    };
  },
};

/** At all points, on all threads. */
export function exactShifts(setup: ShiftSetup): Float64Array {
  const values = new Float64Array(setup.points.length / 3);
  const items = { from: 0, to: Math.ceil(values.length / CHUNK), width: CHUNK };
  runTask(shiftTask, setup, items, (index, row) =>
    values.set(row.subarray(0, values.length - index * CHUNK), index * CHUNK),
  );
  return values;
}

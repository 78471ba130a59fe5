// Ritz–Galerkin in the eigenfunctions of diffusion (Zientara and Freed, 1979, Eqs. 2.29–2.31).
// u = y·ρ̄ is expanded in the orthonormal φ_n ∝ cos(k_n (y − 1)), k_n = nπ/(R − 1). The matrix is
//
//   (k_n² + A) δ_mn − L_J ∫J φ_m φ_n dy + φ_m(1) φ_n(1) (1 + K) + φ_m(R) φ_n(R) √A,
//
// whose last term is the exact condition at the radius R.
import { cDiv, cMul, complex, cos, exp, LuFactors, Matrix, multiply } from '@rholab/numerics';
import type { Pair } from '../pair';
import { FreeMotion } from './free';
import type { RadialSolver } from './transform';

export function eigenfunctionSolver(pair: Pair, modes: number, radius: number): RadialSolver {
  const { j0, decay, separation } = pair;
  const length = radius - 1;
  const wave = (n: number): number => (n * Math.PI) / length;
  const norm = (n: number): number => Math.sqrt((n === 0 ? 1 : 2) / length);
  const parity = (n: number): number => (n % 2 === 0 ? 1 : -1);
  const left = exp(-decay * length);
  /** ∫J cos(k_n (y − 1)) dy */
  const cosine = (n: number): number =>
    (j0 * decay * (1 - parity(n) * left)) / (decay * decay + wave(n) * wave(n));
  /** ∫J y φ_n dy */
  const moment = (n: number): number => {
    const z = complex(decay, wave(n));
    const end = parity(n) * left;
    const linear = cDiv(complex(1 - end - end * length * z.re, -end * length * z.im), cMul(z, z));
    return norm(n) * (cosine(n) + j0 * linear.re);
  };

  return (sector, sigma) => {
    const { size, initial, exchange } = sector;
    const identity = Matrix.identity(size);
    const { root, lasting } = new FreeMotion(sector, sigma);
    const matrix = new Matrix(modes * size, modes * size);
    // The columns are a unit flux of each element at contact, and then the pairs that are born.
    const loads = new Matrix(modes * size, size + 1);
    for (let m = 0; m < modes; m++) {
      const row = m * size;
      matrix.add(sector.motion, 1, row, row);
      matrix.add(identity, complex(sigma.re + wave(m) * wave(m), sigma.im), row, row);
      for (let n = 0; n < modes; n++) {
        const both = norm(m) * norm(n);
        matrix.add(exchange, (both * (cosine(m + n) + cosine(Math.abs(m - n)))) / 2, row, n * size);
        matrix.add(identity, both, row, n * size).add(root, both * parity(m + n), row, n * size);
      }
      loads.add(identity, norm(m), row, 0);
      loads.add(initial, (norm(m) * cos(wave(m) * (separation - 1))) / separation, row, size);
    }
    const responses = new LuFactors(matrix).solve(loads);
    const [inner, exchanged] = [norm, moment].map((weight) => {
      const sum = new Matrix(size, size + 1);
      for (let n = 0; n < modes; n++)
        sum.add(responses.block(n * size, 0, size, size + 1), weight(n));
      return sum;
    });
    const admittance = new LuFactors(inner.block(0, 0, size, size)).solve(identity);
    const source = multiply(admittance, inner.block(0, size, size, 1));
    const { state, products } = sector.atContact(admittance, source);
    const flux = multiply(admittance, state).add(source, -1);
    const integral = multiply(exchanged.block(0, 0, size, size), flux).add(
      exchanged.block(0, size, size, 1),
    );
    const unreacted = multiply(exchange, integral).scaled(-1).add(flux).add(initial);
    return { products, escaped: multiply(sector.observables, lasting, unreacted) };
  };
}

// The shift on a grid, as a convolution (Suturina and Kuprov, Phys. Chem. Chem. Phys. 18, 26412, 2016,
// Eq. 42):  δ(k) = −(10⁴/3)·(kᵀχk/k²)·ρ(k), and 0 at k = 0.
//
// The factor 1 − 3j₁(kR)/kR cuts the dipolar field off at R, half of the box, so that no image is felt.
import { cos, fftGrid, sin } from '@rholab/numerics';
import { cubed } from '../lattice';
import type { Lattice } from '../lattice';
import { PPM, quadraticForm } from '../tensor';
import type { Tensor } from '../tensor';

/** It takes over `density`. */
export function fourierField(
  density: Float64Array,
  { count: n }: Lattice,
  isPeriodic: boolean,
): (chi: Tensor) => Float64Array {
  const [re, im] = [density, new Float64Array(density.length)];
  fftGrid(re, im, n);
  const waves = new Int32Array(n).map((_, k) => (2 * k < n ? k : k - n));
  const radial = new Float64Array(3 * (n >> 1) * (n >> 1) + 1).map((_, square) => {
    const x = Math.PI * Math.sqrt(square);
    const kept = isPeriodic ? 1 : 1 - (3 * (sin(x) - x * cos(x))) / cubed(x);
    return square && (-PPM * kept) / (3 * square * cubed(n));
  });
  const spare = new Float64Array(density.length);
  return (chi) => {
    const field = new Float64Array(re.length);
    let at = 0;
    for (const i of waves) {
      for (const j of waves) {
        for (let c = 0; c < n; c++, at++) {
          const k = waves[c];
          const factor = quadraticForm(chi, i, j, k) * radial[i * i + j * j + k * k];
          field[at] = factor * re[at];
          spare[at] = factor * im[at];
        }
      }
    }
    fftGrid(field, spare, n, 1);
    return field;
  };
}

// Tableaus without an embedded pair, explicit and implicit, and their linear stability. The schemes are
// those of Kristensen, Hoatson and Vold, J. Comput. Phys. 170, 415 (2001), Eqs. 5.1 to 5.7 and 6.4.
import { complex, cScale } from '../complex';
import type { Complex } from '../complex';
import { LuFactors } from '../dense/lu';
import { Matrix } from '../dense/matrix';
import type { Tableau } from './runge-kutta';

/** A tableau whose rows may reach the diagonal and beyond. Entries left out are 0. */
export type GeneralTableau = Omit<Tableau, 'embedded'>;

export const KUTTA3: Tableau = {
  order: 3,
  c: [0, 1 / 2, 1],
  a: [[], [1 / 2], [-1, 2]],
  b: [1 / 6, 2 / 3, 1 / 6],
};

export const BUTCHER5: Tableau = {
  order: 5,
  c: [0, 1 / 4, 1 / 4, 1 / 2, 3 / 4, 1],
  a: [
    [],
    [1 / 4],
    [1 / 8, 1 / 8],
    [0, -1 / 2, 1],
    [3 / 16, 0, 0, 9 / 16],
    [-3 / 7, 2 / 7, 12 / 7, -12 / 7, 8 / 7],
  ],
  b: [7 / 90, 0, 32 / 90, 12 / 90, 32 / 90, 7 / 90],
};

const GAUSS_OFFSET = Math.sqrt(3) / 6;

export const GAUSS4: GeneralTableau = {
  order: 4,
  c: [1 / 2 - GAUSS_OFFSET, 1 / 2 + GAUSS_OFFSET],
  a: [
    [1 / 4, 1 / 4 - GAUSS_OFFSET],
    [1 / 4 + GAUSS_OFFSET, 1 / 4],
  ],
  b: [1 / 2, 1 / 2],
};

/** This and the next two are Butcher's conditionally stable forms, not Radau IIA or Lobatto IIIC. */
export const RADAU_I3: GeneralTableau = {
  order: 3,
  c: [0, 2 / 3],
  a: [[], [1 / 3, 1 / 3]],
  b: [1 / 4, 3 / 4],
};

export const RADAU_II3: GeneralTableau = {
  order: 3,
  c: [1 / 3, 1],
  a: [[1 / 3], [1]],
  b: [3 / 4, 1 / 4],
};

export const LOBATTO4: GeneralTableau = {
  order: 4,
  c: [0, 1 / 2, 1],
  a: [[], [1 / 4, 1 / 4], [0, 1]],
  b: [1 / 6, 2 / 3, 1 / 6],
};

/** Its stability function is the (1, 2) Padé approximant, so it is of order 3 for constant coefficients. */
export const PADE3: GeneralTableau = {
  order: 2,
  c: [1 / 3, 2 / 3],
  a: [
    [1 / 2, -1 / 6],
    [1 / 2, 1 / 6],
  ],
  b: [1 / 2, 1 / 2],
};

/** μ(z) = 1 + z·bᵀ(1 − z·a)⁻¹𝟙, the factor of one step h of y′ = λy, at z = hλ. */
export function stabilityFunction({ a, b }: GeneralTableau, z: Complex): Complex {
  const stages = b.length;
  const system = Matrix.from(stages, stages, (r, s) => cScale(z, -(a[r][s] ?? 0)));
  const slopes = new LuFactors(system.add(Matrix.identity(stages))).solve(
    Matrix.from(stages, 1, () => z),
  );
  const { re, im } = new Matrix(stages, 1, Float64Array.from(b)).dotRun(0, slopes, 0, stages);
  return complex(1 + re, im);
}

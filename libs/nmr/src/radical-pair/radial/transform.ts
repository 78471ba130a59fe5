// What every method supplies: the Laplace transform of one sector, solved over the distance.
import type { Complex, Matrix } from '@rholab/numerics';
import type { Sector } from '../spin/sector';

export interface Transform {
  /** See `Contact`. */
  readonly products: Float64Array;
  /** The sector's observables of σ∫ρ̄ y² dy, as a column. Pairs that left the mesh count too. */
  readonly escaped: Matrix;
}

export type RadialSolver = (sector: Sector, sigma: Complex) => Transform;

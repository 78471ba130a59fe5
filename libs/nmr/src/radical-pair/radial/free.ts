// Where there is neither exchange nor a potential, y·ρ̄ falls as exp(−√A y), with A = σ − L₀. If that
// holds everywhere, then (Zientara and Freed, 1979)
//
//   (1 + √A + K) ρ̄(1) = exp(−√A (y₀ − 1)) ρ₀/y₀.
import {
  cAdd,
  cDiv,
  complex,
  cSqrt,
  cSub,
  cMul,
  expm,
  LuFactors,
  Matrix,
  multiply,
  schur,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import type { Pair } from '../pair';
import type { Sector } from '../spin/sector';
import type { RadialSolver } from './transform';

/** The principal root, by the Schur method of Björck and Hammarling. It suits defective matrices. */
function squareRoot(matrix: Matrix): Matrix {
  const { q, t } = schur(matrix);
  const root = new Matrix(t.rows, t.rows);
  for (let j = 0; j < t.rows; j++) {
    root.set(j, j, cSqrt(t.get(j, j)));
    for (let i = j - 1; i >= 0; i--) {
      let rest = t.get(i, j);
      for (let k = i + 1; k < j; k++) rest = cSub(rest, cMul(root.get(i, k), root.get(k, j)));
      root.set(i, j, cDiv(rest, cAdd(root.get(i, i), root.get(j, j))));
    }
  }
  const whole = multiply(q, root, q.adjoint());
  return matrix.im ? whole : new Matrix(t.rows, t.rows, whole.re);
}

/** The functions of A that free diffusion needs. They are finite at σ = 0. */
export class FreeMotion {
  readonly root: Matrix;
  /** σA⁻¹, which at σ = 0 projects on the conserved states. */
  readonly lasting: Matrix;

  constructor({ size, motion, conserved }: Sector, sigma: Complex) {
    this.root = Matrix.identity(size).scaled(cSqrt(sigma));
    this.lasting = Matrix.identity(size);
    const moving = Array.from({ length: size }, (_, k) => k).filter((k) => !conserved.includes(k));
    if (moving.length === 0) return;
    const shift = Matrix.identity(moving.length).scaled(sigma);
    const a = Matrix.from(moving.length, moving.length, (i, j) => motion.get(moving[i], moving[j]));
    a.add(shift);
    const place = (target: Matrix, part: Matrix): void =>
      moving.forEach((i, k) => moving.forEach((j, l) => target.set(i, j, part.get(k, l))));
    place(this.root, squareRoot(a));
    place(this.lasting, new LuFactors(a).solve(shift));
  }
}

export function analyticSolver({ separation }: Pair): RadialSolver {
  return (sector, sigma) => {
    const { root, lasting } = new FreeMotion(sector, sigma);
    const { initial, observables, size } = sector;
    const source = multiply(expm(root.scaled(complex(1 - separation))), initial).scaled(
      1 / separation,
    );
    const admittance = Matrix.identity(size).add(root);
    const { state, products } = sector.atContact(admittance, source);
    // Kρ̄(1) is the source less what leaves, which holds its digits however large κ is.
    const unreacted = multiply(admittance, state).add(source, -1).add(initial);
    return { products, escaped: multiply(observables, lasting, unreacted) };
  };
}

// Solvers of (A + z)·x = b at one shift. Both start from x = 0, and report the true residual.
import { cAbs, cConj, cDiv, cMul, cAdd, complex, cScale, cSub } from '../complex';
import type { Complex } from '../complex';
import { hypot } from '../math';
import { Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';
import { add, dot, norm, scale, times } from './interleaved';
import type { SplitOperator } from './split-matrix';

/** A + z, or any other matrix that has about its diagonal. */
export interface ShiftedSystem {
  readonly operator: SplitOperator;
  readonly shift: Complex;
  /** y ← the matrix times x. */
  apply(y: Vector, x: Vector): void;
}

export const shiftedSystem = (operator: SplitOperator, shift: Complex): ShiftedSystem => ({
  operator,
  shift,
  apply: (y, x) => operator.multiply(y, x, shift),
});

export interface PointSolution {
  readonly x: Float64Array;
  /** ‖b − (A + z)·x‖/‖b‖. */
  readonly residual: number;
  readonly iterations: number;
}

export type PointSolver = (system: ShiftedSystem, b: Float64Array) => PointSolution;

const ONE = complex(1);

/** The inverse of the diagonal's real part plus `floor`. Only rows far from resonance keep the imaginary part. */
function preconditioner({ operator, shift }: ShiftedSystem, floor: number): Float64Array {
  const { diagonal, beside } = operator.outline;
  const inverse = new Float64Array(diagonal.length);
  let least = Infinity;
  for (let k = 0; k < diagonal.length; k += 2) {
    const re = diagonal[k] + shift.re + floor;
    if (re > 1e-9 * beside[1]) least = Math.min(least, re);
  }
  for (let k = 0; k < diagonal.length; k += 2) {
    const re = Math.max(diagonal[k] + shift.re + floor, least < Infinity ? least : 1);
    const detuning = diagonal[k + 1] + shift.im;
    const im = Math.abs(detuning) > 4 * beside[1] ? detuning : 0;
    inverse[k] = re / (re * re + im * im);
    inverse[k + 1] = -im / (re * re + im * im);
  }
  return inverse;
}

function residualInto(r: Vector, system: ShiftedSystem, x: Vector, b: Float64Array): number {
  system.apply(r, x);
  for (let k = 0; k < b.length; k++) r.values[k] = b[k] - r.values[k];
  return norm(r.values);
}

/** Conjugate gradients with the product xᵀy: van der Vorst and Melissen, IEEE Trans. Magn. 26, 706 (1990). */
export function symmetricCg(tolerance: number): PointSolver {
  return (system, b) =>
    Workspace.current.scoped(() => {
      const [x, r, p, work] = system.operator.vectors(4);
      const size = norm(b) || 1;
      const most = 2000 + 10 * b.length;
      let [iterations, residual] = [0, norm(b)];
      r.values.set(b);
      // After a breakdown, or a drift from the true residual, it starts again with another preconditioner.
      for (let attempt = 0; attempt < 6 && residual > tolerance * size; attempt++) {
        const inverse = preconditioner(system, (attempt * system.operator.outline.beside[1]) / 50);
        times(p.values, inverse, r.values);
        let square = dot(r.values, p.values);
        for (let step = 0; step < most; step++, iterations++) {
          system.apply(work, p);
          const length = cDiv(square, dot(p.values, work.values));
          if (!(cAbs(length) > 0 && cAbs(length) < 1e12)) {
            // Any step makes another residual to start from.
            if (step === 0) add(x.values, complex(0.5, 0.5), p.values);
            break;
          }
          add(x.values, length, p.values);
          add(r.values, length, work.values, -1);
          if (norm(r.values) <= (tolerance * size) / 2) break;
          times(work.values, inverse, r.values);
          const next = dot(r.values, work.values);
          scale(p.values, cDiv(next, square));
          add(p.values, ONE, work.values);
          square = next;
        }
        residual = residualInto(r, system, x, b);
      }
      return { x: x.values.slice(), residual: residual / size, iterations };
    });
}

/** Restarted GMRES in complex arithmetic. The preconditioner only evens out rows that damping dominates. */
export function complexGmres(tolerance: number, restart: number, maxRestarts: number): PointSolver {
  return (system, b) =>
    Workspace.current.scoped(() => {
      const { operator } = system;
      const [x, work, ...basis] = operator.vectors(Math.min(restart, b.length / 2) + 3);
      const inverse = preconditioner(system, operator.outline.beside[1] / 4);
      const size = norm(b) || 1;
      let iterations = 0;
      for (let cycle = 0; ; cycle++) {
        const residual = residualInto(basis[0], system, x, b);
        if (!(residual > tolerance * size) || cycle > maxRestarts)
          return { x: x.values.slice(), residual: residual / size, iterations };
        scale(basis[0].values, complex(1 / residual));
        const fit = new LeastSquares(residual);
        for (let k = 1; k < basis.length && fit.residual > (tolerance * size) / 2; k++) {
          times(work.values, inverse, basis[k - 1].values);
          system.apply(basis[k], work);
          const earlier = basis.slice(0, k).map(({ values }) => values);
          fit.append(orthonormalize(basis[k].values, earlier));
          iterations++;
        }
        work.values.fill(0);
        fit.solve().forEach((weight, k) => add(work.values, weight, basis[k].values));
        times(work.values, inverse, work.values);
        add(x.values, ONE, work.values);
      }
    });
}

/** One pass of modified Gram–Schmidt. Returns the overlaps, and then the norm that was left. */
export function orthonormalize(w: Float64Array, basis: readonly Float64Array[]): Complex[] {
  const column = basis.map((vector) => {
    const overlap = dot(vector, w, -1);
    add(w, overlap, vector, -1);
    return overlap;
  });
  const left = norm(w);
  if (left > 0) scale(w, complex(1 / left));
  return [...column, complex(left)];
}

/** min ‖β·e₁ − H·y‖ for a complex Hessenberg H that grows by columns. */
class LeastSquares {
  private readonly columns: Complex[][] = [];
  private readonly rotations: [Complex, Complex][] = [];
  private readonly side: Complex[];

  constructor(beta: number) {
    this.side = [complex(beta)];
  }

  get residual(): number {
    return cAbs(this.side[this.columns.length]);
  }

  append(column: Complex[]): void {
    const k = this.columns.length;
    const rotate = (values: Complex[], i: number): void => {
      const [[c, s], a, b] = [this.rotations[i], values[i], values[i + 1]];
      values[i] = cAdd(cMul(cConj(c), a), cMul(cConj(s), b));
      values[i + 1] = cSub(cMul(c, b), cMul(s, a));
    };
    for (let i = 0; i < k; i++) rotate(column, i);
    const radius = hypot(cAbs(column[k]), cAbs(column[k + 1]));
    this.rotations.push([cScale(column[k], 1 / radius), cScale(column[k + 1], 1 / radius)]);
    this.side.push(complex(0));
    rotate(column, k);
    rotate(this.side, k);
    this.columns.push(column);
  }

  solve(): Complex[] {
    const y = this.side.slice(0, this.columns.length);
    for (let k = y.length - 1; k >= 0; k--) {
      y[k] = cDiv(y[k], this.columns[k][k]);
      for (let i = 0; i < k; i++) y[i] = cSub(y[i], cMul(this.columns[k][i], y[k]));
    }
    return y;
  }
}

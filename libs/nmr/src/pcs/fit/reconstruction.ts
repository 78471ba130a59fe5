// The density of the centre, by Tikhonov regularisation (Suturina and Kuprov, Phys. Chem. Chem. Phys. 18,
// 26412, 2016, Eqs. 43 to 53). It minimises
//
//   ‖Av − observed‖² + λh³·‖Lv‖²   over v ≥ 0, with Σv·h³ = 1,
//
// where L is the seven-point Laplacian, and v is 0 outside the region. The paper has neither constraint,
// but a spherical shell is invisible from inside, so shifts alone do not fix the integral.
import {
  euclideanNorm,
  exp,
  lCurveCorner,
  LinearLeastSquares,
  log,
  Matrix,
  maxAbs,
  minimiseNonnegative,
  multiply,
  pow,
} from '@rholab/numerics';
import type { QuadraticMinimum } from '@rholab/numerics';
import { cubed, nodesOf } from '../lattice';
import type { Lattice } from '../lattice';
import { COMPONENTS, distanceOf, tensorBasis } from '../tensor';
import { operatorsOf } from './operator';
import type { Operator } from './operator';
import type { FitSystem } from './system';

export interface Reconstructed extends QuadraticMinimum {
  /** The components of each set's tensor in the basis. A given tensor is its own basis. */
  readonly chi: Float64Array;
  /** The last relative change of a fitted tensor. */
  readonly drift: number;
}

export interface LCurve {
  readonly lambda: number[];
  readonly misfit: number[];
  readonly roughness: number[];
  readonly corner: number;
  readonly hasCorner: boolean;
}

export const TOLERANCE = 1e-9;
export const CHI_TOLERANCE = 1e-4;
const MOST_ROUNDS = 40;
/** The ladder of λ, in powers of ten of the value at which both terms have the same trace. */
export const DECADES = [-8, -7, -6, -5, -4, -3, -2, -1, 0, 1, 2];
const USUAL_DECADE = -3;

const times = (matrix: Matrix, v: Float64Array): Float64Array =>
  multiply(matrix, new Matrix(v.length, 1, v)).re;
const squared = (values: Float64Array): number =>
  values.reduce((sum, value) => sum + value * value, 0);

export class Reconstruction {
  private readonly size: number;
  private readonly volume: number;
  /** A for each tensor of the basis. */
  private readonly parts: Matrix[];
  /** The rows of h^(3/2)·L, as columns and entries. */
  private readonly laplacian: [number, number][][];
  private normal?: { a: Matrix; gram: Float64Array };

  constructor(
    private readonly system: FitSystem,
    private readonly lattice: Lattice,
    operator: Operator,
    private readonly normalize: boolean,
  ) {
    const { count, spacing } = lattice;
    [this.size, this.volume] = [cubed(count), cubed(spacing)];
    this.parts = operatorsOf(
      system.nuclei,
      lattice,
      operator,
      system.chi ? [system.chi] : tensorBasis(),
    );
    const entry = 1 / Math.sqrt(spacing);
    this.laplacian = Array.from({ length: this.size }, (_, k) => {
      const row: [number, number][] = [[k, -6 * entry]];
      for (const stride of [1, count, count * count]) {
        const index = Math.floor(k / stride) % count;
        if (index > 0) row.push([k - stride, entry]);
        if (index < count - 1) row.push([k + stride, entry]);
      }
      return row;
    });
  }

  shiftsOf(chi: Float64Array, v: Float64Array): Float64Array {
    return times(this.operatorFor(chi), v);
  }

  /** A point fit's tensor, or that of a broad Gaussian if it explains more. Nuclei within the density mislead a point. */
  firstTensor(point: { chi: Float64Array; misfit: number }): Float64Array {
    const { corner, spacing, count } = this.lattice;
    const half = (spacing * (count - 1)) / 2;
    const [nodes, centre] = [nodesOf(this.lattice), corner.map((x) => x + half)];
    const blob = new Float64Array(this.size).map((_, k) =>
      exp(-4.5 * pow(distanceOf(nodes, k, centre) / half, 2)),
    );
    const total = blob.reduce((a, b) => a + b) * this.volume;
    const v = blob.map((value) => value / total);
    const chi = this.tensorFit(v).solve(this.system.values);
    return Math.sqrt(this.misfitOf(chi, v)) < point.misfit ? chi : point.chi;
  }

  /** A λ that smooths a little. */
  usualLambda(chi: Float64Array, decade = USUAL_DECADE): number {
    const roughness = this.laplacian.flat().reduce((sum, [, entry]) => sum + entry * entry, 0);
    return (pow(10, decade) * squared(this.operatorFor(chi).re)) / roughness;
  }

  lCurve(chi: Float64Array, progress: (fraction: number) => void): LCurve {
    const a = this.operatorFor(chi);
    const lambda = DECADES.map((decade) => this.usualLambda(chi, decade));
    const densities = lambda.map((weight, k) => {
      progress(k / (lambda.length + 1));
      return this.minimise(a, this.system.values, weight, 1e-4).x;
    });
    const misfit = densities.map((v) => this.misfitOf(chi, v));
    const roughness = densities.map((v) => this.roughnessOf(v));
    const { at, curvature } = lCurveCorner(misfit.map(log), roughness.map(log));
    const hasCorner = curvature > 0 && at > 0.5 && at < lambda.length - 1.5;
    const corner = hasCorner ? lambda[0] * pow(10, at) : this.usualLambda(chi);
    return { lambda, misfit, roughness, corner, hasCorner };
  }

  /** Unless the tensor is given, densities alternate with linear refits of it, from `start`. */
  solve(start: Float64Array, lambda: number): Reconstructed {
    const { values } = this.system;
    let best = { ...this.minimise(this.operatorFor(start), values, lambda), chi: start, drift: 0 };
    if (this.system.chi) return best;
    const objective = ({ chi, x }: Reconstructed): number =>
      this.misfitOf(chi, x) + lambda * this.roughnessOf(x);
    const refitted = (minimum: QuadraticMinimum): Reconstructed => {
      const chi = this.tensorFit(minimum.x).solve(values);
      return {
        ...minimum,
        chi,
        drift: maxAbs(chi.map((value, k) => value - best.chi[k])) / (maxAbs(chi) || 1),
      };
    };
    best = refitted(best);
    for (
      let round = 0;
      round < MOST_ROUNDS && (round === 0 || best.drift > CHI_TOLERANCE);
      round++
    ) {
      // Leaving out what a change of the tensor could explain makes this a Gauss–Newton step.
      const a = this.operatorFor(best.chi);
      const joint = refitted(this.minimise(...this.projected(a, best.x), lambda));
      const helps = objective(joint) <= (1 + 10 * TOLERANCE) * objective(best);
      best = helps ? joint : refitted(this.minimise(a, values, lambda));
    }
    return best;
  }

  private misfitOf(chi: Float64Array, v: Float64Array): number {
    return squared(this.shiftsOf(chi, v).map((value, n) => value - this.system.values[n]));
  }

  private roughnessOf(v: Float64Array): number {
    return squared(
      Float64Array.from(this.laplacian, (row) =>
        row.reduce((sum, [k, entry]) => sum + entry * v[k], 0),
      ),
    );
  }

  private operatorFor(chi: Float64Array): Matrix {
    const { parts, size, system } = this;
    if (system.chi) return parts[0];
    const a = new Matrix(system.values.length, size);
    system.setOf.forEach((set, n) =>
      parts.forEach((part, k) =>
        a.addRun(n * size, part, n * size, size, chi[COMPONENTS * set + k], 0),
      ),
    );
    return a;
  }

  /** The shifts from each component of each set's tensor. */
  private tensorColumns(v: Float64Array): Float64Array[] {
    const shifts = this.parts.map((part) => times(part, v));
    return Array.from({ length: this.system.sets }, (_, set) =>
      shifts.map((column) => column.map((value, n) => (this.system.setOf[n] === set ? value : 0))),
    ).flat();
  }

  private tensorFit(v: Float64Array): LinearLeastSquares {
    return new LinearLeastSquares(this.tensorColumns(v));
  }

  /** The operator and the data for steps from v, less their parts along the tensor's columns. */
  private projected(a: Matrix, v: Float64Array): [Matrix, Float64Array] {
    const rest = new Matrix(a.rows, a.columns, a.re.slice());
    const data = this.system.values.slice();
    const units: Float64Array[] = [];
    const remove = (from: Float64Array, unit: Float64Array): void => {
      const along = unit.reduce((sum, value, n) => sum + value * from[n], 0);
      unit.forEach((value, n) => (from[n] -= along * value));
    };
    for (const column of this.tensorColumns(v)) {
      for (const unit of units) remove(column, unit);
      const length = euclideanNorm(column) || 1;
      const unit = column.map((value) => value / length);
      units.push(unit);
      remove(data, unit);
      const row = multiply(new Matrix(1, a.rows, unit), rest);
      unit.forEach((value, n) => rest.addRun(n * a.columns, row, 0, a.columns, -value, 0));
    }
    return [rest, data];
  }

  private minimise(
    a: Matrix,
    data: Float64Array,
    lambda: number,
    tolerance = TOLERANCE,
  ): QuadraticMinimum {
    const { size, volume } = this;
    if (this.normal?.a !== a) this.normal = { a, gram: multiply(a.transpose(), a).re };
    const hessian = this.normal.gram.slice();
    for (const row of this.laplacian)
      for (const [i, left] of row)
        for (const [j, right] of row) hessian[i * size + j] += lambda * left * right;
    return minimiseNonnegative({
      ...{ hessian, tolerance, constant: squared(data) },
      linear: multiply(new Matrix(1, a.rows, data), a).re,
      start: new Float64Array(size).fill(1 / (size * volume)),
      sum: this.normalize ? 1 / volume : undefined,
    });
  }
}

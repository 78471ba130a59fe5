// The density of the centre, by Tikhonov regularisation (Suturina and Kuprov, Phys. Chem. Chem. Phys. 18,
// 26412, 2016, Eqs. 43 to 53). It minimises
//
//   ‖Av − observed‖² + λh³·‖Lv‖²   over v ≥ 0, with Σv·h³ = 1,
//
// where L is the seven-point Laplacian, and v is 0 outside the region. The paper has neither constraint,
// but a spherical shell is invisible from inside, so shifts alone do not fix the integral.
import {
  euclideanNorm,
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
import { cubed } from '../lattice';
import type { Lattice } from '../lattice';
import { COMPONENTS, distanceOf, tensorBasis } from '../tensor';
import { operatorsOf } from './operator';
import type { Operator } from './operator';
import { columnsBySet } from './start';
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
export const CHI_TOLERANCE = 1e-3;
const MOST_ROUNDS = 60;
/** A column that adds less than this share of its length to the others depends on them. */
const DEPENDENT = 1e-8;
const LIGHT_DAMPING = 0.003;
/** The ladder of λ, in powers of ten of the value at which both terms have the same trace. */
export const DECADES = [-8, -7, -6, -5, -4, -3, -2, -1, 0, 1, 2];
const USUAL_DECADE = -3;

const times = (matrix: Matrix, v: Float64Array): Float64Array =>
  multiply(matrix, new Matrix(v.length, 1, v)).re;
const ofSet = (chi: Float64Array, set: number): Float64Array =>
  chi.subarray(COMPONENTS * set, COMPONENTS * (set + 1));
const squared = (values: Float64Array): number =>
  values.reduce((sum, value) => sum + value * value, 0);

/**
 * Only nuclei beyond the region tell the size of a tensor. Without them, a larger one fits as well,
 * with more of the density hidden in a shell around the nuclei.
 */
export function isSizeMeasured({ nuclei, setOf, sets, region }: FitSystem): boolean {
  const beyond = new Array<number>(sets).fill(0);
  const radius = (Math.sqrt(3) * region!.size) / 2;
  setOf.forEach(
    (set, n) => (beyond[set] += Number(distanceOf(nuclei.points, n, region!.center) > radius)),
  );
  return beyond.every((count) => count >= 2 * COMPONENTS);
}

export class Reconstruction {
  private readonly holdsSize: boolean;
  private readonly size: number;
  private readonly volume: number;
  /** A for each tensor of the basis. */
  private readonly parts: Matrix[];
  /** The rows of h^(3/2)·L, as columns and entries. */
  private readonly laplacian: [number, number][][];
  private normal?: { a: Matrix; gram: Float64Array };

  constructor(
    private readonly system: FitSystem,
    lattice: Lattice,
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
    this.holdsSize = !isSizeMeasured(system);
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
  solve(start: Float64Array, lambda: number, tolerance = CHI_TOLERANCE): Reconstructed {
    const { values } = this.system;
    let best = { ...this.minimise(this.operatorFor(start), values, lambda), chi: start, drift: 0 };
    if (this.system.chi) return best;
    const objective = ({ chi, x }: Reconstructed): number =>
      this.misfitOf(chi, x) + lambda * this.roughnessOf(x);
    const refitted = (minimum: QuadraticMinimum): Reconstructed => {
      const chi = this.refit(best.chi, minimum.x);
      return {
        ...minimum,
        chi,
        drift: maxAbs(chi.map((value, k) => value - best.chi[k])) / (maxAbs(chi) || 1),
      };
    };
    best = refitted(best);
    // Leaving out most of what a change of the tensor could explain makes a round a damped Gauss–Newton
    // step. With all of it kept, the round is a plain alternation, which always helps but crawls.
    for (let round = 0, kept = 0.1, hasFailed = false; round < MOST_ROUNDS; round++) {
      const [a, data] = this.projected(best.chi, best.x, 1 - kept);
      const next = refitted(this.minimise(a, data, lambda));
      const helps = kept === 1 || objective(next) <= (1 + 10 * TOLERANCE) * objective(best);
      if (helps) best = next;
      if (helps && best.drift <= tolerance && (hasFailed || kept < LIGHT_DAMPING)) break;
      hasFailed ||= !helps;
      kept = Math.min(1, kept * (!helps ? 3 : hasFailed ? 0.7 : 0.25));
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

  /** The change of the shifts with each component of χ; if its size is held, along the sphere of that size. */
  private tensorColumns(chi: Float64Array, v: Float64Array): Float64Array[] {
    const columns = columnsBySet(
      this.system,
      this.parts.map((part) => times(part, v)),
    );
    if (!this.holdsSize) return columns;
    const shifts = this.shiftsOf(chi, v);
    return columns.map((column, k) => {
      const set = Math.floor(k / COMPONENTS);
      const share = chi[k] / squared(ofSet(chi, set));
      return column.map((value, n) =>
        this.system.setOf[n] === set ? value - share * shifts[n] : 0,
      );
    });
  }

  private refit(chi: Float64Array, v: Float64Array): Float64Array {
    const rest = this.shiftsOf(chi, v).map((value, n) => this.system.values[n] - value);
    const columns = this.tensorColumns(chi, v);
    const step = new LinearLeastSquares(
      columns,
      DEPENDENT,
      columns.map(() => 1),
    ).solve(rest);
    const next = chi.map((value, k) => value + step[k]);
    if (!this.holdsSize) return next;
    return next.map((value, k) => {
      const set = Math.floor(k / COMPONENTS);
      return value * Math.sqrt(squared(ofSet(chi, set)) / squared(ofSet(next, set)));
    });
  }

  /** The operator and the data for steps from v, less a share of their parts along the tensor's columns. */
  private projected(chi: Float64Array, v: Float64Array, share: number): [Matrix, Float64Array] {
    const rest = this.operatorFor(chi);
    const { rows, columns } = rest;
    const data = this.system.values.slice();
    const units: Float64Array[] = [];
    const remove = (from: Float64Array, unit: Float64Array, part = 1): void => {
      const along = unit.reduce((sum, value, n) => sum + value * from[n], 0);
      unit.forEach((value, n) => (from[n] -= part * along * value));
    };
    for (const column of this.tensorColumns(chi, v)) {
      const before = euclideanNorm(column);
      for (const unit of units) remove(column, unit);
      const length = euclideanNorm(column);
      if (length <= DEPENDENT * before) continue;
      const unit = column.map((value) => value / length);
      units.push(unit);
      remove(data, unit, share);
      const row = multiply(new Matrix(1, rows, unit), rest);
      unit.forEach((value, n) => rest.addRun(n * columns, row, 0, columns, -share * value, 0));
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

// probe · (z − A)⁻¹ · source at many points z, from one Krylov space. With Arnoldi's polynomials pₖ and
// their companions qₖ, the value is qₖ(z)/pₖ(z), and the residual has the norm ‖source‖/|pₖ(z)|.
import { cAbs, cAdd, cDiv, cMul, complex, cScale, cSub } from '../complex';
import type { Complex } from '../complex';
import { Matrix } from '../dense/matrix';
import type { Probe } from '../integrate/propagator';
import { KrylovBasis } from '../operator/krylov';
import { spectralRadius } from '../operator/linear-operator';
import type { LinearOperator } from '../operator/linear-operator';
import { Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';

/** The value at this many times the final residual, against the final value, gives the error. */
const COARSE = 100;

export interface ResolventValue {
  /** One for each probe. */
  readonly values: readonly Complex[];
  readonly error: number;
  readonly converged: boolean;
}

/** Stops when every residual is below `target` times the source, or the basis has `length` vectors. */
export function arnoldiResolvent(
  operator: LinearOperator,
  source: Vector,
  probes: readonly Probe[],
  points: readonly Complex[],
  { length, target }: { length: number; target: number },
): ResolventValue[] {
  return Workspace.current.scoped(() => {
    const basis = new KrylovBasis(operator.size, length);
    const norm = basis.start(source);
    const recurrence = new Recurrence(length, probes.length);
    const rounding = Number.EPSILON * spectralRadius(operator.bounds());
    const found: ResolventValue[] = [];
    if (norm === 0)
      return points.map(() => ({
        values: probes.map(() => complex(0)),
        error: 0,
        converged: true,
      }));
    for (let check = 10, reading = 0; found.length < points.length;) {
      const readings = probes.map((probe) => probe.of(basis.vectors[basis.dimension].values));
      reading = Math.max(reading, ...readings.map(Math.abs));
      const more = basis.extend(operator) > 0 && basis.dimension < length;
      const column = basis.column();
      // A basis of the whole space leaves only rounding.
      if (basis.dimension === operator.size) column[basis.dimension] = 0;
      recurrence.append(column, readings);
      if (more && basis.dimension < check) continue;
      check = Math.ceil(1.15 * check);
      while (found.length < points.length) {
        const { values, change, residual } = recurrence.run(points[found.length], target);
        if (more && !(residual <= target)) break;
        const size = Math.max(...values.map(cAbs));
        // A pole at the distance reading/size moves by the rounding error of A.
        const share = 64 * Number.EPSILON + residual + (4 * rounding * size) / (reading || 1);
        found.push({
          values: values.map((value) => cScale(value, norm)),
          error: norm * (change + share * size),
          converged: residual <= target && Number.isFinite(size),
        });
      }
    }
    return found;
  });
}

/** h[k+1,k]·y[k+1] = z·y[k] − Σ h[i,k]·y[i] + reading[k], for p (with no readings) and each q. */
class Recurrence {
  private readonly columns: Matrix[] = [];
  private readonly readings: (readonly number[])[] = [];
  /** Row 0 is p, and the others are the q of each probe. */
  private readonly terms: Matrix;

  constructor(length: number, probes: number) {
    this.terms = new Matrix(probes + 1, length + 1);
    this.terms.re[0] = 1;
  }

  append(column: Float64Array, readings: readonly number[]): void {
    this.columns.push(new Matrix(1, column.length, column));
    this.readings.push([0, ...readings]);
  }

  /** Runs until the residual is below `target`, or the columns end. */
  run(z: Complex, target: number): { values: Complex[]; change: number; residual: number } {
    const { terms, columns, readings } = this;
    let values: Complex[] = [];
    let coarse: Complex[] | undefined;
    let residual = Infinity;
    for (let k = 0; k < columns.length && !(residual <= target); k++) {
      const next = readings[k].map((reading, row) => {
        const sum = columns[k].dotRun(0, terms, row * terms.columns, k + 1);
        return cAdd(cSub(cMul(z, terms.get(row, k)), sum), complex(reading));
      });
      const below = columns[k].re[k + 1];
      next.forEach((value, row) => terms.set(row, k + 1, cScale(value, 1 / below)));
      values = next.slice(1).map((value) => cDiv(value, next[0]));
      residual = below === 0 ? 0 : below / cAbs(next[0]);
      if (residual <= COARSE * target) coarse ??= values;
    }
    const changes = values.map((value, p) => cAbs(cSub(value, coarse?.[p] ?? complex(0))));
    return { values, change: Math.max(...changes), residual };
  }
}

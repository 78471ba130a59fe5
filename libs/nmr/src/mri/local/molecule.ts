// The spin state at one place. Under no RF, a field only turns each state, and commutes with all else.
// So the rest of a stage is the same everywhere unless a map enters it, and is exponentiated once.
import { cos, expm, MEBIBYTE, sin, SparseMatrix } from '@rholab/numerics';
import type { Matrix } from '@rholab/numerics';
import type { Field } from '../field';
import { gyrationsOf } from '../resolution';
import type { Step, Subspace } from '../schedule';
import { hasGradient } from '../sequence/stages';
import type { Stage } from '../sequence/stages';
import type { SpinSpace } from '../spin/space';
import type { MriSystem } from '../system';

/** Above this many states, no dense exponential is formed. */
export const MOST_DENSE = 300;
export const KEPT_BYTES = 64 * MEBIBYTE;
/** The ‖generator · time‖ of one Taylor step. */
const TAYLOR_REACH = 4;

interface Part {
  readonly field: Field;
  readonly matrix: SparseMatrix;
  readonly norm: number;
}

/** A step's generator, ready for use at any place. */
export interface Law {
  readonly parts: readonly Part[];
  /** Whether the place matters only through ∫B dt. */
  readonly isShared: boolean;
  dense?: Matrix;
}

export class Molecule {
  /** The state in the active subspace. */
  readonly re: Float64Array;
  readonly im: Float64Array;
  active?: Subspace;
  private readonly work: Float64Array[];
  private readonly laws = new Map<Step, Law>();
  private readonly alike = new Map<Subspace, Map<string, Law>>();
  private keptBytes = 0;

  /** `adjoint` applies the transposes, as a detector needs. Without `reacts`, kinetics are left to the caller. */
  constructor(
    private readonly system: MriSystem,
    private readonly space: SpinSpace,
    private readonly mode: { readonly reacts: boolean; readonly adjoint?: boolean },
  ) {
    [this.re, this.im, ...this.work] = Array.from(
      { length: 6 },
      () => new Float64Array(space.size),
    );
  }

  start(active: Subspace, amounts: ArrayLike<number>): void {
    const { species, initial } = this.space;
    this.active = active;
    for (let k = 0; k < active.size; k++) {
      const state = active.states[k];
      this.re[k] = amounts[species[state]] * initial[0][state];
      this.im[k] = amounts[species[state]] * initial[1][state];
    }
  }

  enter(next: Subspace): void {
    const { active, re, im } = this;
    const [x, y] = this.work;
    if (active === next) return;
    for (let k = 0; k < next.size; k++) {
      const source = active!.place[next.states[k]];
      x[k] = source < 0 ? 0 : re[source];
      y[k] = source < 0 ? 0 : im[source];
    }
    this.active = next;
    this.take(x, y);
  }

  /** Multiplies each state by exp(i·rates[state]·angle). */
  turn(rates: ArrayLike<number>, angle: number): void {
    const { re, im } = this;
    const { states } = this.active!;
    for (let k = 0, last = 0, c = 1, s = 0; angle !== 0 && k < states.length; k++) {
      const rate = rates[states[k]];
      if (rate === 0) continue;
      if (rate !== last) [last, c, s] = [rate, cos(rate * angle), sin(rate * angle)];
      const x = re[k];
      re[k] = c * x - s * im[k];
      im[k] = s * x + c * im[k];
    }
  }

  /** Σ weights · part. */
  read(weights: Float64Array, part: Float64Array): number {
    const { states } = this.active!;
    let sum = 0;
    for (let k = 0; k < states.length; k++) sum += weights[states[k]] * part[k];
    return sum;
  }

  /** The field beyond B₀ during a stage. */
  fieldAt({ kind, gradient }: Stage, position: ArrayLike<number>): number {
    if (kind !== 'evolve') return 0;
    let field = this.system.b0.at(position);
    for (let axis = 0; axis < gradient.length; axis++) field += gradient[axis] * position[axis];
    return field;
  }

  lawOf(step: Step): Law {
    let law = this.laws.get(step);
    if (law) return law;
    if (this.keptBytes > KEPT_BYTES) {
      this.laws.clear();
      this.alike.clear();
      this.keptBytes = 0;
    }
    const { stage, active } = step;
    const { kind, duration, isotope, nutation, sweep } = stage;
    const feelsField =
      kind === 'evolve' && nutation !== 0 && (hasGradient(stage) || this.system.b0.uniform !== 0);
    const alike = this.alike.get(active) ?? new Map<string, Law>();
    const key = [kind, duration, isotope, nutation, sweep, feelsField && stage.gradient].join();
    law = alike.get(key) ?? this.compile(step, feelsField);
    this.alike.set(active, alike.set(key, law));
    this.laws.set(step, law);
    return law;
  }

  /** Evolves for a time within a step. If its law is shared, `area` is ∫B dt; else the place counts. */
  evolve(step: Step, time: number, position: ArrayLike<number>, area: number): void {
    const law = this.lawOf(step);
    if (law.dense && time === step.stage.duration) this.multiply(law.dense);
    else this.series(law.parts, time, position);
    if (step.stage.nutation === 0) this.turn(this.space.gyration, area);
  }

  private compile({ stage, active }: Step, feelsField: boolean): Law {
    const { system, mode } = this;
    const terms = active.terms(system, stage, mode.reacts);
    if (feelsField && gyrationsOf(active).some(Boolean)) {
      const uniform = hasGradient(stage) ? null : system.b0.uniform;
      terms.push({
        field: { uniform, at: (r) => this.fieldAt(stage, r) },
        matrix: active.turning(this.space.gyration),
      });
    }
    const shared = terms.reduce(
      (sum, { field, matrix }) => sum.plus(matrix, field.uniform ?? 0),
      SparseMatrix.zero(active.size),
    );
    const varying = terms.filter(({ field }) => field.uniform === null);
    const parts = [{ field: this.space.terms[0].field, matrix: shared }, ...varying].map(
      ({ field, matrix }) => ({
        field,
        matrix: mode.adjoint ? matrix.transpose() : matrix,
        norm: matrix.normInfinity(),
      }),
    );
    const isShared = varying.length === 0;
    const dense =
      isShared && active.size <= MOST_DENSE && shared.entries > 0
        ? expm(parts[0].matrix.toDense().scaled(stage.duration))
        : undefined;
    dense?.imaginary();
    this.keptBytes += 1000 + 40 * shared.entries + 16 * (dense?.re.length ?? 0);
    return { parts, isShared, dense };
  }

  private take(x: Float64Array, y: Float64Array): void {
    for (let k = 0; k < this.active!.size; k++) {
      this.re[k] = x[k];
      this.im[k] = y[k];
    }
  }

  private multiply(matrix: Matrix): void {
    const { re, im } = this;
    const [x, y] = this.work;
    const [size, a, b] = [matrix.rows, matrix.re, matrix.im!];
    for (let row = 0, at = 0; row < size; row++) {
      let u = 0;
      let v = 0;
      for (let k = 0; k < size; k++, at++) {
        u += a[at] * re[k] - b[at] * im[k];
        v += a[at] * im[k] + b[at] * re[k];
      }
      x[row] = u;
      y[row] = v;
    }
    this.take(x, y);
  }

  /** Taylor steps, each to rounding. */
  private series(parts: readonly Part[], time: number, position: ArrayLike<number>): void {
    const { re, im } = this;
    const { size } = this.active!;
    const weights = parts.map(({ field }) => field.at(position));
    const angle = time * parts.reduce((sum, { norm }, p) => sum + norm * Math.abs(weights[p]), 0);
    const steps = Math.ceil(angle / TAYLOR_REACH);
    const [x, y, u, v] = this.work;
    let floor = 0;
    for (let k = 0; k < size; k++) floor += 1e-15 * (Math.abs(re[k]) + Math.abs(im[k]));
    for (let step = 0; step < steps; step++) {
      x.set(re.subarray(0, size));
      y.set(im.subarray(0, size));
      for (let order = 1, largest = Infinity; largest > floor || order <= angle / steps; order++) {
        u.fill(0, 0, size);
        v.fill(0, 0, size);
        for (let p = 0; p < parts.length; p++)
          addProduct(u, v, parts[p].matrix, x, y, (weights[p] * time) / (steps * order));
        largest = 0;
        for (let k = 0; k < size; k++) {
          re[k] += x[k] = u[k];
          im[k] += y[k] = v[k];
          largest += Math.abs(u[k]) + Math.abs(v[k]);
        }
      }
    }
  }
}

/** u + iv += weight · matrix · (x + iy). */
function addProduct(
  u: Float64Array,
  v: Float64Array,
  matrix: SparseMatrix,
  x: Float64Array,
  y: Float64Array,
  weight: number,
): void {
  const { rows, start, column, re, im } = matrix;
  for (let row = 0, k = 0; row < rows; row++) {
    let a = 0;
    let b = 0;
    for (const end = start[row + 1]; k < end; k++) {
      const j = column[k];
      a += re[k] * x[j] - im[k] * y[j];
      b += re[k] * y[j] + im[k] * x[j];
    }
    u[row] += weight * a;
    v[row] += weight * b;
  }
}

// ψ′ = A(t)·ψ with A = A₀ + Σ fⱼ(t)·Mⱼ, by a Taylor series whose length suits each step:
//
//   ψ(t + s·h) = e^(μsh) Σ cₖ sᵏ,   (k + 1)·cₖ₊₁ = h·(A₀ − μ)·cₖ + h Σⱼ Mⱼ Σₘ fⱼₘ·cₖ₋ₘ,
//
// where μ = ⟨ψ|A|ψ⟩ and fⱼ(t + s·h) = Σ fⱼₘ sᵐ. The series holds throughout the step, so outputs and
// events inside it cost no product, and a step is never rejected: it is only used less far.
import { NumericalError } from '../errors';
import { pow } from '../math';
import { KetSpace } from '../runtime/kets';
import { slice, Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';
import { pieceAt, SCHEDULE_TERMS, seriesAt, valuesAt } from '../signal/schedule';
import type { Schedule } from '../signal/schedule';
import { KetOperator } from '../sparse/ket-operator';
import type { SparseMatrix } from '../sparse/sparse-matrix';

/** constant + Σ fⱼ(t)·matrix, where j is the `shape`: the index of a function in a schedule. */
export interface ScheduledMatrix {
  readonly constant: SparseMatrix;
  readonly driven: readonly { readonly shape: number; readonly matrix: SparseMatrix }[];
}

const MOST_ORDER = 22;
/** The highest order of a series, and the first step to try in units of 1/‖A₀‖. */
export const TAYLOR_LIMITS = { order: MOST_ORDER, firstAngle: 100 } as const;
/** The vectors that a stepper keeps. */
export const TAYLOR_VECTORS = MOST_ORDER + 2;

interface DrivenTerm {
  readonly shape: number;
  readonly operator: KetOperator;
  readonly norm: number;
  readonly series: Float64Array;
  /** How many terms of the series matter in this step. */
  length: number;
}

export class KetTaylor {
  /** The state at the start of a step. It must have norm 1. */
  readonly state: Vector;
  /** Re μ. */
  growth = 0;
  /** The sum of the steps' errors since `reset`. */
  error = 0;
  private readonly space: KetSpace;
  private readonly terms: Vector[];
  private readonly mixed: Vector;
  private readonly norms = Workspace.current.vector(2);
  private readonly constant: KetOperator;
  private readonly driven: DrivenTerm[];
  private readonly values: Float64Array;
  private readonly firstReach: number;
  private frequency = 0;
  private time = 0;
  private piece = 0;
  private step = 0;
  private order = 0;
  /** The longest step worth trying. */
  private reach = 0;

  /** Several `columns` are advanced as one vector, with one μ, and so keep their relative phases. */
  constructor(
    { constant, driven }: ScheduledMatrix,
    private readonly schedule: Schedule,
    private readonly tolerance: number,
    private readonly columns = 1,
  ) {
    const { length } = (this.space = new KetSpace(constant.rows, columns, MOST_ORDER + 1));
    const all = Workspace.current.vector((MOST_ORDER + 1) * length);
    this.terms = Array.from({ length: MOST_ORDER + 1 }, (_, k) => slice(all, k * length, length));
    this.state = this.terms[0];
    this.mixed = this.space.vector();
    this.constant = new KetOperator(constant);
    this.driven = driven.map(({ shape, matrix }) => ({
      shape,
      operator: new KetOperator(matrix),
      norm: matrix.normInfinity(),
      series: new Float64Array(SCHEDULE_TERMS),
      length: 0,
    }));
    this.values = new Float64Array(schedule.functions);
    this.firstReach = TAYLOR_LIMITS.firstAngle / constant.normInfinity();
  }

  /** Forgets the steps so far. */
  reset(): void {
    this.error = 0;
    this.reach = this.firstReach;
  }

  /** Starts a step from `state`, which gives `growth`. */
  begin(time: number): void {
    const { state, columns, driven, space } = this;
    const slope = this.terms[1];
    this.time = time;
    this.constant.apply(slope, state, 1, false, columns);
    if (driven.length > 0) {
      this.piece = pieceAt(this.schedule, time);
      const values = valuesAt(this.schedule, time, this.values, this.piece);
      for (const { shape, operator } of driven)
        if (values[shape] !== 0) operator.apply(slope, state, values[shape], true, columns);
    }
    this.growth = space.dot(state, slope);
    this.frequency = space.imaginary[0];
  }

  /** Sums the series towards a later time, and returns the time up to which it holds. */
  expand(until: number): number {
    const { terms, time, columns, growth, frequency, driven, tolerance } = this;
    let end = Math.min(until, time + this.reach);
    if (driven.length > 0) end = Math.min(end, this.schedule.edges[this.piece + 1]);
    const step = (this.step = end - time);
    const least = driven.length > 0 ? this.prepareDrive() : 0;
    const limit = tolerance * tolerance;
    let order = 1;
    let before = 1;
    let last = this.space.sum(
      terms[1],
      step,
      terms[1],
      -step * growth,
      -step * frequency,
      terms[0],
    );
    if (least === 0) {
      const { norms } = this;
      norms.values[0] = before;
      norms.values[1] = last;
      order = this.constant.series(
        terms[1],
        columns,
        step,
        -growth,
        -frequency,
        limit,
        MOST_ORDER,
        norms,
      );
      before = norms.values[0];
      last = norms.values[1];
    }
    // A drive feeds each term from earlier ones, so that one small term proves nothing.
    while (
      order < MOST_ORDER &&
      (last > limit || (least > 1 && (order < least || before > limit)))
    ) {
      const weight = step / (order + 1);
      before = last;
      last = this.constant.apply(
        terms[order + 1],
        terms[order],
        weight,
        false,
        columns,
        -growth,
        -frequency,
      );
      last = this.addDrive(order, weight, last);
      order++;
    }
    this.order = order;
    if (!(last < Infinity) && step > 0) {
      // Only a drive far stronger than A₀ overflows the series.
      this.reach = step / 1000;
      this.begin(time);
      return this.expand(until);
    }
    if (last > limit || (least > 1 && before > limit)) {
      const share = Math.min(
        pow(limit / last, 0.5 / order),
        least > 1 ? pow(limit / before, 0.5 / (order - 1)) : 1,
      );
      end = time + share * step;
      this.reach = 1.5 * share * step;
      this.error += tolerance * Math.min(1, share * Math.sqrt(last / before));
    } else {
      this.reach = Math.max(this.reach, 2 * step);
      this.error += Math.sqrt(last * (last < before ? last / before : 1)) + Number.EPSILON;
    }
    if (end > time) return end;
    throw new NumericalError(
      `The step fell below the resolution of t at t = ${time}. The tolerance may be too tight, or a coefficient singular.`,
    );
  }

  /** Writes the state after `elapsed`, without its factor e^(μ·elapsed). Returns its squared norm. */
  evaluate(elapsed: number, out: Vector): number {
    const { space, order } = this;
    const s = elapsed / this.step;
    for (let k = 0, power = 1; k <= order; k++, power *= s) space.weights[k] = power;
    return space.blend(out, this.state, order + 1);
  }

  /** Returns the length of the longest series. */
  private prepareDrive(): number {
    let longest = 0;
    for (const term of this.driven) {
      const { series, norm } = term;
      seriesAt(this.schedule, this.piece, term.shape, this.time, this.step, series);
      const negligible = (0.01 * this.tolerance) / (norm * this.step);
      for (term.length = SCHEDULE_TERMS; term.length > 0; term.length--)
        if (Math.abs(series[term.length - 1]) > (term.length > 1 ? negligible : 0)) break;
      longest = Math.max(longest, term.length);
    }
    return longest;
  }

  private addDrive(order: number, weight: number, squares: number): number {
    const { space, terms, mixed } = this;
    for (const { operator, series, length } of this.driven) {
      const count = Math.min(length, order + 1);
      if (count === 0) continue;
      for (let m = 0; m < count; m++) space.weights[count - 1 - m] = series[m];
      space.blend(mixed, terms[order + 1 - count], count);
      squares = operator.apply(terms[order + 1], mixed, weight, true, this.columns);
    }
    return squares;
  }
}

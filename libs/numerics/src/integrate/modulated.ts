// Small dense systems Y′ = (K + i·diag ω(t))·Y, where K is constant and each ω has the harmonics 0 to 2 of
// one phase. Any tableau steps them: implicit stages are linear, and are solved by elimination. In
// Lawson's form, SIAM J. Numer. Anal. 4, 372 (1967), K is exponentiated and the tableau sees only ω.
import type { Matrix } from '../dense/matrix';
import { NumericalError } from '../errors';
import { pow } from '../math';
import { wordsOf, Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';
import type { GeneralTableau } from './butcher';

export interface ModulatedScheme {
  /** Null for the exponential at the middle of each step. */
  readonly tableau: GeneralTableau | null;
  /** Needs an explicit tableau whose nodes never fall. */
  readonly lawson?: boolean;
}

export interface ModulatedControl {
  /** A fixed step, which is shortened to divide each interval. */
  readonly step?: number;
  /** Without one, the largest error of an entry in one step, by Richardson's estimate. */
  readonly tolerance: number;
  /** Cuts every step into this many, for an estimate of the global error. */
  readonly split?: number;
}

export const orderOf = ({ tableau }: ModulatedScheme): number => tableau?.order ?? 2;

/** The count of equal steps, none longer than `step` but for rounding, that fill a span. */
export const stepsIn = (span: number, step: number): number =>
  Math.max(1, Math.ceil(span / step - 1e-9));

/** The exponentials exp(x·h·K) of Lawson's scheme for one step h, and the kernel's table of them. */
interface Factors {
  step: number;
  readonly table: Vector;
  readonly matrices: Map<number, Vector>;
}

export class ModulatedStepper {
  readonly size: number;
  /** For each row, the factors of 1, cos φ, sin φ, cos 2φ and sin 2φ in its ω. */
  readonly harmonics: Vector;
  /** Every step computed so far, rejected and trial ones included. */
  steps = 0;
  private readonly workspace = Workspace.current;
  private readonly constant: Vector;
  private readonly generator: Vector;
  private readonly tableau: Vector;
  private readonly scratch: Vector;
  private readonly trials: Vector[];
  private readonly factors: Factors[];
  private readonly stages: number;
  private readonly block: number;
  private turns = 0;
  private rate = 0;
  private proposal = Infinity;

  constructor(
    constant: Matrix,
    private readonly scheme: ModulatedScheme,
    private readonly control: ModulatedControl,
  ) {
    const { workspace } = this;
    const { a = [], b = [], c = [] } = scheme.tableau ?? {};
    const n = (this.size = constant.rows);
    this.stages = b.length;
    this.block = a.some((row, r) => row.length > r + 1) ? b.length : 1;
    this.harmonics = workspace.vector(5 * n);
    this.constant = workspace.copyOf(
      Array.from(constant.re).flatMap((re, k) => [re, constant.im?.[k] ?? 0]),
    );
    this.generator = workspace.copyOf(this.constant.values);
    this.tableau = workspace.copyOf([
      ...a.flatMap((row) => b.map((_, s) => row[s] ?? 0)),
      ...b,
      ...c,
    ]);
    this.scratch = workspace.vector(2 * n * n * (2 + 2 * b.length + this.block * this.block));
    this.trials = workspace.vectors(2, 2 * n * n);
    this.factors = scheme.lawson ? [this.newFactors(c), this.newFactors(c)] : [];
  }

  /** Sets the phase, in turns, to `turns` + `rate`·t, and forgets the last step size. */
  start(turns: number, rate: number): void {
    this.turns = turns;
    this.rate = rate;
    this.proposal = Infinity;
  }

  /** Carries a matrix of `columns` interleaved complex columns from one time to a later one. */
  advance(state: Vector, columns: number, from: number, span: number): void {
    if (!(span > 0)) return;
    const { step, split = 1 } = this.control;
    const isExact = this.rate === 0 && this.stages === 0;
    if (step === undefined && !isExact) return this.adapt(state, columns, from, span);
    this.take(state, columns, from, span, split * stepsIn(span, step ?? span), 0);
  }

  private adapt({ values }: Vector, columns: number, from: number, span: number): void {
    const { tolerance, split = 1 } = this.control;
    const [whole, halves] = this.trials;
    const [length, order] = [2 * this.size * columns, orderOf(this.scheme)];
    for (let left = span; left > 0;) {
      const step = left / stepsIn(left, this.proposal);
      for (let k = 0; k < length; k++) whole.values[k] = halves.values[k] = values[k];
      this.take(whole, columns, from + span - left, step, split, 0);
      this.take(halves, columns, from + span - left, step, 2 * split, 1);
      let square = 0;
      for (let k = 0; k < length; k += 2) {
        const re = whole.values[k] - halves.values[k];
        const im = whole.values[k + 1] - halves.values[k + 1];
        square = Math.max(square, re * re + im * im);
      }
      const error = Math.sqrt(square) / ((1 << order) - 1);
      const factor = error >= 0 ? 0.9 * pow(tolerance / error, 1 / (order + 1)) : 0;
      this.proposal = step * Math.min(4, Math.max(0.2, factor));
      if (error <= tolerance) {
        for (let k = 0; k < length; k++) values[k] = halves.values[k];
        left -= step;
      } else if (step < 1e-13 * span)
        throw new NumericalError(
          'No step is short enough for the tolerance. Loosen it, or check the rates.',
        );
    }
  }

  private take(
    state: Vector,
    columns: number,
    from: number,
    span: number,
    count: number,
    slot: number,
  ): void {
    const step = span / count;
    this.steps += count;
    this.workspace.kernels.modulatedSteps(
      state.address,
      this.size,
      columns,
      this.constant.address,
      this.generator.address,
      this.harmonics.address,
      this.turns + this.rate * from,
      this.rate,
      step,
      count,
      this.tableau.address,
      this.stages,
      this.block,
      this.scheme.lawson ? this.factorsFor(step, this.factors[slot]) : 0,
      this.scratch.address,
    );
  }

  private factorsFor(step: number, factors: Factors): number {
    if (factors.step !== step) {
      const { constant, size, scratch, workspace } = this;
      for (const [share, { address }] of factors.matrices)
        workspace.kernels.smallExponential(
          address,
          constant.address,
          share * step,
          size,
          scratch.address,
        );
      factors.step = step;
    }
    return factors.table.address;
  }

  private newFactors(c: readonly number[]): Factors {
    const matrices = new Map<number, Vector>();
    const addressOf = (share: number): number => {
      if (share <= 0) return 0;
      const matrix = matrices.get(share) ?? this.workspace.vector(2 * this.size * this.size);
      matrices.set(share, matrix);
      return matrix.address;
    };
    const addresses = [...c, 1].flatMap((to) => [0, ...c].map((from) => addressOf(to - from)));
    const table = this.workspace.vector(addresses.length);
    wordsOf(table).set(addresses);
    return { step: NaN, table, matrices };
  }
}

// The nonlinear hierarchy (Suess, Eisfeld and Strunz, Phys. Rev. Lett. 113, 150403, 2014) adds i·Σ mₖ to Z,
// with mₖ′ = dₖ*·⟨f⟩ − νₖ*·mₖ, and has f − ⟨f⟩ in place of f beside bₖ.
import type { SparseMatrix } from '@rholab/numerics';
import type { Equation, Mode } from './equation';

/** The mₖ, stepped beside Ψ. A state holds `count` auxiliaries for each level, of which ψ is the first. */
export class NoiseShift {
  /** Each bath's ⟨f⟩ at the last stage. */
  readonly means: Float64Array;
  private readonly weights: Float64Array;
  /** At the start of the step, at the stage, and summed towards the end of the step. */
  private readonly before: Float64Array;
  private readonly now: Float64Array;
  private readonly after: Float64Array;

  constructor(
    private readonly equation: Equation,
    private readonly modes: readonly Mode[],
    private readonly count: number,
  ) {
    this.means = new Float64Array(equation.baths.length);
    this.weights = new Float64Array(2 * (equation.hamiltonian.length + equation.baths.length));
    [this.before, this.now, this.after] = [0, 1, 2].map(() => new Float64Array(2 * modes.length));
  }

  start(): void {
    this.after.fill(0);
  }

  /** The weights with the shifted noise. */
  stage(
    stage: number,
    state: Float64Array,
    given: Float64Array,
    share: number,
    lead: number,
  ): Float64Array {
    const { equation, modes, means, weights, before, now, after } = this;
    if (stage === 0) for (let k = 0; k < after.length; k++) before[k] = now[k] = after[k];
    const norm = this.squaredNorm(state);
    for (let bath = 0; bath < means.length; bath++)
      means[bath] = this.expectation(equation.baths[bath].coupling, state) / norm;
    for (let k = 0; k < weights.length; k++) weights[k] = given[k];
    for (let k = 0; k < modes.length; k++) {
      const { amplitude, rate, bath } = modes[k];
      const re = now[2 * k];
      const im = now[2 * k + 1];
      weights[2 * (equation.hamiltonian.length + bath)] -= im;
      weights[2 * (equation.hamiltonian.length + bath) + 1] += re;
      const slopeRe = amplitude.re * means[bath] - rate.re * re - rate.im * im;
      const slopeIm = -amplitude.im * means[bath] - rate.re * im + rate.im * re;
      after[2 * k] += share * slopeRe;
      after[2 * k + 1] += share * slopeIm;
      now[2 * k] = before[2 * k] + lead * slopeRe;
      now[2 * k + 1] = before[2 * k + 1] + lead * slopeIm;
    }
    return weights;
  }

  squaredNorm(state: Float64Array): number {
    let sum = 0;
    for (let at = 0; at < state.length; at += 2 * this.count)
      sum += state[at] * state[at] + state[at + 1] * state[at + 1];
    return sum;
  }

  /** The norm has no meaning in this form, and may drift without bound. */
  keepInRange(state: Float64Array): void {
    const norm = Math.sqrt(this.squaredNorm(state));
    if (norm < 1e-30 || norm > 1e30) for (let k = 0; k < state.length; k++) state[k] /= norm;
  }

  private expectation({ rows, start, column, re, im }: SparseMatrix, state: Float64Array): number {
    let sum = 0;
    for (let row = 0, at = 0; row < rows; row++) {
      const i = 2 * this.count * row;
      for (const end = start[row + 1]; at < end; at++) {
        const j = 2 * this.count * column[at];
        sum +=
          re[at] * (state[i] * state[j] + state[i + 1] * state[j + 1]) -
          im[at] * (state[i] * state[j + 1] - state[i + 1] * state[j]);
      }
    }
    return sum;
  }
}

// Quantum state diffusion. With A = −iH − ½ΣL†L, ℓ = ⟨L⟩, and every mean divided by ⟨ψ|ψ⟩, the
// Stratonovich increment over a step h is h·Aψ plus, for each jump L,
//
//   real noise:      (2h·Re ℓ + ΔW)·Lψ − ½h·L²ψ + (h·(½⟨L†L⟩ + ½⟨L²⟩ − |ℓ|² − ℓ²) − ℓ·ΔW)·ψ,
//   complex noise:   (h·ℓ* + ξ)·Lψ + (h·(½⟨L†L⟩ − |ℓ|²) − ℓ·ξ)·ψ,   ξ = (ΔW₂ₖ + i·ΔW₂ₖ₊₁)/√2.
//
// `Walker` draws the noise and applies the tableau. ψ is normalised after each step.
import { KetOperator, KetSpace, pathSampler, valuesAt } from '@rholab/numerics';
import type { Random, ScheduledMatrix, StochasticEquation, Vector } from '@rholab/numerics';
import { Recorder } from './recorder';
import { fillHistogram, loadKet } from './trajectory';
import type { TrajectorySetup } from './trajectory';

/** Its `tallies.error` holds the most that a step has changed the norm. */
export interface DiffusionSetup extends TrajectorySetup {
  readonly jumps: readonly ScheduledMatrix[];
  readonly complex: boolean;
}

class ScheduledOperator {
  private readonly constant: KetOperator;
  private readonly driven: { shape: number; operator: KetOperator }[];

  /** `values` holds the schedule's functions at the present time. */
  constructor(
    { constant, driven }: ScheduledMatrix,
    private readonly values: Float64Array,
  ) {
    this.constant = new KetOperator(constant);
    this.driven = driven.map(({ shape, matrix }) => ({ shape, operator: new KetOperator(matrix) }));
  }

  /** y ← α·M·x. Returns ‖y‖². */
  apply(y: Vector, x: Vector, alpha: number): number {
    const { driven, values } = this;
    let squares = this.constant.apply(y, x, alpha);
    for (let k = 0; k < driven.length; k++)
      squares = driven[k].operator.apply(y, x, alpha * values[driven[k].shape], true);
    return squares;
  }
}

class Diffusion implements StochasticEquation {
  readonly size: number;
  private readonly space: KetSpace;
  private readonly values: Float64Array;
  private readonly drift: ScheduledOperator;
  private readonly jumps: ScheduledOperator[];
  private readonly once: Vector;
  private readonly twice: Vector;
  private readonly recorder: Recorder;

  constructor(private readonly setup: DiffusionSetup) {
    this.size = 2 * setup.layout.dimension;
    this.space = new KetSpace(setup.layout.dimension);
    this.values = new Float64Array(setup.schedule.functions);
    this.drift = new ScheduledOperator(setup.drift, this.values);
    this.jumps = setup.jumps.map((jump) => new ScheduledOperator(jump, this.values));
    this.once = this.space.vector();
    this.twice = this.space.vector();
    this.recorder = new Recorder(setup.layout);
  }

  start(ket: Vector, random: Random): void {
    const { kets, weights } = this.setup.initial;
    loadKet(kets, random.choice(weights), ket);
  }

  increment(out: Vector, ket: Vector, time: number, h: number, noise: Float64Array): void {
    const { space, jumps, once, twice, values } = this;
    if (values.length > 0) valuesAt(this.setup.schedule, time, values);
    this.drift.apply(out, ket, h);
    const scale = 1 / space.dot(ket, ket);
    // The factor of ψ.
    let ownRe = 0;
    let ownIm = 0;
    for (let k = 0; k < jumps.length; k++) {
      const rate = scale * jumps[k].apply(once, ket, 1);
      const re = scale * space.dot(ket, once);
      const im = scale * space.imaginary[0];
      ownRe += h * (rate / 2 - re * re - im * im);
      if (this.setup.complex) {
        const xiRe = Math.SQRT1_2 * noise[2 * k];
        const xiIm = Math.SQRT1_2 * noise[2 * k + 1];
        space.sum(out, 1, out, h * re + xiRe, xiIm - h * im, once);
        ownRe -= re * xiRe - im * xiIm;
        ownIm -= re * xiIm + im * xiRe;
        continue;
      }
      jumps[k].apply(twice, once, -h / 2);
      ownRe -= scale * space.dot(ket, twice) + h * (re * re - im * im) + re * noise[k];
      ownIm -= scale * space.imaginary[0] + 2 * h * re * im + im * noise[k];
      space.sum(out, 1, out, 2 * h * re + noise[k], 0, once);
      space.sum(out, 1, out, 1, 0, twice);
    }
    space.sum(out, 1, out, ownRe, ownIm, ket);
  }

  settle(ket: Vector, row: Float64Array): void {
    const { error } = this.setup.tallies;
    const norm = Math.sqrt(this.space.dot(ket, ket));
    row[error] = Math.max(row[error], Math.abs(norm - 1));
    this.space.sum(ket, 1 / norm, ket);
  }

  record(stop: number, ket: Vector, row: Float64Array): void {
    this.recorder.record(stop, [{ ket, bra: ket, weight: 1 / this.space.dot(ket, ket) }], row);
  }

  finish(row: Float64Array): void {
    fillHistogram(this.setup.tallies, row);
  }
}

export const diffusionSampler = pathSampler('qsd', (setup: DiffusionSetup) => new Diffusion(setup));

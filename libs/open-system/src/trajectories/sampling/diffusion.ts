// Quantum state diffusion. With A = −iH − ½ΣL†L, ℓ = ⟨L⟩, and every mean divided by ⟨ψ|ψ⟩, the
// Stratonovich increment over a step h is h·Aψ plus, for each jump L,
//
//   real noise:      (2h·Re ℓ + ΔW)·Lψ − ½h·L²ψ + (h·(½⟨L†L⟩ + ½⟨L²⟩ − |ℓ|² − ℓ²) − ℓ·ΔW)·ψ,
//   complex noise:   (h·ℓ* + ξ)·Lψ + (h·(½⟨L†L⟩ − |ℓ|²) − ℓ·ξ)·ψ,   ξ = (ΔW₂ₖ + i·ΔW₂ₖ₊₁)/√2.
//
// `Walker` draws the noise and applies the tableau. ψ is normalised after each step.
import { KetOperator, KetSpace, pathSampler, valuesAt, Workspace } from '@rholab/numerics';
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

  /** y ← α·M·x. */
  apply(y: Vector, x: Vector, alpha: number): void {
    const { driven, values } = this;
    this.constant.apply(y, x, alpha);
    for (let k = 0; k < driven.length; k++)
      driven[k].operator.apply(y, x, alpha * values[driven[k].shape], true);
  }
}

class Diffusion implements StochasticEquation {
  readonly size: number;
  private readonly kernels = Workspace.current.kernels;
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
    const { kernels, jumps, once, twice, values } = this;
    const { schedule, complex } = this.setup;
    if (values.length > 0) valuesAt(schedule, time, values);
    this.drift.apply(out, ket, h);
    for (let k = 0; k < jumps.length; k++) {
      jumps[k].apply(once, ket, 1);
      if (!complex) jumps[k].apply(twice, once, 1);
      kernels.ketDiffusion(
        8 * this.space.length,
        out.address,
        ket.address,
        once.address,
        complex ? 0 : twice.address,
        h,
        complex ? Math.SQRT1_2 * noise[2 * k] : noise[k],
        complex ? Math.SQRT1_2 * noise[2 * k + 1] : 0,
      );
    }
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

// One sample: ρ = (|ψ₊⟩⟨ψ₋| + |ψ₋⟩⟨ψ₊|)/2 under one draw of the noise, or the difference that a finer run
// makes to it. Both branches obey the same equation, and neither is normalised in the linear form.
import { KetSpace, sampler } from '@rholab/numerics';
import type { Draw, Vector } from '@rholab/numerics';
import { Recorder } from '../../trajectories/sampling/recorder';
import type { RowLayout } from '../../trajectories/sampling/recorder';
import { loadKet } from '../../trajectories/sampling/trajectory';
import type { Mixture } from '../../trajectories/sampling/trajectory';
import type { Splitting } from '../options';
import { DenseHierarchy } from './dense';
import type { Equation, Propagator } from './equation';
import { NoiseSource } from './noise';
import type { NoiseSpectrum } from './noise';
import { TrainHierarchy } from './train';
import type { Train } from './train';

export type Hierarchy =
  | { readonly depth: number; readonly nonlinear: boolean }
  | { readonly train: Train; readonly threshold: number; readonly maxBond: number };

export interface Steps {
  /** The start and the middle of each step, and the last end, divided by ħ. */
  readonly nodes: Float64Array;
  /** How many steps lie before each stop. */
  readonly stops: Int32Array;
  /** The weights of the Hamiltonian's terms, at the start, middle and end of each step. */
  readonly drive: Float64Array;
  /** A given noise: for each branch, by node and bath. */
  readonly noise?: readonly Float64Array[];
}

export interface Run {
  readonly hierarchy: Hierarchy;
  readonly steps: Steps;
}

export interface HopsSetup {
  readonly equation: Equation;
  readonly initial: Mixture;
  readonly layout: RowLayout;
  /** Null if nothing is random. Every eigenvector of the initial state is then followed. */
  readonly noise: {
    readonly splitting: Splitting;
    readonly spectra: readonly NoiseSpectrum[];
    /** The spectrum of each bath. */
    readonly of: readonly number[];
    /** Ensembles with different numbers are independent. */
    readonly stream: number;
  } | null;
  readonly run: Run;
  /** What is subtracted from it. */
  readonly baseline?: Run;
  /** The columns of a train's `tally`, for each output time. */
  readonly tallies: { readonly column: number; readonly each: number };
}

export const hopsSampler = sampler('hops', startHops);

function startHops(setup: HopsSetup): Draw {
  const { initial, noise, run, baseline } = setup;
  const sources =
    noise?.spectra.map((spectrum) => new NoiseSource(spectrum, noise.splitting)) ?? [];
  const recorder = new Recorder(setup.layout);
  const followers = [run, ...(baseline ? [baseline] : [])].map(
    (each) => new Follower(setup, each, sources, recorder),
  );
  let own: Float64Array | undefined;
  const follow = (ket: number, weight: number, row: Float64Array): void =>
    followers.forEach((follower, k) => {
      own ??= new Float64Array(row.length);
      follower.follow(ket, own.fill(0));
      for (let at = 0; at < row.length; at++) row[at] += (k === 0 ? weight : -weight) * own[at];
    });
  return (random, row) => {
    if (!noise) return initial.weights.forEach((weight, ket) => follow(ket, weight, row));
    random.seek(0, noise.stream);
    const ket = random.choice(initial.weights);
    noise.of.forEach((spectrum, bath) => {
      sources[spectrum].draw(random);
      for (const follower of followers) follower.takeNoise(spectrum, bath);
    });
    follow(ket, 1, row);
  };
}

/** Follows both branches through the steps of one run. */
class Follower {
  private readonly propagator: Propagator;
  private readonly noise: readonly Float64Array[];
  private readonly readers: ReturnType<NoiseSource['reader']>[];
  private readonly weights: Float64Array[];
  /** ψ₊ at each stop. */
  private readonly forward: Float64Array[];
  private readonly kets: Vector[];

  constructor(
    private readonly setup: HopsSetup,
    private readonly run: Run,
    sources: readonly NoiseSource[],
    private readonly recorder: Recorder,
  ) {
    const { equation, layout, noise } = setup;
    const { hierarchy, steps } = run;
    const { hamiltonian, baths } = equation;
    this.propagator =
      'train' in hierarchy
        ? new TrainHierarchy(hierarchy.train, hierarchy.threshold, hierarchy.maxBond)
        : new DenseHierarchy(equation, hierarchy.depth, hierarchy.nonlinear);
    const branches = noise?.splitting === 'forward-backward' ? [0, 1] : [0];
    this.noise =
      steps.noise ?? branches.map(() => new Float64Array(2 * steps.nodes.length * baths.length));
    this.readers = sources.map((source) => source.reader(steps.nodes));
    this.weights = [0, 1, 2].map(() => new Float64Array(2 * (hamiltonian.length + baths.length)));
    const space = new KetSpace(layout.dimension);
    this.kets = [space.vector(), space.vector()];
    this.forward = Array.from(
      this.noise.length > 1 ? steps.stops : [],
      () => new Float64Array(2 * layout.dimension),
    );
  }

  takeNoise(spectrum: number, bath: number): void {
    const stride = 2 * this.setup.equation.baths.length;
    this.noise.forEach((out, branch) => this.readers[spectrum](branch, out, 2 * bath, stride));
  }

  follow(first: number, row: Float64Array): void {
    const { propagator, forward, noise } = this;
    const { initial, layout, tallies } = this.setup;
    const { stops } = this.run.steps;
    const [ket, bra] = this.kets;
    const dyads =
      noise.length > 1
        ? [
            { ket, bra, weight: 0.5 },
            { ket: bra, bra: ket, weight: 0.5 },
          ]
        : [{ ket, bra: ket, weight: 1 }];
    for (let branch = 0; branch < noise.length; branch++) {
      loadKet(initial.kets, first, ket);
      propagator.start(ket.values);
      for (let stop = 0, step = 0; stop < stops.length; stop++) {
        for (; step < stops[stop]; step++) this.advance(step, noise[branch]);
        for (let time = layout.outputs[stop]; time < layout.outputs[stop + 1]; time++)
          propagator.tally?.(row, tallies.column + time * tallies.each, 1 / noise.length);
        if (branch < noise.length - 1) {
          propagator.read(forward[stop]);
          continue;
        }
        propagator.read(ket.values);
        if (branch > 0) bra.values.set(forward[stop]);
        this.recorder.record(stop, dyads, row);
      }
    }
  }

  private advance(step: number, noise: Float64Array): void {
    const { nodes, drive } = this.run.steps;
    const terms = this.setup.equation.hamiltonian.length;
    const width = 2 * this.setup.equation.baths.length;
    for (let point = 0; point < 3; point++) {
      const weights = this.weights[point];
      for (let k = 0; k < terms; k++) weights[2 * k] = drive[(3 * step + point) * terms + k];
      for (let k = 0; k < width; k++)
        weights[2 * terms + k] = noise[(2 * step + point) * width + k];
    }
    this.propagator.step(nodes[2 * step + 2] - nodes[2 * step], this.weights);
  }
}

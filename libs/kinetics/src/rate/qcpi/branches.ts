// The trajectories of the solvent along the paths of the system (Bose and Makri, Int. J. Quantum Chem. 121
// (2021), Section 3). In a step with the states s⁺ and s⁻ the solvent feels the mean of their forces, so
// a step and its mirror image (s⁻, s⁺) share a trajectory, and have opposite phases.
import { cos, sin } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';
import type { SolventMotion } from './motion';

export class Branches {
  /** The unordered pairs of states. */
  readonly pairs: [number, number][] = [];
  /** The pair of each entry of ρ, and whether the entry is its mirror image. */
  readonly pairOf: Int32Array;
  readonly signs: Float64Array;
  /** By history of pairs, the newest being the last digit: the phase factor of its last step. */
  readonly cosines: Float64Array;
  readonly sines: Float64Array;
  /** The squared moduli of the paths with each history, which the path sum fills. */
  readonly strengths: Float64Array;
  private readonly kept: Float64Array;
  private readonly grown: Float64Array;
  private readonly actions = new Float64Array(2);
  private readonly chances: Float64Array;
  private count = 1;

  /** `width` is the numbers in one point of phase space. */
  constructor(
    private readonly motion: SolventMotion,
    levels: number,
    private readonly width: number,
    memory: number,
  ) {
    this.pairOf = new Int32Array(levels * levels);
    this.signs = new Float64Array(levels * levels);
    for (let i = 0; i < levels; i++) {
      for (let j = i; j < levels; j++) {
        this.pairOf[i * levels + j] = this.pairOf[j * levels + i] = this.pairs.length;
        this.signs[j * levels + i] = -1;
        this.signs[i * levels + j] = 1;
        this.pairs.push([i, j]);
      }
    }
    let most = this.pairs.length;
    for (let lag = 0; lag < memory; lag++) most *= this.pairs.length;
    [this.cosines, this.sines, this.strengths] = [0, 1, 2].map(() => new Float64Array(most));
    this.kept = new Float64Array((most / this.pairs.length) * width);
    this.grown = new Float64Array(most * width);
    this.chances = new Float64Array(this.pairs.length);
  }

  start(phase: Float64Array): void {
    this.kept.set(phase);
    this.count = 1;
  }

  /** Continues each trajectory with each pair. `reference` is each state's action on the reference trajectory. */
  grow(substep: number, substeps: number, reference: Float64Array): void {
    const { pairs, kept, grown, width, actions, cosines, sines, strengths, motion } = this;
    for (let history = 0, at = 0; history < this.count; history++) {
      for (let pair = 0; pair < pairs.length; pair++, at++) {
        const states = pairs[pair];
        for (let k = 0; k < width; k++) grown[at * width + k] = kept[history * width + k];
        motion.move(grown, at * width, states, substep, substeps, actions);
        const angle = actions[1] - actions[0] - (reference[states[1]] - reference[states[0]]);
        cosines[at] = angle === 0 ? 1 : cos(angle);
        sines[at] = angle === 0 ? 0 : sin(angle);
        strengths[at] = 0;
      }
    }
  }

  /**
   * Keeps all that have grown. Or, where the oldest step is `forgotten`, one of those that merge, in
   * proportion to the strength of its paths: a path that hardly counts must not steer the others.
   */
  keep(forgotten: boolean, random: Random): void {
    const { kept, grown, width, strengths, chances } = this;
    if (!forgotten) this.count *= chances.length;
    const { count } = this;
    for (let history = 0; history < count; history++) {
      let from = history;
      if (forgotten) {
        for (let oldest = 0; oldest < chances.length; oldest++)
          chances[oldest] = Math.sqrt(strengths[oldest * count + history]);
        from += count * Math.max(0, random.choice(chances));
      }
      for (let k = 0; k < width; k++) kept[history * width + k] = grown[from * width + k];
    }
  }
}

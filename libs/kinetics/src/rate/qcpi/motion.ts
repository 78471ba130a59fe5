// Classical trajectories of the solvent, by the velocity Verlet scheme on tabulated potentials.

/** The potentials of one coordinate, as cubics on equal intervals. */
export interface Surfaces {
  readonly mass: number;
  readonly from: number;
  readonly spacing: number;
  readonly intervals: number;
  /** By interval, state and power of the place within the interval, from 0 to 1. */
  readonly cubics: Float64Array;
}

export class SolventMotion {
  /** Set when a trajectory leaves its table, beyond which the potentials go on as straight lines. */
  escaped = false;

  constructor(
    private readonly surfaces: readonly Surfaces[],
    private readonly levels: number,
  ) {}

  /**
   * Moves the pairs (x, p) at `at` in `phase` under the mean force of some states, and writes the
   * integral of the potential of each of those to `actions`.
   */
  move(
    phase: Float64Array,
    at: number,
    states: readonly number[],
    step: number,
    steps: number,
    actions: Float64Array,
  ): void {
    const { surfaces, levels } = this;
    const count = states.length;
    for (let s = 0; s < count; s++) actions[s] = 0;
    for (let c = 0; c < surfaces.length; c++, at += 2) {
      const { mass, from, spacing, intervals, cubics } = surfaces[c];
      const drift = step / (mass * spacing);
      const push = 1 / (count * spacing);
      let place = (phase[at] - from) / spacing;
      let momentum = phase[at + 1];
      for (let n = 0; n <= steps; n++) {
        if (n > 0) place += drift * momentum;
        const inside = place < 0 ? 0 : place > intervals ? intervals : place;
        if (inside !== place) this.escaped = true;
        const interval = inside < intervals ? inside | 0 : intervals - 1;
        const u = inside - interval;
        const weight = n === 0 || n === steps ? step / 2 : step;
        let slopes = 0;
        for (let s = 0; s < count; s++) {
          const k = 4 * (interval * levels + states[s]);
          const slope = cubics[k + 1] + u * (2 * cubics[k + 2] + 3 * u * cubics[k + 3]);
          const value = cubics[k] + u * (cubics[k + 1] + u * (cubics[k + 2] + u * cubics[k + 3]));
          actions[s] += weight * (value + slope * (place - inside));
          slopes += slope;
        }
        momentum -= weight * push * slopes;
      }
      phase[at] = from + place * spacing;
      phase[at + 1] = momentum;
    }
  }
}

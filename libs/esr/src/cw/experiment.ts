import type { Limits, Truncation } from '../liouville/basis';
import { leastWidth } from '../model/scales';
import type { Tilt } from '../model/scales';
import type { Species } from '../model/species';
import { windowOf } from '../solvers/problem';
import { isPointwise } from '../solvers/solver';
import type { Solver } from '../solvers/solver';
import { sumPieces } from '../truncation/average';
import type { Progress } from '../truncation/average';
import type { Experiment, Outcome } from '../truncation/converge';
import { bytesOf, firstLimits, limitKnobs } from '../truncation/limits';
import { settle } from '../truncation/settle';
import type { Knob } from '../truncation/settle';
import { modulationNodes, Readout } from './readout';
import type { CwSystem } from './system';
import { cwTask } from './task';

/** The points that a solver of single points takes at a time. */
const RUN = 4;
export const MOST_NODES = 4000;
export const NODES_KNOB: Knob<number> = {
  name: 'modulation',
  raise: (nodes) => (nodes + 2 + (nodes >> 1)) | 1,
};

export const scoutOf = (tolerance: number): Solver => ({
  kind: 'lanczos',
  tolerance: tolerance / 10,
});

export class CwExperiment implements Experiment {
  readonly scout: Solver;
  readonly knobs: Experiment['knobs'];
  readonly window: Experiment['window'];
  private readonly sigma: number;
  private nodes: number;
  private readout: Readout;

  constructor(
    private readonly system: CwSystem,
    readonly species: Species,
    solver: Solver,
    private readonly tolerance: number,
  ) {
    const pointwise: Solver = isPointwise(solver)
      ? solver
      : { kind: 'cg', tolerance: tolerance / 100 };
    this.scout = system.origin === null ? scoutOf(tolerance) : pointwise;
    this.knobs = limitKnobs(species);
    this.sigma = species.sites[0].relaxation.spread;
    this.nodes = modulationNodes(system.modulation, leastWidth(species), tolerance);
    this.readout = new Readout(system, this.sigma, this.nodes, tolerance);
    this.window = windowOf(this.readout.points);
  }

  firstLimits(): Limits {
    return firstLimits(this.species, this.tolerance, this.sigma);
  }

  bytes(limits: Limits): number {
    return bytesOf(this.species, limits, 30);
  }

  evaluate(
    truncation: Truncation,
    tilts: readonly Tilt[],
    solver: Solver,
    progress: Progress,
  ): Outcome {
    const { species, readout } = this;
    const { points } = readout;
    const run = isPointwise(solver) ? RUN : points.length / 2;
    const runs = Math.ceil(points.length / (2 * run));
    const slots = tilts.flatMap(({ weight }) =>
      Array.from({ length: runs }, (_, k) => ({ offset: 4 * run * k, weight })),
    );
    const setup = { species, truncation, tilts, solver, points, run, origin: this.system.origin };
    const { values, tally, details } = sumPieces(cwTask, setup, slots, 4 * run, progress);
    const [value, slope] = [0, 2 * run].map((skip) => {
      const joined = new Float64Array(2 * run * runs);
      for (let k = 0; k < runs; k++)
        joined.set(values.subarray(4 * run * k + skip, 4 * run * k + skip + 2 * run), 2 * run * k);
      return joined;
    });
    return { ...readout.read({ value, slope }), tally, details };
  }

  refine(measure: () => Outcome, tolerance: number): number | undefined {
    if (this.sigma > 0 || this.system.modulation === 0) return undefined;
    const use = (nodes: number): void => {
      [this.nodes, this.readout] = [nodes, new Readout(this.system, 0, nodes, this.tolerance)];
    };
    const { setting, error } = settle(this.nodes, measure(), {
      knobs: [NODES_KNOB],
      tolerance,
      evaluate: (nodes) => (nodes > MOST_NODES ? null : (use(nodes), measure())),
    });
    use(setting);
    return error;
  }
}

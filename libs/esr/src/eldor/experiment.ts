import { interleaved, linspace } from '@rholab/numerics';
import { cwTask } from '../cw/task';
import type { Limits, Truncation } from '../liouville/basis';
import { MOST_L } from '../liouville/coupling';
import { tiltsOf } from '../model/scales';
import type { Tilt } from '../model/scales';
import type { Species } from '../model/species';
import type { Solver } from '../solvers/solver';
import { sumPieces } from '../truncation/average';
import type { Progress } from '../truncation/average';
import type { Experiment, Outcome } from '../truncation/converge';
import { bytesOf, firstLimits, jointKnob, limitKnobs } from '../truncation/limits';
import { settle } from '../truncation/settle';
import type { Measured } from '../truncation/settle';
import type { EldorSystem } from './system';
import { eldorTask, shiftWindow } from './task';

/** The points of the one-dimensional spectrum from which the search for a basis starts. */
const POINTS = 200;

export class EldorExperiment implements Experiment {
  readonly scout: Solver;
  readonly knobs: Experiment['knobs'];
  readonly window: Experiment['window'];

  constructor(
    private readonly system: EldorSystem,
    readonly species: Species,
    solver: Solver,
    private readonly tolerance: number,
    private readonly mostBytes: number,
  ) {
    const inner = { kind: 'cg', tolerance: Math.min(1e-7, tolerance / 100) } as const;
    const isFree = solver.kind === 'rational' && !solver.krylov;
    this.scout = isFree
      ? solver
      : { kind: 'rational', tolerance: tolerance / 8, isUniform: false, inner };
    this.knobs = jointKnob(species);
    this.window = shiftWindow(species, system.acquisition);
  }

  /** Those that converge the absorption, which costs far less than the signal. */
  firstLimits(): Limits {
    const { species, tolerance } = this;
    const { damping, from, to } = this.window;
    const points = Float64Array.from([...linspace(from, to, POINTS)].flatMap((x) => [damping, x]));
    const tilts = tiltsOf(species, 3);
    const solver = { kind: 'lanczos', tolerance } as const;
    const measure = (limits: Limits): Measured => {
      const setup = {
        species,
        truncation: { limits },
        tilts,
        solver,
        points,
        run: POINTS,
        origin: null,
      };
      const slots = tilts.map(({ weight }) => ({ offset: 0, weight }));
      const value = sumPieces(cwTask, setup, slots, 4 * POINTS, () => undefined).values.subarray(
        0,
        2 * POINTS,
      );
      return { parts: [value], peaks: [interleaved.largest(value)] };
    };
    const first = firstLimits(species, tolerance, damping);
    return settle(first, measure(first), {
      knobs: limitKnobs(species),
      tolerance: tolerance / 4,
      evaluate: (limits) =>
        limits[0] <= MOST_L && this.bytes(limits) <= this.mostBytes / 2 ? measure(limits) : null,
    }).setting;
  }

  bytes(limits: Limits): number {
    return 3 * bytesOf(this.species, limits, 400);
  }

  evaluate(
    truncation: Truncation,
    tilts: readonly Tilt[],
    solver: Solver,
    progress: Progress,
  ): Outcome {
    const { species, tolerance } = this;
    const { acquisition, size } = this.system;
    const slots = tilts.map(({ weight }) => ({ offset: 0, weight }));
    const setup = { species, truncation, tilts, solver, acquisition, tolerance };
    const { values, ...rest } = sumPieces(eldorTask, setup, slots, 2 * size, progress);
    return { ...rest, parts: [values], peaks: [interleaved.largest(values)] };
  }
}

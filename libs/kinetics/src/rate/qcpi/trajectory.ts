// One trajectory of the quantum-classical path integral, with ħ = 1. The system moves in the picture of its
// diagonal energies along the reference trajectory, whose phases are integrated as they stand. The
// tunnelling acts in kicks, in the middle of each substep. The path sum takes a step in the middle of each
// of its own, and an output is read from the last of those.
import { complex, cos, dot, expm, Matrix, sampler, sin } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';
import { PathAmplitudes } from './back-reaction';
import { Branches } from './branches';
import { Equilibrium } from './equilibrium';
import type { Environment } from './equilibrium';
import { fieldIntegrals } from './harmonic';
import { SolventMotion } from './motion';
import { SmallMatrix } from './small-matrix';

export interface Slicing {
  readonly step: number;
  readonly memory: number;
  /** The longest substep of the system, and the substeps of the solvent in one step. */
  readonly substep: number;
  readonly solventSubsteps: number;
}

/** From one stop to the next. The stop is an output, or else the middle of a step. */
interface Leg {
  readonly kicks: number;
  readonly kick: SmallMatrix;
  readonly output?: number;
}

/** The steps whose middle lies before a time. */
export const stepsBefore = (time: number, step: number): number => Math.ceil(time / step - 0.5);

class Trajectory {
  private readonly legs: Leg[] = [];
  private readonly kickTimes: number[] = [];
  private readonly fields: Float64Array[];
  private readonly paths: PathAmplitudes;
  private readonly branches: Branches | null;
  private readonly states: number[];
  /** ∫₀ᵗ of each state's solvent potential on the reference trajectory, after each of its substeps. */
  private readonly actions: Float64Array;
  private readonly perState: Float64Array;
  private readonly phase: Float64Array;
  private readonly turns: Record<'cosines' | 'sines', Float64Array>;
  private readonly work: SmallMatrix[];

  constructor(
    private readonly environment: Environment,
    private readonly slicing: Slicing,
    times: Float64Array,
    private readonly motion: SolventMotion,
  ) {
    const { hamiltonian, baths, coordinates } = environment;
    const { step, memory, substep, solventSubsteps } = slicing;
    const levels = hamiltonian.rows;
    const tunnelling = Matrix.from(levels, levels, (i, j) => (i === j ? 0 : hamiltonian.get(i, j)));
    let [reached, steps] = [0, 0];
    const goTo = (time: number, output?: number): void => {
      const kicks = Math.max(0, Math.ceil((time - reached) / substep - 1e-9));
      const length = (time - reached) / (kicks || 1);
      for (let k = 0; k < kicks; k++) this.kickTimes.push(reached + (k + 0.5) * length);
      this.legs.push({
        kicks,
        kick: SmallMatrix.of(expm(tunnelling.scaled(complex(0, -length)))),
        output,
      });
      reached = time;
    };
    times.forEach((time, output) => {
      while (steps < stepsBefore(time, step)) goTo((steps++ + 0.5) * step);
      goTo(time, output);
    });
    this.fields = baths.map((bath) => fieldIntegrals(bath, this.kickTimes));
    const hasSolvent = coordinates.length > 0;
    this.phase = new Float64Array(2 * coordinates.length);
    this.branches = hasSolvent ? new Branches(motion, levels, this.phase.length, memory) : null;
    this.paths = new PathAmplitudes(baths, levels, step, memory, this.branches);
    this.states = Array.from({ length: levels }, (_, k) => k);
    this.actions = new Float64Array(
      hasSolvent ? levels * (Math.ceil(reached / step) * solventSubsteps + 1) : 0,
    );
    this.perState = new Float64Array(levels);
    this.turns = { cosines: new Float64Array(levels), sines: new Float64Array(levels) };
    this.work = [0, 1, 2].map(() => new SmallMatrix(levels));
  }

  /** Writes Tr ρ₀·h(t) at each time to `row`, from `at` on. */
  run(start: Equilibrium, random: Random, row: Float64Array, at: number): void {
    const { paths, branches, actions, perState } = this;
    const { step, solventSubsteps } = this.slicing;
    const [propagator, first, second] = this.work;
    const levels = propagator.size;
    if (branches) this.runReference(start.solvent);
    branches?.start(start.solvent);
    paths.start(start.initial);
    propagator.setIdentity();
    let kicked = 0;
    let node = 0;
    for (const { kicks, kick, output } of this.legs) {
      for (let k = 0; k < kicks; k++) {
        const { cosines, sines } = this.turnsAt(kicked++, start);
        for (let s = 1; s < levels; s++) propagator.setRow(s, propagator, cosines[s], -sines[s]);
        first.setProduct(kick, propagator);
        for (let s = 0; s < levels; s++) propagator.setRow(s, first, cosines[s], sines[s]);
      }
      if (output !== undefined) {
        first.setProduct(propagator, paths.rho);
        second.setProduct(first, propagator, true);
        row[at + output] = second.weightedTrace(this.environment.reactant);
        continue;
      }
      if (branches) {
        for (let s = 0; s < levels; s++)
          perState[s] = actions[(node + solventSubsteps) * levels + s] - actions[node * levels + s];
        node += solventSubsteps;
        branches.grow(step / solventSubsteps, solventSubsteps, perState);
      }
      const forgotten = paths.advance(propagator);
      branches?.keep(forgotten, random);
      propagator.setIdentity();
    }
  }

  private runReference(start: Float64Array): void {
    const { actions, perState, phase, states, motion } = this;
    const { step, solventSubsteps } = this.slicing;
    const levels = states.length;
    phase.set(start);
    for (let at = levels; at < actions.length; at += levels) {
      motion.move(phase, 0, states, step / solventSubsteps, 1, perState);
      for (let s = 0; s < levels; s++) actions[at + s] = actions[at - levels + s] + perState[s];
    }
  }

  /** The phase of each state at a kick, against the first state's. */
  private turnsAt(kick: number, start: Equilibrium): Trajectory['turns'] {
    const { perState: angles, actions, turns, fields } = this;
    const { step, solventSubsteps } = this.slicing;
    const energies = this.environment.hamiltonian.re;
    const levels = angles.length;
    const time = this.kickTimes[kick];
    for (let s = 0; s < levels; s++) angles[s] = energies[s * (levels + 1)] * time;
    for (let b = 0; b < fields.length; b++) {
      const { state, bath } = start.baths[b];
      const field = dot(fields[b], kick * state.length, state, 0, state.length);
      for (let s = 0; s < levels; s++) angles[s] += bath.coupling[s] * field;
    }
    if (this.branches) {
      const place = (time / step) * solventSubsteps;
      const node = Math.floor(place);
      for (let s = 0, at = node * levels; s < levels; s++, at++)
        angles[s] += actions[at] + (place - node) * (actions[at + levels] - actions[at]);
    }
    for (let s = 0; s < levels; s++) {
      turns.cosines[s] = s === 0 ? 1 : cos(angles[s] - angles[0]);
      turns.sines[s] = s === 0 ? 0 : sin(angles[s] - angles[0]);
    }
    return turns;
  }
}

export interface QcpiSampling {
  readonly environment: Environment;
  readonly times: Float64Array;
  /** All are run from the same start. */
  readonly slicings: readonly Slicing[];
}

/** A row holds Tr h·R, then Tr ρ₀·h(t) for each slicing and time, and last whether the solvent left its tables. */
export const qcpiSampler = sampler<QcpiSampling>(
  'near-equilibrium-qcpi',
  ({ environment, times, slicings }) => {
    const start = new Equilibrium(environment);
    const motion = new SolventMotion(
      environment.coordinates.map(({ surfaces }) => surfaces),
      environment.reactant.length,
    );
    const trajectories = slicings.map(
      (slicing) => new Trajectory(environment, slicing, times, motion),
    );
    return (random, row) => {
      row[0] = start.draw(random);
      motion.escaped = false;
      trajectories.forEach((each, k) => {
        random.seek(1, 0);
        each.run(start, random, row, 1 + k * times.length);
      });
      row[row.length - 1] = Number(motion.escaped);
    };
  },
);

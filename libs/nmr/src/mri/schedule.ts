// Each stage runs in the states that the initial state can reach by then, and that can still reach a
// detector afterwards. Dropping the rest is exact. Allami et al., Eq. 18.
import { SparseMatrix } from '@rholab/numerics';
import type { Stage } from './sequence/stages';
import { buildSpace } from './spin/space';
import type { BasisOptions, SpinSpace, Term } from './spin/space';
import type { MriSystem } from './system';

/** Some of the states, with the superoperators among them. */
export class Subspace {
  /** The place here of each state of the whole space, or −1. */
  readonly place: Int32Array;
  private readonly restricted = new Map<SparseMatrix, SparseMatrix>();

  constructor(
    readonly space: SpinSpace,
    readonly states: Int32Array,
  ) {
    this.place = new Int32Array(space.size).fill(-1);
    states.forEach((state, k) => (this.place[state] = k));
  }

  get size(): number {
    return this.states.length;
  }

  restrict(matrix: SparseMatrix): SparseMatrix {
    const { states, place, size } = this;
    const { start, column, re, im } = matrix;
    const part =
      this.restricted.get(matrix) ??
      SparseMatrix.build(size, size, (row, add) => {
        for (let k = start[states[row]]; k < start[states[row] + 1]; k++)
          if (place[column[k]] >= 0) add(place[column[k]], re[k], im[k]);
      });
    this.restricted.set(matrix, part);
    return part;
  }

  /** i·scale·values on the diagonal. */
  turning(values: ArrayLike<number>, scale = 1): SparseMatrix {
    return SparseMatrix.build(this.size, this.size, (row, add) =>
      add(row, 0, scale * values[this.states[row]]),
    );
  }

  /** The stage's generator in its frame, but for transport, the gradient and b0. */
  terms(system: MriSystem, stage: Stage, reacts = true): Term[] {
    const { space } = this;
    const whole =
      stage.kind === 'evolve' ? [...space.terms, ...(reacts ? space.kinetics : [])] : [];
    const terms = whole.map(({ field, matrix }) => ({ field, matrix: this.restrict(matrix) }));
    if (stage.nutation !== 0)
      terms.push({
        field: system.b1,
        matrix: this.restrict(space.nutation[stage.isotope]).scaled(stage.nutation),
      });
    if (stage.sweep !== 0)
      terms.push({
        field: space.terms[0].field,
        matrix: this.turning(space.orders[stage.isotope], stage.sweep),
      });
    return terms.filter(({ matrix }) => matrix.entries > 0);
  }
}

export interface Step {
  readonly stage: Stage;
  readonly active: Subspace;
}

export interface Schedule {
  readonly basis: BasisOptions;
  readonly space: SpinSpace;
  readonly scans: readonly (readonly Step[])[];
  /** The most states that a stage has. */
  readonly widest: number;
}

/** Sets of states, each kept once, so that what follows from one is worked out once. */
class Reach {
  private readonly sets = new Map<string, Subspace>();
  private readonly results = new Map<Subspace, Map<unknown, Subspace>>();
  private readonly transposes = new Map<SparseMatrix, SparseMatrix>();

  constructor(private readonly space: SpinSpace) {}

  where(holds: (state: number) => boolean): Subspace {
    const states = Int32Array.from(this.space.species.keys()).filter(holds);
    const key = states.join();
    if (!this.sets.has(key)) this.sets.set(key, new Subspace(this.space, states));
    return this.sets.get(key)!;
  }

  both(a: Subspace, b: Subspace): Subspace {
    return this.remember(a, b, () =>
      this.where((state) => a.place[state] >= 0 && b.place[state] >= 0),
    );
  }

  /** The states that `from` feeds during a stage; or backwards, those that feed it or the detector. */
  through(from: Subspace, stage: Stage, backwards: boolean): Subspace {
    const { space } = this;
    const { kind, isotope, orders, nutation, samples } = stage;
    const key = [kind, isotope, nutation !== 0, samples > 0, backwards, orders].join();
    return this.remember(from, key, () => {
      if (orders)
        return this.where(
          (state) => from.place[state] >= 0 && orders.includes(space.orders[isotope][state]),
        );
      const links = [
        ...(kind === 'evolve'
          ? [...space.terms, ...space.kinetics].map(({ matrix }) => matrix)
          : []),
        ...(nutation !== 0 ? [space.nutation[isotope]] : []),
      ].map((matrix) => (backwards ? matrix : this.transpose(matrix)));
      const found = new Set(from.states);
      if (backwards && samples > 0)
        space.detector[isotope].forEach((weight, state) => weight && found.add(state));
      for (const state of found)
        for (const { start, column } of links)
          for (let k = start[state]; k < start[state + 1]; k++) found.add(column[k]);
      return this.where((state) => found.has(state));
    });
  }

  private transpose(matrix: SparseMatrix): SparseMatrix {
    if (!this.transposes.has(matrix)) this.transposes.set(matrix, matrix.adjoint());
    return this.transposes.get(matrix)!;
  }

  private remember(set: Subspace, key: unknown, compute: () => Subspace): Subspace {
    const known = this.results.get(set) ?? new Map<unknown, Subspace>();
    this.results.set(set, known);
    if (!known.has(key)) known.set(key, compute());
    return known.get(key)!;
  }
}

function plan(system: MriSystem, { basis, maxOrder }: BasisOptions): Schedule {
  const space = buildSpace(system, { basis, maxOrder });
  const reach = new Reach(space);
  const first = reach.where((state) => space.initial.some((part) => part[state] !== 0));
  const probed = system.parameters.probes.length > 0 ? [space.longitudinal, ...space.detector] : [];
  const last = reach.where((state) => probed.some((weights) => weights[state] !== 0));
  let widest = 0;
  const scans = system.scans.map((stages) => {
    let [reached, needed] = [first, last];
    const ahead = stages.map((stage) => (reached = reach.through(reached, stage, false)));
    const behind = stages
      .toReversed()
      .map((stage) => (needed = reach.through(needed, stage, true)));
    return stages.map((stage, k) => {
      const active = reach.both(ahead[k], behind[stages.length - 1 - k]);
      widest = Math.max(widest, active.size);
      return { stage, active };
    });
  });
  return { basis: { basis, maxOrder }, space, scans, widest };
}

const schedules = new WeakMap<MriSystem, Map<string, Schedule>>();

export function scheduleOf(system: MriSystem, options: BasisOptions): Schedule {
  const known = schedules.get(system) ?? new Map<string, Schedule>();
  const key = `${options.basis} ${options.maxOrder}`;
  schedules.set(system, known);
  if (!known.has(key)) known.set(key, plan(system, options));
  return known.get(key)!;
}

// Runge–Kutta steps for dX = a·dt + Σ bₖ∘dWₖ, after Wilkie and Çetinbaş, Phys. Lett. A 337, 166 (2005).
// Each ΔW is held fixed over its step, which makes the equation an ordinary one.
//
// The noise of cell c comes from the streams seek(node, c + 1), one normal number z for each channel:
//
//   node 0:       ΔW = √h·z for the whole cell, which is node 1 of its tree;
//   node n ≥ 1:   its halves 2n and 2n + 1 get ΔW/2 + √h·z/2 and the rest, where h and ΔW are its own.
//
// So a rejected step keeps its noise, and a path does not depend on how finely it is followed.
import { NumericalError } from '../errors';
import type { Tableau } from '../integrate/runge-kutta';
import type { Random } from '../random/random';
import { slice, Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';
import { TIME_RESOLUTION } from './mesh';
import type { Mesh } from './mesh';

export interface StochasticEquation {
  /** The real numbers in a state. Vectors are filled up with zeros to a multiple of eight. */
  readonly size: number;
  /** Writes the initial state over zeros. */
  start(x: Vector, random: Random): void;
  /** out ← a·h + Σ bₖ·noise[k], with the drift a of the Stratonovich form. */
  increment(out: Vector, x: Vector, time: number, h: number, noise: Float64Array): void;
  /** Is called after each step, and may change the state to an equivalent one. */
  settle?(x: Vector, row: Float64Array): void;
  /** The same after each step of the mesh, whose ends do not depend on the noise. */
  renew?(x: Vector): void;
  /** Enters the outputs of a stop in the row. */
  record(stop: number, x: Vector, row: Float64Array): void;
  finish?(row: Float64Array): void;
}

/** Given values of W, by time and then by channel. The times start at 0 and span the mesh. */
export interface WienerRecord {
  readonly times: Float64Array;
  readonly values: Float64Array;
  /** True if W runs straight between them, and is no Brownian bridge. */
  readonly linear: boolean;
}

export interface Walk {
  readonly mesh: Mesh;
  /** 0, each time at which a coefficient jumps, and the end of the mesh. */
  readonly breaks: Float64Array;
  readonly channels: number;
  readonly tableau: Tableau;
  /** For a tableau with an embedded pair. */
  readonly tolerance: number;
  readonly wiener: WienerRecord | null;
  /** With a record, where the steps would end without it. Renewals wait for these, so that a replay has the same. */
  readonly renewals: Float64Array | null;
  /** The first of three columns: the accepted steps, the rejected ones, and the deepest halving. */
  readonly tallies: number;
}

export type OnStep = (end: number, noise: Float64Array) => void;

/** A cell is halved at most this often. */
const MOST_DEPTH = 40;

export class Walker {
  /** Is told of each accepted step. */
  onStep: OnStep | undefined;
  private readonly kernels = Workspace.current.kernels;
  /** The state, and directly behind it the stages' increments. */
  private readonly state: Vector;
  private readonly stages: Vector[];
  private readonly next: Vector;
  private readonly error: Vector;
  /** The addresses of the weights that give each stage's state, the new state, and the error. */
  private readonly weights: number[];
  /** ΔW of the present node at each depth, and of the second half that waits there. */
  private readonly noises: Float64Array[];
  private readonly waiting: Float64Array[];
  /** The part of the given record that is still to come in its present interval. */
  private readonly remaining: Float64Array;
  private readonly roughness: number;
  private random!: Random;
  private row!: Float64Array;
  private cell = 0;
  private renewal = 0;
  private halved = false;
  /** Coefficients are read only between the nearest breaks, though a stage may lie beyond its step. */
  private earliest = 0;
  private latest = 0;

  constructor(
    private readonly equation: StochasticEquation,
    private readonly walk: Walk,
  ) {
    const { a, b, embedded } = walk.tableau;
    const workspace = Workspace.current;
    const length = 8 * Math.ceil(equation.size / 8);
    const all = workspace.vector((b.length + 1) * length);
    [this.state, ...this.stages] = [0, ...b].map((_, k) => slice(all, k * length, length));
    [this.next, this.error] = workspace.vectors(2, length);
    this.weights = [...[...a, b].map((row) => [1, ...row]), embedded?.error ?? []].map(
      (row) => workspace.copyOf(row).address,
    );
    [this.noises, this.waiting] = [0, 1].map(() =>
      Array.from({ length: MOST_DEPTH + 2 }, () => new Float64Array(walk.channels)),
    );
    this.remaining = new Float64Array(walk.channels);
    this.roughness = walk.wiener?.linear ? 0 : 1;
  }

  /** Fills a row from one path. If `halved`, each step that would be taken is taken in two halves. */
  follow(random: Random, row: Float64Array, halved = false): void {
    const { equation, state } = this;
    const { mesh, wiener, channels, breaks } = this.walk;
    const { edges, reached } = mesh;
    const slack = TIME_RESOLUTION * edges[edges.length - 1];
    const noise = this.noises[0];
    [this.random, this.row, this.halved] = [random, row, halved];
    random.seek(0, 0);
    state.values.fill(0);
    equation.start(state, random);
    this.remaining.fill(0);
    this.renewal = 0;
    for (let cell = 0, stop = 0, given = 0, stretch = 0; ; cell++) {
      while (stop < reached[cell]) equation.record(stop++, state, row);
      if (cell === edges.length - 1) break;
      const start = edges[cell];
      const h = edges[cell + 1] - start;
      random.seek(0, cell + 1);
      if (wiener) given = this.drawGiven(wiener, given, start, h, slack);
      else for (let k = 0; k < channels; k++) noise[k] = Math.sqrt(h) * random.normal();
      this.cell = cell;
      while (breaks[stretch + 1] < start + h / 2) stretch++;
      this.earliest = breaks[stretch] + 2 * slack;
      this.latest = breaks[stretch + 1] - 2 * slack;
      this.cross(1, 0, start, h, false);
    }
    equation.finish?.(row);
  }

  /** A cell's share of the given record. `point` is the record's next time, and is returned anew. */
  private drawGiven(
    { times, values }: WienerRecord,
    point: number,
    start: number,
    h: number,
    slack: number,
  ): number {
    const { remaining, random } = this;
    const channels = remaining.length;
    for (; point < times.length - 1 && times[point] - start <= slack; point++) {
      for (let k = 0, at = point * channels; k < channels; k++, at++)
        remaining[k] += values[at + channels] - values[at];
    }
    const left = times[point] - start;
    const share = left - h <= slack ? 1 : h / left;
    const spread = this.roughness * Math.sqrt(h * (1 - share));
    for (let k = 0; k < channels; k++)
      remaining[k] -= this.noises[0][k] = share * remaining[k] + spread * random.normal();
    return point;
  }

  /** Advances over one node. If `settled`, it is half of a step that has passed its test. */
  private cross(node: number, depth: number, time: number, h: number, settled: boolean): void {
    const { row, walk } = this;
    const noise = this.noises[depth];
    const planned = walk.mesh.halvings[this.cell];
    let passed = false;
    if (depth >= planned) {
      const tested = walk.tableau.embedded !== undefined && !settled;
      const taken = settled || !this.halved;
      if (tested || taken) this.attempt(time, h, noise);
      passed = !tested || this.isAccurate();
      if (passed && taken) {
        this.state.values.set(this.next.values);
        this.equation.settle?.(this.state, row);
        this.onStep?.(time + h, noise);
        row[walk.tallies]++;
        row[walk.tallies + 2] = Math.max(row[walk.tallies + 2], depth - planned);
        if (depth === planned) this.renew(time + h);
        return;
      }
      if (!passed) this.reject(depth, time);
    }
    const first = this.noises[depth + 1];
    const second = this.waiting[depth + 1];
    const spread = (this.roughness * Math.sqrt(h)) / 2;
    this.random.seek(node, this.cell + 1);
    for (let k = 0; k < noise.length; k++) {
      first[k] = noise[k] / 2 + spread * this.random.normal();
      second[k] = noise[k] - first[k];
    }
    this.cross(2 * node, depth + 1, time, h / 2, passed);
    for (let k = 0; k < noise.length; k++) first[k] = second[k];
    this.cross(2 * node + 1, depth + 1, time + h / 2, h / 2, passed);
    if (depth === planned) this.renew(time + h);
  }

  private renew(time: number): void {
    const { equation, renewal } = this;
    const { renewals } = this.walk;
    if (!equation.renew) return;
    while (renewals && renewals[this.renewal] <= time * (1 + 1e-13)) this.renewal++;
    if (!renewals || this.renewal > renewal) equation.renew(this.state);
  }

  private reject(depth: number, time: number): void {
    this.row[this.walk.tallies + 1]++;
    if (depth < MOST_DEPTH) return;
    throw new NumericalError(
      `Near t = ${time.toPrecision(6)} a trajectory misses the tolerance after ${MOST_DEPTH} halvings of its step. It may blow up there, or leave the domain of a root or logarithm. If not, loosen the tolerance.`,
    );
  }

  /** Leaves the new state in `next`. */
  private attempt(time: number, h: number, noise: Float64Array): void {
    const { kernels, state, stages, next, weights, equation, earliest, latest } = this;
    const { c } = this.walk.tableau;
    const bytes = state.values.byteLength;
    for (let stage = 0; stage < stages.length; stage++) {
      const now = Math.max(earliest, Math.min(latest, time + c[stage] * h));
      equation.increment(stages[stage], stage === 0 ? state : next, now, h, noise);
      kernels.ketBlend(bytes, next.address, state.address, weights[stage + 1], stage + 2);
    }
  }

  /** False too if the attempt is not finite. */
  private isAccurate(): boolean {
    const { stages, error, weights } = this;
    const { tolerance } = this.walk;
    const [x, next, errors] = [this.state.values, this.next.values, error.values];
    const count = stages.length;
    this.kernels.ketBlend(
      x.byteLength,
      error.address,
      stages[0].address,
      weights[count + 1],
      count,
    );
    for (let k = 0; k < this.equation.size; k++) {
      if (!(Math.abs(errors[k]) <= tolerance * (1 + Math.abs(x[k])))) return false;
      if (!Number.isFinite(next[k])) return false;
    }
    return true;
  }
}

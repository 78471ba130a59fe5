// One pair of wave functions, which stands for w·(|ψ⟩⟨φ| + |φ⟩⟨ψ|) with ψ and φ of norm 1. Both follow
// v′ = A·v while w grows at the total rate Σp. At the rate p of a term X·ρ·Y† they jump to Xψ and Yφ,
// and w is divided by p. Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 119, 6635 (2003), eq. 15.
//
// Any rates give the right mean, unless one is zero where its term is not. So those of a step are the
// mean of the values at its start and at the end that it would have without a jump.
import { exp, KetOperator, KetSpace, KetTaylor, sampler, slice } from '@rholab/numerics';
import type { Random, SparseMatrix, Vector } from '@rholab/numerics';
import { Channels, Images } from './channels';
import { Recorder } from './recorder';
import type { Dyad } from './recorder';
import { fillHistogram, loadKet } from './trajectory';
import type { Follow, OnJump, TrajectorySetup } from './trajectory';

export interface SignedSetup extends TrajectorySetup {
  readonly rates: 'norm' | 'trace';
  /** For each piece of the schedule, the longest time for which rates stay frozen. */
  readonly steps: Float64Array;
  /** How often a step may be halved, to keep its chance of a jump small. */
  readonly halvings: number;
  /** e^(A·step), for some steps. */
  readonly exponentials: readonly { readonly step: number; readonly matrix: SparseMatrix }[];
  /** The column that says whether the last trace is negative. */
  readonly negative: number;
}

const JUMP_CHANCE = 0.05;
/** A `trace` rate diverges where the trace vanishes, and is cut at this multiple of the `norm` rate. */
const LARGEST_RATIO = 1e4;

export const dividing = (span: number, step: number): number =>
  span / Math.max(1, Math.ceil(span / step - 1e-9));

/** Both kets in one vector. */
interface Pair {
  readonly both: Vector;
  readonly kets: readonly Vector[];
}

class SignedTrajectory {
  private readonly taylor: KetTaylor;
  private readonly space: KetSpace;
  private readonly channels: Channels;
  private readonly images: Images[];
  private readonly recorder: Recorder;
  private readonly exponentials: { step: number; operator: KetOperator }[];
  private readonly state: Pair;
  private readonly next: Pair;
  private readonly dyads: Dyad[];
  /** At the start of a step, at its end, and their mean. */
  private readonly rates: Record<'before' | 'after' | 'frozen', Float64Array>;
  private weight = 0;
  /** The sum of the rates `before`. */
  private total = 0;
  /** What the integral of that sum has left to reach before the next jump. */
  private budget = 0;
  private piece = 0;

  constructor(private readonly setup: SignedSetup) {
    const { drift, schedule, tolerance, stack, layout } = setup;
    this.taylor = new KetTaylor(drift, schedule, tolerance, 2);
    const { length } = (this.space = new KetSpace(layout.dimension));
    [this.state, this.next] = [0, 1].map(() => {
      const both = new KetSpace(layout.dimension, 2).vector();
      return { both, kets: [slice(both, 0, length), slice(both, length, length)] };
    });
    const { kets } = this.state;
    this.dyads = [0, 1].map((k) => ({ ket: kets[k], bra: kets[1 - k], weight: 0 }));
    this.channels = new Channels(stack, schedule);
    this.images = [new Images(stack), new Images(stack)];
    this.recorder = new Recorder(layout);
    this.exponentials = setup.exponentials.map(({ step, matrix }) => ({
      step,
      operator: new KetOperator(matrix),
    }));
    const [before, after, frozen] = [0, 1, 2].map(() => new Float64Array(stack.partners.length));
    this.rates = { before, after, frozen };
  }

  follow(random: Random, row: Float64Array, onJump?: OnJump): void {
    const { setup, taylor, state } = this;
    const { initial, tallies } = setup;
    const { edges } = setup.schedule;
    const { stops } = setup.layout;
    const chosen = random.choice(initial.weights);
    for (const ket of state.kets) loadKet(initial.kets, chosen, ket);
    taylor.reset();
    this.weight = 0.5;
    this.piece = -1;
    this.budget = random.exponential();
    for (let stop = 0, time = 0; stop < stops.length && this.weight > 0; stop++) {
      // Rates are never frozen across an edge of the schedule, or they could miss a pulse.
      while (time < stops[stop]) {
        if (time >= edges[this.piece + 1]) {
          this.piece++;
          this.total = this.findRates(time, state, this.rates.before);
        }
        const end = Math.min(stops[stop], edges[this.piece + 1]);
        this.cross(time, end, random, row, onJump);
        time = end;
      }
      for (const dyad of this.dyads) dyad.weight = this.weight;
      if (this.weight !== 0) this.recorder.record(stop, this.dyads, row);
    }
    row[tallies.error] = 4 * Math.max(0.5, this.weight) * taylor.error;
    row[setup.negative] = Number(this.weight * this.space.dot(state.kets[0], state.kets[1]) < 0);
    fillHistogram(tallies, row);
  }

  /** Steps through a span within one piece of the schedule. */
  private cross(
    start: number,
    stop: number,
    random: Random,
    row: Float64Array,
    onJump?: OnJump,
  ): void {
    const { steps, halvings, tallies, stack } = this.setup;
    const { before, after, frozen } = this.rates;
    const whole = dividing(stop - start, steps[this.piece]);
    for (let time = start; time < stop && this.weight > 0;) {
      let step = whole;
      for (let k = 0; k < halvings && step * this.total > JUMP_CHANCE; k++) step /= 2;
      let end = start + (Math.floor((time - start) / step + 1e-6) + 1) * step;
      if (end > stop - 1e-6 * step || !(end > time)) end = stop;
      let growth = this.advance(time, end);
      const later = this.findRates(end, this.next, after);
      const rate = (this.total + later) / 2;
      const jumps = rate * (end - time) > this.budget;
      if (jumps) {
        end = Math.min(end, time + this.budget / rate);
        growth = this.advance(time, end);
      }
      this.weight *= growth * exp(rate * (end - time));
      this.budget = jumps ? random.exponential() : this.budget - rate * (end - time);
      time = end;
      if (jumps) {
        for (let k = 0; k < frozen.length; k++) frozen[k] = (before[k] + after[k]) / 2;
        const kind = random.choice(frozen);
        this.jump(time, kind, frozen[kind]);
        row[tallies.fired + stack.channels[kind]]++;
        onJump?.(time, stack.channels[kind]);
        this.total = this.findRates(time, this.state, before);
      } else {
        this.state.both.values.set(this.next.both.values);
        before.set(after);
        this.total = later;
      }
    }
  }

  /** Takes `state` to a later time, in `next`. Returns the product of the norms that it divided out. */
  private advance(time: number, end: number): number {
    const { taylor, space, next } = this;
    const cached = this.exponentials.find(({ step }) => Math.abs(end - time - step) <= 1e-9 * step);
    let growth = 1;
    if (cached) cached.operator.apply(next.both, this.state.both, 1, false, 2);
    else {
      next.both.values.set(this.state.both.values);
      for (let squares = 2; time < end;) {
        const [scale, { values }] = [1 / Math.sqrt(squares), taylor.state];
        for (let k = 0; k < values.length; k++) values[k] = scale * next.both.values[k];
        taylor.begin(time);
        const reached = taylor.expand(Math.min(end, time + 2 / Math.abs(taylor.growth)));
        growth *= squares * exp(2 * taylor.growth * (reached - time));
        squares = taylor.evaluate(reached - time, next.both);
        time = reached;
      }
    }
    for (const ket of next.kets) {
      const norm = Math.sqrt(space.dot(ket, ket));
      if (norm > 0) space.sum(ket, 1 / norm, ket);
      growth *= norm;
    }
    return growth;
  }

  /** Returns their sum. */
  private findRates(time: number, { kets }: Pair, rates: Float64Array): number {
    const { partners } = this.setup.stack;
    const left = this.images[0];
    const right = this.images[1];
    this.channels.apply(time, kets[0], left, this.piece);
    this.channels.apply(time, kets[1], right, this.piece);
    const byTrace = this.setup.rates === 'trace';
    const trace = byTrace ? this.space.dot(kets[0], kets[1]) : 0;
    let total = 0;
    for (let k = 0; k < rates.length; k++) {
      const byNorm = Math.sqrt(left.squares[k] * right.squares[partners[k]]);
      const ratio = byTrace ? Math.abs(left.overlap(k, right, partners[k]) / trace) : byNorm;
      rates[k] = Number.isNaN(ratio) ? byNorm : Math.min(ratio, LARGEST_RATIO * byNorm);
      total += rates[k];
    }
    return total;
  }

  /** From `next` to `state`. */
  private jump(time: number, kind: number, rate: number): void {
    const { channels, images } = this;
    [kind, this.setup.stack.partners[kind]].forEach((operator, side) => {
      channels.apply(time, this.next.kets[side], images[side], this.piece);
      this.weight *= Math.sqrt(images[side].squares[operator] / rate);
      if (this.weight > 0) channels.jump(images[side], operator, this.state.kets[side]);
    });
  }
}

export function followSignedJumps(setup: SignedSetup): Follow {
  const trajectory = new SignedTrajectory(setup);
  return (random, row, _, onJump) => trajectory.follow(random, row, onJump);
}

export const signedJumpSampler = sampler('signed-jumps', followSignedJumps);

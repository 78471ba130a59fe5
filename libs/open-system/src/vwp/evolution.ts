import {
  DOPRI5,
  fillScattered,
  Matrix,
  nextStop,
  NumericalError,
  pieceAt,
  StepSize,
  valuesAt,
} from '@rholab/numerics';
import type { Eigensystem, Schedule } from '@rholab/numerics';
import type { Mixture } from '../trajectories/sampling/trajectory';
import { orthonormalised } from './equations';
import type { PacketEquations, Packets } from './equations';
import { stepPackets } from './stepper';

export interface RankControl {
  readonly tolerance: number;
  /** If it is given, no function is added later. */
  readonly rank?: number;
  readonly maxRank: number;
  /** The last time. */
  readonly span: number;
}

/** Shares of the tolerance: the error of a step, the weight of a new function, and the loss before it is added. */
export const STEP_SHARE = 0.01;
const SEED_SHARE = 0.01;
const LATE_SHARE = 0.05;

const sumOf = (values: Float64Array, above = 0): number =>
  values.reduce((sum, value) => (Math.abs(value) > above ? sum + Math.abs(value) : sum), 0);

/** Follows the packets in time, and adds to them as the dissipator leads out of their span. */
export class PacketEvolution {
  packets: Packets;
  time = 0;
  steps = 0;
  /** ∫Σ|q| dt over the eigenvalues q of the discarded block. */
  discardedWeight = 0;
  /** The other errors of ρ: weights left out at the start, those of new functions, and the steps'. */
  otherError = 0;
  private readonly control: StepSize;
  private block: Eigensystem;
  private piece = 0;

  constructor(
    private readonly equations: PacketEquations,
    private readonly schedule: Schedule,
    { weights, kets }: Mixture,
    private readonly options: RankControl,
  ) {
    const { tolerance, rank, maxRank, span } = options;
    const heavy = weights.filter((weight) => weight > SEED_SHARE * tolerance).length;
    const count = Math.max(1, Math.min(weights.length, rank ?? Math.min(heavy, maxRank)));
    const functions = Matrix.from(kets.columns, count, (level, k) => kets.get(k, level));
    this.packets = { functions, weights: Matrix.diagonal(weights.subarray(0, count)) };
    this.otherError = sumOf(weights.subarray(count));
    this.block = this.discardedAt(0, this.packets);
    if (rank) this.fillUp(rank);
    this.control = new StepSize(DOPRI5.order, span / 1000);
  }

  get rank(): number {
    return this.packets.functions.columns;
  }

  advance(stop: number, onStep: (time: number) => void): void {
    const { schedule, control, options } = this;
    const { tolerance, maxRank, span } = options;
    const threshold = tolerance / span;
    for (let longest = Infinity; this.time < stop;) {
      const { time } = this;
      const piece = pieceAt(schedule, time);
      if (piece !== this.piece) {
        this.piece = piece;
        this.block = this.discardedAt(time, this.packets);
      }
      if (!options.rank)
        this.otherError +=
          SEED_SHARE * tolerance * this.grow(threshold, maxRank, SEED_SHARE * tolerance);
      const end = nextStop(
        time,
        Math.min(stop, schedule.edges[piece + 1]),
        Math.min(control.proposal, longest),
      );
      const step = end - time;
      if (!(step > 0)) {
        throw new NumericalError(
          `The step fell below the resolution of t at t = ${time}. Raise the regularization or the tolerance.`,
        );
      }
      const { next, error } = stepPackets(this.equations, this.packets, {
        schedule,
        piece,
        time,
        end,
      });
      if (!control.accepts(step, error / (STEP_SHARE * tolerance))) continue;
      const packets = orthonormalised(next);
      const block = this.discardedAt(end, packets);
      // A step must not run far past the moment at which a function should have been added.
      const late = (step * sumOf(block.values, threshold)) / (2 * LATE_SHARE * tolerance);
      if (!options.rank && this.rank < maxRank && late > 1) {
        longest = step * Math.max(0.1, 0.8 / Math.sqrt(late));
        continue;
      }
      longest *= 3;
      this.discardedWeight += (step * (sumOf(this.block.values) + sumOf(block.values))) / 2;
      this.otherError += error;
      [this.packets, this.block, this.time] = [packets, block, end];
      this.steps++;
      onStep(end);
    }
  }

  private discardedAt(time: number, packets: Packets): Eigensystem {
    const { schedule, piece } = this;
    return this.equations.discarded(
      valuesAt(schedule, time, new Float64Array(schedule.functions), piece),
      packets,
    );
  }

  /** Adds the leading vectors of the discarded block whose |q| is above a threshold. Returns how many. */
  private grow(threshold: number, limit: number, weight: number): number {
    const { values, vectors } = this.block;
    const chosen = [...values.keys()]
      .filter((k) => Math.abs(values[k]) > threshold)
      .sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]))
      .slice(0, limit - this.rank);
    if (chosen.length === 0) return 0;
    this.append(
      Matrix.from(vectors.rows, chosen.length, (i, j) => vectors.get(i, chosen[j])),
      chosen.map((k) => Math.sign(values[k]) * weight),
    );
    return chosen.length;
  }

  /** Reaches a fixed rank with functions of no weight: first those that the jumps would fill, then any. */
  private fillUp(rank: number): void {
    const { weights } = this.packets;
    while (
      this.rank < rank &&
      this.grow(1e-10 * sumOf(this.block.values) + 1e-14 / this.options.span, rank, 1 / rank) > 0
    );
    if (this.rank < rank) {
      const others = new Matrix(this.packets.functions.rows, rank - this.rank);
      fillScattered(others.re);
      this.append(others, new Float64Array(others.columns));
    }
    // The new weights served only to find the next functions. A QR leaves the first ones in their span.
    const kept = this.packets.weights.block(0, 0, weights.rows, weights.rows);
    this.packets = { ...this.packets, weights: new Matrix(rank, rank).add(kept) };
    this.block = this.discardedAt(0, this.packets);
  }

  private append(added: Matrix, seeds: ArrayLike<number>): void {
    const { functions, weights } = this.packets;
    const [old, rank] = [this.rank, this.rank + added.columns];
    this.packets = orthonormalised({
      functions: new Matrix(functions.rows, rank).add(functions).add(added, 1, 0, old),
      weights: new Matrix(rank, rank).add(weights).add(Matrix.diagonal(seeds), 1, old, old),
    });
    this.block = this.discardedAt(this.time, this.packets);
  }
}

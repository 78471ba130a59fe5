// What the samplers of wave functions share.
import type { Random, Schedule, ScheduledMatrix, SparseMatrix, Vector } from '@rholab/numerics';
import type { Stack } from './channels';
import type { RowLayout } from './recorder';

/** A density matrix as Σ weight·|row⟩⟨row|, with orthonormal rows and falling weights. */
export interface Mixture {
  readonly weights: Float64Array;
  readonly kets: SparseMatrix;
}

/** The columns of a row that follow those of the outputs. */
export interface Tallies {
  /** The integrator's error of the state. */
  readonly error: number;
  /** The jumps of each channel, in all. */
  readonly fired: number;
  /** The jumps so far, by channel and output time, for the first `channels`. */
  readonly counts: { readonly column: number; readonly channels: number; readonly times: number };
  /** A column for each bin, which is 1 if the value in the column `of` falls into it. */
  readonly histogram: {
    readonly column: number;
    readonly of: number;
    readonly edges: Float64Array;
  } | null;
}

/** The equation ρ′ = A·ρ + ρ·A† + Σ X·ρ·Y†, and what to record of each trajectory. */
export interface TrajectorySetup {
  /** A. */
  readonly drift: ScheduledMatrix;
  readonly stack: Stack;
  readonly schedule: Schedule;
  readonly initial: Mixture;
  readonly layout: RowLayout;
  readonly tallies: Tallies;
  readonly tolerance: number;
}

export type OnJump = (time: number, channel: number) => void;

/** Follows one trajectory, and fills its row. */
export type Follow = (random: Random, row: Float64Array, index: number, onJump?: OnJump) => void;

export function loadKet(
  { start, column, re, im }: SparseMatrix,
  row: number,
  { values }: Vector,
): void {
  values.fill(0);
  for (let at = start[row]; at < start[row + 1]; at++) {
    values[2 * column[at]] = re[at];
    values[2 * column[at] + 1] = im[at];
  }
}

/** The last bin holds its upper edge too, and the outer edges allow for rounding. */
export function fillHistogram({ histogram }: Tallies, row: Float64Array): void {
  if (!histogram) return;
  const { column, of, edges } = histogram;
  const last = edges.length - 1;
  const slack = 1e-9 * (edges[last] - edges[0]);
  if (row[of] < edges[0] - slack || row[of] > edges[last] + slack) return;
  let bin = 0;
  while (bin < last - 1 && row[of] >= edges[bin + 1]) bin++;
  row[column + bin] = 1;
}

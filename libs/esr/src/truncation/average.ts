// Signals at several tilts, or in several pieces, on all threads.
import { interleaved, runTask } from '@rholab/numerics';
import type { Task } from '@rholab/numerics';
import type { Details } from '../solvers/problem';
import { addTally, packTally, TALLY_WIDTH, tallyOf } from '../solvers/solver';
import type { Tally } from '../solvers/solver';

export type Progress = (fraction: number) => void;

/** The interleaved signal of one item. */
export interface Piece {
  readonly values: Float64Array;
  readonly tally: Tally;
  readonly details?: Details;
}

export interface PieceTask<Setup> extends Task<Setup> {
  pieces(setup: Setup): (index: number, progress?: Progress) => Piece;
}

export function pieceTask<Setup>(
  name: string,
  pieces: PieceTask<Setup>['pieces'],
): PieceTask<Setup> {
  return {
    name,
    pieces,
    start(setup) {
      const compute = pieces(setup);
      return (index, row) => {
        const { values, tally } = compute(index);
        row.set(packTally(tally));
        row.set(values, TALLY_WIDTH);
      };
    },
  };
}

/** Where an item's values go in the sum, and with what weight. */
export interface Slot {
  readonly offset: number;
  readonly weight: number;
}

/** Adds up pieces of `width` numbers. A single piece keeps the threads for its products. */
export function sumPieces<Setup>(
  task: PieceTask<Setup>,
  setup: Setup,
  slots: readonly Slot[],
  width: number,
  progress: Progress,
): Piece {
  if (slots.length === 1) return task.pieces(setup)(0, progress);
  const values = new Float64Array(
    slots.reduce((most, { offset }) => Math.max(most, offset), 0) + width,
  );
  const tally = tallyOf();
  runTask(task, setup, { from: 0, to: slots.length, width: TALLY_WIDTH + width }, (index, row) => {
    const { offset, weight } = slots[index];
    addTally(tally, tallyOf(row));
    interleaved.add(
      values.subarray(offset, offset + width),
      { re: weight, im: 0 },
      row.subarray(TALLY_WIDTH),
    );
    progress((index + 1) / slots.length);
  });
  return { values, tally };
}

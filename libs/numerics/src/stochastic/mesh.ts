// The steps of a stochastic equation. Time is cut into cells, each the root of a binary Brownian tree.
// An interval of m·2ᵏ equal steps, with m odd, is m cells that are halved k times. So half the step
// refines the same paths, if the step divides the intervals.
import { CapacityError } from '../errors';

export interface Mesh {
  /** Cell c runs from edges[c] to edges[c + 1]. */
  readonly edges: Float64Array;
  /** How often each cell is halved to give the steps. */
  readonly halvings: Uint8Array;
  /** For each edge, how many of the stops have been reached there. */
  readonly reached: Int32Array;
  /** The longest step, and the count of all. */
  readonly step: number;
  readonly steps: number;
}

/** Times closer than this share of the whole span are one edge. */
export const TIME_RESOLUTION = 1e-14;
export const MOST_STEPS = 1e7;
/** The least steps in a piece of a drive. */
const STEPS_PER_PIECE = 4;

/** Steps from 0 to the last of the rising `stops`. They end on every stop and cut. */
export function meshOf(stops: Float64Array, cuts: readonly number[], step: number): Mesh {
  const span = stops[stops.length - 1];
  const slack = TIME_RESOLUTION * span;
  const knots = Float64Array.from([...stops, ...cuts.filter((time) => time < span)]).sort();
  const edges = [0];
  const halvings: number[] = [];
  let [longest, steps] = [0, 0];
  for (const end of knots) {
    const start = edges[edges.length - 1];
    if (end - start <= slack) continue;
    let cells = Math.max(1, Math.ceil(((end - start) / step) * (1 - 1e-9)));
    longest = Math.max(longest, (end - start) / cells);
    if ((steps += cells) > MOST_STEPS) {
      throw new CapacityError(
        `A step of ${step.toPrecision(2)} needs more than ${MOST_STEPS} steps for each trajectory. Lengthen it, or shorten the times.`,
      );
    }
    let depth = 0;
    for (; cells % 2 === 0; cells /= 2) depth++;
    for (let cell = 1; cell <= cells; cell++) {
      edges.push(cell === cells ? end : start + ((end - start) * cell) / cells);
      halvings.push(depth);
    }
  }
  let stop = 0;
  const reached = Int32Array.from(edges, (edge) => {
    while (stop < stops.length && stops[stop] - edge <= slack) stop++;
    return stop;
  });
  return {
    edges: Float64Array.from(edges),
    halvings: Uint8Array.from(halvings),
    reached,
    step: longest,
    steps,
  };
}

export function stepEnds({ edges, halvings, steps }: Mesh): Float64Array {
  const ends = new Float64Array(steps);
  let at = 0;
  halvings.forEach((depth, cell) => {
    for (let part = 1; part <= 1 << depth; part++)
      ends[at++] = edges[cell] + ((edges[cell + 1] - edges[cell]) * part) / (1 << depth);
  });
  return ends;
}

/** A stretch of time over which a drive is smooth and has at most one feature. */
export interface Piece {
  readonly end: number;
  /** Whether the drive is constant in it, and whether it jumps at its end. */
  readonly constant: boolean;
  readonly jumps: boolean;
}

/** The times on which steps must end, so that none holds a jump of a drive or passes over a pulse. */
export function cutsOf(pieces: readonly Piece[], step: number): number[] {
  return pieces.flatMap(({ end, constant, jumps }, k) => {
    const start = pieces[k - 1]?.end ?? 0;
    if (constant || end - start >= STEPS_PER_PIECE * step) return jumps ? [end] : [];
    return Array.from(
      { length: STEPS_PER_PIECE + 1 },
      (_, part) => start + ((end - start) * part) / STEPS_PER_PIECE,
    );
  });
}

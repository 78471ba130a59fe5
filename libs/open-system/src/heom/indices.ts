// The auxiliaries are numbered tier by tier. An index n is the rising list m₁ ≤ … ≤ m_L that holds the
// mode k nₖ times, and its rank within the tier L is Σ C(mᵢ + i − 1, i). So a neighbour is found by
// arithmetic, with no table of the indices.

/** C(modes + depth, depth), with ρ itself. */
export function countAuxiliaries(modes: number, depth: number): number {
  let count = 1;
  for (let tier = 1; tier <= depth; tier++) count = Math.round((count * (modes + tier)) / tier);
  return count;
}

/** Some of the auxiliaries: their rising ranks, which start with 0, and the place of each. */
export interface Selection {
  readonly ranks: Float64Array;
  readonly places: ReadonlyMap<number, number>;
  /** The most entries in its lists of links, where that is known. */
  readonly links?: number;
}

export function selectionOf(wanted: Iterable<number>): Selection {
  const ranks = Float64Array.from(wanted).sort();
  const places = new Map<number, number>();
  ranks.forEach((rank, place) => places.set(rank, place));
  return { ranks, places };
}

/** A cursor on the indices. */
export class Indices {
  tier = 0;
  /** The modes of the current index, in its first `tier` entries. */
  readonly list: Int32Array;
  /** nₖ of the current index. */
  readonly occupations: Int32Array;
  /** The rank at which each tier starts. */
  private readonly starts: Float64Array;
  /** What the mode m adds to the rank at the place i, at i·modes + m. */
  private readonly shares: Float64Array;

  constructor(
    private readonly modes: number,
    readonly depth: number,
  ) {
    this.list = new Int32Array(depth);
    this.occupations = new Int32Array(modes);
    this.starts = Float64Array.from({ length: depth + 2 }, (_, tier) =>
      tier === 0 ? 0 : countAuxiliaries(modes, tier - 1),
    );
    const shares = (this.shares = new Float64Array(depth * modes));
    for (let at = 0; at < shares.length; at++)
      if (at % modes > 0) shares[at] = shares[at - 1] + (at < modes ? 1 : shares[at - modes]);
  }

  moveTo(rank: number): void {
    const { list, occupations, shares, starts, modes } = this;
    for (let i = 0; i < this.tier; i++) occupations[list[i]] = 0;
    for (this.tier = 0; starts[this.tier + 1] <= rank;) this.tier++;
    let left = rank - starts[this.tier];
    for (let i = this.tier - 1, mode = modes - 1; i >= 0; i--) {
      while (shares[i * modes + mode] > left) mode--;
      left -= shares[i * modes + mode];
      list[i] = mode;
      occupations[mode]++;
    }
  }

  /** The rank of the index with one less of `lowered` and one more of `raised`. −1 stands for none. */
  neighbour(lowered: number, raised: number): number {
    const { list, shares, modes, tier } = this;
    let [rank, row, length] = [0, 0, tier];
    if (lowered >= 0) length--;
    if (raised >= 0) length++;
    for (let i = 0; i < tier; i++) {
      const mode = list[i];
      if (raised >= 0 && raised <= mode) {
        rank += shares[row + raised];
        row += modes;
        raised = -1;
      }
      if (mode === lowered) lowered = -1;
      else {
        rank += shares[row + mode];
        row += modes;
      }
    }
    return this.starts[length] + rank + (raised >= 0 ? shares[row + raised] : 0);
  }
}

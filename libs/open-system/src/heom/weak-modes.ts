// Most modes of a bath decay so fast that they are hardly ever excited, yet they make most of the
// auxiliaries and all of the stiffness. An automatic hierarchy gives them a lower depth of their own.
import { countAuxiliaries, Indices, selectionOf } from './indices';
import type { Selection } from './indices';
import type { Mode } from './modes';

/** A mode is weak below this share of the greatest excitation, or of 1. Any value gives the same limit. */
const WEAK = 0.1;

/** `widths` holds the range of each coupling's eigenvalues. Partners are weak together. */
export function weakModes(modes: readonly Mode[], widths: readonly number[]): boolean[] {
  const excitations = modes.map(({ bath, up, decay, partner }) => {
    const link = Math.max(up, modes[partner].up) * widths[bath];
    const ratio = link / Math.min(decay, modes[partner].decay) || 0;
    return ratio * ratio;
  });
  const greatest = excitations.reduce((a, b) => Math.max(a, b), 0);
  return excitations.map((excitation) => excitation < WEAK * Math.min(1, greatest));
}

/** The indices with Σn ≤ depth, of which at most `weakDepth` lies in the weak modes. */
export class Cut {
  private readonly weakCount: number;

  constructor(
    readonly weak: readonly boolean[],
    readonly depth: number,
    readonly weakDepth: number,
  ) {
    this.weakCount = weak.filter(Boolean).length;
  }

  /** Whether it holds every index up to the depth. */
  get isWhole(): boolean {
    return this.weakCount === 0 || this.weakDepth >= this.depth;
  }

  get auxiliaries(): number {
    return this.count(this.depth, this.weakDepth);
  }

  /** The most entries in the lists of links: for each occupied mode, one up, two down and one across. */
  get links(): number {
    const { depth, weakDepth, weakCount } = this;
    const strong = (this.weak.length - weakCount) * this.count(depth - 1, weakDepth);
    return 4 * (strong + weakCount * this.count(depth - 1, weakDepth - 1));
  }

  /** The greatest Σ nₖ·f(k). */
  greatest(f: (mode: number) => number): number {
    const most = (weak: boolean): number =>
      this.weak.reduce((largest, is, k) => (is === weak ? Math.max(largest, f(k)) : largest), 0);
    const tiers = Math.min(this.depth, this.weakDepth);
    return tiers * Math.max(most(true), most(false)) + (this.depth - tiers) * most(false);
  }

  selection(): Selection {
    const { weak, depth, weakDepth } = this;
    const indices = new Indices(weak.length, depth);
    const ranks = [0];
    // Each index comes from the one without its last mode.
    for (let k = 0; k < ranks.length; k++) {
      indices.moveTo(ranks[k]);
      const { list, tier } = indices;
      if (tier === depth) break;
      let room = weakDepth;
      for (let i = 0; i < tier; i++) room -= Number(weak[list[i]]);
      for (let mode = tier > 0 ? list[tier - 1] : 0; mode < weak.length; mode++)
        if (room > 0 || !weak[mode]) ranks.push(indices.neighbour(-1, mode));
    }
    return { ...selectionOf(ranks), links: this.links };
  }

  private count(depth: number, weakDepth: number): number {
    const { weakCount } = this;
    let count = 0;
    for (let tier = 0; tier <= Math.min(depth, weakCount > 0 ? weakDepth : 0); tier++) {
      const inTier = countAuxiliaries(weakCount - 1, tier);
      count += inTier * countAuxiliaries(this.weak.length - weakCount, depth - tier);
    }
    return count;
  }
}

// How a pair's spin problem falls into independent ones, whose rows add up to the result.
import type { NuclearGroup, Pair } from '../pair';
import type { SpinProblem } from './operators';

export interface Division {
  readonly problems: readonly SpinProblem[];
  /** From a row for each problem to a row for each field. */
  combine(rows: readonly Float64Array[]): Float64Array[];
}

/** What a division would hold, found without making it. */
export interface Census {
  readonly problems: number;
  /** The most elements of ρ in one problem. */
  readonly elements: number;
  /** The sum over the problems of the cube of their count of elements. */
  readonly cubes: number;
  /** The terms that `combine` adds up. */
  readonly terms: number;
  /** A bound on the frequencies of H₀. */
  readonly fastest: number;
}

/** How many product states of these spins have each total projection, from the highest down. */
export function projectionCounts(spins: readonly number[]): number[] {
  return spins.reduce(
    (counts, j) => {
      const next = new Array<number>(counts.length + 2 * j).fill(0);
      counts.forEach((count, k) => {
        for (let step = 0; step <= 2 * j; step++) next[k + step] += count;
      });
      return next;
    },
    [1],
  );
}

/** The probability of each total projection of a group, from the highest down. */
export function projectionShares({ spin, count }: NuclearGroup): number[] {
  const counts = projectionCounts(new Array<number>(count).fill(spin));
  const total = counts.reduce((sum, each) => sum + each);
  return counts.map((each) => each / total);
}

/** Σ |a|·I over all nuclei. */
export const hyperfineSum = ({ groups }: Pair): number =>
  groups.reduce((sum, { hyperfine, spin, count }) => sum + Math.abs(hyperfine) * spin * count, 0);

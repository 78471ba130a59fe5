// The division at any field. Equivalent nuclei keep their total spin, and without T1 the total M_z
// is kept as well.
import { flipsSpins, layoutOf } from '../pair';
import type { Pair } from '../pair';
import type { PairSystem } from '../system';
import { hyperfineSum, projectionCounts, projectionShares } from './division';
import type { Census, Division } from './division';

/** Beyond this many states or multiplets, a census only says that the problem is out of reach. */
const MOST_LISTED = 20_000;

interface Part {
  readonly spins: number[];
  readonly blocks: number[];
  readonly weight: number;
  readonly elements: number;
}

function partsOf(pair: Pair): Part[] {
  let multiplets = [{ spins: [] as number[], weight: 1 }];
  for (const group of pair.groups) {
    const shares = projectionShares(group);
    const totals = shares
      .map((share, k) => {
        const j = group.spin * group.count - k;
        return { j, share: (share - (k > 0 ? shares[k - 1] : 0)) * (2 * j + 1) };
      })
      .filter(({ j, share }) => j >= 0 && share > 0);
    multiplets = multiplets.flatMap(({ spins, weight }) =>
      totals.map(({ j, share }) => ({ spins: [...spins, j], weight: weight * share })),
    );
  }
  return multiplets.flatMap(({ spins, weight }) => {
    const sizes = projectionCounts([0.5, 0.5, ...spins]);
    const blocks = sizes.map((_, k) => (sizes.length - 1) / 2 - k);
    if (flipsSpins(pair))
      return [{ spins, weight, blocks, elements: sizes.reduce((sum, n) => sum + n * n, 0) }];
    return sizes.map((n, k) => ({ spins, weight, blocks: [blocks[k]], elements: n * n }));
  });
}

export function multipletCensus({ pair, larmor }: PairSystem): Census {
  const states = pair.groups.reduce((n, { spin, count }) => n * (2 * spin * count + 1), 4);
  const sizes =
    states > MOST_LISTED ? [states * MOST_LISTED] : partsOf(pair).map(({ elements }) => elements);
  const zeeman = larmor.reduce((most, [a, b]) => Math.max(most, Math.abs(a), Math.abs(b)), 0);
  return {
    problems: sizes.length * larmor.length,
    elements: sizes.reduce((most, n) => Math.max(most, n)),
    cubes: larmor.length * sizes.reduce((sum, n) => sum + n * n * n, 0),
    terms: sizes.length * larmor.length,
    fastest: 2 * zeeman + 2 * hyperfineSum(pair),
  };
}

export function byMultiplet({ pair, larmor }: PairSystem): Division {
  const parts = partsOf(pair);
  return {
    problems: larmor.flatMap((at) =>
      parts.map(({ spins, blocks }) => ({ larmor: at, spins, blocks })),
    ),
    combine: (rows) =>
      larmor.map((_, point) => {
        const total = new Float64Array(layoutOf(pair).width);
        parts.forEach(({ weight }, k) =>
          rows[point * parts.length + k].forEach((value, slot) => (total[slot] += weight * value)),
        );
        return total;
      }),
  };
}

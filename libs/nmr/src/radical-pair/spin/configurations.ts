// The division at high field. A nuclear configuration enters only through its mixing frequency
//
//   Q = (ω_A − ω_B + Σ_A a·m − Σ_B a·m)/2.
//
// Yields are even in Q, and polarizations odd. Both are smooth within an octave of |Q|, so where many
// configurations share one, it is solved at Chebyshev nodes and interpolated.
import { cos, log, pow } from '@rholab/numerics';
import { flipsSpins, layoutOf, SLOT } from '../pair';
import type { Pair } from '../pair';
import type { PairSystem } from '../system';
import { hyperfineSum, projectionShares } from './division';
import type { Census, Division } from './division';

const NODES = 12;
/** The largest ΔQ·t across a panel, since time traces oscillate with Q. */
const PANEL_PHASE = 2;
/** About how many octaves hold more than `NODES` configurations. */
const OCTAVES = 16;

const blocksOf = (pair: Pair): number[] =>
  flipsSpins(pair) || pair.initial === 'triplet' || pair.initial === 'random' ? [1, 0, -1] : [0];

/** Calls `visit` with Q, the probability and the groups' projections of each configuration. */
function eachConfiguration(
  { groups }: Pair,
  [a, b]: readonly [number, number],
  visit: (mixing: number, weight: number, projections: Float64Array) => void,
): void {
  const shares = groups.map(projectionShares);
  const projections = new Float64Array(groups.length);
  const descend = (depth: number, shift: number, weight: number): void => {
    if (depth === groups.length) return visit((a - b + shift) / 2, weight, projections);
    const { radical, hyperfine, spin, count } = groups[depth];
    shares[depth].forEach((share, k) => {
      const m = (projections[depth] = spin * count - k);
      descend(depth + 1, shift + (radical === 0 ? m : -m) * hyperfine, weight * share);
    });
  };
  descend(0, 0, 1);
}

/** The ends of the panel that holds a value of |Q|. */
function panelAround(mixing: number, span: number): [number, number] {
  if (mixing === 0) return [0, 0];
  const octave = pow(2, Math.floor(log(mixing) / Math.LN2));
  const width = octave / Math.max(1, Math.ceil((octave * span) / PANEL_PHASE));
  const from = octave + width * Math.max(0, Math.floor((mixing - octave) / width));
  return [from, from + width];
}

const angleOf = (node: number): number => (Math.PI * (node + 0.5)) / NODES;

class Panel {
  /** The values of |Q| that occur, until there are more than `NODES`. */
  private readonly seen: number[] = [];

  constructor(
    private readonly from: number,
    private readonly to: number,
  ) {}

  note(mixing: number): void {
    if (this.seen.length <= NODES && !this.seen.includes(mixing)) this.seen.push(mixing);
  }

  /** The values of |Q| to solve at. */
  nodes(): number[] {
    const { from, to, seen } = this;
    if (seen.length <= NODES) return seen;
    return Array.from(
      { length: NODES },
      (_, k) => from + ((to - from) * (1 + cos(angleOf(k)))) / 2,
    );
  }

  /** The row at any |Q| that was noted, from the rows at the nodes. It is valid until the next call. */
  reader(rows: readonly Float64Array[], doubt: number): (mixing: number) => Float64Array {
    const { from, to, seen } = this;
    if (seen.length <= NODES) return (mixing) => rows[seen.indexOf(mixing)];
    const series = rows.map((_, order) => {
      const factors = rows.map((_, k) => ((order ? 2 : 1) * cos(order * angleOf(k))) / NODES);
      return rows[0].map((_, slot) =>
        rows.reduce((sum, row, k) => sum + factors[k] * row[slot], 0),
      );
    });
    const tail = series[NODES - 1].reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const error = tail + Math.max(...rows.map((row) => row[doubt]));
    const row = new Float64Array(rows[0].length);
    return (mixing) => {
      const x = (2 * (mixing - from)) / (to - from) - 1;
      let [before, chebyshev] = [x, 1];
      row.fill(0);
      for (const coefficients of series) {
        for (let slot = 0; slot < doubt; slot++) row[slot] += chebyshev * coefficients[slot];
        [before, chebyshev] = [chebyshev, 2 * x * chebyshev - before];
      }
      row[doubt] = error;
      return row;
    };
  }
}

export function configurationCensus({ pair, larmor }: PairSystem): Census {
  const terms = pair.groups.reduce(
    (n, { spin, count }) => n * (2 * spin * count + 1),
    larmor.length,
  );
  const fastest =
    larmor.reduce((most, [a, b]) => Math.max(most, Math.abs(a - b)), 0) + hyperfineSum(pair);
  const panels = OCTAVES + (fastest * (pair.times.at(-1) ?? 0)) / (2 * PANEL_PHASE);
  const problems = Math.min(terms, Math.ceil(NODES * panels));
  const elements = 3 + blocksOf(pair).length;
  return { problems, elements, cubes: problems * elements * elements * elements, terms, fastest };
}

export function byConfiguration({ pair, larmor }: PairSystem): Division {
  const span = pair.times.at(-1) ?? 0;
  const panels = new Map<number, Panel>();
  const panelOf = (mixing: number): Panel => {
    const [from, to] = panelAround(mixing, span);
    const panel = panels.get(from) ?? new Panel(from, to);
    panels.set(from, panel);
    return panel;
  };
  for (const at of larmor)
    eachConfiguration(pair, at, (mixing) => panelOf(Math.abs(mixing)).note(Math.abs(mixing)));
  const { nuclei, polarizationTrace, doubt, width } = layoutOf(pair);
  const isOdd = (slot: number): boolean =>
    slot === SLOT.polarizationA ||
    slot === SLOT.polarizationB ||
    (slot >= polarizationTrace && slot < doubt);
  return {
    problems: [...panels.values()]
      .flatMap((panel) => panel.nodes())
      .map((mixing) => ({ larmor: [mixing, -mixing], spins: [], blocks: blocksOf(pair) })),
    combine(rows) {
      let next = 0;
      const readers = new Map(
        [...panels.values()].map((panel) => [
          panel,
          panel.reader(rows.slice(next, (next += panel.nodes().length)), doubt),
        ]),
      );
      return larmor.map((at) => {
        const total = new Float64Array(width);
        eachConfiguration(pair, at, (mixing, weight, projections) => {
          const row = readers.get(panelOf(Math.abs(mixing)))?.(Math.abs(mixing));
          if (!row) throw new Error('A configuration lies in no panel.');
          const signed = Math.sign(mixing) * weight;
          for (let slot = 0; slot < width; slot++)
            total[slot] += (isOdd(slot) ? signed : weight) * row[slot];
          pair.groups.forEach(({ count }, k) => {
            total[nuclei + k] += (weight * row[SLOT.singletYield] * projections[k]) / count;
          });
        });
        return total;
      });
    },
  };
}

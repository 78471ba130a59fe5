// Keeps only the auxiliaries that matter: Shi, Chen, Nan, Xu and Yan, J. Chem. Phys. 130, 084105 (2009).
// Time is cut into legs. After each, the small auxiliaries are dropped, and those that the others could
// feed are added. A leg that turns out to have lacked one is done again.
import { Workspace } from '@rholab/numerics';
import type { Observer, Propagator, Report, Vector } from '@rholab/numerics';
import { HierarchyGenerator } from './generator';
import type { Hierarchy } from './hierarchy';
import { Indices, selectionOf } from './indices';
import type { Selection } from './indices';
import { integratorFor } from './propagator';

const FEWEST_LEGS = 8;
const MOST_LEGS = 400;
/** The angle through which a lightly damped mode may turn in a leg, so that no revival is missed. */
const LEG_ANGLE = 2;
/** A leg is done again if a missing auxiliary could have passed the filter by this factor. */
const MISSED = 8;

interface Stock extends Selection {
  readonly values: Float64Array;
}

/** Its state is ρ alone, with no auxiliaries at the start. It serves no `inspect`. */
export class FilteredPropagator implements Propagator {
  private peak = 1;
  private surviving = 1;
  private steps = 0;

  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly filter: number,
    private readonly tolerance: number,
  ) {}

  advance(state: Vector, start: number, times: ArrayLike<number>, observer: Observer): number {
    const last = times[times.length - 1];
    const turning = this.hierarchy.modes.reduce(
      (most, { decay, transfer }) => Math.max(most, Math.abs(transfer) - decay),
      0,
    );
    const span = last - start;
    const longest = span / Math.min(MOST_LEGS, Math.max(FEWEST_LEGS, (turning * span) / LEG_ANGLE));
    let stock: Stock = { ...selectionOf([0]), values: state.values.slice() };
    let [time, index, error, length] = [start, 0, 0, longest / 16];
    while (index < times.length) {
      const end = time + 1.1 * length < last ? time + length : last;
      const stops: number[] = [];
      while (times[index + stops.length] <= end) stops.push(times[index + stops.length]);
      const leg = this.leg(stock, time, [...stops, end], observer);
      const { wanted, missed } = this.select(stock, leg.sizes, end - time);
      if (missed) {
        stock = this.restock(stock, new Set([...stock.ranks, ...wanted]));
        continue;
      }
      for (const values of leg.readings.slice(0, -1)) observer.record(index++, values);
      stock = this.restock({ ...stock, values: leg.values }, wanted);
      const live = leg.sizes.reduce((count, size) => count + Number(size >= this.filter), 0);
      this.surviving = Math.max(this.surviving, live);
      [time, error, length] = [end, error + leg.error, Math.min(longest, 4 * length)];
      state.values.set(stock.values.subarray(0, state.values.length));
      observer.onStep?.(time, state);
    }
    return error;
  }

  report(): Report {
    const { steps, peak, surviving } = this;
    const statistics = { steps, storedAuxiliaries: peak, survivingAuxiliaries: surviving };
    return { statistics, warnings: [] };
  }

  /** `sizes` is the largest entry that each auxiliary had at any step. */
  private leg(
    stock: Stock,
    start: number,
    stops: readonly number[],
    { probes }: Observer,
  ): { values: Float64Array; sizes: Float64Array; readings: Float64Array[]; error: number } {
    const { area } = this.hierarchy.program;
    const sizes = new Float64Array(stock.ranks.length);
    const measure = (values: Float64Array): void => {
      for (let block = 0, at = 0; block < sizes.length; block++)
        for (const end = at + area; at < end; at++)
          sizes[block] = Math.max(sizes[block], Math.abs(values[at]));
    };
    const readings: Float64Array[] = [];
    this.peak = Math.max(this.peak, sizes.length);
    measure(stock.values);
    return Workspace.current.scoped(() => {
      const generator = new HierarchyGenerator(this.hierarchy, stock);
      const state = Workspace.current.copyOf(stock.values);
      const error = integratorFor(generator, this.tolerance).advance(state, start, stops, {
        probes,
        record: (_, values) => void readings.push(values.slice()),
        onStep: (_, current) => {
          this.steps++;
          measure(current.values);
        },
      });
      return { values: state.values.slice(), sizes, readings, error };
    });
  }

  /** The auxiliaries that pass the filter, and those that these could lift above it within `time`. */
  private select(
    { ranks, places }: Selection,
    sizes: Float64Array,
    time: number,
  ): { wanted: Set<number>; missed: boolean } {
    const { filter } = this;
    const { modes, depth, strengths } = this.hierarchy;
    const indices = new Indices(modes.length, depth);
    const { occupations, list } = indices;
    const wanted = new Set([0]);
    let missed = false;
    const feed = (flow: number, decay: number, lowered: number, raised: number): void => {
      const size = flow / Math.max(1 / time, decay);
      if (size < filter) return;
      const rank = indices.neighbour(lowered, raised);
      wanted.add(rank);
      if (size > MISSED * filter && !places.has(rank)) missed = true;
    };
    sizes.forEach((size, block) => {
      if (!(size >= filter)) return;
      wanted.add(ranks[block]);
      indices.moveTo(ranks[block]);
      let decay = 0;
      for (let i = 0; i < indices.tier; i++) decay += modes[list[i]].decay;
      for (let k = 0; k < modes.length; k++) {
        const [n, { partner }] = [occupations[k], modes[k]];
        if (indices.tier < depth)
          feed(size * Math.sqrt(n + 1) * strengths[k].down, decay + modes[k].decay, -1, k);
        if (n === 0) continue;
        feed(size * Math.sqrt(n) * strengths[k].up, decay - modes[k].decay, k, -1);
        const transfer = Math.abs(modes[partner].transfer);
        feed(size * Math.sqrt(n * (occupations[partner] + 1)) * transfer, decay, k, partner);
      }
    });
    return { wanted, missed };
  }

  private restock({ places, values }: Stock, wanted: Set<number>): Stock {
    const { area } = this.hierarchy.program;
    const next = { ...selectionOf(wanted), values: new Float64Array(wanted.size * area) };
    next.ranks.forEach((rank, block) => {
      const from = places.get(rank);
      if (from === undefined) return;
      for (let k = 0; k < area; k++) next.values[block * area + k] = values[from * area + k];
    });
    return next;
  }
}

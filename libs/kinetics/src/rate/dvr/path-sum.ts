// The sum over all paths, depth first. Each level carries, for every later segment, the product of its
// weights with the values chosen so far. A path then costs one complex multiply-add, and a branch of
// weight zero costs nothing. Each level adds its own terms, so rounding grows only with the depth.
import { runTask, wordsOf, Workspace } from '@rholab/numerics';
import type { Task, Vector } from '@rholab/numerics';
import type { PathWeights } from './contour';

/** One item of the task sums at most about this many paths. */
const ITEM_PATHS = 2e6;

interface Setup {
  readonly weights: PathWeights;
  /** The leading segments, whose values an item's index spells out. */
  readonly fixed: number;
}

export const sizesOf = (weights: PathWeights): number[] =>
  weights.map((row, j) => (j === 0 ? weights[1][0].columns : row[0].rows));

/** The weights as the kernel reads them; kernels/paths.ts describes the layout. */
export class Walk {
  private readonly workspace = Workspace.current;
  private readonly sizes: number[];
  /** Where each segment's values start in a list, in numbers. */
  private readonly starts: number[] = [0];
  private readonly width: number;
  private readonly offsets: Vector;
  private readonly table: Vector;
  private readonly carried: Vector;
  private readonly sum: Vector;

  constructor(weights: PathWeights) {
    const { workspace, starts } = this;
    const sizes = (this.sizes = sizesOf(weights));
    for (const size of sizes) starts.push(starts[starts.length - 1] + 2 * size);
    const width = (this.width = starts[sizes.length]);
    this.offsets = workspace.vector(starts.length);
    wordsOf(this.offsets).set(starts.map((start) => 8 * start));
    this.sum = workspace.vector(2);
    this.carried = workspace.vector(sizes.length * width);
    for (let at = 0; at < width; at += 2) this.carried.values[at] = 1;
    const { values } = (this.table = workspace.vector((width * width) / 2));
    weights.forEach((row, j) =>
      row.forEach(({ columns, re, im }, l) => {
        for (let at = 0; at < re.length; at++) {
          const place =
            (starts[l] / 2 + (at % columns)) * width + starts[j] + 2 * Math.floor(at / columns);
          values[place] = re[at];
          values[place + 1] = im ? im[at] : 0;
        }
      }),
    );
  }

  /** The real part of the sum over the paths whose first `fixed` values are the digits of `index`. */
  item(index: number, fixed: number): number {
    let rest = index;
    return this.descend(fixed, (level) => {
      const value = rest % this.sizes[level];
      rest = Math.floor(rest / this.sizes[level]);
      return value;
    });
  }

  /**
   * The same for the values that `choose` gives, one level after another. It is shown each value's
   * weight with the earlier choices, as pairs of numbers in `weights` from `start` on.
   */
  descend(
    fixed: number,
    choose: (level: number, weights: Float64Array, start: number) => number,
  ): number {
    const { sizes, starts, width, carried, table, sum } = this;
    const { kernels } = this.workspace;
    const listOf = (level: number): number => carried.address + 8 * level * width;
    const { values } = carried;
    let re = 1;
    let im = 0;
    for (let level = 0; level < fixed; level++) {
      const at = starts[level] + 2 * choose(level, values, level * width + starts[level]);
      const x = values[level * width + at];
      const y = values[level * width + at + 1];
      const real = re * x - im * y;
      im = re * y + im * x;
      re = real;
      if (re === 0 && im === 0) return 0;
      kernels.carryWeights(
        listOf(level),
        table.address + 4 * at * width,
        8 * starts[level + 1],
        8 * width,
      );
    }
    kernels.sumLevels(
      sizes.length - fixed,
      this.offsets.address + 4 * fixed,
      listOf(fixed),
      table.address,
      8 * width,
      sum.address,
    );
    return re * sum.values[0] - im * sum.values[1];
  }
}

export const pathSumTask: Task<Setup> = {
  name: 'dvr-quapi',
  start({ weights, fixed }) {
    const walk = new Walk(weights);
    return (index, row) => void (row[0] = walk.item(index, fixed));
  },
};

/** The same weights, with the segments in another order. */
export const reordered = (weights: PathWeights, order: readonly number[]): PathWeights =>
  order.map((j, place) =>
    order.slice(0, place).map((l) => (j > l ? weights[j][l] : weights[l][j].transpose())),
  );

/** The same weights with the segments of fewest values first, so that the inner loops are long. */
function smallestFirst(weights: PathWeights): PathWeights {
  const sizes = sizesOf(weights);
  return reordered(
    weights,
    Array.from(sizes.keys()).sort((a, b) => sizes[a] - sizes[b]),
  );
}

/**
 * The real part of the sum over all paths of two or more segments, for each value of the first of the
 * smallest segments. `onShare` is told each finished share of the work.
 */
export function sumPaths(given: PathWeights, onShare?: (share: number) => void): Float64Array {
  const weights = smallestFirst(given);
  const sizes = sizesOf(weights);
  const paths = sizes.reduce((product, size) => product * size);
  let [fixed, items] = [1, sizes[0]];
  while (paths / items > ITEM_PATHS) items *= sizes[fixed++];
  const [sums, lost] = [new Float64Array(sizes[0]), new Float64Array(sizes[0])];
  // Neumaier's compensated sum, since the terms of a deep barrier nearly cancel.
  const add = (index: number, [term]: Float64Array): void => {
    const first = index % sizes[0];
    const [before, after] = [sums[first], sums[first] + term];
    lost[first] +=
      Math.abs(before) >= Math.abs(term) ? before - after + term : term - after + before;
    sums[first] = after;
    onShare?.(1 / items);
  };
  const setup = { weights, fixed };
  if (paths > ITEM_PATHS) runTask(pathSumTask, setup, { from: 0, to: items, width: 1 }, add);
  else {
    Workspace.current.scoped(() => {
      const walk = new Walk(weights);
      for (let index = 0; index < items; index++)
        add(index, Float64Array.of(walk.item(index, fixed)));
    });
  }
  return sums.map((sum, k) => sum + lost[k]);
}

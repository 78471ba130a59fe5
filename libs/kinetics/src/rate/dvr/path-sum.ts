// The sum over all paths, depth first. Each level carries, for every later segment, the product of its
// weights with the values chosen so far. A path then costs one complex multiply-add, and a branch of
// weight zero costs nothing. Each level adds its own terms, so rounding grows only with the depth.
import { runTask } from '@rholab/numerics';
import type { Matrix, Task } from '@rholab/numerics';
import type { PathWeights } from './contour';

/** One item of the task sums at most about this many paths. */
const ITEM_PATHS = 2e6;

interface Setup {
  readonly weights: PathWeights;
  /** The leading segments, whose values an item's index spells out. */
  readonly fixed: number;
}

const sizesOf = (weights: PathWeights): number[] =>
  weights.map((row, j) => (j === 0 ? weights[1][0].columns : row[0].rows));

class Walk {
  /** The sum of the last call of `below`. */
  re = 0;
  im = 0;
  private readonly sizes: number[];
  /** Where each segment's values start in a list of those of all segments, with re and im in turn. */
  private readonly starts: number[] = [0];
  /** For each segment and each of its values, such a list of its weights with the later segments. */
  private readonly tables: Float64Array[];
  /** For each level, such a list of the products so far. */
  private readonly carried: Float64Array[];
  private readonly width: number;

  constructor(weights: PathWeights) {
    const sizes = (this.sizes = sizesOf(weights));
    for (const size of sizes) this.starts.push(this.starts[this.starts.length - 1] + 2 * size);
    const width = (this.width = this.starts[sizes.length]);
    this.carried = sizes.map(() => new Float64Array(width));
    for (let at = 0; at < width; at += 2) this.carried[0][at] = 1;
    this.tables = sizes.map((size, l) => {
      const table = new Float64Array(size * width);
      const enter = ({ rows, re, im }: Matrix, start: number): void => {
        for (let at = 0; at < rows * size; at++) {
          const place = (at % size) * width + start + 2 * Math.floor(at / size);
          table[place] = re[at];
          table[place + 1] = im ? im[at] : 0;
        }
      };
      for (let j = l + 1; j < sizes.length; j++) enter(weights[j][l], this.starts[j]);
      return table;
    });
  }

  /** The real part of the sum over the paths whose first `fixed` values are the digits of `index`. */
  item(index: number, fixed: number): number {
    let [re, im, rest] = [1, 0, index];
    for (let level = 0; level < fixed; level++) {
      const value = rest % this.sizes[level];
      rest = Math.floor(rest / this.sizes[level]);
      const at = this.starts[level] + 2 * value;
      const [x, y] = this.carried[level].subarray(at, at + 2);
      [re, im] = [re * x - im * y, re * y + im * x];
      if (re === 0 && im === 0) return 0;
      this.choose(level, value);
    }
    this.below(fixed);
    return re * this.re - im * this.im;
  }

  private choose(level: number, value: number): void {
    const { width } = this;
    const from = this.carried[level];
    const to = this.carried[level + 1];
    const table = this.tables[level];
    for (let at = this.starts[level + 1], own = value * width + at; at < width; at += 2, own += 2) {
      to[at] = from[at] * table[own] - from[at + 1] * table[own + 1];
      to[at + 1] = from[at] * table[own + 1] + from[at + 1] * table[own];
    }
  }

  private below(level: number): void {
    const { width } = this;
    const remaining = this.sizes.length - level;
    const carried = this.carried[level];
    const table = this.tables[level];
    const end = this.starts[level + 1];
    let sumRe = 0;
    let sumIm = 0;
    for (let at = this.starts[level], value = 0; at < end; at += 2, value++) {
      const x = carried[at];
      const y = carried[at + 1];
      if (x === 0 && y === 0) continue;
      let re = 0;
      let im = 0;
      if (remaining === 2) {
        for (let k = end, own = value * width + end; k < width; k += 2, own += 2) {
          re += carried[k] * table[own] - carried[k + 1] * table[own + 1];
          im += carried[k] * table[own + 1] + carried[k + 1] * table[own];
        }
      } else if (remaining === 1) re = 1;
      else {
        this.choose(level, value);
        this.below(level + 1);
        re = this.re;
        im = this.im;
      }
      sumRe += x * re - y * im;
      sumIm += x * im + y * re;
    }
    this.re = sumRe;
    this.im = sumIm;
  }
}

export const pathSumTask: Task<Setup> = {
  name: 'dvr-quapi',
  start({ weights, fixed }) {
    const walk = new Walk(weights);
    return (index, row) => void (row[0] = walk.item(index, fixed));
  },
};

/** The same weights with the segments of fewest values first, so that the inner loops are long. */
function smallestFirst(weights: PathWeights): PathWeights {
  const sizes = sizesOf(weights);
  const order = Array.from(sizes.keys()).sort((a, b) => sizes[a] - sizes[b]);
  return order.map((j, place) =>
    order.slice(0, place).map((l) => (j > l ? weights[j][l] : weights[l][j].transpose())),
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
    const walk = new Walk(weights);
    for (let index = 0; index < items; index++)
      add(index, Float64Array.of(walk.item(index, fixed)));
  }
  return sums.map((sum, k) => sum + lost[k]);
}

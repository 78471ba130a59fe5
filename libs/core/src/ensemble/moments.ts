import type { Variable } from '../result';

/** Sample k belongs to the block k mod this. */
export const BLOCKS = 32;

/** Some samples, column by column. `squares` sums their squared deviations from `mean`. */
export type Summary = { readonly count: number } & Readonly<
  Record<'mean' | 'squares' | 'least' | 'most', ArrayLike<number>>
>;

/** Running statistics of each column of the samples' rows, by Welford's recurrence. */
export class Moments {
  count = 0;
  /** All that follows, as one array. With `count`, it is the whole state. */
  readonly numbers: Float64Array;
  readonly mean: Float64Array;
  readonly least: Float64Array;
  readonly most: Float64Array;
  /** Sums of squared deviations from the mean. */
  private readonly squares: Float64Array;
  private readonly blockSums: Float64Array;

  /** The first `blocked` columns are also summed by block, for the jackknife. */
  constructor(
    readonly width: number,
    private readonly blocked = 0,
  ) {
    this.numbers = new Float64Array(4 * width + BLOCKS * blocked);
    [this.mean, this.squares, this.least, this.most] = [0, 1, 2, 3].map((k) =>
      this.numbers.subarray(k * width, (k + 1) * width),
    );
    this.blockSums = this.numbers.subarray(4 * width);
    this.least.fill(Infinity);
    this.most.fill(-Infinity);
  }

  add(row: Float64Array): void {
    const { mean, squares, least, most, blockSums, blocked, width } = this;
    const block = (this.count % BLOCKS) * blocked;
    const weight = 1 / ++this.count;
    for (let k = 0; k < width; k++) {
      const value = row[k];
      const deviation = value - mean[k];
      mean[k] += weight * deviation;
      squares[k] += deviation * (value - mean[k]);
      if (value < least[k]) least[k] = value;
      if (value > most[k]) most[k] = value;
    }
    for (let k = 0; k < blocked; k++) blockSums[block + k] += row[k];
  }

  /** Adds several samples of one block at once. */
  merge(block: number, other: Summary): void {
    const { mean, squares, least, most, blockSums, blocked, width, count } = this;
    const weight = other.count / (this.count += other.count);
    for (let k = 0; k < width; k++) {
      const deviation = other.mean[k] - mean[k];
      mean[k] += weight * deviation;
      squares[k] += other.squares[k] + count * weight * deviation * deviation;
      least[k] = Math.min(least[k], other.least[k]);
      most[k] = Math.max(most[k], other.most[k]);
    }
    for (let k = 0; k < blocked; k++) blockSums[block * blocked + k] += other.count * other.mean[k];
  }

  /** The standard error of a column's mean. One sample has none, which is NaN. */
  stderr(column: number): number {
    return Math.sqrt(this.squares[column] / (this.count * (this.count - 1)));
  }

  /** The means of `length` columns. If `complex`, the next `length` hold their imaginary parts. */
  variable(dims: readonly string[], start: number, length: number, complex = false): Variable {
    const { mean, squares, count } = this;
    const re = mean.slice(start, start + length);
    const stderr = re.map((_, k) => {
      const sum = squares[start + k] + (complex ? squares[start + length + k] : 0);
      return Math.sqrt(sum / (count * (count - 1)));
    });
    if (!complex) return { dims, re, stderr };
    return { dims, re, im: mean.slice(start + length, start + 2 * length), stderr };
  }

  /** The share of a column's variance that is due to its one most extreme sample. */
  largestShare(column: number): number {
    const { mean, least, most, squares } = this;
    const farthest = Math.max(most[column] - mean[column], mean[column] - least[column]);
    return squares[column] > 0 ? Math.min(1, (farthest * farthest) / squares[column]) : 0;
  }

  /** Smooth functions of the blocked columns' means. Their errors come from leaving out each block. */
  jackknife(derive: (means: Float64Array) => Record<string, Variable>): Record<string, Variable> {
    const { count, blocked, blockSums } = this;
    const means = this.mean.slice(0, blocked);
    const whole = Object.entries(derive(means));
    const blocks = Math.min(BLOCKS, count);
    const spreads = whole.map(([, { re, im }]) => new Moments(re.length + (im?.length ?? 0)));
    for (let block = 0; block < blocks && blocks > 1; block++) {
      const size = Math.ceil((count - block) / BLOCKS);
      const others = derive(
        means.map(
          (mean, k) => mean + (size * mean - blockSums[block * blocked + k]) / (count - size),
        ),
      );
      whole.forEach(([name], k) => {
        const { re, im = [] } = others[name];
        spreads[k].add(Float64Array.from([...re, ...im]));
      });
    }
    return Object.fromEntries(
      whole.map(([name, variable], k) => {
        const { stderr } = spreads[k].variable([], 0, variable.re.length, Boolean(variable.im));
        return [
          name,
          { ...variable, stderr: stderr?.map((each) => (blocks > 1 ? (blocks - 1) * each : NaN)) },
        ];
      }),
    );
  }
}

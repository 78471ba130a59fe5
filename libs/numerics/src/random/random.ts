import { exp, log } from '../math';
import { threefry, threefryKey } from './threefry';

const WORD = 0x100000000;
/** The largest mean for which the product of uniform numbers is far from underflow. */
const POISSON_PIECE = 256;

/**
 * A stream of random numbers that depends only on its name: a seed, the index of a sample, and a
 * branch. All three are whole numbers below 2⁵³. Streams of different names are independent.
 */
export class Random {
  private readonly key: Int32Array;
  private readonly counter = new Uint32Array(4);
  private readonly words = new Uint32Array(4);
  private used = 4;
  private spareNormal = NaN;

  constructor(
    private readonly seed: number,
    private readonly index = 0,
    branch = 0,
  ) {
    this.key = threefryKey(seed | 0, (seed / WORD) | 0, index | 0, (index / WORD) | 0);
    this.counter[2] = branch;
    this.counter[3] = branch / WORD;
  }

  /** Another stream of the same sample, from its start: for a second noise, or a node of a tree. */
  branch(branch: number): Random {
    return new Random(this.seed, this.index, branch);
  }

  /** Turns this stream into the start of a branch, with no allocation. Each has 2³² separate legs. */
  seek(branch: number, leg: number): void {
    const { counter } = this;
    counter[0] = 0;
    counter[1] = leg;
    counter[2] = branch;
    counter[3] = branch / WORD;
    this.used = 4;
    this.spareNormal = NaN;
  }

  /** 32 random bits. */
  word(): number {
    if (this.used === 4) {
      const { counter } = this;
      threefry(this.key, counter, this.words);
      if (++counter[0] === WORD) counter[1]++;
      this.used = 0;
    }
    return this.words[this.used++];
  }

  /** Uniform between 0 and 1, and never either. */
  uniform(): number {
    return ((this.word() >>> 12) * WORD + this.word() + 0.5) / (0x100000 * WORD);
  }

  /** Uniform over 0, 1, …, count − 1, for a count up to 2³². */
  integer(count: number): number {
    const fair = WORD - (WORD % count);
    for (;;) {
      const word = this.word();
      if (word < fair) return word % count;
    }
  }

  /** An index, with a probability in proportion to its weight. At least one must be positive. */
  choice(weights: ArrayLike<number>): number {
    let left = 0;
    for (let k = 0; k < weights.length; k++) left += weights[k];
    left *= this.uniform();
    let chosen = -1;
    for (let k = 0; k < weights.length && left >= 0; k++) {
      if (weights[k] > 0) chosen = k;
      left -= weights[k];
    }
    return chosen;
  }

  /** Exponential with mean 1. */
  exponential(): number {
    return -log(this.uniform());
  }

  /** Normal with mean 0 and variance 1, by Marsaglia's polar method. */
  normal(): number {
    const spare = this.spareNormal;
    this.spareNormal = NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const square = x * x + y * y;
      if (square >= 1) continue;
      const scale = Math.sqrt((-2 * log(square)) / square);
      this.spareNormal = y * scale;
      return x * scale;
    }
  }

  fillNormal(values: Float64Array, deviation = 1): Float64Array {
    for (let k = 0; k < values.length; k++) values[k] = deviation * this.normal();
    return values;
  }

  /** Poisson, at a cost in proportion to the mean. */
  poisson(mean: number): number {
    let count = 0;
    for (let left = mean; left > 0; left -= POISSON_PIECE) {
      const limit = exp(-Math.min(left, POISSON_PIECE));
      for (let product = this.uniform(); product > limit; product *= this.uniform()) count++;
    }
    return count;
  }

  /** Uniform on the unit sphere. In four dimensions, it is the quaternion of a uniform rotation. */
  direction(dimension: number): Float64Array {
    const values = this.fillNormal(new Float64Array(dimension));
    const length = Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
    return values.map((value) => value / length);
  }
}

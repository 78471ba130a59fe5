// The ring of beads of one solvent coordinate in one potential, on a grid, with ħ = 1. The weight of a
// ring is the product of T = e^(−εV/2)·e^(−εp²/2m)·e^(−εV/2) between neighbours. The powers of T give the
// law of the bead midway between any two, so rings are drawn exactly and independently, with no chain.
import { exp, log, Matrix, maxAbs, multiply } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';

export interface Ring {
  /** The potential at each point. */
  readonly heights: Float64Array;
  /** The chance of each point for any one bead. */
  readonly density: Float64Array;
  /** The logarithm of the sum of all weights. */
  readonly logSum: number;
  /** T to each power that halving the ring meets, up to a factor. None for a single bead. */
  readonly powers: Record<number, Matrix>;
}

/** e^(−εp²/2m) by the distance in points, for a free spread of `width` points. */
export function freeKernel(width: number, points: number): Float64Array {
  const gaussian = (w: number): Float64Array =>
    Float64Array.from({ length: points }, (_, k) => exp((-k * k) / (2 * w * w)));
  if (width >= 1) return gaussian(width);
  // A grid does not resolve a narrow Gaussian. It is enough that the spread is right.
  let [low, high] = [0.01, 1.01];
  for (let turn = 0; turn < 40; turn++) {
    const middle = (low + high) / 2;
    const excess = gaussian(middle).reduce(
      (sum, each, k) => sum + (k > 0 ? 2 : 1) * each * (k * k - width * width),
      0,
    );
    if (excess > 0) high = middle;
    else low = middle;
  }
  return gaussian(low);
}

export function ringOf(
  heights: Float64Array,
  beta: number,
  beads: number,
  kernel: Float64Array,
): Ring {
  const points = heights.length;
  const lowest = Math.min(...heights);
  const halves = heights.map((each) => exp((beta * (lowest - each)) / (2 * beads)));
  const powers: Record<number, Matrix> = {};
  const logScales: Record<number, number> = { 1: 0 };
  const power = (n: number): Matrix => {
    if (n === 1)
      return (powers[1] ??= Matrix.from(
        points,
        points,
        (i, j) => halves[i] * kernel[Math.abs(i - j)] * halves[j],
      ));
    if (powers[n]) return powers[n];
    const product = multiply(power(n >> 1), power(n - (n >> 1)));
    const scale = maxAbs(product.re);
    logScales[n] = logScales[n >> 1] + logScales[n - (n >> 1)] + log(scale);
    return (powers[n] = product.scaled(1 / scale));
  };
  const diagonal = halves.map((each, k) =>
    beads === 1 ? each * each : power(beads).re[k * (points + 1)],
  );
  const sum = diagonal.reduce((total, each) => total + each);
  const { [beads]: _whole, ...parts } = powers;
  return {
    heights,
    density: diagonal.map((each) => each / sum),
    logSum: log(sum) + logScales[beads] - beta * lowest,
    powers: parts,
  };
}

/** Fills `beads` with the points of a ring, the last being the first again. `chances` is scratch space. */
export function drawRing(
  { density, powers }: Ring,
  random: Random,
  beads: Int32Array,
  chances: Float64Array,
): void {
  const points = density.length;
  const last = beads.length - 1;
  beads.fill(random.choice(density));
  const fill = (from: number, to: number): void => {
    if (to - from < 2) return;
    const middle = from + ((to - from) >> 1);
    const [left, right] = [powers[middle - from].re, powers[to - middle].re];
    const [a, b] = [beads[from] * points, beads[to] * points];
    let total = 0;
    for (let k = 0; k < points; k++) chances[k] = total += left[a + k] * right[b + k];
    const wanted = total * random.uniform();
    let [low, high] = [0, points - 1];
    while (low < high) {
      const probe = (low + high) >> 1;
      if (chances[probe] < wanted) low = probe + 1;
      else high = probe;
    }
    beads[middle] = low;
    fill(from, middle);
    fill(middle, to);
  };
  if (powers[1]) fill(0, last);
}

// Sequential importance sampling of a sum over closed paths. The values of some segments are drawn one
// after another, each in proportion to the modulus of its weight with those before, times that of the
// links still to come. The other segments are summed exactly. The mean of the samples is the whole sum.
import { hypot, Matrix, maxAbs, multiply, sampler } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';
import type { PathWeights } from './contour';
import { reordered, sizesOf, Walk } from './path-sum';

/** The share of the paths across summed segments that is still drawn where their links cancel. */
const UNCANCELLED = 0.02;

export interface SampledSum {
  /** With the drawn segments first. */
  readonly weights: PathWeights;
  /** The chance of each value of the first segment, and its factor in the sum. */
  readonly first: Float64Array;
  readonly factors: Float64Array;
  /** For each later drawn segment: the links to come, by the first value (rows) and its own. */
  readonly ahead: readonly Matrix[];
  /** Where summed segments lie before it: the link across them, by the value before (rows) and its own. */
  readonly across: readonly (Matrix | null)[];
}

const moduli = ({ rows, columns, re, im }: Matrix): Matrix =>
  new Matrix(
    rows,
    columns,
    re.map((value, k) => hypot(value, im?.[k] ?? 0)),
  );

/** `drawn` rises, has a segment, and leaves one out. `factors` weigh the values of its first segment. */
export function sampledSum(
  weights: PathWeights,
  drawn: readonly number[],
  factors?: Float64Array,
): SampledSum {
  const count = weights.length;
  /** From the values of a segment (rows) to those of the next. */
  const link = (j: number): Matrix =>
    j + 1 < count ? weights[j + 1][j].transpose() : weights[j][0];
  const hops = drawn.map((from, k) => {
    const links = [link(from)];
    for (let j = (from + 1) % count; j !== drawn[(k + 1) % drawn.length]; j = (j + 1) % count)
      links.push(link(j));
    const [exact, bound] = [links, links.map(moduli)].map((each) =>
      each.reduce((product, next) => multiply(product, next)),
    );
    return { isDirect: links.length === 1, matrix: moduli(exact).add(bound, UNCANCELLED) };
  });
  // From the values of each drawn segment back to those of the first.
  const rest = hops.map(({ matrix }) => matrix);
  for (let k = rest.length - 2; k >= 0; k--) {
    const product = multiply(rest[k], rest[k + 1]);
    rest[k] = product.scaled(1 / (maxAbs(product.re) || 1));
  }
  const { rows, re } = rest[0];
  const own = factors ?? new Float64Array(rows).fill(1);
  const summed = Array.from(weights.keys()).filter((j) => !drawn.includes(j));
  return {
    weights: reordered(weights, [...drawn, ...summed]),
    first: own.map((factor, k) => factor * re[k * (rows + 1)]),
    factors: own,
    ahead: rest.slice(1).map((each) => each.transpose()),
    across: hops.slice(0, -1).map(({ isDirect, matrix }) => (isDirect ? null : matrix)),
  };
}

/** Gives the real part of one sample. */
function drawer({
  weights,
  first,
  factors,
  ahead,
  across,
}: SampledSum): (random: Random) => number {
  const walk = new Walk(weights);
  const sizes = sizesOf(weights);
  const chances = new Float64Array(Math.max(...sizes));
  let random: Random;
  let [start, previous, weight] = [0, 0, 1];
  const choose = (level: number, carried: Float64Array, at: number): number => {
    const size = sizes[level];
    let total = 0;
    if (level === 0) for (let k = 0; k < size; k++) total += chances[k] = first[k];
    else {
      const coming = ahead[level - 1].re;
      const gap = across[level - 1]?.re;
      for (let k = 0; k < size; k++) {
        const re = carried[at + 2 * k];
        const im = carried[at + 2 * k + 1];
        const chance = Math.sqrt(re * re + im * im) * coming[start * size + k];
        total += chances[k] = gap ? chance * gap[previous * size + k] : chance;
      }
    }
    let value = 0;
    for (let k = 0, left = total * random.uniform(); k < size && left > 0; left -= chances[k++])
      if (chances[k] > 0) value = k;
    weight *= total > 0 ? total / chances[value] : 0;
    if (level === 0) weight *= factors[(start = value)];
    return (previous = value);
  };
  return (stream) => {
    random = stream;
    weight = 1;
    const sum = walk.descend(ahead.length + 1, choose);
    return sum * weight;
  };
}

export interface PathSampling {
  readonly sums: readonly SampledSum[];
  /** Keeps the ensembles of one run independent. */
  readonly branch: number;
}

/** A row holds a sample of each sum, and then their moduli. */
export const pathSampler = sampler<PathSampling>('dvr-pimc', ({ sums, branch }) => {
  const drawers = sums.map(drawer);
  return (random, row) => {
    random.seek(branch, 0);
    for (let k = 0; k < drawers.length; k++) {
      row[k] = drawers[k](random);
      row[drawers.length + k] = Math.abs(row[k]);
    }
  };
});

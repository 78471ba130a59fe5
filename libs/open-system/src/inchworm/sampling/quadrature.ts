// The cells of the inchworm equation by a rule of second order, for one arc and for two that cross.
// C enters through its moments over each step, so it may be singular at 0 or decay within a step.
import { gaussLegendre } from '@rholab/numerics';
import type { Expansion, Tally } from './expansion';
import type { Cells } from './inchworm';
import { lookUp, Sequence } from './sequences';

const NODES = 24;
/** The distance of Gauss's two points from the middle of a step. */
const OFFSET = Math.sqrt(1 / 12);

/** For each step, the complex means of C, and of C times the share of the step that has passed. */
function momentsOf(
  table: Float64Array,
  steps: number,
): { mean: Float64Array; first: Float64Array } {
  const { nodes, weights } = gaussLegendre(NODES);
  const [mean, first, value] = [steps + 1, steps + 1, 1].map(
    (count) => new Float64Array(2 * count),
  );
  for (let n = 0; n < steps; n++) {
    nodes.forEach((node, k) => {
      const u = (node + 1) / 2;
      const [x, weight] = n === 0 ? [u * u * u, 1.5 * u * u * weights[k]] : [u, weights[k] / 2];
      lookUp(table, (n + x) / steps, value, 0);
      for (const part of [0, 1]) {
        mean[2 * n + part] += weight * value[part];
        first[2 * n + part] += weight * x * value[part];
      }
    });
  }
  return { mean, first };
}

export function quadratureCells({ baths, steps, step, order }: Expansion, tally: Tally): Cells {
  const sequence = new Sequence(2);
  const { points, labels } = sequence;
  const moments = baths.map(({ correlation }) => momentsOf(correlation, steps));
  // The mean of C between two cells whose distances from 0 differ by n.
  const pairs = moments.map(({ mean, first }) =>
    mean.map((value, at) => {
      if (at < 2) return at === 0 ? 2 * (value - first[0]) : 0;
      return first[at - 2] + value - first[at];
    }),
  );
  const depth = (cell: number): number => (cell < 0 ? -cell - 1 : cell);
  const sign = (cell: number): number => (cell < 0 ? -1 : 1);
  /** The step of τ that the arc from a cell to the end point covers. */
  const lag = (cell: number, k: number): number => depth(depth(cell) - k);

  const oneArc: Cells = (p, k, visit) => {
    const [at, side] = [2 * lag(p, k), sign(depth(p) - k)];
    sequence.count = 2;
    points[1] = k;
    moments.forEach(({ mean, first }, bath) => {
      labels.fill(bath);
      for (const offset of [-OFFSET, OFFSET]) {
        const weight = (i: number): number =>
          -sign(p) * step * (mean[i] / 2 + (first[i] - mean[i] / 2) / (2 * offset));
        points[0] = p + 0.5 + sign(p) * side * offset;
        sequence.re = weight(at);
        sequence.im = side * weight(at + 1);
        visit(sequence);
      }
    });
    tally.needed[0] = tally.made[0] += 2 * baths.length;
  };

  // The points stand at the centroid of each piece of the simplex.
  const twoArcs: Cells = (p, k, visit) => {
    sequence.count = 4;
    points[3] = k;
    for (let q = p; q < k; q++) {
      const [inner, innerSide] = [2 * lag(q, k), sign(depth(q) - k)];
      for (let r = q; r < k; r++) {
        points[0] = p + (p === r ? 1 / 4 : p === q ? 1 / 3 : 1 / 2);
        points[1] = q + (p === r ? 1 / 2 : p === q ? 2 / 3 : q === r ? 1 / 3 : 1 / 2);
        points[2] = r + (p === r ? 3 / 4 : q === r ? 2 / 3 : 1 / 2);
        const volume = p === r ? 1 / 6 : p === q || q === r ? 1 / 2 : 1;
        const factor = sign(p) * sign(q) * sign(r) * volume * step * step * step;
        const delay = depth(p) - depth(r);
        for (let x = 0; x < baths.length; x++) {
          const re = factor * pairs[x][2 * Math.abs(delay)];
          const im = factor * sign(delay) * pairs[x][2 * Math.abs(delay) + 1];
          for (let y = 0; y < baths.length; y++) {
            const { mean } = moments[y];
            labels[0] = labels[2] = x;
            labels[1] = labels[3] = y;
            sequence.re = re * mean[inner] - im * innerSide * mean[inner + 1];
            sequence.im = im * mean[inner] + re * innerSide * mean[inner + 1];
            visit(sequence);
          }
        }
      }
      tally.needed[1] = tally.made[1] += (k - q) * baths.length * baths.length;
    }
  };

  return (p, k, visit) => {
    oneArc(p, k, visit);
    if (order > 1) twoArcs(p, k, visit);
  };
}

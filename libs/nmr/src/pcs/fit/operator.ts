// The matrix A of a reconstruction: the shift at each nucleus from each node's Gaussian. All nodes have
// one shape and lie on the grid of a grid solver, so one solve gives every column, by translation.
import { Matrix } from '@rholab/numerics';
import { radialFactor } from '../forward/exact';
import { boxFor, onGrid } from '../forward/grid';
import type { Box, Scheme } from '../forward/grid';
import type { Sites } from '../input';
import { cubed, nodesOf } from '../lattice';
import type { Lattice } from '../lattice';
import { sphericalGaussian } from '../source';
import type { Gaussian } from '../source';
import { quadraticForm } from '../tensor';
import type { Tensor } from '../tensor';

export type Operator = 'direct' | 'fft' | 'finite-difference';

/** A node's standard deviation, in spacings. */
export const BLUR = 0.6;
const SCHEMES: Record<Exclude<Operator, 'direct'>, Scheme> = {
  fft: 'free',
  'finite-difference': 7,
};

const blobOf = ({ spacing }: Lattice): Gaussian => sphericalGaussian([0, 0, 0], BLUR * spacing);

/** A box that holds the vector from any node to any nucleus, at half the spacing of the nodes. */
export function operatorBox(
  { points }: Sites,
  lattice: Lattice,
  operator: keyof typeof SCHEMES,
): Box {
  const size = lattice.spacing * (lattice.count - 1);
  const longest = points.map((x, k) => Math.abs(x - lattice.corner[k % 3] - size / 2) + size / 2);
  const problem = { sources: [blobOf(lattice)], points: longest, centroid: [0, 0, 0] };
  return boxFor(problem, SCHEMES[operator], lattice.spacing / 2);
}

/** For each tensor, nuclei by nodes. */
export function operatorsOf(
  nuclei: Sites,
  lattice: Lattice,
  operator: Operator,
  tensors: readonly Tensor[],
): Matrix[] {
  const { count, models, points } = nuclei;
  const [nodes, size] = [nodesOf(lattice), cubed(lattice.count)];
  const share = cubed(lattice.spacing) / models;
  const matrices = tensors.map(() => new Matrix(count, size));
  const offsets = new Float64Array(3 * count * models * size);
  for (let n = 0, at = 0; n < count * models; n++)
    for (let k = 0; k < 3 * size; k++) offsets[at++] = points[3 * n + (k % 3)] - nodes[k];
  if (operator === 'direct') {
    for (let k = 0; k < offsets.length / 3; k++) {
      const [x, y, z] = [offsets[3 * k], offsets[3 * k + 1], offsets[3 * k + 2]];
      const radial = share * radialFactor(x * x + y * y + z * z, BLUR * lattice.spacing);
      for (let t = 0; t < tensors.length; t++)
        matrices[t].re[k % (count * size)] += radial * quadraticForm(tensors[t], x, y, z);
    }
    return matrices;
  }
  const solve = onGrid(
    [blobOf(lattice)],
    operatorBox(nuclei, lattice, operator),
    SCHEMES[operator],
  );
  tensors.forEach((chi, t) =>
    solve(chi, offsets).forEach(
      (value, k) => (matrices[t].re[k % (count * size)] += share * value),
    ),
  );
  return matrices;
}

// Quadrature over directions, for functions that are equal at opposite directions.
import { gaussLegendre } from '../functions/quadrature';
import type { QuadratureRule } from '../functions/quadrature';
import { cos, sin } from '../math';

/** `axial`: no dependence on the azimuth. `rhombic`: even in x, y and z alone. */
export type PowderSymmetry = 'axial' | 'rhombic' | 'none';

export interface PowderGrid {
  /** x, y and z of each unit vector in turn. */
  readonly directions: Float64Array;
  /** They add up to 1. */
  readonly weights: Float64Array;
}

/** The mean of an even function of cos θ: the positive half of the Gauss–Legendre rule of 2n points. */
export function polarRule(points: number): QuadratureRule {
  const { nodes, weights } = gaussLegendre(2 * points);
  return { nodes: nodes.slice(points), weights: weights.slice(points) };
}

/** `rings` circles of latitude on the upper hemisphere, with about as fine a spacing along each. */
export function powderGrid(rings: number, symmetry: PowderSymmetry = 'none'): PowderGrid {
  const rule = polarRule(rings);
  const quadrants = symmetry === 'none' ? 4 : 1;
  const [directions, weights]: number[][] = [[], []];
  rule.nodes.forEach((z, ring) => {
    const radius = Math.sqrt(1 - z * z);
    const count = symmetry === 'axial' ? 1 : quadrants * Math.ceil(rings * radius + 2);
    for (let k = 0; k < count; k++) {
      const azimuth = (quadrants * Math.PI * (k + 0.5)) / (2 * count);
      directions.push(radius * cos(azimuth), radius * sin(azimuth), z);
      weights.push(rule.weights[ring] / count);
    }
  });
  return { directions: Float64Array.from(directions), weights: Float64Array.from(weights) };
}

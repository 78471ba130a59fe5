// The parts of a paramagnetic centre's probability density: points, Gaussians, and grids from cube files.
import type { Cube } from '@rholab/formats/read';
import { crossProduct, exp, hermitianEigensystem, Matrix } from '@rholab/numerics';
import { solidHarmonics, termsUpTo } from './harmonics';
import type { Series } from './harmonics';
import { interpolant } from './lattice';
import type { Scalar3 } from './lattice';
import { distanceOf, XYZ } from './tensor';
import type { Point } from './tensor';

export interface Gaussian {
  readonly weight: number;
  /** The centroid. */
  readonly position: readonly number[];
  /** All 0 for a point. */
  readonly sigma: readonly number[];
  /** Row-major. Its columns are the directions of `sigma`. */
  readonly axes: Float64Array;
}

/** A cube's `sigma` and `axes` are those of its covariance. */
export interface Source extends Gaussian {
  readonly cube?: Voxels;
}

/** Its values add up to 1. */
export interface Voxels extends Cube {
  /** The radius about the centroid that holds every value that matters. */
  readonly radius: number;
}

export type Visitor = (x: number, y: number, z: number, weight: number) => void;

export const isPoint = ({ sigma, cube }: Source): boolean => !cube && sigma[0] === 0;
export const isIsotropic = ({ sigma, cube }: Source): boolean =>
  !cube && sigma.every((width) => width === sigma[0]);

export const sphericalGaussian = (position: number[], sigma: number, weight = 1): Gaussian => ({
  ...{ weight, position, sigma: [sigma, sigma, sigma] },
  axes: Matrix.identity(3).re,
});

/** How far a source reaches from its centroid, if a Gaussian is cut at this many deviations. */
export const reachOf = ({ sigma, cube }: Source, deviations: number): number =>
  Math.min(cube?.radius ?? Infinity, (cube ? 1.5 : 1) * deviations * Math.max(...sigma));

/** The same, of several sources about one centre. */
export const radiusOf = (sources: readonly Source[], centre: Point, deviations: number): number =>
  sources.reduce(
    (most, source) =>
      Math.max(most, distanceOf(source.position, 0, centre) + reachOf(source, deviations)),
    0,
  );

/** The size of the finest feature. */
export const detailOf = ({ sigma, cube }: Source): number =>
  cube ? Math.max(...cube.steps.map((step) => distanceOf(step, 0, [0, 0, 0]))) : Math.min(...sigma);

export function forEachVoxel({ origin, steps, shape, values }: Cube, visit: Visitor): void {
  const [a, b, c] = steps;
  for (let i = 0, at = 0; i < shape[0]; i++)
    for (let j = 0; j < shape[1]; j++)
      for (let k = 0; k < shape[2]; k++, at++)
        if (values[at] !== 0)
          visit(
            origin[0] + i * a[0] + j * b[0] + k * c[0],
            origin[1] + i * a[1] + j * b[1] + k * c[1],
            origin[2] + i * a[2] + j * b[2] + k * c[2],
            values[at],
          );
}

/** The mean and the covariance of weighted points. */
export function spreadOf(each: (visit: Visitor) => void): {
  mean: number[];
  covariance: Float64Array;
} {
  let total = 0;
  const sums = [0, 0, 0];
  each((x, y, z, weight) => {
    total += weight;
    [x, y, z].forEach((value, a) => (sums[a] += weight * value));
  });
  const mean = sums.map((sum) => sum / total);
  const covariance = new Float64Array(9);
  each((x, y, z, weight) => {
    const r = [x - mean[0], y - mean[1], z - mean[2]];
    for (let k = 0; k < 9; k++) covariance[k] += (weight / total) * r[k % 3] * r[Math.floor(k / 3)];
  });
  return { mean, covariance };
}

export function widthsOf(covariance: Float64Array): Pick<Gaussian, 'sigma' | 'axes'> {
  const { values, vectors } = hermitianEigensystem(new Matrix(3, 3, covariance));
  return { sigma: Array.from(values, (value) => Math.sqrt(Math.max(0, value))), axes: vectors.re };
}

export const volumeOf = ([a, b, c]: Cube['steps']): number =>
  crossProduct(b, c).reduce((sum, value, k) => sum + value * a[k], 0);

/** The density in Å⁻³, weight included. A cube is interpolated between its voxels. */
export function densityOf({ weight, position, sigma, axes, cube }: Source): Scalar3 {
  const volume = cube ? volumeOf(cube.steps) : sigma[0] * sigma[1] * sigma[2];
  const [x0, y0, z0] = cube?.origin ?? position;
  const [a, b, c] = XYZ.map((k) =>
    cube
      ? crossProduct(cube.steps[(k + 1) % 3], cube.steps[(k + 2) % 3]).map(
          (value) => value / volume,
        )
      : XYZ.map((i) => axes[3 * i + k] / sigma[k]),
  );
  const peak = 1 / (2 * Math.PI * Math.sqrt(2 * Math.PI));
  const shape: Scalar3 = cube
    ? interpolant(cube.values, cube.shape, false)
    : (u, v, w) => (u * u + v * v + w * w > 80 ? 0 : peak * exp(-(u * u + v * v + w * w) / 2));
  const scale = weight / Math.abs(volume);
  return (x, y, z) => {
    x -= x0;
    y -= y0;
    z -= z0;
    const u = a[0] * x + a[1] * y + a[2] * z;
    return scale * shape(u, b[0] * x + b[1] * y + b[2] * z, c[0] * x + c[1] * y + c[2] * z);
  };
}

/** A rule for the mean over a standard normal variable. */
export type NormalRule = readonly (readonly [node: number, weight: number])[];

function gaussHermite(count: number): NormalRule {
  const { values, vectors } = hermitianEigensystem(
    Matrix.from(count, count, (i, j) => (Math.abs(i - j) === 1 ? Math.sqrt(Math.max(i, j)) : 0)),
  );
  return Array.from(values, (node, k) => [node, vectors.re[k] * vectors.re[k]]);
}

/**
 * A Gaussian is the isotropic one of its least width, spread along its two other axes. This visits the
 * centres of those copies, by a rule for each such spread.
 */
export function forEachCopy(
  { weight, position, sigma, axes }: Gaussian,
  ruleFor: (spread: number) => NormalRule,
  visit: Visitor,
): void {
  const least = Math.min(...sigma);
  const spreads = sigma.map((width) => Math.sqrt(width * width - least * least));
  const rules = spreads.map((spread): NormalRule => (spread > 0 ? ruleFor(spread) : [[0, 1]]));
  for (const [u, first] of rules[0])
    for (const [v, second] of rules[1])
      for (const [w, third] of rules[2]) {
        const [x, y, z] = XYZ.map((i) =>
          [u, v, w].reduce(
            (sum, node, k) => sum + axes[3 * i + k] * spreads[k] * node,
            position[i],
          ),
        );
        visit(x, y, z, weight * first * second * third);
      }
}

/** I_lm = ∫ρ·rˡ·Y_lm* about a centre. An isotropic blur changes none, so a Gaussian's are exact. */
export function momentsOf(sources: readonly Source[], centre: Point, rank: number): Series {
  const moments = new Float64Array(termsUpTo(rank));
  const harmonics = solidHarmonics(rank);
  const rule = gaussHermite((rank >> 1) + 1);
  const add: Visitor = (x, y, z, weight) => {
    const terms = harmonics(x - centre[0], y - centre[1], z - centre[2]);
    for (let k = 0; k < terms.length; k++) moments[k] += weight * terms[k];
  };
  for (const source of sources) {
    if (source.cube)
      forEachVoxel(source.cube, (x, y, z, value) => add(x, y, z, source.weight * value));
    else forEachCopy(source, () => rule, add);
  }
  return moments;
}

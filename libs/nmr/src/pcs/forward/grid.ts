// What the two grid solvers share: the box, the density on it, and the errors of its spacing and its size.
import { exp, maxAbs, quickFftLength } from '@rholab/numerics';
import { cubed, interpolateAt } from '../lattice';
import type { Lattice } from '../lattice';
import { densityOf, momentsOf, radiusOf, reachOf } from '../source';
import type { Source } from '../source';
import { distanceOf, largestShift, quadraticForm, XYZ } from '../tensor';
import type { Point, Tensor } from '../tensor';
import type { Solver } from './answer';
import { radialFactor } from './exact';
import { fourierField } from './fourier';
import { multipoleSeries, multipoleSolver } from './multipole';
import { poissonField } from './poisson';
import type { Stencil } from './poisson';

/** A Fourier transform with one of two boundaries, or differences of so many points. */
export type Scheme = 'free' | 'periodic' | Stencil;

/** Centred on the centroid. */
export interface Box {
  readonly centre: readonly number[];
  readonly edge: number;
  /** The steps along an edge. */
  readonly steps: number;
}

const BOUNDARY_RANK = 4;
const COARSER = 0.75;
export const LEAST_STEPS = 12;

export const isFourier = (scheme: Scheme): scheme is 'free' | 'periodic' =>
  typeof scheme === 'string';

/** The largest distance from a point to a source, which is cut at so many deviations. */
export function farthest(
  sources: readonly Source[],
  points: Float64Array,
  deviations: number,
): number {
  let most = 0;
  for (const source of sources)
    for (let k = 0, reach = reachOf(source, deviations); k < points.length / 3; k++)
      most = Math.max(most, distanceOf(points, k, source.position) + reach);
  return most;
}

/** Without an edge, one that holds all that matters. */
export function boxFor(
  {
    sources,
    points,
    centroid,
  }: { sources: readonly Source[]; points: Float64Array; centroid: readonly number[] },
  scheme: Scheme,
  spacing: number,
  edge?: number,
): Box {
  if (edge !== undefined) return { centre: centroid, edge, steps: Math.round(edge / spacing) };
  const extent = points.reduce((most, x, k) => Math.max(most, Math.abs(x - centroid[k % 3])), 0);
  const half = isFourier(scheme)
    ? Math.max(extent, farthest(sources, points, 5), radiusOf(sources, centroid, 5))
    : Math.max(
        extent + 3 * spacing,
        radiusOf(sources, centroid, 5) + 4 * spacing,
        3 * radiusOf(sources, centroid, 1),
      );
  const least = Math.max(
    LEAST_STEPS,
    2 * Math.ceil(((scheme === 'periodic' ? 2 : 1) * half) / spacing),
  );
  const steps = isFourier(scheme) && least < 1e4 ? quickFftLength(least) : least;
  return { centre: centroid, edge: steps * spacing, steps };
}

/** Differences need nodes on both faces, and two more for interpolation. */
function latticeOf({ centre, edge, steps }: Box, scheme: Scheme): Lattice {
  const [spacing, count] = [edge / steps, isFourier(scheme) ? steps : steps + 5];
  const middle = isFourier(scheme) ? count >> 1 : (count - 1) / 2;
  return { corner: centre.map((x) => x - middle * spacing), spacing, count };
}

/** Each source keeps its weight, however the nodes fall on it. */
function deposit(sources: readonly Source[], { corner, spacing, count }: Lattice): Float64Array {
  const grid = new Float64Array(cubed(count));
  for (const source of sources) {
    const density = densityOf(source);
    const [low, high] = [-1, 1].map((side) =>
      XYZ.map((a) => {
        const index = Math.round(
          (source.position[a] + side * reachOf(source, 8) - corner[a]) / spacing,
        );
        return Math.max(0, Math.min(count - 1, index));
      }),
    );
    const each = (visit: (at: number, value: number) => void): void => {
      for (let i = low[0]; i <= high[0]; i++)
        for (let j = low[1]; j <= high[1]; j++)
          for (let k = low[2]; k <= high[2]; k++)
            visit(
              (i * count + j) * count + k,
              density(corner[0] + i * spacing, corner[1] + j * spacing, corner[2] + k * spacing),
            );
    };
    let total = 0;
    each((_, value) => (total += value * cubed(spacing)));
    each((at, value) => (grid[at] += (value * source.weight) / total));
  }
  return grid;
}

/** The shifts from one grid. */
export function onGrid(
  sources: readonly Source[],
  box: Box,
  scheme: Scheme,
): (chi: Tensor, points: Float64Array) => Float64Array {
  const lattice = latticeOf(box, scheme);
  const density = deposit(sources, lattice);
  const fieldOf = isFourier(scheme)
    ? fourierField(density, lattice, scheme === 'periodic')
    : poissonField(density, lattice, scheme, (chi) =>
        multipoleSeries(chi, momentsOf(sources, box.centre, BOUNDARY_RANK), box.centre),
      );
  return (chi, points) => interpolateAt(fieldOf(chi), lattice, points, isFourier(scheme));
}

/** The shift from the images of a unit point, in the two nearest cubic shells. */
function imageShift(chi: Tensor, { centre, edge }: Box, points: Point, at: number): number {
  let sum = 0;
  for (let image = 0; image < 125; image++) {
    if (image === 62) continue;
    const x = points[3 * at] - centre[0] + edge * ((image % 5) - 2);
    const y = points[3 * at + 1] - centre[1] + edge * ((Math.floor(image / 5) % 5) - 2);
    const z = points[3 * at + 2] - centre[2] + edge * (Math.floor(image / 25) - 2);
    sum += quadraticForm(chi, x, y, z) * radialFactor(x * x + y * y + z * z, 0);
  }
  return sum;
}

/** What the size of the box costs: images, the density beyond the cut, or the series on the faces. */
function boxError(
  sources: readonly Source[],
  box: Box,
  scheme: Scheme,
  chi: Tensor,
  points: Float64Array,
): number {
  const half = box.edge / 2;
  if (!isFourier(scheme)) {
    const faces = Array.from({ length: 27 }, (_, k) => [
      k % 3,
      Math.floor(k / 3) % 3,
      Math.floor(k / 9),
    ])
      .filter((corner) => corner.some((side) => side !== 1))
      .flatMap((corner) => corner.map((side, a) => box.centre[a] + (side - 1) * half));
    return multipoleSolver(box.centre, BOUNDARY_RANK + 2)(sources)(chi, Float64Array.from(faces))
      .error;
  }
  const share = sources.reduce((sum, { weight }) => sum + weight, 0);
  const beyond = (source: Source, room: number): number => {
    const u = Math.max(0, room / Math.max(...source.sigma));
    return room > (source.cube?.radius ?? Infinity) ? 0 : source.weight * exp(-(u * u) / 2);
  };
  let worst = 0;
  for (let k = 0; k < points.length / 3; k++) {
    let error = 0;
    if (scheme === 'periodic') error = 1.5 * share * Math.abs(imageShift(chi, box, points, k));
    else
      for (const s of sources)
        error += largestShift(chi, half) * beyond(s, half - distanceOf(points, k, s.position));
    worst = Math.max(worst, error);
  }
  return worst;
}

/** `onBoxError` hears of that part of each error, and of the largest shift. */
export const gridSolver =
  (box: Box, scheme: Scheme, onBoxError: (error: number, size: number) => void): Solver =>
  (sources) => {
    const fewer = Math.round(COARSER * box.steps);
    const quick = quickFftLength(fewer);
    const steps = isFourier(scheme) && quick < 0.82 * box.steps ? quick : fewer;
    const [fine, coarse] = [box, { ...box, steps }].map((each) => onGrid(sources, each, scheme));
    return (chi, points) => {
      const values = fine(chi, points);
      const change = maxAbs(coarse(chi, points).map((value, k) => value - values[k]));
      const ofBox = boxError(sources, box, scheme, chi, points);
      onBoxError(ofBox, maxAbs(values));
      // At second order the change is only 0.8 of the error.
      return { values, error: (scheme === 3 ? 2 : 1) * change + ofBox };
    };
  };

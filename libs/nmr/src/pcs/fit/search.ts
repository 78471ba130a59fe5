// Finds the deepest of a fit's minima. At a fixed position χ is linear, so positions can be scanned.
import { euclideanNorm, solveSmall } from '@rholab/numerics';
import type { LeastSquaresFit } from '@rholab/numerics';
import { cubed, latticeIn, nodesOf } from '../lattice';
import { COMPONENTS, DIPOLE, distanceOf, XYZ } from '../tensor';
import type { Point } from '../tensor';
import { refine, unknownsOf } from './series';
import type { FitSystem, Observations } from './system';

/** The scan has at most this many steps along an axis, and none shorter than 1 Å. */
const SCAN_STEPS = 20;
const CANDIDATES = 8;
/** Starts are compared after this many iterations, and only the best few go on. */
const TRIAL_ITERATIONS = 25;
const DISPLACEMENTS = [1, 2.5];

export const misfitOf = ({ residuals }: LeastSquaresFit): number => euclideanNorm(residuals);

/** The unknowns of the best point centre at a position, and its sum of squares. It sees the first model. */
function linearFit(
  observations: Observations,
  position: Point,
): { x: Float64Array; misfit: number } {
  const { nuclei, values, weights, setOf, sets } = observations;
  const x = new Float64Array(unknownsOf(sets, 0));
  const [normal, row] = [new Float64Array(COMPONENTS * COMPONENTS), new Float64Array(COMPONENTS)];
  x.set(position);
  let misfit = 0;
  for (let set = 0, n = 0; set < sets; set++) {
    const chi = x.subarray(3 + COMPONENTS * set, 3 + COMPONENTS * (set + 1));
    for (normal.fill(0); setOf[n] === set; n++) {
      const a = nuclei.points[3 * n] - position[0];
      const b = nuclei.points[3 * n + 1] - position[1];
      const c = nuclei.points[3 * n + 2] - position[2];
      const square = Math.max(a * a + b * b + c * c, 0.01);
      const radial = (Math.SQRT2 * DIPOLE * weights[n]) / (square * square * Math.sqrt(square));
      row[0] = (radial * (2 * c * c - a * a - b * b)) / Math.sqrt(12);
      row[1] = (radial * (a * a - b * b)) / 2;
      row[2] = radial * a * b;
      row[3] = radial * a * c;
      row[4] = radial * b * c;
      const value = values[n] * weights[n];
      misfit += value * value;
      for (let i = 0; i < COMPONENTS; i++) {
        chi[i] += row[i] * value;
        for (let j = 0; j <= i; j++) normal[COMPONENTS * i + j] += row[i] * row[j];
      }
    }
    for (let i = 0; i < COMPONENTS; i++)
      for (let j = 0; j < i; j++) normal[COMPONENTS * j + i] = normal[COMPONENTS * i + j];
    const ridge = 1e-13 * (normal[0] + normal[6] + normal[12] + normal[18] + normal[24]) + 1e-300;
    for (let i = 0; i < COMPONENTS; i++) normal[(COMPONENTS + 1) * i] += ridge;
    row.set(chi);
    solveSmall(normal, chi);
    for (let i = 0; i < COMPONENTS; i++) misfit -= row[i] * chi[i];
  }
  return { x, misfit };
}

/** The best local minima on a grid in a sphere, and the best nodes at all. */
function scan(observations: Observations, centre: readonly number[], radius: number): Point[] {
  const lattice = latticeIn(
    centre,
    2 * radius,
    Math.max(Math.min(1, radius / 2), (2 * radius) / SCAN_STEPS),
  );
  const [nodes, { count }] = [nodesOf(lattice), lattice];
  const at = (k: number): Point => nodes.subarray(3 * k, 3 * k + 3);
  const misfits = new Float64Array(cubed(count)).map((_, k) =>
    distanceOf(nodes, k, centre) <= 1.001 * radius
      ? linearFit(observations, at(k)).misfit
      : Infinity,
  );
  const ranked = [...misfits.keys()]
    .filter((k) => misfits[k] < Infinity)
    .sort((a, b) => misfits[a] - misfits[b]);
  const minima = ranked.filter((k) =>
    [1, count, count * count].every(
      (step) => !(misfits[k - step] < misfits[k] || misfits[k + step] < misfits[k]),
    ),
  );
  return [...new Set([...minima.slice(0, CANDIDATES), ...ranked.slice(0, CANDIDATES / 2)])].map(at);
}

/** The minima from several starts that differ, best first. */
function descend(system: FitSystem, starts: readonly Float64Array[]): LeastSquaresFit[] {
  const problem = { observations: system, isFixed: system.fixPosition };
  const distinct = (fits: LeastSquaresFit[]): LeastSquaresFit[] =>
    fits
      .sort((a, b) => misfitOf(a) - misfitOf(b))
      .filter((fit, k) => fits.slice(0, k).every(({ x }) => distanceOf(x, 0, fit.x) > 0.05));
  const trials = distinct(starts.map((start) => refine(problem, start, TRIAL_ITERATIONS)));
  return distinct(trials.slice(0, 3).map(({ x }) => refine(problem, x)));
}

export function fitPoint(system: FitSystem, searchRadius: number): LeastSquaresFit[] {
  const { start, extent, fixPosition } = system;
  const from = (positions: Point[]): LeastSquaresFit[] =>
    descend(
      system,
      positions.map((position) => linearFit(system, position).x),
    );
  if (start)
    return from(
      fixPosition || searchRadius === 0 ? [start] : [start, ...scan(system, start, searchRadius)],
    );
  const count = extent.length / 3;
  const middle = XYZ.map((a) =>
    extent.reduce((sum, x, k) => (k % 3 === a ? sum + x / count : sum), 0),
  );
  let radius = 1;
  for (let k = 0; k < count; k++) radius = Math.max(radius, distanceOf(extent, k, middle));
  const rough = from(scan(system, middle, radius + searchRadius));
  // Among the nuclei the minima are narrow, so the best place is scanned again, finely.
  const places = rough.map(({ x }) => [x[0], x[1], x[2]]);
  return from([...places, ...scan(system, places[0], 6)]);
}

/** Rank 2 starts from the point fit and from displaced copies. Each higher rank starts from the last. */
export function fitMultipoles(
  system: FitSystem,
  point: Float64Array,
  rank: number,
): LeastSquaresFit[] {
  const padded = (x: Float64Array, top: number): Float64Array =>
    new Float64Array(unknownsOf(system.sets, top)).map((_, k) => x[k] ?? 0);
  const displaced = (x: Float64Array, distances: number[]): Float64Array[] =>
    (system.fixPosition ? [] : distances).flatMap((distance) =>
      XYZ.flatMap((a) => [distance, -distance].map((step) => x.with(a, x[a] + step))),
    );
  const others = system.start ? [linearFit(system, system.start).x] : [];
  let fits = descend(
    system,
    [point, ...others, ...displaced(point, DISPLACEMENTS)].map((x) => padded(x, 2)),
  );
  for (let top = 3; top <= rank; top++) {
    const starts = [
      ...fits.map(({ x }) => x),
      point,
      ...(top <= 4 ? displaced(fits[0].x, [1]) : []),
    ];
    fits = descend(
      system,
      starts.map((x) => padded(x, top)),
    );
  }
  return fits;
}

// The lowest eigenstates of a particle between hard walls, on the grid of the box's sine functions
// (Colbert and Miller, J. Chem. Phys. 96, 1982 (1992)).
import {
  cos,
  hermitianEigensystem,
  hermitianEigenvalues,
  Matrix,
  maxAbs,
  multiply,
  sin,
} from '@rholab/numerics';
import type { Particle } from '../model/particle';

const GRIDS = [47, 71, 107, 161, 241, 361, 541];
/** The most states that the finest grid is trusted with. */
export const MOST_LEVELS = 128;
/** The change of a level between two grids that ends the search, as a share of k_B·T and the levels' span. */
const TOLERANCE = 1e-8;
/** The potential is cut off at this many times the grid's highest kinetic energy, where no state goes. */
const CEILING = 100;
/** The default keeps the states up to this many k_B·T above the barrier. */
const THERMAL_REACH = 10;

export interface Levels {
  /** Rising. */
  readonly energies: Float64Array;
  /** The matrix of x. */
  readonly position: Matrix;
  /** The points of the grid, and the most that a level moved from the grid before. */
  readonly points: number;
  readonly change: number;
  /** Each eigenfunction at x, and its derivative, as rows. */
  valuesAt(x: number): Matrix;
  slopesAt(x: number): Matrix;
}

/** Without a count, an even number of states that reaches well above the barrier and the lowest level. */
export function lowestLevels(particle: Particle, kT: number, count?: number): Levels {
  const thermalCount = (values: Float64Array): number => {
    const top = Math.max(values[0], particle.potential(particle.surface)) + THERMAL_REACH * kT;
    const below = values.filter((value) => value <= top).length;
    return Math.min(MOST_LEVELS, Math.max(4, below + (below % 2)));
  };
  let [points, kept, change] = [0, 0, Infinity];
  let previous: Float64Array | undefined;
  for (points of GRIDS.filter((size) => size >= 2 * (count ?? 0))) {
    const values = hermitianEigenvalues(hamiltonianOn(particle, points));
    kept = count ?? thermalCount(values);
    if (previous && kept <= previous.length)
      change = maxAbs(previous.slice(0, kept).map((value, k) => value - values[k]));
    if (change <= TOLERANCE * (kT + values[kept - 1] - values[0])) break;
    previous = values;
  }
  const { values, vectors } = hermitianEigensystem(hamiltonianOn(particle, points));
  const states = vectors.block(0, 0, points, kept);
  const [left, right] = particle.range;
  const wave = Math.PI / (right - left);
  const scale = 2 / Math.sqrt((right - left) * (points + 1));
  const sines = Matrix.from(
    points,
    points,
    (k, j) => scale * sin((Math.PI * (k + 1) * (j + 1)) / (points + 1)),
  );
  const amplitudes = multiply(sines, states);
  const series = (term: (wavenumber: number) => number): Matrix =>
    multiply(
      Matrix.from(1, points, (_, k) => term((k + 1) * wave)),
      amplitudes,
    );
  return {
    energies: values.slice(0, kept),
    position: multiply(states.adjoint(), Matrix.diagonal(gridOf(particle, points)), states),
    points,
    change,
    valuesAt: (x) => series((k) => sin(k * (x - left))),
    slopesAt: (x) => series((k) => k * cos(k * (x - left))),
  };
}

/** `surface` is a point whose potential the states reach. */
type Box = Pick<Particle, 'mass' | 'range' | 'potential' | 'surface'>;

export const gridOf = ({ range: [left, right] }: Box, points: number): Float64Array =>
  Float64Array.from({ length: points }, (_, j) => left + ((right - left) * (j + 1)) / (points + 1));

export function hamiltonianOn(particle: Box, points: number): Matrix {
  const { mass, range, potential } = particle;
  const n = points + 1;
  const wave = Math.PI / (range[1] - range[0]);
  const unit = (wave * wave) / (4 * mass);
  const inverse = Float64Array.from({ length: 2 * n }, (_, k) => {
    const sine = sin((Math.PI * k) / (2 * n));
    return k === 0 ? (2 * n * n + 1) / 3 : 1 / (sine * sine);
  });
  const heights = gridOf(particle, points).map(potential);
  const ceiling =
    Math.max(Math.min(...heights), potential(particle.surface)) + CEILING * 2 * unit * n * n;
  return Matrix.from(points, points, (i, j) => {
    const kinetic = ((i + j) % 2 ? -unit : unit) * (inverse[Math.abs(i - j)] - inverse[i + j + 2]);
    return i === j ? kinetic + Math.min(heights[i], ceiling) : kinetic;
  });
}

// A solvent coordinate as plain tables, for every thread: its potentials, and its rings in equilibrium.
import { InputError } from '@rholab/core';
import type { Warning } from '@rholab/core';
import { dot } from '@rholab/numerics';
import type { Coordinate } from '../model/solvent';
import type { Surfaces } from './motion';
import { freeKernel, ringOf } from './rings';
import type { Ring } from './rings';

export const GRID_POINTS = { quantum: 160, classical: 512 };
export const INTERVALS = 4096;
/** The grid is narrowed to where some density exceeds this, while that gains much. */
const NEGLIGIBLE = 1e-11;
const NARROWINGS = 8;
/** A density at the end of the range, and a width in points, that draw a warning. */
const EDGE_LIMIT = 1e-5;
const LEAST_WIDTH = 2;

export interface CoordinateTables {
  /** The first point of the rings' grid, and its spacing. */
  readonly first: number;
  readonly spacing: number;
  /** One for each state, and a last one for their mean potential. */
  readonly rings: readonly Ring[];
  readonly surfaces: Surfaces;
}

export interface CoordinateSurvey {
  readonly tables: CoordinateTables;
  /** ⟨p²⟩ in each state. */
  readonly squaredMomenta: readonly number[];
  /** The highest typical frequency. */
  readonly frequency: number;
  readonly warnings: readonly Warning[];
}

/** `beads` is 1 for a classical coordinate. */
export function surveyOf(
  coordinate: Coordinate,
  index: number,
  beta: number,
  beads: number,
): CoordinateSurvey {
  const { mass, range, potentials } = coordinate;
  const points = beads > 1 ? GRID_POINTS.quantum : GRID_POINTS.classical;
  const tabulate = (left: number, right: number): Omit<CoordinateTables, 'surfaces'> => {
    const spacing = (right - left) / points;
    const grid = Float64Array.from({ length: points }, (_, k) => left + (k + 0.5) * spacing);
    const heights = potentials.map((potential) => grid.map(potential));
    const mean = grid.map(
      (_, k) => heights.reduce((sum, each) => sum + each[k], 0) / heights.length,
    );
    const kernel = freeKernel(Math.sqrt(beta / (beads * mass)) / spacing, points);
    return {
      first: grid[0],
      spacing,
      rings: [...heights, mean].map((each) => ringOf(each, beta, beads, kernel)),
    };
  };
  let [left, right] = range;
  let found = tabulate(left, right);
  for (let turn = 0; turn < NARROWINGS; turn++) {
    const { first, spacing, rings } = found;
    const lives = rings[0].density.map((_, k) =>
      Number(rings.some(({ density }) => density[k] > NEGLIGIBLE)),
    );
    const low = Math.max(left, first + (lives.indexOf(1) - 3) * spacing);
    const high = Math.min(right, first + (lives.lastIndexOf(1) + 3) * spacing);
    if (high - low > 0.8 * (right - left)) break;
    found = tabulate((left = low), (right = high));
  }

  const { spacing } = found;
  const rings = found.rings.slice(0, -1);
  const meanOf = ({ density }: Ring, f: (k: number) => number): number =>
    dot(
      density,
      0,
      density.map((_, k) => f(Math.min(points - 2, Math.max(1, k)))),
      0,
      points,
    );
  const centres = rings.map((ring) => meanOf(ring, (k) => k));
  const widths = rings.map((ring, s) =>
    Math.sqrt(meanOf(ring, (k) => (k - centres[s]) * (k - centres[s]))),
  );
  // The virial theorem gives the kinetic energy.
  const squaredMomenta = rings.map((ring, s) =>
    beads === 1
      ? mass / beta
      : mass *
        meanOf(ring, (k) => ((k - centres[s]) * (ring.heights[k + 1] - ring.heights[k - 1])) / 2),
  );
  const curvatures = rings.flatMap((ring) =>
    rings.map(({ heights }) =>
      meanOf(ring, (k) => Math.abs(heights[k - 1] - 2 * heights[k] + heights[k + 1])),
    ),
  );
  const warnings: Warning[] = [];
  if (rings.some(({ density }) => Math.max(density[0], density[points - 1]) > EDGE_LIMIT)) {
    warnings.push({
      code: 'walls',
      message: `In equilibrium, the solvent coordinate ${index} reaches the end of its "range". Widen it; the error estimate does not cover this.`,
    });
  }
  if (Math.min(...widths) < LEAST_WIDTH) {
    warnings.push({
      code: 'grid',
      message: `The wells of the solvent coordinate ${index} are too narrow, for their distance, for a grid of ${points} points. The error estimate does not cover this.`,
    });
  }
  return {
    tables: { ...found, surfaces: surfacesOf(coordinate, left, right) },
    squaredMomenta: squaredMomenta.map((each) => Math.max(each, mass / beta)),
    frequency: Math.sqrt(Math.max(...curvatures) / mass) / spacing,
    warnings,
  };
}

/** A trajectory that changes its state swings beyond where the coordinate lives, so the table reaches further if it can. */
function surfacesOf(coordinate: Coordinate, left: number, right: number): Surfaces {
  const [from, to] = [2 * left - right, 2 * right - left];
  try {
    if (!coordinate.isTabulated) return hermiteTable(coordinate, from, to);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  const [low, high] = [Math.max(from, coordinate.range[0]), Math.min(to, coordinate.range[1])];
  const margin = (high - low) / INTERVALS;
  return hermiteTable(coordinate, low + margin, high - margin);
}

function hermiteTable({ mass, potentials }: Coordinate, from: number, to: number): Surfaces {
  const spacing = (to - from) / INTERVALS;
  const cubics = new Float64Array(4 * INTERVALS * potentials.length);
  potentials.forEach((potential, state) => {
    const knots = Float64Array.from({ length: INTERVALS + 1 }, (_, k) => from + k * spacing);
    const values = knots.map(potential);
    const slopes = knots.map((x) => 2 * (potential(x + spacing / 4) - potential(x - spacing / 4)));
    for (let k = 0; k < INTERVALS; k++) {
      const rise = values[k + 1] - values[k];
      const bend = slopes[k] + slopes[k + 1] - 2 * rise;
      cubics.set(
        [values[k], slopes[k], rise - slopes[k] - bend, bend],
        4 * (k * potentials.length + state),
      );
    }
  });
  return { mass, from, spacing, intervals: INTERVALS, cubics };
}

// ⟨Φ|exp(−iHt)|Φ⟩ = Σ |⟨n|Φ⟩|² exp(−iEₙt), with the eigenstates of H on the sine grid of the range.
// The walls of that grid are no part of the model, so a second solve on a wider box measures their effect.
import { numeric } from '@rholab/core';
import type { Method } from '@rholab/core';
import {
  complex,
  cos,
  hermitianEigensystem,
  Matrix,
  maxAbs,
  multiply,
  sin,
} from '@rholab/numerics';
import * as z from 'zod';
import { gridOf, hamiltonianOn } from '../../rate/dvr/levels';
import { MAKRI_1988 } from '../citations';
import { isPacket } from '../model/motion';
import type { Motion, Packet } from '../model/motion';
import { heightOf } from '../model/potential';
import type { Propagation } from '../model/propagation';
import { changeOf, datasetOf, rounded } from '../outputs';
import type { Snapshot } from '../outputs';
import { leastPoints, packetAt } from './packet';

const GROWTH = 1.5;
const MOST_AUTOMATIC_POINTS = 1400;
const TOLERANCE = 1e-8;
/** From this many points on, a larger change will do. */
const [COSTLY_POINTS, COSTLY_TOLERANCE] = [250, 1e-6];
/** A change from the grid or from the walls that draws a warning. */
const VISIBLE = 1e-5;
/** The share of the range by which each wall is moved. */
const MARGIN = 0.1;
/** The probability beyond the range, in the wider box, that draws a warning. */
const ESCAPED = 1e-3;

interface Options {
  points?: number;
}

/** `beyond` is the probability at the `margin` outermost points of each side. */
function evolve(
  { motion, durations, positions }: Propagation,
  points: number,
  margin = 0,
): (Snapshot & { beyond: number })[] {
  const { mass, ends, range } = motion as Motion<Packet>;
  const spacing = (range[1] - range[0]) / (points + 1);
  const [left, right] = [range[0] - margin * spacing, range[1] + margin * spacing];
  const size = points + 2 * margin;
  const height = heightOf(motion.potential);
  const potential = (x: number): number => (Number.isFinite(height(x)) ? height(x) : Infinity);
  const box = { mass, potential, range: [left, right] as const, surface: ends.center };
  const { values, vectors } = hermitianEigensystem(hamiltonianOn(box, size));
  const grid = gridOf(box, size);
  const packet = Matrix.from(1, size, (_, j) => packetAt(ends, grid[j])).scaled(Math.sqrt(spacing));
  const { re, im } = multiply(packet, vectors);
  const outer = Matrix.from(
    2 * margin,
    size,
    (j, n) => vectors.re[(j < margin ? j : j + points) * size + n],
  );
  const probes = multiply(interpolation(positions, left, right, size), vectors);
  const squares = ({ re, im }: Matrix): Float64Array =>
    re.map((x, k) => x * x + (im ? im[k] * im[k] : 0));
  const weights = squares(new Matrix(1, size, re, im));
  return Array.from(durations, (duration) => {
    const [c, s] = [cos, sin].map((f) => values.map((energy) => f(-energy * duration)));
    const state = Matrix.from(size, 1, (n) =>
      complex(re[n] * c[n] - (im?.[n] ?? 0) * s[n], re[n] * s[n] + (im?.[n] ?? 0) * c[n]),
    );
    const sum = (parts: Float64Array): number =>
      parts.reduce((all, x, n) => all + x * weights[n], 0);
    return {
      ...complex(sum(c), sum(s)),
      density: squares(multiply(probes, state)),
      beyond: squares(multiply(outer, state)).reduce((all, part) => all + part, 0),
    };
  });
}

/** The rows that give ψ at the positions from a state on the grid, through its sine series. */
function interpolation(positions: Float64Array, left: number, right: number, size: number): Matrix {
  const scale = 2 / Math.sqrt((right - left) * (size + 1));
  const waves = Matrix.from(positions.length, size, (j, k) => {
    const share = (positions[j] - left) / (right - left);
    return share > 0 && share < 1 ? scale * sin(Math.PI * (k + 1) * share) : 0;
  });
  if (positions.length === 0) return waves;
  return multiply(
    waves,
    Matrix.from(size, size, (k, j) => sin((Math.PI * (k + 1) * (j + 1)) / (size + 1))),
  );
}

function firstPoints({ motion, durations }: Propagation, { points }: Options): number {
  if (points) return Math.ceil(points / GROWTH);
  return isPacket(motion) ? leastPoints(motion, durations[durations.length - 1]) : 0;
}

/** The points of the largest grid that a run is likely to take. */
const likelyPoints = (problem: Propagation, options: Options): number =>
  (1 + 2 * MARGIN) *
  (options.points ?? Math.min(MOST_AUTOMATIC_POINTS, 3 * firstPoints(problem, options)));

export const eigenbasis: Method<Propagation, Options> = {
  id: 'eigenbasis',
  title: 'Expansion in eigenstates',
  description:
    'Diagonalises the Hamiltonian on a grid over the range. It is exact for a packet, at any time.',
  version: 2,
  citations: [MAKRI_1988],
  options: z.strictObject({
    points: numeric(z.int().min(8).max(100_000))
      .optional()
      .describe('The points of the grid. If left out, they grow until the result has converged.'),
  }),
  tighten: { points: (_, { points }) => Math.ceil(GROWTH * Number(points)) },
  pin: (_, { points }) => ({ points }),
  equation: () => ({ name: 'Schrödinger equation', exact: true }),
  memory(problem, options) {
    const [size, outputs] = [likelyPoints(problem, options), problem.positions.length];
    return 8 * (10 * size * size + 3 * size * outputs + problem.times.length * (5 * outputs + 100));
  },
  sizeAdvice: () => 'Lower points, or give fewer times and positions.',
  refusal(problem, options) {
    if (!isPacket(problem.motion))
      return 'the sum over eigenstates of a kernel does not converge in real time.';
    const needed = Math.ceil(GROWTH * firstPoints(problem, options));
    return options.points || needed <= MOST_AUTOMATIC_POINTS
      ? null
      : `the packet needs ${needed} points or more over this range. Narrow the range, check the units, or set points.`;
  },
  seconds(problem, options) {
    const size = likelyPoints(problem, options);
    return 5e-9 * size * (size * size + problem.times.length * (size + problem.positions.length));
  },
  solve(problem, options, context) {
    let points = firstPoints(problem, options);
    let snapshots = evolve(problem, points);
    let [change, walls, escaped] = [Infinity, 0, 0];
    for (let isLast = false; !isLast;) {
      points = options.points ?? Math.ceil(GROWTH * points);
      const finer = evolve(problem, points);
      [snapshots, change] = [finer, changeOf(finer, snapshots)];
      const wider = evolve(problem, points, Math.ceil(MARGIN * points));
      [walls, escaped] = [changeOf(wider, snapshots), maxAbs(wider.map(({ beyond }) => beyond))];
      // A finer grid cannot mend what the walls do.
      const goal = Math.max(points < COSTLY_POINTS ? TOLERANCE : COSTLY_TOLERANCE, walls / 4);
      isLast = Boolean(options.points) || change <= goal || GROWTH * points > MOST_AUTOMATIC_POINTS;
      context.progress(Math.min(1, points / MOST_AUTOMATIC_POINTS));
    }
    if (change > Math.max(VISIBLE, walls)) {
      context.warn({
        code: 'not-converged',
        message: `The result moved by ${rounded(change)} between the last two grids. Raise points above ${points}.`,
      });
    }
    if (walls > VISIBLE || escaped > ESCAPED) {
      context.warn({
        code: 'reaches-edge',
        message: `The packet reaches an edge of the range, where the grid reflects it. A box a fifth wider moves the result by ${rounded(walls)}. Widen the range.`,
      });
    }
    return {
      ...datasetOf(problem, snapshots),
      errorEstimate: change + 2 * walls + 1e-13,
      statistics: { points, errors: { grid: change, walls } },
    };
  },
};

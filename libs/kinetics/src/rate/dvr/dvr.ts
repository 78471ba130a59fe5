// The discrete variable representation of a system: for a particle, the eigenvectors of x among the
// lowest states of H′ (Topaler and Makri, Chem. Phys. Lett. 210, 448 (1993), Eq. 8).
import type { Warning } from '@rholab/core';
import { complex, hermitianEigensystem, Matrix, maxAbs, multiply } from '@rholab/numerics';
import type { Particle } from '../model/particle';
import type { Reaction } from '../model/reaction';
import type { DiagonalSystem } from '../model/states';
import { lowestLevels } from './levels';
import type { Levels } from './levels';

/** A point this close to an edge of the reactants, as a share of the range, lies on it. */
const ON_EDGE = 1e-7;
/** The distance of the two end points, as a share of the mean distance of the DVR's. */
const END_GAP = 2e-3;
/** Shares of k_B·T: what the walls may add to a level, and how far the grid may leave one off. */
const WALL_LIMIT = 0.01;
const GRID_LIMIT = 1e-3;

/** The values that a path can take next to a flux operator. */
export interface Ends {
  /** Their overlaps with the DVR's states, as rows. */
  readonly overlaps: Matrix;
  readonly couplings: readonly Float64Array[];
  /** The flux operator between them, times ħ. */
  readonly flux: Matrix;
}

export interface Dvr extends DiagonalSystem {
  /** A particle's two points at the surface, between which the flux is a finite difference. */
  readonly pointEnds?: Ends;
}

const known = new WeakMap<Reaction, Map<number | undefined, Levels>>();

/** A particle's levels, computed once for each count. */
export function levelsOf(reaction: Reaction, particle: Particle, count?: number): Levels {
  const byCount = known.get(reaction) ?? new Map<number | undefined, Levels>();
  const levels = byCount.get(count) ?? lowestLevels(particle, reaction.kT, count);
  known.set(reaction, byCount.set(count, levels));
  return levels;
}

/** The DVR of the lowest `count` of the levels. */
export function particleDvr(particle: Particle, levels: Levels, count: number): Dvr {
  const { mass, range, surface, reactantFrom } = particle;
  const { values: points, vectors } = hermitianEigensystem(
    levels.position.block(0, 0, count, count),
  );
  const turned = (row: Matrix): Matrix => multiply(row.block(0, 0, 1, count), vectors);
  const slack = ON_EDGE * (range[1] - range[0]);
  const beyond = (x: number, edge: number): number =>
    Math.abs(x - edge) <= slack ? 0.5 : Number(x > edge);
  const current = multiply(
    turned(levels.valuesAt(surface)).transpose(),
    turned(levels.slopesAt(surface)),
  );
  const gap = (END_GAP * (points[count - 1] - points[0])) / count;
  const ends = Float64Array.of(surface - gap / 2, surface + gap / 2);
  const overlaps = new Matrix(2, count);
  ends.forEach((x, k) => overlaps.add(turned(levels.valuesAt(x)), 1, k));
  return {
    hamiltonian: multiply(
      vectors.adjoint(),
      Matrix.diagonal(levels.energies.subarray(0, count)),
      vectors,
    ),
    couplings: particle.couplings.map((f) => points.map(f)),
    reactant: points.map((x) => beyond(x, reactantFrom) - beyond(x, surface)),
    flux: current
      .clone()
      .add(current.transpose(), -1)
      .scaled(complex(0, 1 / (2 * mass))),
    pointEnds: {
      overlaps,
      couplings: particle.couplings.map((f) => ends.map(f)),
      flux: Matrix.from(2, 2, (i, j) => complex(0, (j - i) / (2 * mass * gap))),
    },
  };
}

/** Doubts about the levels themselves, which no error estimate of a path sum covers. */
export function levelWarnings({ mass, range }: Particle, levels: Levels, kT: number): Warning[] {
  const warnings: Warning[] = [];
  // The force on a wall is ψ′²/2m. This is its work over a twentieth of the range.
  const slope = Math.max(...range.map((wall) => maxAbs(levels.slopesAt(wall).re)));
  if ((slope * slope * (range[1] - range[0])) / (40 * mass) > WALL_LIMIT * kT) {
    warnings.push({
      code: 'walls',
      message:
        'The walls touch the highest of the kept states. Widen "range", unless the walls are meant; the error estimate does not cover them.',
    });
  }
  if (!(levels.change <= GRID_LIMIT * kT)) {
    warnings.push({
      code: 'grid',
      message: `The levels still move by ${levels.change.toPrecision(2)} on a grid of ${levels.points} points. Narrow "range", or smooth the potential; the error estimate does not cover this.`,
    });
  }
  return warnings;
}

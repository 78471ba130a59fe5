// What a grid must resolve: the wavevectors that gradients wind into coherences, and the phantom.
import type { Warning } from '@rholab/core';
import { exp, maxAbs, productOf } from '@rholab/numerics';
import { AXES, cellCentres, locate, tabulate } from './field';
import type { Field } from './field';
import type { Schedule, Step, Subspace } from './schedule';
import { clockOf, hasGradient, spanOf } from './sequence/stages';
import { moves } from './system';
import type { MriSystem } from './system';

/** The nodes an axis at which maps are looked at, by the number of axes. */
const SURVEY = [1, 2048, 128, 32];
const LEAST_POINTS = [1, 64, 24, 12];
/** A Gaussian's spectrum has fallen by e⁻⁹ at this many times its mean wavevector. */
const BANDWIDTH = 6;
/** A larger share of the phantom at a periodic edge spoils the result. */
export const TOLERATED_LEAK = 1e-3;

export const surveyNodes = ({ size }: MriSystem): Float64Array[] =>
  size.map((length) => cellCentres(length, SURVEY[size.length]));

export const largestOf = (system: MriSystem, field: Field): number =>
  Math.abs(field.uniform ?? maxAbs(tabulate(field, surveyNodes(system))));

export const longestScan = ({ scans }: MriSystem): number =>
  maxAbs(scans.map((stages) => stages.reduce((sum, stage) => sum + clockOf(stage), 0)));

function cached<K extends object, V>(known: WeakMap<K, V>, key: K, compute: () => V): V {
  if (!known.has(key)) known.set(key, compute());
  return known.get(key)!;
}

const gyrations = new WeakMap<Subspace, number[]>();

/** The distinct values of Σ γ·m. */
export const gyrationsOf = (active: Subspace): number[] =>
  cached(gyrations, active, () => [
    ...new Set(Array.from(active.states, (state) => active.space.gyration[state])),
  ]);

/** Follows the range of k for each value of Σ γ·m. RF pools the ranges, but a perfect 180° pulse swaps them. */
function windingOf(system: MriSystem, steps: readonly Step[], axis: number): number {
  let largest = 0;
  let ranges = new Map<number, readonly number[]>();
  for (const [k, { stage, active }] of steps.entries()) {
    const present = gyrationsOf(active);
    const area = stage.gradient[axis] * spanOf(stage);
    const turns = (stage.nutation * (system.b1.uniform ?? NaN)) / Math.PI;
    const swaps =
      stage.kind === 'pulse' &&
      system.isotopes.length === 1 &&
      Math.abs(Math.abs(turns % 2) - 1) < 1e-9;
    const all = k === 0 ? [0] : [...ranges.values()].flat();
    const before = ranges;
    ranges = new Map();
    for (const gyration of present) {
      const pools = k === 0 || (stage.nutation !== 0 && !swaps);
      const ends = pools ? all : (before.get(swaps ? -gyration : gyration) ?? []);
      const moved = (stage.nutation === 0 ? [gyration] : present).flatMap((one) =>
        ends.map((end) => end + one * area),
      );
      if (moved.length > 0) ranges.set(gyration, [Math.min(...moved), Math.max(...moved)]);
      largest = Math.max(largest, maxAbs(moved));
    }
  }
  return largest;
}

const windings = new WeakMap<Schedule, number[]>();

/** For each axis, a bound on the wavevector of any coherence that matters. */
export const wavevectorsOf = (system: MriSystem, schedule: Schedule): number[] =>
  cached(windings, schedule, () =>
    system.size.map((_, axis) =>
      maxAbs(schedule.scans.map((steps) => windingOf(system, steps, axis))),
    ),
  );

const bandwidths = new WeakMap<MriSystem, number[]>();

/** For each axis, the wavevector beyond which the concentrations have little weight. */
export const bandwidthsOf = (system: MriSystem): number[] =>
  cached(bandwidths, system, () => {
    const count = SURVEY[system.size.length];
    const phantoms = system.species
      .filter(({ concentration }) => concentration.uniform === null)
      .map(({ concentration }) => tabulate(concentration, surveyNodes(system)));
    return system.size.map((length, axis) => {
      const stride = productOf(system.size.slice(axis + 1).map(() => count));
      const roughness = phantoms.map((values) => {
        let [slopes, squares] = [0, 0];
        values.forEach((value, k) => {
          const rise = Math.floor(k / stride) % count > 0 ? value - values[k - stride] : 0;
          slopes += rise * rise;
          squares += value * value;
        });
        return squares && Math.sqrt(slopes / squares);
      });
      return (BANDWIDTH * maxAbs(roughness) * count) / length;
    });
  });

/** The Nyquist rule, k·h < π, with `margin` times as many points for the gradients' share. */
export function pointsNeeded(system: MriSystem, schedule: Schedule, margin: number): number[] {
  const wound = wavevectorsOf(system, schedule);
  const phantom = bandwidthsOf(system);
  return system.size.map((length, axis) => {
    const count =
      ((margin * wound[axis] + Math.min(margin, 1.5) * phantom[axis]) * length) / Math.PI;
    return Math.max(LEAST_POINTS[system.size.length], Math.ceil(count));
  });
}

export function coarseGrid(
  system: MriSystem,
  schedule: Schedule,
  points: readonly number[],
  advised: readonly number[],
): Warning[] {
  return wavevectorsOf(system, schedule).flatMap((k, axis) => {
    const needed = Math.ceil((k * system.size[axis]) / Math.PI);
    const message = `The gradients wind coherences that need at least ${needed} points along ${AXES[axis]}, but the grid has ${points[axis]}, so crushed coherences may come back. Use about ${advised[axis]}.`;
    return points[axis] < needed ? [{ code: 'coarse-grid', message }] : [];
  });
}

const leaks = new WeakMap<MriSystem, number>();

/** About the largest share of a species that crosses a face while gradients along it are still to come. */
export const leakOf = (system: MriSystem): number =>
  cached(leaks, system, () => {
    const scans = system.scans.map((stages) =>
      stages.slice(0, stages.findLastIndex(hasGradient) + 1),
    );
    const [nodes, time] = [surveyNodes(system), longestScan({ ...system, scans })];
    const stages = system.scans.flat().filter(hasGradient);
    const axes = [...system.size.keys()].filter((axis) =>
      stages.some(({ gradient }) => gradient[axis]),
    );
    const position = new Float64Array(nodes.length);
    const shares = system.species
      .filter(moves)
      .map(({ concentration, diffusion, tensor, velocity }) => {
        let [crossing, total] = [0, 0];
        tabulate(concentration, nodes).forEach((amount, index) => {
          locate(nodes, index, position);
          total += amount;
          for (const axis of axes) {
            const cell = nodes[axis][1] - nodes[axis][0];
            const drift = velocity[axis].at(position) * time;
            const spread = 4 * diffusion.at(position) * tensor[axis][axis] * time;
            for (const side of [-1, 1]) {
              const gap = system.size[axis] / 2 - side * position[axis] - Math.max(0, side * drift);
              const reach = Math.min(1, (Math.sqrt(spread) + Math.max(0, side * drift)) / cell);
              crossing += amount * (gap <= cell / 1.99 ? reach : exp((-gap * gap) / spread) / 2);
            }
          }
        });
        return total && Math.min(1, crossing / total);
      });
    return maxAbs(shares);
  });

export function edgeWarnings(system: MriSystem): Warning[] {
  const leak = system.reflecting ? 0 : leakOf(system);
  const message = `About ${(100 * leak).toPrecision(2)}% of a species reaches a periodic edge, where the phase of a gradient jumps. Enlarge sample.size, or use reflecting walls.`;
  return leak > TOLERATED_LEAK ? [{ code: 'periodic-edge', message }] : [];
}

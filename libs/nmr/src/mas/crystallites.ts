// Sets of crystallites, as α, β, γ and weight of each in turn, and the task that sums a signal over them.
import { atan2, powderGrid } from '@rholab/numerics';
import type { Task } from '@rholab/numerics';
import { Frequencies } from './spin';
import type { MasSystem } from './system';

const polarAngle = (z: number): number => atan2(Math.sqrt(1 - z * z), z);

/** The golden spiral over the whole sphere. */
export function spiral(count: number): Float64Array {
  const set = new Float64Array(4 * count);
  for (let j = 0; j < count; j++)
    set.set(
      [Math.PI * j * (Math.sqrt(5) - 1), polarAngle(1 - (2 * j + 1) / count), 0, 1 / count],
      4 * j,
    );
  return set;
}

/** Gauss–Legendre rings on the upper hemisphere, and if `whole` on the lower one too. */
export function gaussRings(rings: number, whole: boolean): Float64Array {
  const { directions, weights } = powderGrid(rings);
  const signs = whole ? [1, -1] : [1];
  const set = new Float64Array(4 * signs.length * weights.length);
  weights.forEach((weight, k) => {
    const [x, y, z] = directions.subarray(3 * k, 3 * k + 3);
    signs.forEach((sign, side) =>
      set.set(
        [atan2(y, x), polarAngle(sign * z), 0, weight / signs.length],
        4 * (signs.length * k + side),
      ),
    );
  });
  return set;
}

/** Computes the signal of the crystallite that its `Frequencies` are turned to. */
export interface Crystal {
  /** Adds the interleaved signal, times a weight, to `out`. Returns the count of steps. */
  add(weight: number, out: Float64Array): number;
}

export interface PowderSetup<Settings> {
  readonly system: MasSystem;
  readonly settings: Settings;
  readonly set: Float64Array;
  /** The crystallites of one item. */
  readonly batch: number;
}

/** Each row is the weighted signal of a batch, and then its count of steps. */
export function powderTask<Settings>(
  name: string,
  create: (system: MasSystem, frequencies: Frequencies, settings: Settings) => Crystal,
): Task<PowderSetup<Settings>> {
  return {
    name,
    start({ system, settings, set, batch }) {
      const frequencies = new Frequencies(system);
      const crystal = create(system, frequencies, settings);
      return (index, row) => {
        for (
          let at = 4 * batch * index;
          at < Math.min(set.length, 4 * batch * (index + 1));
          at += 4
        ) {
          frequencies.orient(set[at], set[at + 1], set[at + 2]);
          row[row.length - 1] += crystal.add(set[at + 3], row);
        }
      };
    },
  };
}

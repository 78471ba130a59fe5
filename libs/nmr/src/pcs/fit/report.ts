// What every fit reports.
import type { Coord, Dataset, Variable } from '@rholab/core';
import { euclideanNorm } from '@rholab/numerics';
import { countingCoord, FIELD_DIMS } from '../input';
import type { Sites } from '../input';
import { axesOf, cubed, nodesOf } from '../lattice';
import type { Lattice } from '../lattice';
import { principalOf } from '../tensor';
import type { Tensor } from '../tensor';
import type { FitSystem } from './system';

export const CHI_UNIT = '1e-32 m³';
const WORST = 5;

export interface Fitted {
  readonly position: readonly number[];
  readonly tensors: readonly Tensor[];
  /** At the measured nuclei. */
  readonly pcs: Float64Array;
  /** The shifts from one set's tensor, anywhere. */
  predict(sites: Sites, set: number): Float64Array;
}

export const sitesOn = (lattice: Lattice): Sites => ({
  count: cubed(lattice.count),
  models: 1,
  points: nodesOf(lattice),
});

export function reportOf(system: FitSystem, fitted: Fitted, field?: Lattice): Dataset {
  const { nuclei, values, atoms, hasSets } = system;
  const { position, tensors, pcs } = fitted;
  const residual = pcs.map((value, n) => value - values[n]);
  const principal = tensors.map(principalOf);
  const bySet = (
    dims: string[],
    unit: string,
    of: (set: number) => ArrayLike<number>,
  ): Variable => ({
    dims: hasSets ? ['set', ...dims] : dims,
    re: Float64Array.from(tensors.flatMap((_, set) => Array.from(of(set)))),
    unit,
  });
  const shifts = (re: Float64Array): Variable => ({ dims: ['nucleus'], re, unit: 'ppm' });
  const coords: Record<string, Coord> = {
    nucleus: countingCoord(nuclei.count, nuclei.labels),
    i: countingCoord(3),
    j: countingCoord(3),
    ...(hasSets && { set: countingCoord(tensors.length) }),
    ...(atoms && { atom: countingCoord(atoms.count, atoms.labels) }),
    ...(field && axesOf(field, FIELD_DIMS)),
  };
  const data: Record<string, Variable> = {
    pcs: shifts(pcs),
    observed: shifts(values),
    residual: shifts(residual),
    position: { dims: ['i'], re: Float64Array.from(position), unit: 'Å' },
    chi: bySet(['i', 'j'], CHI_UNIT, (set) => tensors[set]),
    axial: bySet([], CHI_UNIT, (set) => [principal[set].axial]),
    rhombic: bySet([], CHI_UNIT, (set) => [principal[set].rhombic]),
    euler: bySet(['i'], '°', (set) => principal[set].euler),
    rmsd: {
      dims: [],
      re: Float64Array.of(euclideanNorm(residual) / Math.sqrt(pcs.length)),
      unit: 'ppm',
    },
    q: { dims: [], re: Float64Array.of(euclideanNorm(residual) / euclideanNorm(values)) },
    ...(atoms && { predicted: bySet(['atom'], 'ppm', (set) => fitted.predict(atoms, set)) }),
    ...(field && { field: bySet(FIELD_DIMS, 'ppm', (set) => fitted.predict(sitesOn(field), set)) }),
  };
  return { coords, data };
}

/** The rows of a summary that are no scalars. */
export function remarksOf({ coords, data }: Dataset): Record<string, string> {
  const listed = ({ re, stderr, unit }: Variable): string =>
    `${Array.from(re, (x, k) => x.toFixed(3) + (stderr ? ` ± ${stderr[k].toPrecision(2)}` : '')).join(', ')} ${unit}`;
  const residual = data.residual.re;
  const worst = [...residual.keys()].sort((a, b) => Math.abs(residual[b]) - Math.abs(residual[a]));
  const names = coords.set ? ['position', 'axial', 'rhombic'] : ['position', 'euler'];
  return {
    ...Object.fromEntries(names.map((name) => [name, listed(data[name])])),
    'largest residuals': `${worst
      .slice(0, WORST)
      .map((n) => `${residual[n].toPrecision(2)} (${coords.nucleus.labels?.[n] ?? `nucleus ${n}`})`)
      .join(', ')} ppm`,
  };
}

// Every output of the model, from a method's shifts. A shift is Tr(Tχ)/3 and a shift tensor is Tχ, where
// T = 10⁴·∫ρ·(3r̂r̂ᵀ − 1)/(4πr³) is traceless and symmetric. So the shifts of five tensors give T.
import type { Coord, Solution, Variable } from '@rholab/core';
import { euclideanNorm } from '@rholab/numerics';
import { complexOf, termsUpTo } from '../harmonics';
import { countingCoord, FIELD_DIMS, meanOverModels } from '../input';
import { axesOf } from '../lattice';
import { momentsOf } from '../source';
import type { Source } from '../source';
import { anisotropyOf, COMPONENTS, tensorBasis } from '../tensor';
import type { Tensor } from '../tensor';
import type { Group, PcsSystem } from './system';

export interface Shifts {
  readonly values: Float64Array;
  /** Of the worst value. */
  readonly error: number;
}

/** Prepares for some sources, and then gives their shifts at points for any traceless, symmetric tensor. */
export type Solver = (sources: readonly Source[]) => (chi: Tensor, points: Float64Array) => Shifts;

/** How many times `answer` asks for shifts. */
export const solvesOf = ({ groups, shiftTensors }: PcsSystem): number =>
  groups.length * (shiftTensors ? 1 + COMPONENTS : 1);

export function answer(
  system: PcsSystem,
  solver: Solver,
  groups: readonly Group[] = system.groups,
): Solution & { errorEstimate: number } {
  const { nuclei, field, points, momentRank } = system;
  const shifts = new Float64Array(points.length / 3);
  const tensors = new Float64Array(system.shiftTensors ? 9 * nuclei.count : 0);
  let [shiftError, tensorError] = [0, 0];
  for (const { chi, sources } of groups) {
    const shiftsOf = solver(sources);
    const { values, error } = shiftsOf(anisotropyOf(chi), points);
    values.forEach((value, k) => (shifts[k] += value));
    shiftError += error;
    if (tensors.length === 0) continue;
    const errors = tensorBasis().map((unit) => {
      const part = shiftsOf(unit, nuclei.points);
      const product = unit.map((_, k) =>
        [0, 1, 2].reduce((sum, j) => sum + unit[k - (k % 3) + j] * chi[3 * j + (k % 3)], 0),
      );
      meanOverModels(nuclei, part.values).forEach((value, n) =>
        product.forEach((entry, k) => (tensors[9 * n + k] += 3 * value * entry)),
      );
      return part.error;
    });
    tensorError += 3 * euclideanNorm(chi) * Math.max(...errors);
  }
  const coords: Record<string, Coord> = { nucleus: countingCoord(nuclei.count, nuclei.labels) };
  const data: Record<string, Variable> = {
    pcs: { dims: ['nucleus'], re: meanOverModels(nuclei, shifts), unit: 'ppm' },
  };
  if (system.shiftTensors) {
    coords.i = coords.j = countingCoord(3);
    data.shiftTensor = { dims: ['nucleus', 'i', 'j'], re: tensors, unit: 'ppm' };
  }
  if (field) {
    Object.assign(coords, axesOf(field, FIELD_DIMS));
    data.field = { dims: FIELD_DIMS, re: shifts.slice(nuclei.points.length / 3), unit: 'ppm' };
  }
  if (momentRank !== undefined) {
    coords.lm = countingCoord(termsUpTo(momentRank));
    data.moment = {
      dims: ['lm'],
      ...complexOf(momentsOf(system.sources, system.centroid, momentRank)),
    };
  }
  return { coords, data, errorEstimate: Math.max(shiftError, tensorError) };
}

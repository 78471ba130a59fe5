// Least squares on the multipole series (Suturina and Kuprov, Phys. Chem. Chem. Phys. 18, 26412, 2016,
// Section 5). Rank 0 is the point centre. The unknowns are the position, five components of χ for each
// set, and the moments from rank 2 on. I₀₀ is fixed by the norm, and rank 1 would repeat the position.
import { euclideanNorm, leastSquares, Random } from '@rholab/numerics';
import type { LeastSquaresFit, Task } from '@rholab/numerics';
import { irregularHarmonics, multipoleWeights, rankAt, termsUpTo, Y00 } from '../harmonics';
import type { Series } from '../harmonics';
import type { Sites } from '../input';
import { COMPONENTS, fromComponents, tensorBasis, unitVector } from '../tensor';
import type { Point, Tensor } from '../tensor';
import type { Observations } from './system';

export interface Centre {
  readonly position: readonly number[];
  readonly tensors: readonly Tensor[];
  readonly moments: Series;
}

export interface SeriesProblem {
  readonly observations: Observations;
  readonly isFixed: boolean;
}

/** The list of harmonics and of moments starts to matter here, at rank 2. */
const FIRST = 4;
/** Of the central differences in the position, in Å. */
const STEP = 1e-4;
/** A search ends this many standard errors from its minimum. */
export const TOLERANCE = 1e-5;

export const unknownsOf = (sets: number, rank: number): number =>
  3 + COMPONENTS * sets + Math.max(0, termsUpTo(rank) - FIRST);

export function centreOf(x: Float64Array, sets: number): Centre {
  const higher = x.subarray(3 + COMPONENTS * sets);
  return {
    position: [x[0], x[1], x[2]],
    tensors: Array.from({ length: sets }, (_, set) =>
      fromComponents(x.subarray(3 + COMPONENTS * set)),
    ),
    moments: higher.length > 0 ? Float64Array.of(Y00, 0, 0, 0, ...higher) : Float64Array.of(Y00),
  };
}

/** The irregular harmonics at each nucleus, averaged over the models. */
function tabulate({ count, models, points }: Sites, centre: Point, rank: number): Float64Array {
  const [size, harmonicsAt] = [termsUpTo(rank + 2), irregularHarmonics(rank + 2)];
  const table = new Float64Array(count * size);
  for (let n = 0; n < count * models; n++) {
    const harmonics = harmonicsAt(
      points[3 * n] - centre[0],
      points[3 * n + 1] - centre[1],
      points[3 * n + 2] - centre[2],
    );
    for (let k = FIRST, at = (n % count) * size; k < size; k++)
      table[at + k] += harmonics[k] / models;
  }
  return table;
}

/** The shifts, from weights of the harmonics for each set. A set without any gives 0. */
function apply(
  table: Float64Array,
  setOf: Int32Array,
  weights: readonly (Float64Array | null)[],
): Float64Array {
  const shifts = new Float64Array(setOf.length);
  const size = table.length / setOf.length;
  for (let n = 0; n < shifts.length; n++) {
    const own = weights[setOf[n]];
    for (let k = FIRST; own && k < size; k++) shifts[n] += own[k] * table[n * size + k];
  }
  return shifts;
}

export const shiftsOf = (
  { position, tensors, moments }: Centre,
  nuclei: Sites,
  setOf: Int32Array,
): Float64Array =>
  apply(
    tabulate(nuclei, position, rankAt(moments.length - 1)),
    setOf,
    tensors.map((chi) => multipoleWeights(chi, moments)),
  );

/** The derivative of the shifts by each unknown. */
function derivativesOf(centre: Centre, { nuclei, setOf }: Observations): Float64Array[] {
  const { position, tensors, moments } = centre;
  const table = tabulate(nuclei, position, rankAt(moments.length - 1));
  const byPosition = position.map((_, axis) => {
    const [up, down] = [STEP, -STEP].map((step) =>
      shiftsOf({ ...centre, position: position.with(axis, position[axis] + step) }, nuclei, setOf),
    );
    return up.map((value, n) => (value - down[n]) / (2 * STEP));
  });
  const units = tensorBasis().map((unit) => multipoleWeights(unit, moments));
  const byTensor = tensors.flatMap((_, set) =>
    units.map((unit) =>
      apply(
        table,
        setOf,
        tensors.map((_, other) => (other === set ? unit : null)),
      ),
    ),
  );
  const byMoment = Array.from(moments.subarray(FIRST), (_, k) =>
    apply(
      table,
      setOf,
      tensors.map((chi) => multipoleWeights(chi, unitVector(moments.length, FIRST + k))),
    ),
  );
  return [...byPosition, ...byTensor, ...byMoment];
}

/** The local minimum from a start, whose length gives the rank. */
export function refine(
  { observations, isFixed }: SeriesProblem,
  start: Float64Array,
  maxIterations = 200,
): LeastSquaresFit {
  const { nuclei, values, weights, setOf, sets } = observations;
  return leastSquares(
    {
      ...{ start, maxIterations, tolerance: TOLERANCE },
      signal: euclideanNorm(values.map((value, n) => value * weights[n])),
      jacobian: (x) =>
        derivativesOf(centreOf(x, sets), observations).map((column, k) =>
          column.map((value, n) => (isFixed && k < 3 ? 0 : value * weights[n])),
        ),
    },
    (x) =>
      shiftsOf(centreOf(x, sets), nuclei, setOf).map(
        (value, n) => (value - values[n]) * weights[n],
      ),
  );
}

/** Draws the shifts of each set again, with replacement, and fits them from the best fit. */
export const bootstrapTask: Task<SeriesProblem & { best: Float64Array; seed: number }> = {
  name: 'pcs-bootstrap',
  start:
    ({ observations, isFixed, best, seed }) =>
    (index, row) => {
      const { setOf } = observations;
      const random = new Random(seed, index);
      const draws = new Float64Array(setOf.length);
      for (const set of setOf) {
        const first = setOf.indexOf(set);
        draws[first + random.integer(setOf.lastIndexOf(set) + 1 - first)]++;
      }
      const weights = observations.weights.map((weight, n) => weight * Math.sqrt(draws[n]));
      row.set(refine({ observations: { ...observations, weights }, isFixed }, best).x);
    },
};

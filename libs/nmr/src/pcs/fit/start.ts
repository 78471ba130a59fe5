// The tensors from which a reconstruction starts: those of a point, or of an isotropic Gaussian if that
// explains more. Nuclei within the density mislead a point.
import { euclideanNorm, exp, leastSquares, LinearLeastSquares, log } from '@rholab/numerics';
import { exactShift } from '../forward/exact';
import { meanOverModels } from '../input';
import { sphericalGaussian } from '../source';
import { tensorBasis } from '../tensor';
import { fitPoint } from './search';
import { SEARCH_RADIUS } from './series-methods';
import type { FitSystem, Observations } from './system';

/** The shifts of each tensor of the basis, as one column for each component of each set's tensor. */
export const columnsBySet = (
  { sets, setOf }: Observations,
  shifts: readonly Float64Array[],
): Float64Array[] =>
  Array.from({ length: sets }, (_, set) =>
    shifts.map((column) => column.map((value, n) => (setOf[n] === set ? value : 0))),
  ).flat();

function linearFit(
  system: FitSystem,
  position: number[],
  sigma: number,
): Record<'chi' | 'residuals', Float64Array> {
  const { nuclei, values } = system;
  const sources = [sphericalGaussian(position, sigma)];
  const shifts = tensorBasis().map((chi) => {
    const shift = exactShift({ sources, chi, points: nuclei.points });
    return meanOverModels(
      nuclei,
      new Float64Array(nuclei.points.length / 3).map((_, k) => shift(k)),
    );
  });
  const columns = columnsBySet(system, shifts);
  const chi = new LinearLeastSquares(columns).solve(values);
  return {
    chi,
    residuals: values.map((value, n) =>
      columns.reduce((sum, column, k) => sum + chi[k] * column[n], -value),
    ),
  };
}

/** The components of each set's tensor. */
export function startingTensors(system: FitSystem): Float64Array {
  const { center, size } = system.region!;
  const [point] = fitPoint({ ...system, start: system.start ?? center }, SEARCH_RADIUS);
  const blurred = (x: Float64Array): ReturnType<typeof linearFit> =>
    linearFit(system, [x[0], x[1], x[2]], exp(x[3]));
  const gaussian = leastSquares(
    {
      start: [...center, log(size / 6)],
      sizes: [1, 1, 1, 1],
      lower: [...center.map((x) => x - size / 2), log(size / 100)],
      upper: [...center.map((x) => x + size / 2), log(size)],
    },
    (x) => blurred(x).residuals,
  );
  const [sharp, broad] = [linearFit(system, [...point.x.subarray(0, 3)], 0), blurred(gaussian.x)];
  return (euclideanNorm(broad.residuals) < euclideanNorm(sharp.residuals) ? broad : sharp).chi;
}

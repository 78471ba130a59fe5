// Gathers the datasets of a grid's points into one, with the grid's dims in front.
import { shapeOf } from '@rholab/core';
import type { Coord, Dataset, Variable } from '@rholab/core';
import { ravel, sizeOf, unravel } from '../labelled';

const PARTS = ['re', 'im', 'stderr'] as const;

/**
 * Whatever a point lacks is NaN. If a coord differs between points, it becomes an index as long as the
 * longest, and the variable `NAME_values` holds each point's own.
 */
export function stack(points: readonly (Dataset | null)[], dims: readonly string[]): Dataset {
  const present = points.filter((point) => point !== null);
  const names = (key: keyof Dataset): Set<string> =>
    new Set(present.flatMap((point) => Object.keys(point[key])));
  const coords: Record<string, Coord> = {};
  const data: Record<string, Variable> = {};

  const gather = (pick: (point: Dataset) => Variable | undefined): Variable => {
    const variables = points.map((point) => point && pick(point));
    const first = variables.find(Boolean) as Variable;
    const shape = shapeOf({ coords, data }, first);
    const size = sizeOf(shape);
    const arrays = PARTS.map((part) =>
      variables.some((variable) => variable?.[part])
        ? new Float64Array(points.length * size).fill(NaN)
        : undefined,
    );
    variables.forEach((variable, index) => {
      if (!variable || variable.dims.join() !== first.dims.join()) return;
      const own = shapeOf(points[index] as Dataset, variable);
      for (let k = 0; k < variable.re.length; k++) {
        const at = index * size + (variable.re.length === size ? k : ravel(unravel(k, own), shape));
        arrays.forEach((array, p) => array && (array[at] = variable[PARTS[p]]?.[k] ?? 0));
      }
    });
    const [re, im, stderr] = arrays;
    return { dims: [...dims, ...first.dims], re: re as Float64Array, im, stderr, unit: first.unit };
  };

  for (const name of names('coords')) {
    const all = present.flatMap((point) => point.coords[name] ?? []);
    const [{ values: first }] = all;
    const isShared = all.every(
      ({ values }) => values.length === first.length && values.every((v, k) => v === first[k]),
    );
    const length = all.reduce((longest, { values }) => Math.max(longest, values.length), 0);
    coords[name] = isShared ? all[0] : { values: Float64Array.from({ length }, (_, k) => k) };
    if (isShared) continue;
    data[`${name}_values`] = gather(
      ({ coords: { [name]: own } }) => own && { dims: [name], re: own.values, unit: own.unit },
    );
  }
  for (const name of names('data')) data[name] = gather((point) => point.data[name]);
  return { coords, data };
}

// A sweep's table and figure.
import { shapeOf } from '@rholab/core';
import type { Dataset, Variable } from '@rholab/core';
import { maxAbs } from '@rholab/numerics';
import { figureOf } from '@rholab/plot';
import type { Figure, Panel, Series } from '@rholab/plot';
import { brief, coordAt, sizeOf, unravel } from '../labelled';
import type { Cell, Table } from '../study';
import { labelOf } from './axis';
import { indexDim } from './diagnostics';

const MOST_ROWS = 21;
const MOST_COLUMNS = 6;

interface Column {
  readonly label: string;
  readonly at: (point: number) => Cell;
}

/** Each point's own values of a coord that differs between them. */
const isCoordValues = ({ coords }: Dataset, name: string): boolean =>
  name.endsWith('_values') && name.slice(0, -'_values'.length) in coords;

const isList = (name: string, { dims }: Variable): boolean => dims.at(-1) === indexDim(name);

/**
 * A row for each point, or for an even choice of them. A variable with dims shows its last value, and
 * a list from the diagnostics its largest.
 */
export function tableOfSweep(
  dataset: Dataset,
  names: readonly string[],
  dims: readonly string[],
  valuesAt: (point: number) => [string, unknown][],
): Table {
  const points = sizeOf(dims.map((dim) => dataset.coords[dim].values.length));
  const columns = names
    .filter((name) => !(isCoordValues(dataset, name) && name.endsWith(`${indexDim('')}_values`)))
    .flatMap((name) => {
      const variable = dataset.data[name];
      const { dims: all, re, im } = variable;
      const length = re.length / points;
      const place = all.slice(dims.length).map((dim) => {
        const coord = dataset.coords[dim];
        const last = coordAt(coord, coord.values.length - 1);
        if (`${dim}_values` in dataset.data) return `last ${dim}`;
        return `${dim} = ${typeof last === 'number' ? brief(last, 4) : last}`;
      });
      const column = (part: string, values: Float64Array): Column => {
        const of = (point: number): Float64Array =>
          values.subarray(point * length, (point + 1) * length);
        if (isList(name, variable))
          return {
            label: `largest |${part}|`,
            at: (point) => maxAbs(of(point).filter(Number.isFinite)) || null,
          };
        const label = place.length > 0 ? `${part} (${place.join(', ')})` : part;
        return { label, at: (point) => of(point)[length - 1] };
      };
      return im ? [column(`Re ${name}`, re), column(`Im ${name}`, im)] : [column(name, re)];
    })
    .slice(0, MOST_COLUMNS);
  const shown = Math.min(points, MOST_ROWS);
  const rows = Array.from({ length: shown }, (_, k): Cell[] => {
    const point = Math.round((k * (points - 1)) / Math.max(1, shown - 1));
    return [
      ...valuesAt(point).map(([, value]) => (typeof value === 'number' ? value : labelOf(value))),
      ...columns.map(({ at }) => at(point)),
    ];
  });
  return {
    title: shown < points ? `${shown} of ${points} points` : undefined,
    columns: [...valuesAt(0).map(([name]) => name), ...columns.map(({ label }) => label)],
    rows,
    digits: 6,
  };
}

export function figureOfSweep(
  dataset: Dataset,
  names: readonly string[],
  dims: readonly string[],
  logDims: readonly string[],
): Figure {
  const { coords, data } = dataset;
  const planes = names.filter((name) => isList(name, data[name]) && data[name].im);
  const variables = names
    .filter((name) => !isCoordValues(dataset, name) && !planes.includes(name))
    .flatMap((name) => separate(dataset, name, data[name]));
  const { panels } = figureOf({ coords, data: Object.fromEntries(variables) });
  const mark = (panel: Panel): Panel => ({
    ...panel,
    ...(logDims.includes(panel.xLabel) && { xScale: 'log' }),
    ...(panel.heatMap && logDims.includes(panel.yLabel) && { yScale: 'log' }),
    series: panel.series.map((series) =>
      dims.includes(panel.xLabel) && series.x.length <= MOST_ROWS
        ? { ...series, style: 'both' }
        : series,
    ),
  });
  return { panels: [...panels.map(mark), ...planes.map((name) => planeOf(dataset, name))] };
}

/** Lists of complex numbers, such as eigenvalues, in the complex plane. */
function planeOf(dataset: Dataset, name: string): Panel {
  const { dims, re, im = re } = dataset.data[name];
  const shape = shapeOf(dataset, dataset.data[name]);
  const [length, points] = [shape[shape.length - 1], sizeOf(shape.slice(0, -1))];
  const series = Array.from({ length: Math.min(points, MOST_ROWS) }, (_, point): Series => {
    const at = unravel(point, shape.slice(0, -1)).map(
      (index, d) => `${dims[d]} = ${coordAt(dataset.coords[dims[d]], index)}`,
    );
    const [x, y] = [re, im].map((part) => part.subarray(point * length, (point + 1) * length));
    return { label: at.join(', '), x, y, style: 'points' };
  });
  return { xLabel: `Re ${name}`, yLabel: `Im ${name}`, series };
}

/** A variable without its dims of length 1, and with over two others split into one for each label. */
function separate(dataset: Dataset, name: string, variable: Variable): [string, Variable][] {
  const shape = shapeOf(dataset, variable);
  const { dims, re, im, stderr, unit } = variable;
  const isLarge = shape.filter((length) => length > 1).length > 2;
  const at = dims.findIndex((dim, k) => shape[k] === 1 || (isLarge && dataset.coords[dim].labels));
  if (at < 0) return [[name, variable]];
  const { labels = [''] } = dataset.coords[dims[at]];
  return labels.flatMap((label, index) => {
    const cut = (values: Float64Array): Float64Array =>
      shape[at] === 1 ? values : values.filter((_, k) => unravel(k, shape)[at] === index);
    return separate(dataset, shape[at] === 1 ? name : `${name}, ${label}`, {
      dims: dims.toSpliced(at, 1),
      ...{ re: cut(re), im: im && cut(im), stderr: stderr && cut(stderr), unit },
    });
  });
}

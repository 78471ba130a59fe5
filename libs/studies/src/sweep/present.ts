// A sweep's table and figure.
import { shapeOf } from '@rholab/core';
import type { Dataset, Variable } from '@rholab/core';
import { figureOf } from '@rholab/plot';
import type { Figure, Panel } from '@rholab/plot';
import { brief, sizeOf, unravel } from '../labelled';
import type { Cell, Table } from '../study';
import { labelOf } from './axis';

const MOST_ROWS = 21;
const MOST_COLUMNS = 6;

/** A row for each point, or for an even choice of them. A variable with dims shows its last value. */
export function tableOfSweep(
  dataset: Dataset,
  dims: readonly string[],
  valuesAt: (point: number) => [string, unknown][],
): Table {
  const points = sizeOf(dims.map((dim) => dataset.coords[dim].values.length));
  const columns = Object.entries(dataset.data)
    .flatMap(([name, { dims: all, re, im }]) => {
      const place = all.slice(dims.length).map((dim) => {
        const { values } = dataset.coords[dim];
        return `${dim}_values` in dataset.data
          ? `last ${dim}`
          : `${dim} = ${brief(values[values.length - 1], 4)}`;
      });
      const label = place.length > 0 ? `${name} (${place.join(', ')})` : name;
      if (!im) return [{ label, values: re }];
      return [
        { label: `Re ${label}`, values: re },
        { label: `Im ${label}`, values: im },
      ];
    })
    .slice(0, MOST_COLUMNS);
  const shown = Math.min(points, MOST_ROWS);
  const rows = Array.from({ length: shown }, (_, k): Cell[] => {
    const point = Math.round((k * (points - 1)) / Math.max(1, shown - 1));
    return [
      ...valuesAt(point).map(([, value]) => (typeof value === 'number' ? value : labelOf(value))),
      ...columns.map(({ values }) => values[((point + 1) * values.length) / points - 1]),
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
  dims: readonly string[],
  logDims: readonly string[],
): Figure {
  const { coords } = dataset;
  const variables = Object.entries(dataset.data)
    .filter(([name]) => !(name.endsWith('_values') && name.slice(0, -7) in coords))
    .flatMap(([name, variable]) => separate(dataset, name, variable));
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
  return { panels: panels.map(mark) };
}

/** A variable without its dims of length 1, and split into one for each label of a labelled dim. */
function separate(dataset: Dataset, name: string, variable: Variable): [string, Variable][] {
  const shape = shapeOf(dataset, variable);
  const { dims, re, im, stderr, unit } = variable;
  const at = dims.findIndex((dim, k) => shape[k] === 1 || dataset.coords[dim].labels);
  if (at < 0) return [[name, variable]];
  // With nothing else to draw against, the labels' indices serve.
  if (shape[at] > 1 && sizeOf(shape) === shape[at])
    return [[name, { ...variable, dims: [dims[at]] }]];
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

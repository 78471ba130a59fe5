import type { Dataset } from '@rholab/core';
import type { Panel } from '@rholab/plot';
import { brief, variableOf } from '../labelled';
import { namesOf } from '../paths';
import type { Table } from '../study';
import { coordOf } from '../sweep/axis';
import type { Axis } from '../sweep/axis';
import { powerLaw } from './curve';
import type { Point } from './curve';
import type { Measured } from './ranking';

/** Cost against size, with the exponents of the largest three sizes that each method reached. */
export function scalingOf(
  measured: readonly Measured[],
  axis: Axis,
): Dataset & { table: Table; panels: Panel[] } {
  const name = axis.name ?? namesOf([axis.path])[0];
  const { values } = coordOf(axis);
  const rowsOf = (cost: (point: Point) => number): number[][] =>
    measured.map(({ sizes }) => sizes.map((point) => (point ? cost(point) : NaN)));
  const exponent = (row: number[]): number =>
    powerLaw(row.flatMap((y, k) => (y > 0 ? [[values[k], y] as const] : [])).slice(-3));
  const seconds = rowsOf((point) => point.seconds);
  const perApplication = rowsOf((point) => point.seconds / point.applications);
  const panel = (yLabel: string, rows: number[][]): Panel => ({
    ...{ xLabel: name, yLabel, xScale: 'log', yScale: 'log' },
    series: measured.map(({ entrant }, k) => ({
      label: entrant.label,
      x: values,
      y: rows[k],
      style: 'both',
    })),
  });
  return {
    coords: { size: { values } },
    data: {
      secondsBySize: variableOf(['method', 'size'], seconds.flat(), 's'),
      secondsPerApplication: variableOf(['method', 'size'], perApplication.flat(), 's'),
      sizeExponent: variableOf(['method'], seconds.map(exponent)),
      applicationExponent: variableOf(['method'], perApplication.map(exponent)),
    },
    table: {
      title: `Time (s) against ${name}, at the settings above`,
      columns: [
        'method',
        ...Array.from(values, (value) => brief(value, 4)),
        'exponent',
        'exponent per application',
      ],
      rows: measured.map(({ entrant }, k) => [
        entrant.label,
        ...seconds[k],
        exponent(seconds[k]),
        exponent(perApplication[k]),
      ]),
      digits: 2,
    },
    panels: [
      panel('time (s)', seconds),
      ...(perApplication.flat().some(Boolean)
        ? [panel('time per application (s)', perApplication)]
        : []),
    ],
  };
}

// Rate constants over a swept temperature, drawn on a logarithmic axis against its inverse.
import type { Dataset } from '@rholab/core';
import { figureOf } from '@rholab/plot';
import type { Panel } from '@rholab/plot';

const RATES = ['rate', 'tstRate'];

/** `dim` is the sweep's dim of the temperature. Without rates among the names, there is no panel. */
export function arrheniusPanels(
  { coords, data }: Dataset,
  names: readonly string[],
  dim: string,
): Panel[] {
  const { values, labels } = coords[dim];
  if (labels || values.length < 2) return [];
  const panels = RATES.filter((name) => names.includes(name)).flatMap((name) => {
    // Each line runs along the last dim that varies, so the others are taken as lists.
    const listed = data[name].dims
      .filter((other) => other !== dim)
      .map((other) => {
        const { values, labels = Array.from(values, (value) => `${other} = ${value}`) } =
          coords[other];
        return [other, { values: values.map((_, k) => k), labels }] as const;
      });
    const inverse = { values: values.map((value) => 1 / value) };
    const drawn = figureOf({
      coords: { ...Object.fromEntries(listed), [dim]: inverse },
      data: { [name]: data[name] },
    });
    return drawn.panels.filter(({ xLabel, heatMap }) => xLabel === dim && !heatMap);
  });
  // Single lines share a panel, and families keep their own.
  const merged =
    panels.length > 1 && panels.every(({ series }) => series.length === 1)
      ? [{ ...panels[0], series: panels.flatMap(({ series }) => series) }]
      : panels;
  return merged.map((panel) => ({
    ...panel,
    title: 'Arrhenius plot',
    xLabel: `1/${dim}`,
    xScale: 'linear',
    yScale: 'log',
  }));
}

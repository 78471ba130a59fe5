// What an interactive plot needs: a part of a panel, the value at a place, and several runs in one.
import type { Axis } from './axis';
import { exists } from './figure';
import type { HeatMap, Panel, Series } from './figure';
import { figureOf } from './from-dataset';
import type { Plottable } from './view';

type Range = readonly [number, number];
type Axes = Record<'x' | 'y', Axis>;

/** A place in a panel's frame, from 0 to 1 rightwards and upwards. */
export type Share = Readonly<Record<'x' | 'y', number>>;

export interface Reading {
  readonly share: Share;
  readonly values: readonly {
    name: string;
    value: number | string | null;
    error?: number | null;
  }[];
}

function indicesIn(values: ArrayLike<number>, [low, high]: Range): number[] {
  const indices = [];
  for (let k = 0; k < values.length; k++)
    if (values[k] >= low && values[k] <= high) indices.push(k);
  return indices;
}

function pick(values: ArrayLike<number | null>, indices: readonly number[]): Float64Array {
  return new Float64Array(indices.length).map((_, k) => values[indices[k]] ?? NaN);
}

/** The part of a panel within a window; all of it if that is empty. Lines are cut along x only. */
export function cropTo(panel: Panel, window: Record<'x' | 'y', Range>): Panel {
  const series = panel.series.map((line): Series => {
    const kept = indicesIn(line.x, window.x);
    const error = line.error && pick(line.error, kept);
    return { ...line, x: pick(line.x, kept), y: pick(line.y, kept), error };
  });
  const map = panel.heatMap;
  if (!map) return series.some(({ x }) => x.length > 0) ? { ...panel, series } : panel;
  const [columns, rows] = [indicesIn(map.x, window.x), indicesIn(map.y, window.y)];
  if (columns.length < 2 || rows.length < 2) return panel;
  const cells = rows.flatMap((j) => columns.map((i) => j * map.x.length + i));
  const cropped = {
    x: pick(map.x, columns),
    y: pick(map.y, rows),
    values: pick(map.values, cells),
  };
  return { ...panel, series, heatMap: { ...map, ...cropped } };
}

/** The point or the cell that is nearest to a place. */
export function readOut(panel: Panel, axes: Axes, at: Share): Reading | undefined {
  if (panel.heatMap) return readCell(panel, panel.heatMap, axes, at);
  let best: { line: Series; k: number } | undefined;
  let least = Infinity;
  for (const line of panel.series) {
    // A long line has many points in each pixel, so only those in the pointer's column count.
    const reach = line.x.length > 10_000 ? 0.002 : Infinity;
    const ends = [at.x - reach, at.x + reach].map((share) => axes.x.valueAt(share));
    const [low, high] = panel.xReversed ? ends.reverse() : ends;
    for (let k = 0; k < line.x.length; k++) {
      const [x, y] = [line.x[k], line.y[k]];
      if (x < low || x > high || !exists(y, panel.yScale)) continue;
      const distance = (3 * (axes.x.place(x) - at.x)) ** 2 + (axes.y.place(y) - at.y) ** 2;
      if (distance < least) [least, best] = [distance, { line, k }];
    }
  }
  if (!best) return undefined;
  const { line, k } = best;
  const [x, y] = [line.x[k], line.y[k] as number];
  return {
    share: { x: axes.x.place(x), y: axes.y.place(y) },
    values: [
      { name: panel.xLabel, value: panel.xNames?.[x] ?? x },
      { name: nameOf(panel, line), value: y, error: line.error?.[k] },
    ],
  };
}

const nameOf = ({ yLabel }: Panel, { label }: Series): string =>
  !label ? yLabel : yLabel.includes(label) ? label : `${yLabel} [${label}]`;

function readCell(panel: Panel, map: HeatMap, axes: Axes, at: Share): Reading {
  const [i, j] = (['x', 'y'] as const).map((key) => {
    const distances = Array.from(map[key], (value) => Math.abs(axes[key].place(value) - at[key]));
    return distances.reduce((best, distance, k) => (distance < distances[best] ? k : best), 0);
  });
  return {
    share: { x: axes.x.place(map.x[i]), y: axes.y.place(map.y[j]) },
    values: [
      { name: panel.xLabel, value: map.x[i] },
      { name: panel.yLabel, value: map.y[j] },
      { name: map.label, value: map.values[j * map.x.length + i] },
    ],
  };
}

/** One panel for each variable, with the lines of every dataset in it. Maps stand one after another. */
export function overlay(datasets: readonly (readonly [label: string, Plottable])[]): Panel[] {
  const panels = new Map<string, Panel>();
  for (const name of new Set(datasets.flatMap(([, { data }]) => Object.keys(data)))) {
    for (const [label, { coords, data }] of datasets) {
      if (!Object.hasOwn(data, name)) continue;
      for (const panel of figureOf({ coords, data: { [name]: data[name] } }).panels) {
        const { xLabel, yLabel, title, heatMap, series } = panel;
        const key = JSON.stringify([
          name,
          xLabel,
          yLabel,
          title,
          heatMap && [heatMap.label, label],
        ]);
        const named = series.map((line) => ({
          ...line,
          label: series.length > 1 ? `${label}: ${line.label}` : label,
        }));
        panels.set(key, {
          ...panel,
          title: heatMap ? [label, title].filter(Boolean).join(', ') : title,
          series: [...(panels.get(key)?.series ?? []), ...named],
        });
      }
    }
  }
  return [...panels.values()];
}

// Sets values that belong to the rows of a table into a summary, and into its figure.
import type { Coord, Dataset, Variable } from '@rholab/core';
import type { Series } from '@rholab/plot';
import { withUnit } from '../labelled';
import type { Channel, Part } from './channels';

const ROW = 'row';

/** Curves over one coord keep its name. Anything else runs over the rows of the table. */
export class RowLayout {
  readonly coords: Record<string, Coord> = {};
  readonly data: Record<string, Variable> = {};
  private readonly places: Map<number, number>;
  private readonly dim: string;

  constructor(channels: readonly Channel[], result: Dataset) {
    const rows = [...new Set(channels.flatMap((channel) => channel.rows))].sort((a, b) => a - b);
    this.places = new Map(rows.map((row, k) => [row, k]));
    const [dim] = channels[0].dims;
    this.dim = channels.every(({ dims }) => dims.length === 1 && dims[0] === dim) ? dim : ROW;
    const coordinates = new Map<string, Float64Array>();
    for (const channel of channels) {
      channel.dims.forEach((name, d) =>
        coordinates.set(name, this.spread(channel, channel.at[d], coordinates.get(name))),
      );
    }
    if (this.dim !== dim) this.coords[ROW] = { values: Float64Array.from(rows, (row) => row + 1) };
    for (const [name, values] of coordinates) {
      const { unit } = result.coords[name];
      if (name === this.dim) this.coords[name] = { values, unit };
      else this.data[name] = { dims: [ROW], re: values, unit };
    }
  }

  /** Adds the variable NAME_suffix, from one array for each of the channel's parts. */
  add(channel: Channel, suffix: string, arrays: readonly Float64Array[], unit?: string): string {
    const name = `${channel.variable}_${suffix}`;
    const [re, im] = arrays.map((values) => this.spread(channel, values));
    this.data[name] = { dims: [this.dim], re, ...(im && { im }), unit };
    return name;
  }

  spread(
    { rows }: Channel,
    values: Float64Array,
    into: Float64Array = new Float64Array(this.places.size).fill(NaN),
  ): Float64Array {
    rows.forEach((row, k) => (into[this.places.get(row)!] = values[k]));
    return into;
  }
}

/** Draws a channel along its coord, in rising order; one of several dims, along its points. */
export function abscissaOf(
  { dims, at, rows }: Channel,
  result: Dataset,
): { xLabel: string; series: (label: string, y: Float64Array, error?: Float64Array) => Series } {
  const x = dims.length === 1 ? at[0] : Float64Array.from(rows, (row) => row + 1);
  const order = [...x.keys()].sort((a, b) => x[a] - x[b]);
  const sorted = (values: Float64Array): number[] => order.map((k) => values[k]);
  return {
    xLabel: dims.length === 1 ? withUnit(dims[0], result.coords[dims[0]].unit) : ROW,
    series: (label, y, error) => ({
      label,
      x: sorted(x),
      y: sorted(y),
      error: error && sorted(error),
    }),
  };
}

export const labelOfPart = ({ variable, parts }: Channel, part: Part): string =>
  part === 'im' ? `Im ${variable}` : parts.length > 1 ? `Re ${variable}` : variable;

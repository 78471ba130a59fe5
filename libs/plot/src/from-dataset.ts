import type { Figure, Panel, Series } from './figure';

type Values = ArrayLike<number | null>;

/** Labelled arrays, as a result holds them in memory or in JSON. */
export interface Plottable {
  readonly coords: Record<string, { values: ArrayLike<number>; unit?: string | null }>;
  readonly data: Record<
    string,
    { dims: readonly string[]; re: Values; im?: Values | null; unit?: string | null }
  >;
}

const MOST_LINES = 16;
/** Variables whose sizes differ by more than this get separate panels. */
const SHARED_SCALE = 20;

const withUnit = (name: string, unit?: string | null): string =>
  unit ? `${name} (${unit})` : name;

/** Draws each variable against its last dim. Variables share a panel where one scale suits them. */
export function figureOf(dataset: Plottable, labels: Omit<Figure, 'panels'> = {}): Figure {
  const groups: {
    dim: string;
    unit?: string | null;
    size: number;
    names: string[];
    series: Series[];
  }[] = [];
  for (const [name, { dims, unit }] of Object.entries(dataset.data)) {
    if (dims.length === 0) continue;
    const dim = dims[dims.length - 1];
    const series = linesOf(dataset, name);
    const size = largestOf(series);
    const group = groups.find(
      (other) =>
        other.dim === dim &&
        (other.unit ?? null) === (unit ?? null) &&
        other.series.length + series.length <= MOST_LINES / 2 &&
        (size === 0 || (size <= SHARED_SCALE * other.size && other.size <= SHARED_SCALE * size)),
    );
    if (!group) groups.push({ dim, unit, size, names: [name], series });
    else {
      group.names.push(name);
      group.series.push(...series);
    }
  }
  const panels = groups.map(({ dim, unit, names, series }): Panel => ({
    xLabel: withUnit(dim, dataset.coords[dim].unit),
    yLabel: withUnit(names.length > 3 ? 'value' : names.join(', '), unit),
    series,
  }));
  return { ...labels, panels };
}

/** A line for each value of the leading dims, or an even choice of them where there are many. */
function linesOf({ coords, data }: Plottable, name: string): Series[] {
  const { dims, re, im } = data[name];
  const x = coords[dims[dims.length - 1]].values;
  const rows = re.length / x.length;
  const shown = Math.min(rows, MOST_LINES / (im ? 2 : 1));
  return Array.from({ length: shown }, (_, k) =>
    Math.round((k * (rows - 1)) / Math.max(1, shown - 1)),
  ).flatMap((row) => {
    let rest = row;
    const place = dims
      .slice(0, -1)
      .reverse()
      .map((dim) => {
        const { values } = coords[dim];
        const value = values[rest % values.length];
        rest = Math.floor(rest / values.length);
        return `${dim} = ${Number(value.toPrecision(4))}`;
      });
    const label = [name, ...place.reverse()].join(', ');
    const cut = (values: Values): Values => Array.from(x, (_, k) => values[row * x.length + k]);
    if (!im) return [{ label, x, y: cut(re) }];
    return [
      { label: `Re ${label}`, x, y: cut(re) },
      { label: `Im ${label}`, x, y: cut(im) },
    ];
  });
}

function largestOf(series: readonly Series[]): number {
  let largest = 0;
  for (const { y } of series)
    for (let k = 0; k < y.length; k++) largest = Math.max(largest, Math.abs(y[k] || 0));
  return largest;
}

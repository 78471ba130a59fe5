import { withUnit } from './figure';
import type { Figure, Panel, Scale, Series } from './figure';
import { JUMP_RECORD, rasterOf } from './jump-record';
import { shiftPanels } from './shifts';
import { countOf, cut, dimsOf, holdAt, placeAt } from './view';
import type { Dim, Place, Plottable, Values } from './view';

export type { Plottable };

type Variable = Plottable['data'][string];

/** The real or the imaginary part of a variable. */
interface Part {
  readonly name: string;
  readonly values: Values;
}

/** Lines of one variable, which may share a panel with those of others. */
interface Lines {
  readonly name: string;
  readonly unit?: string | null;
  readonly along: Dim;
  readonly title?: string;
  readonly series: readonly Series[];
  readonly isFamily: boolean;
  /** The largest magnitude. */
  readonly size: number;
}

/** A larger family of lines becomes a heat map. */
const MOST_LINES = 8;
/** Energy levels and named things stay lines, of which this many can be told apart. */
const MOST_LISTED = 21;
/** Variables whose sizes differ by more than this get separate panels. */
const SHARED_SCALE = 20;
/** A line through no more points than this shows where they are. */
const FEW_POINTS = 12;
/** An imaginary part below this share of the real one is rounding. */
const ROUNDING = 1e-12;

/**
 * Draws every variable: as lines along its last continuous dim, or as a heat map where the lines
 * would be too many. A larger array is shown at one value of its leading dims. If there are only
 * scalars, the figure is a table of them. `at` holds dims of arrays at an index, as far as one stays free.
 */
export function figureOf(
  dataset: Plottable,
  labels: Omit<Figure, 'panels'> = {},
  at: ReadonlyMap<string, number> = new Map(),
): Figure {
  const shifts = at.size === 0 && shiftPanels(dataset);
  if (shifts) return { ...labels, panels: shifts };
  const groups: Lines[][] = [];
  const maps: Panel[] = [];
  const raster = rasterOf(dataset);
  for (const [name, variable] of Object.entries(dataset.data)) {
    if (raster && JUMP_RECORD.includes(name)) continue;
    if (isRawRecord(dataset, name)) continue;
    const dims = holdAt(dimsOf(dataset, name), at);
    if (dims.length === 0 || variable.re.length === 0) continue;
    if (isTwoDimensional(dims)) {
      maps.push(...contoursOf(name, variable, dims));
      continue;
    }
    const { free, place } = sliceOf(variable, dims);
    const along =
      free.findLast(({ isIndex }) => !isIndex) ??
      free.findLast((dim) => !isListed(dim)) ??
      free[free.length - 1];
    const family = free.filter((dim) => dim !== along);
    const isMatrix = family.length === 1 && along.isIndex;
    const isList = family.length === 1 && free.some(isListed);
    if (!isList && (isMatrix || countOf(family) > MOST_LINES)) {
      maps.push(...partsOf(name, variable).map((part) => mapOf(part, variable, free, place)));
      continue;
    }
    for (const lines of linesOf(name, variable, along, family, place)) {
      const group = groups.find((others) => mayShare(others, lines));
      if (group) group.push(lines);
      else groups.push([lines]);
    }
  }
  // A spectrometer records the derivative, so it comes first.
  groups.sort((a, b) => Number(b[0].name === 'derivative') - Number(a[0].name === 'derivative'));
  const panels = [...groups.map(panelOf), ...(raster ? [raster] : []), ...maps];
  return { ...labels, panels, ...(panels.length === 0 && { facts: scalarsOf(dataset) }) };
}

/** The clock of an NMR signal is not drawn, nor the signal itself beside its spectrum or image. */
function isRawRecord({ data }: Plottable, name: string): boolean {
  if (data.signal?.dims.at(-1) !== 'sample') return false;
  return name === 'time' || (name === 'signal' && ('spectrum' in data || 'image' in data));
}

/** The name and the value of each variable without dims. */
export function scalarsOf({ data }: Plottable): [string, string][] {
  return Object.entries(data).flatMap(([name, variable]): [string, string][] =>
    variable.dims.length === 0 ? [[name, formatScalar(variable)]] : [],
  );
}

/** Whether the last two dims are those of a two-dimensional spectrum, such as f1 and f2. */
function isTwoDimensional(dims: readonly Dim[]): boolean {
  const plane = dims.slice(-2);
  return (
    /^(f1,f2|t1,t2)$/.test(plane.map(({ name }) => name).join()) &&
    plane.every(({ values }) => values.length > MOST_LINES)
  );
}

/** The magnitude, with one panel for each value of the leading dims, or for a few spread over them. */
function contoursOf(name: string, variable: Variable, dims: readonly Dim[]): Panel[] {
  const values = Array.from(variable.re, (re, k) => Math.hypot(re ?? NaN, variable.im?.[k] ?? 0));
  const held = dims.slice(0, -2);
  const [count, shown] = [countOf(held), Math.min(countOf(held), MOST_LINES)];
  return Array.from({ length: shown }, (_, k) => {
    const place = placeAt(held, k && Math.round((k * (count - 1)) / (shown - 1)));
    const panel = mapOf({ name: `|${name}|`, values }, variable, dims.slice(-2), place);
    return { ...panel, heatMap: { ...panel.heatMap!, contours: true } };
  });
}

const isListed = ({ name, labels }: Dim): boolean => name === 'level' || !!labels;

/** Holds leading dims at their last value that has data, until the rest can be drawn. */
function sliceOf({ re }: Variable, dims: readonly Dim[]): { free: Dim[]; place: Place } {
  const varied = dims.filter(({ values }) => values.length > 1);
  const along = varied.findLast(({ isIndex }) => !isIndex);
  const fitsLines = along && countOf(varied) <= MOST_LINES * along.values.length;
  const free = varied.length === 0 ? dims.slice(-1) : fitsLines ? varied : varied.slice(-2);
  const held = dims.filter((dim) => !free.includes(dim));
  let number = countOf(held) - 1;
  while (number > 0 && cut(re, placeAt(held, number).offset, free).every(Number.isNaN)) number--;
  return { free, place: placeAt(held, number) };
}

function partsOf(name: string, { re, im }: Variable): Part[] {
  if (!im || largestOf(im) <= ROUNDING * largestOf(re)) return [{ name, values: re }];
  return [
    { name: `Re ${name}`, values: re },
    { name: `Im ${name}`, values: im },
  ];
}

const scaleOf = ({ isGeometric }: Dim): Scale => (isGeometric ? 'log' : 'linear');
const titleOf = ({ labels }: Place): string | undefined =>
  labels.length > 0 ? `at ${labels.join(', ')}` : undefined;

function mapOf(part: Part, { unit }: Variable, dims: readonly Dim[], place: Place): Panel {
  // Position runs across a phase space, and time across a map of sites.
  const [first, last] = dims;
  const [y, x] = first.name === 'x' || (last.isIndex && !first.isIndex) ? [last, first] : dims;
  return {
    title: titleOf(place),
    xLabel: withUnit(x.name, x.unit),
    yLabel: withUnit(y.name, y.unit),
    xScale: scaleOf(x),
    ...(x.unit === 'ppm' && { xReversed: true }),
    yScale: scaleOf(y),
    series: [],
    heatMap: {
      label: withUnit(part.name, unit),
      x: x.values,
      y: y.values,
      values: cut(part.values, place.offset, [y, x]),
    },
  };
}

/** Both parts of a single line go together; those of a family go apart. */
function linesOf(
  name: string,
  variable: Variable,
  along: Dim,
  family: readonly Dim[],
  place: Place,
): Lines[] {
  const { stderr, unit } = variable;
  const count = Math.min(countOf(family), MOST_LISTED);
  const isSparse = along.isIndex || along.values.length <= FEW_POINTS;
  const style = isListed(along) ? 'points' : isSparse ? 'both' : 'line';
  const seriesOf = (part: Part): Series[] =>
    Array.from({ length: count }, (_, k) => {
      const { offset, labels } = placeAt(family, k);
      const line = (values: Values): Float64Array => cut(values, place.offset + offset, [along]);
      return {
        label: labels.join(', ') || part.name,
        x: along.values,
        y: line(part.values),
        style,
        ...(stderr && { error: line(stderr) }),
      };
    });
  const gather = (title: string, series: Series[]): Lines => ({
    name: title,
    unit,
    along,
    title:
      [titleOf(place), count < countOf(family) && `the first ${count} of ${countOf(family)}`]
        .filter(Boolean)
        .join(', ') || undefined,
    series,
    isFamily: family.length > 0,
    size: Math.max(...series.map(({ y }) => largestOf(y))),
  });
  const parts = partsOf(name, variable);
  return family.length === 0
    ? [gather(name, parts.flatMap(seriesOf))]
    : parts.map((part) => gather(part.name, seriesOf(part)));
}

function mayShare(group: readonly Lines[], lines: Lines): boolean {
  const [first] = group;

  return (
    !first.isFamily &&
    !lines.isFamily &&
    first.along.name === lines.along.name &&
    first.title === lines.title &&
    (first.unit ?? null) === (lines.unit ?? null) &&
    [...group, lines].flatMap(({ series }) => series).length <= MOST_LINES &&
    (lines.size === 0 ||
      (lines.size <= SHARED_SCALE * first.size && first.size <= SHARED_SCALE * lines.size))
  );
}

function panelOf(group: readonly Lines[]): Panel {
  const [{ along, unit, title }] = group;
  return {
    title,
    xLabel: withUnit(along.name, along.unit),
    yLabel: withUnit(group.length > 3 ? 'value' : group.map(({ name }) => name).join(', '), unit),
    xScale: scaleOf(along),
    ...(along.unit === 'ppm' && { xReversed: true }),
    ...(isConverging(group) && { yScale: 'log' }),
    xNames: along.labels ?? undefined,
    series: group.flatMap(({ series }) => series),
  };
}

/** Whether these are errors against a step or the length of an expansion: positive, and spread over decades. */
function isConverging(group: readonly Lines[]): boolean {
  if (!['terms', 'step'].includes(group[0].along.name)) return false;
  const values = group.flatMap(({ series }) =>
    series.flatMap(({ y }) => Array.from(y, (v) => v ?? NaN)),
  );
  const least = values.reduce((a, b) => (b < a ? b : a), Infinity);
  return least > 0 && largestOf(values) > 100 * least;
}

function formatScalar({ re, im, stderr, unit }: Variable): string {
  const [real, imaginary, error] = [re[0], im?.[0], stderr?.[0]];
  if (real === null || Number.isNaN(real)) return 'undefined';
  const digits = (value: number, count: number): number => Number(value.toPrecision(count));
  const pieces = [
    digits(real, 6),
    imaginary ? `${imaginary < 0 ? '-' : '+'} ${digits(Math.abs(imaginary), 6)}i` : '',
    error ? `± ${digits(error, 2)}` : '',
  ];
  return [...pieces.map((piece) => String(piece).replaceAll('-', '−')), unit]
    .filter(Boolean)
    .join(' ');
}

function largestOf(values: Values): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k] || 0));
  return largest;
}

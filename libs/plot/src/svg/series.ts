// Lines, bands, bars and marks, and the legend that names them.
import { forEachPoint, isJoined, isMarked } from '../figure';
import type { Panel, Series } from '../figure';
import { CHARACTER, node, round, shorten, text } from './node';
import type { Attributes, SvgNode } from './node';

/** From values to pixels. */
export interface Placing {
  readonly across: (value: number) => number;
  readonly down: (value: number) => number;
}

/** A point in pixels, with the ends of its error. */
interface Pixel {
  readonly x: number;
  readonly y: number;
  readonly top: number;
  readonly bottom: number;
}

/** The palette of Okabe and Ito, which stays distinct for colour-blind readers. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#7a7a7a'];
const DASHES = ['none', '7 4', '1 4'];
/** Circle, square, triangle, diamond and inverted triangle, each drawn from its centre. */
const MARKS = [
  'm-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0z',
  'm-2.9-2.9h5.8v5.8h-5.8z',
  'm0-4.2l3.8 6.8h-7.6z',
  'm0-4.2l4 4.2l-4 4.2l-4-4.2z',
  'm0 4.2l3.8-6.8h-7.6z',
];
/** Beyond this many points, marks shrink to dots. */
const MOST_MARKS = 150;
const DOT = 'm-1.5 0a1.5 1.5 0 1 0 3 0a1.5 1.5 0 1 0-3 0z';
const LEGEND_LINE = 20;

function styleOf(
  { colour: chosen, x }: Series,
  index: number,
): { colour: string; line: Attributes; mark: string } {
  const number = chosen ?? index;
  const colour = COLOURS[number % COLOURS.length];
  return {
    colour,
    line: {
      fill: 'none',
      stroke: colour,
      'stroke-dasharray': DASHES[Math.floor(number / COLOURS.length) % DASHES.length],
      'stroke-width': 1.8,
      'stroke-linejoin': 'round',
      'stroke-linecap': 'round',
    },
    mark: x.length > MOST_MARKS ? DOT : MARKS[number % MARKS.length],
  };
}

export function drawSeries(panel: Panel, placing: Placing): SvgNode[] {
  const [beneath, above]: SvgNode[][] = [[], []];
  panel.series.forEach((series, index) => {
    const { colour, line, mark } = styleOf(series, index);
    const stretches = stretchesOf(panel, series, placing);
    const name = { 'data-series': series.label };
    if (isJoined(series))
      above.push(node('path', { d: stretches.map(lineThrough).join(''), ...name, ...line }));
    if (isMarked(series)) {
      const points = stretches.flat();
      const bars = points
        .filter(({ top, bottom }) => top !== bottom)
        .map(({ x, top, bottom }) => `M${x} ${top}V${bottom}m-2.5 0h5M${x - 2.5} ${top}h5`);
      const marks = new Set(points.map(({ x, y }) => `M${x} ${y}${mark}`));
      if (bars.length > 0)
        beneath.push(
          node('path', { d: bars.join(''), fill: 'none', stroke: colour, opacity: 0.6 }),
        );
      above.push(node('path', { d: [...marks].join(''), ...name, fill: colour }));
    } else if (series.error) {
      beneath.push(
        node('path', { d: stretches.map(bandAround).join(''), fill: colour, opacity: 0.22 }),
      );
    }
  });
  return [...beneath, ...above];
}

/** The unbroken parts of a series. Of a line's points in one column of half a pixel, the extremes stay. */
function stretchesOf(panel: Panel, series: Series, { across, down }: Placing): Pixel[][] {
  const stretches: Pixel[][] = [];
  let column: Pixel[] = [];
  const flush = (): void => {
    const stretch = stretches[stretches.length - 1];
    const least = (key: (pixel: Pixel) => number): Pixel =>
      column.reduce((a, b) => (key(b) < key(a) ? b : a));
    if (column.length > 4) {
      const kept = [column[0], least((p) => p.top), least((p) => -p.bottom), column.at(-1)];
      column = column.filter((pixel) => kept.includes(pixel));
    }
    for (const pixel of column) stretch.push(pixel);
    column = [];
  };
  forEachPoint(panel, series, ({ x, y, error }, joined) => {
    const pixel = { x: across(x), y: down(y), top: down(y + error), bottom: down(y - error) };
    if (!joined || isMarked(series) || Math.abs(pixel.x - column[0].x) >= 0.5) flush();
    if (!joined) stretches.push([]);
    column.push(pixel);
  });
  flush();
  return stretches;
}

/** The step of no length makes a lone point visible. */
function lineThrough(pixels: readonly Pixel[]): string {
  return pixels.map(({ x, y }, k) => (k === 0 ? `M${x} ${y}h0` : `L${x} ${y}`)).join('');
}

function bandAround(pixels: readonly Pixel[]): string {
  const upper = pixels.map(({ x, top }) => `${x} ${top}`);
  const lower = pixels.map(({ x, bottom }) => `${x} ${bottom}`).reverse();
  return `M${[...upper, ...lower].join('L')}z`;
}

/** Entries in rows that fit a width. */
export function legendOf({ series }: Panel, width: number): { nodes: SvgNode[]; height: number } {
  let [x, y] = [0, LEGEND_LINE];
  const nodes = series.flatMap((entry, index) => {
    if (!entry.label) return [];
    const { colour, line, mark } = styleOf(entry, index);
    const shown = shorten(entry.label, 60);
    const length = round(42 + CHARACTER * shown.length);
    if (x > 0 && x + length > width) [x, y] = [0, y + LEGEND_LINE];
    const left = x;
    x = round(x + length);
    return [
      ...(isJoined(entry) ? [node('path', { d: `M${left} ${y - 8}h22`, ...line })] : []),
      ...(isMarked(entry)
        ? [node('path', { d: `M${left + 11} ${y - 8}${mark}`, fill: colour })]
        : []),
      text(left + 28, y - 4, shown),
    ];
  });
  return { nodes, height: nodes.length > 0 ? y + 6 : 8 };
}

import type { Axis } from '../axis';
import type { HeatMap } from '../figure';
import { colourScaleOf, rasterise } from '../heat';
import type { ColourScale } from '../heat';
import { drawContours } from './contours';
import { CHARACTER, group, node, round, shorten, text, typeset } from './node';
import type { SvgNode } from './node';

/** Odd, so that zero has a level of its own on a signed scale. */
const LEVELS = 129;
const BAR = { gap: 14, width: 14 };
/** The room that a colour bar takes beside its frame. */
export const COLOUR_BAR_ROOM = 100;

/** The cells or the contours, and the colour bar to their right. */
export function drawHeatMap(
  map: HeatMap,
  axes: { x: Axis; y: Axis },
  width: number,
  height: number,
): SvgNode[] {
  const scale = colourScaleOf(map);
  const strips = Array.from({ length: LEVELS }, (_, level) =>
    node('rect', {
      width: BAR.width,
      height: round(height * (1 - level / LEVELS)),
      fill: fillOf(scale, level),
    }),
  );
  const ticks = scale.axis.ticks.map(({ value, label }) => ({
    y: round(height * (1 - scale.axis.place(value))),
    label: typeset(label),
  }));
  const labelAt = Math.min(
    COLOUR_BAR_ROOM - 4,
    BAR.width + 26 + CHARACTER * Math.max(...ticks.map(({ label }) => label.length)),
  );
  return [
    map.contours
      ? node('g', { 'data-contours': map.label }, ...drawContours(map, scale, axes, width, height))
      : node(
          'g',
          { 'shape-rendering': 'crispEdges', 'data-heat-map': map.label },
          ...drawCells(map, scale, axes, width, height),
        ),
    group(width + BAR.gap, 0, [
      ...strips,
      node('path', {
        d: `M0 0h${BAR.width}v${height}H0z${ticks.map(({ y }) => `M${BAR.width} ${y}h4`).join('')}`,
        fill: 'none',
        stroke: 'currentColor',
      }),
      ...ticks.map(({ y, label }) => text(BAR.width + 7, y + 4, label)),
      text(-height / 2, labelAt, shorten(map.label, 40), {
        'text-anchor': 'middle',
        transform: 'rotate(-90)',
      }),
    ]),
  ];
}

const fillOf = (scale: ColourScale, level: number): string =>
  `rgb(${scale.colourAt(level / (LEVELS - 1)).join()})`;

/** One path for each colour. */
function drawCells(
  map: HeatMap,
  scale: ColourScale,
  axes: { x: Axis; y: Axis },
  width: number,
  height: number,
): SvgNode[] {
  const rows = rasterise(map, axes, width, height).map((row) =>
    Int16Array.from(row, (value) =>
      Number.isNaN(value) ? -1 : Math.round((LEVELS - 1) * scale.axis.place(value)),
    ),
  );
  const paths = Array.from({ length: LEVELS }, (): string[] => []);
  for (let top = 0, bottom = 1; top < height; top = bottom++) {
    const row = rows[top];
    while (bottom < height && rows[bottom].every((level, k) => level === row[k])) bottom++;
    for (let left = 0, right = 1; left < width; left = right++) {
      while (row[right] === row[left]) right++;
      if (row[left] >= 0) paths[row[left]].push(`M${left} ${top}H${right}V${bottom}H${left}z`);
    }
  }
  return paths.flatMap((d, level) =>
    d.length > 0 ? [node('path', { d: d.join(''), fill: fillOf(scale, level) })] : [],
  );
}

import { axesOf } from '../axis';
import type { Axis } from '../axis';
import type { Panel } from '../figure';
import { COLOUR_BAR_ROOM, drawHeatMap } from './heat-map';
import { CHARACTER, group, node, round, shorten, text, typeset } from './node';
import type { SvgNode } from './node';
import { drawSeries, legendOf } from './series';

const HEIGHT = 300;
const MIDDLE = { 'text-anchor': 'middle' };

export type Frame = Record<'top' | 'width' | 'height', number>;

export interface PanelLayout {
  readonly axes: { x: Axis; y: Axis };
  /** The room that the labels of the y axis need. */
  readonly margin: number;
  /** Draws with the frame's left edge at 0. All panels of a figure share one margin. */
  draw(margin: number, room: number): { nodes: SvgNode[]; height: number; frame: Frame };
}

export function layOut(panel: Panel): PanelLayout {
  const square = isSquare(panel);
  const axes = axesOf(panel, square ? 5 : 7, 5);
  const longest = Math.max(3, ...axes.y.ticks.map(({ label }) => typeset(label).length));
  return {
    axes,
    margin: Math.round(38 + CHARACTER * longest),
    draw(margin, room) {
      const width = square ? HEIGHT : room - (panel.heatMap ? COLOUR_BAR_ROOM : 0);
      const legend = legendOf(panel, room);
      const top = panel.title ? 20 : 0;
      const { labels, depth } = xLabels(panel, axes.x, width);
      const frame = [
        ...drawFrame(panel, axes, width),
        ...labels,
        text(width / 2, HEIGHT + depth + 21, shorten(panel.xLabel, 80), MIDDLE),
        text(-HEIGHT / 2, 20 - margin, shorten(panel.yLabel, 42), {
          ...MIDDLE,
          transform: 'rotate(-90)',
        }),
      ];
      return {
        nodes: [
          ...(panel.title ? [text(0, 16, shorten(panel.title, 84), { 'font-weight': 600 })] : []),
          group(0, top, legend.nodes),
          group(0, top + legend.height, frame),
        ],
        height: top + legend.height + HEIGHT + depth + 34,
        frame: { top: top + legend.height, width, height: HEIGHT },
      };
    },
  };
}

/** A map over the same range both ways, such as a matrix or a phase space, keeps its proportions. */
function isSquare({ heatMap }: Panel): boolean {
  if (!heatMap) return false;
  const { x, y } = heatMap;
  return x[0] === y[0] && x[x.length - 1] === y[y.length - 1];
}

/** Names that do not fit side by side are slanted. */
function xLabels(
  { xNames }: Panel,
  axis: Axis,
  width: number,
): { labels: SvgNode[]; depth: number } {
  const ticks = axis.ticks.map(({ value, label }) => ({
    x: round(width * axis.place(value)),
    label: xNames ? shorten(label, 20) : typeset(label),
  }));
  const longest = CHARACTER * ticks.reduce((most, { label }) => Math.max(most, label.length), 0);
  if (!xNames || longest * ticks.length <= width)
    return { labels: ticks.map(({ x, label }) => text(x, HEIGHT + 19, label, MIDDLE)), depth: 19 };
  const stride = Math.ceil((ticks.length * 20) / width);
  return {
    labels: ticks
      .filter((_, k) => k % stride === 0)
      .map(({ x, label }) =>
        text(0, 0, label, {
          'text-anchor': 'end',
          transform: `translate(${x + 4} ${HEIGHT + 14}) rotate(-45)`,
        }),
      ),
    depth: Math.round(14 + 0.7 * longest),
  };
}

function drawFrame(panel: Panel, axes: { x: Axis; y: Axis }, width: number): SvgNode[] {
  const { x, y } = axes;
  const across = (value: number): number => round(width * x.place(value));
  const down = (value: number): number =>
    round(HEIGHT * (1 - Math.max(0, Math.min(1, y.place(value)))));
  const grid = [
    ...x.ticks.map(({ value }) => `M${across(value)} 0v${HEIGHT}`),
    ...y.ticks.map(({ value }) => `M0 ${down(value)}h${width}`),
  ];
  const outline = [
    `M0 0h${width}v${HEIGHT}H0z`,
    ...x.ticks.map(({ value }) => `M${across(value)} ${HEIGHT}v5`),
    ...x.minor.map((value) => `M${across(value)} ${HEIGHT}v2.5`),
    ...y.ticks.map(({ value }) => `M0 ${down(value)}h-5`),
    ...y.minor.map((value) => `M0 ${down(value)}h-2.5`),
  ];
  return [
    ...(panel.heatMap
      ? drawHeatMap(panel.heatMap, axes, width, HEIGHT)
      : [node('path', { d: grid.join(''), stroke: 'currentColor', opacity: 0.1 })]),
    node('path', { d: outline.join(''), fill: 'none', stroke: 'currentColor' }),
    ...y.ticks.map(({ value, label }) =>
      text(-8, down(value) + 4, typeset(label), { 'text-anchor': 'end' }),
    ),
    ...drawSeries(panel, { across, down }),
  ];
}

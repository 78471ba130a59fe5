// Plots in characters: lines in Braille, whose signs hold 2×4 dots, and heat maps in shades.
import { axesOf } from './axis';
import type { Axis } from './axis';
import { forEachPoint, isJoined, isMarked } from './figure';
import type { Figure, HeatMap, Panel, Series } from './figure';
import { colourScaleOf, rasterise } from './heat';
import type { Rgb } from './heat';

export interface TerminalStyle {
  readonly columns: number;
  readonly colour: boolean;
}

interface Canvas {
  readonly axes: { x: Axis; y: Axis };
  readonly width: number;
  readonly rows: number;
  readonly colour: boolean;
}

/** The entries of a legend, and a character for each place of the canvas. */
interface Drawing {
  readonly legend: string[];
  readonly cells: string[][];
}

const ANSI_COLOURS = [34, 33, 32, 35, 36, 31];
const DOT_BITS = [
  [0x01, 0x02, 0x04, 0x40],
  [0x08, 0x10, 0x20, 0x80],
];
const MARKS = 'ox+*#@%&=~^vszcu';
const SHADES = { rising: '·░▒▓█', signed: '=-·+#' };
const MOST_PANELS = 6;
const MOST_LINES_APART = 4;

/** Text without the control characters that would steer a terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\uFFFD');
}

export function toTerminal({ panels }: Figure, style: TerminalStyle): string {
  // Without colours or marks, a few lines are told apart by giving each a panel.
  const drawn = panels.flatMap((panel) =>
    style.colour ||
    panel.heatMap ||
    panel.series.length > MOST_LINES_APART ||
    panel.series.some(isMarked)
      ? [panel]
      : panel.series.map((line) => ({ ...panel, series: [line] })),
  );
  const blocks = drawn
    .slice(0, MOST_PANELS)
    .map((panel) => drawPanel(panel, style, drawn.length > 1 && panel.series.length < 5 ? 9 : 14));
  if (drawn.length > MOST_PANELS)
    blocks.push(`… and ${drawn.length - MOST_PANELS} more; --out FILE.svg draws them all.`);
  return blocks.join('\n\n');
}

function drawPanel(panel: Panel, { columns, colour }: TerminalStyle, rows: number): string {
  const axes = axesOf(panel, 5, rows / 3);
  const margin = Math.max(5, ...axes.y.ticks.map(({ label }) => label.length));
  const width = Math.max(20, Math.min(columns, 100) - margin - 6);
  const canvas = { axes, width, rows, colour };
  const { legend, cells } = panel.heatMap ? shade(panel.heatMap, canvas) : trace(panel, canvas);
  const indent = ' '.repeat(margin + 1);
  const named = panel.series.map(({ label }) => label).join(', ') === panel.yLabel;
  const heading = [named ? '' : `↑ ${panel.yLabel}`, panel.title].filter(Boolean).join('   ');
  const lines = [...(heading ? [printable(heading)] : []), ...wrap(legend, width)].map(
    (line) => `${indent} ${line}`,
  );
  cells.forEach((row, j) => {
    const tick = axes.y.ticks.find(({ value }) => down(canvas, value) >> 2 === j);
    lines.push(
      `${(tick?.label ?? '').padStart(margin)} ${tick ? '┤' : '│'}${row.join('').trimEnd()}`,
    );
  });
  const rule = new Array<string>(width).fill('─');
  let labels = '';
  for (const { value, label } of axes.x.ticks) {
    const column = across(canvas, value) >> 1;
    const start = margin + 2 + column - (label.length >> 1);
    rule[column] = '┬';
    if (start > labels.length) labels = labels.padEnd(start) + printable(label);
  }
  return [
    ...lines,
    `${indent}└${rule.join('')}`,
    labels,
    `${indent}${' '.repeat(Math.max(0, width - panel.xLabel.length) >> 1)}${printable(panel.xLabel)}`,
  ].join('\n');
}

const dotAt = (share: number, dots: number): number =>
  Math.round(Math.max(0, Math.min(1, share)) * (dots - 1));
const across = ({ axes, width }: Canvas, x: number): number => dotAt(axes.x.place(x), 2 * width);
const down = ({ axes, rows }: Canvas, y: number): number => dotAt(1 - axes.y.place(y), 4 * rows);

function wrap(entries: readonly string[], width: number): string[] {
  // eslint-disable-next-line no-control-regex -- colours take no room
  const length = (text: string): number => text.replace(/\x1b\[[\d;]*m/g, '').length;
  const lines: string[] = [];
  for (const entry of entries) {
    const longer = `${lines.at(-1)}   ${entry}`;
    if (lines.length > 0 && length(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(entry);
  }
  return lines;
}

function trace(panel: Panel, canvas: Canvas): Drawing {
  const { width, rows, colour } = canvas;
  const paint = (series: Series, index: number, text: string): string =>
    colour
      ? `\x1b[${ANSI_COLOURS[(series.colour ?? index) % ANSI_COLOURS.length]}m${text}\x1b[0m`
      : text;
  const markOf = (index: number): string => MARKS[index % MARKS.length];
  const dots = new Uint8Array(rows * width);
  const [strokes, marks] = [0, 1].map(() => new Int32Array(rows * width).fill(-1));
  const cellOf = (i: number, j: number): number => (j >> 2) * width + (i >> 1);
  panel.series.forEach((series, index) => {
    const stroke = (fromX: number, fromY: number, toX: number, toY: number): void => {
      const steps = Math.max(1, Math.abs(toX - fromX), Math.abs(toY - fromY));
      for (let k = 0; k <= steps; k++) {
        const i = Math.round(fromX + ((toX - fromX) * k) / steps);
        const j = Math.round(fromY + ((toY - fromY) * k) / steps);
        dots[cellOf(i, j)] |= DOT_BITS[i & 1][j & 3];
        strokes[cellOf(i, j)] = index;
      }
    };
    let [lastX, lastY] = [0, 0];
    forEachPoint(panel, series, ({ x, y, error }, joined) => {
      const [i, j] = [across(canvas, x), down(canvas, y)];
      if (joined && isJoined(series)) stroke(lastX, lastY, i, j);
      else stroke(i, j, i, j);
      // Marks closer than a character would hide each other, and stay dots.
      if (isMarked(series) && series.x.length <= width) {
        marks[cellOf(i, j)] = index;
        stroke(i, down(canvas, y - error), i, down(canvas, y + error));
      }
      [lastX, lastY] = [i, j];
    });
  });
  const character = (at: number): string => {
    if (marks[at] >= 0) return paint(panel.series[marks[at]], marks[at], markOf(marks[at]));
    if (strokes[at] < 0) return ' ';
    return paint(panel.series[strokes[at]], strokes[at], String.fromCharCode(0x2800 + dots[at]));
  };
  return {
    legend: panel.series.flatMap((series, index) => {
      const marked = isMarked(series) && series.x.length <= width;
      const key = marked ? `${markOf(index)} ` : colour ? '━ ' : '';
      return series.label ? [paint(series, index, key + printable(series.label))] : [];
    }),
    cells: Array.from({ length: rows }, (_, j) =>
      Array.from({ length: width }, (_, i) => character(j * width + i)),
    ),
  };
}

function shade(map: HeatMap, { axes, width, rows, colour }: Canvas): Drawing {
  const scale = colourScaleOf(map);
  const shades = scale.signed ? SHADES.signed : SHADES.rising;
  const character = (value: number): string => {
    if (Number.isNaN(value)) return ' ';
    const share = scale.axis.place(value);
    if (!colour) return shades[dotAt(share, shades.length)];
    return `\x1b[38;5;${nearestOf256(scale.colourAt(share))}m█\x1b[0m`;
  };
  return {
    legend: [
      `${printable(map.label)}:`,
      ...scale.axis.ticks.map(({ value, label }) => `${character(value)} ${label}`),
    ],
    cells: rasterise(map, axes, width, rows).map((row) => Array.from(row, character)),
  };
}

/** A terminal's colour cube has the levels 0, 95, 135, 175, 215 and 255. */
function nearestOf256(rgb: Rgb): number {
  const level = (part: number): number =>
    part < 48 ? 0 : Math.max(1, Math.round((part - 55) / 40));
  return 16 + rgb.reduce((code, part) => 6 * code + level(part), 0);
}

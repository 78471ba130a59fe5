// Plots in Braille characters, each of which holds 2×4 dots.
import { axesOf } from './axis';
import { forEachPoint } from './figure';
import type { Figure, Panel } from './figure';

export interface TerminalStyle {
  readonly columns: number;
  readonly colour: boolean;
}

const ANSI_COLOURS = [34, 33, 32, 35, 36, 31];
const DOT_BITS = [
  [0x01, 0x02, 0x04, 0x40],
  [0x08, 0x10, 0x20, 0x80],
];
const MOST_PANELS = 6;
const MOST_LINES_APART = 4;

/** Text without the control characters that would steer a terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\uFFFD');
}

export function toTerminal({ panels }: Figure, style: TerminalStyle): string {
  // Without colours, a few lines are told apart by giving each a panel.
  const drawn = panels.flatMap((panel) =>
    style.colour || panel.series.length > MOST_LINES_APART
      ? [panel]
      : panel.series.map((line) => ({ ...panel, series: [line] })),
  );
  const blocks = drawn
    .slice(0, MOST_PANELS)
    .map((panel) => drawPanel(panel, style, drawn.length > 1 ? 9 : 14));
  if (drawn.length > MOST_PANELS)
    blocks.push(`… and ${drawn.length - MOST_PANELS} more; --out FILE.svg draws them all.`);
  return blocks.join('\n\n');
}

function drawPanel(panel: Panel, { columns, colour }: TerminalStyle, rows: number): string {
  const { x, y } = axesOf(panel, 5, rows / 3);
  const margin = Math.max(5, ...y.ticks.map(({ label }) => label.length));
  const width = Math.max(20, Math.min(columns, 100) - margin - 6);
  const paint = (line: number, text: string): string =>
    colour ? `\x1b[${ANSI_COLOURS[line % ANSI_COLOURS.length]}m${text}\x1b[0m` : text;
  const across = (value: number): number => x.place(value) * (2 * width - 1);
  const down = (value: number): number => (1 - y.place(value)) * (4 * rows - 1);
  const dots = new Uint8Array(rows * width);
  const owners = new Uint8Array(rows * width);
  panel.series.forEach((series, line) => {
    let [fromX, fromY] = [0, 0];
    forEachPoint(series, (px, py, joined) => {
      const [toX, toY] = [across(px), down(py)];
      if (!joined) [fromX, fromY] = [toX, toY];
      const steps = Math.ceil(Math.max(1, Math.abs(toX - fromX), Math.abs(toY - fromY)));
      for (let k = 1; k <= steps; k++) {
        const [i, j] = [
          Math.round(fromX + ((toX - fromX) * k) / steps),
          Math.round(fromY + ((toY - fromY) * k) / steps),
        ];
        dots[(j >> 2) * width + (i >> 1)] |= DOT_BITS[i & 1][j & 3];
        owners[(j >> 2) * width + (i >> 1)] = line;
      }
      [fromX, fromY] = [toX, toY];
    });
  });
  const indent = ' '.repeat(margin + 1);
  const lines = [
    `${indent} ${panel.series.map(({ label }, line) => paint(line, `${colour ? '━ ' : ''}${printable(label)}`)).join('   ')}`,
  ];
  for (let row = 0; row < rows; row++) {
    const tick = y.ticks.find(({ value }) => Math.round(down(value)) >> 2 === row);
    const cells = Array.from(dots.subarray(row * width, (row + 1) * width), (bits, k) =>
      bits === 0 ? ' ' : paint(owners[row * width + k], String.fromCharCode(0x2800 + bits)),
    );
    lines.push(
      `${(tick?.label ?? '').padStart(margin)} ${tick ? '┤' : '│'}${cells.join('').trimEnd()}`,
    );
  }
  const rule = new Array<string>(width).fill('─');
  let labels = '';
  for (const { value, label } of x.ticks) {
    const column = Math.round(across(value)) >> 1;
    const start = margin + 2 + column - (label.length >> 1);
    rule[column] = '┬';
    if (start > labels.length) labels = labels.padEnd(start) + label;
  }
  return [
    ...lines,
    `${indent}└${rule.join('')}`,
    labels,
    `${indent}${' '.repeat(width >> 1)}${printable(panel.xLabel)}`,
  ].join('\n');
}

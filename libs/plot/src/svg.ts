import { axesOf } from './axis';
import { forEachPoint } from './figure';
import type { Figure, Panel, Series } from './figure';

/** An SVG element as data. Children that are strings are text, and are never read as markup. */
export interface SvgNode {
  readonly tag: string;
  readonly attributes: Record<string, string | number>;
  readonly children: readonly (SvgNode | string)[];
}

/** The palette of Okabe and Ito, which stays distinct for colour-blind readers. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#8a8a8a'];
const DASHES = ['none', '7 4', '2 3'];
const WIDTH = 760;
const FRAME = { left: 76, width: 664, height: 280 };
const LINE = 20;
const CHARACTER = 7.2;

const node = (
  tag: string,
  attributes: SvgNode['attributes'],
  ...children: SvgNode['children']
): SvgNode => ({ tag, attributes, children });
const text = (x: number, y: number, content: string, more: SvgNode['attributes'] = {}): SvgNode =>
  node('text', { x, y, ...more }, content);
const shorten = (label: string, length: number): string =>
  label.length > length ? `${label.slice(0, length - 1)}…` : label;

/** Text and axes take the surrounding colour, so that a page's theme applies. */
export function svgTree({ title, caption, panels }: Figure): SvgNode {
  const children: SvgNode[] = [];
  let height = 8;
  if (title)
    children.push(
      text(FRAME.left, (height += LINE) - 4, shorten(title, 76), {
        'font-size': 15,
        'font-weight': 600,
      }),
    );
  for (const panel of panels) {
    const legend = legendOf(panel);
    children.push(node('g', { transform: `translate(${FRAME.left} ${height})` }, ...legend.nodes));
    children.push(
      node(
        'g',
        { transform: `translate(${FRAME.left} ${(height += legend.height)})` },
        ...frameOf(panel),
      ),
    );
    height += FRAME.height + 52;
  }
  if (caption)
    children.push(
      text(WIDTH - 20, (height += 14) - 8, caption, {
        'font-size': 10,
        'text-anchor': 'end',
        opacity: 0.7,
      }),
    );
  return node(
    'svg',
    {
      xmlns: 'http://www.w3.org/2000/svg',
      viewBox: `0 0 ${WIDTH} ${height}`,
      role: 'img',
      'aria-label': panels.map(({ xLabel, yLabel }) => `${yLabel} against ${xLabel}`).join('; '),
      fill: 'currentColor',
      'font-family': 'system-ui, Helvetica, Arial, sans-serif',
      'font-size': 13,
    },
    ...children,
  );
}

/** A standalone file, black on white. */
export function toSvg(figure: Figure): string {
  const { attributes, children } = svgTree(figure);
  const paper = node('rect', { width: '100%', height: '100%', fill: 'white' });
  return `${serialize(node('svg', { ...attributes, color: '#111' }, paper, ...children))}\n`;
}

function serialize(element: SvgNode | string): string {
  if (typeof element === 'string')
    return element.replace(/\p{Cc}/gu, ' ').replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);
  const attributes = Object.entries(element.attributes).map(
    ([name, value]) => ` ${name}="${serialize(String(value))}"`,
  );
  return `<${element.tag}${attributes.join('')}>${element.children.map(serialize).join('')}</${element.tag}>`;
}

function stroke(index: number): SvgNode['attributes'] {
  return {
    fill: 'none',
    stroke: COLOURS[index % COLOURS.length],
    'stroke-dasharray': DASHES[Math.floor(index / COLOURS.length) % DASHES.length],
    'stroke-width': 2,
    'stroke-linejoin': 'round',
    'stroke-linecap': 'round',
  };
}

function legendOf({ series }: Panel): { nodes: SvgNode[]; height: number } {
  let [x, y] = [0, LINE];
  const nodes = series.flatMap(({ label }, index) => {
    const shown = shorten(label, 40);
    const width = 44 + CHARACTER * shown.length;
    if (x > 0 && x + width > FRAME.width) [x, y] = [0, y + LINE];
    const left = x;
    x += width;
    return [
      node('path', { d: `M${left} ${y - 8}h22`, ...stroke(index) }),
      text(left + 28, y - 4, shown),
    ];
  });
  return { nodes, height: y + 6 };
}

function frameOf(panel: Panel): SvgNode[] {
  const { width, height } = FRAME;
  const { x, y } = axesOf(panel, 7, 5);
  const across = (value: number): number => Math.round(100 * width * x.place(value)) / 100;
  const down = (value: number): number => Math.round(100 * height * (1 - y.place(value))) / 100;
  const grid = [
    ...x.ticks.map(({ value }) => `M${across(value)} 0v${height}`),
    ...y.ticks.map(({ value }) => `M0 ${down(value)}h${width}`),
  ];
  const pathOf = (series: Series): string => {
    const commands: string[] = [];
    // The step of no length makes a lone point visible.
    forEachPoint(series, (px, py, joined) =>
      commands.push(`${joined ? 'L' : 'M'}${across(px)} ${down(py)}${joined ? '' : 'h0'}`),
    );
    return commands.join('');
  };
  return [
    node('path', { d: grid.join(''), stroke: 'currentColor', opacity: 0.12 }),
    node('rect', { width, height, fill: 'none', stroke: 'currentColor', opacity: 0.5 }),
    ...x.ticks.map(({ value, label }) =>
      text(across(value), height + 18, label, { 'text-anchor': 'middle' }),
    ),
    ...y.ticks.map(({ value, label }) =>
      text(-7, down(value) + 4, label, { 'text-anchor': 'end' }),
    ),
    text(width / 2, height + 38, panel.xLabel, { 'text-anchor': 'middle' }),
    text(-height / 2, -60, shorten(panel.yLabel, 40), {
      'text-anchor': 'middle',
      transform: 'rotate(-90)',
    }),
    ...panel.series.map((series, index) =>
      node('path', { d: pathOf(series), 'data-series': series.label, ...stroke(index) }),
    ),
  ];
}

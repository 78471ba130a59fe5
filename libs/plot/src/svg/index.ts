import type { Figure, Panel } from '../figure';
import { CHARACTER, group, node, serialize, shorten, text } from './node';
import type { SvgNode } from './node';
import { layOut } from './panel';
import type { Frame, PanelLayout } from './panel';

export type { SvgNode };

const WIDTH = 760;
const RIGHT = 28;
const LINE = 20;

/** Text and axes take the surrounding colour, so that a page's theme applies. */
export function svgTree({ title, caption, panels, facts = [] }: Figure): SvgNode {
  const layouts = panels.map(layOut);
  const left = Math.max(RIGHT, ...layouts.map(({ margin }) => margin));
  const children: SvgNode[] = [];
  let height = 8;
  if (title) {
    const style = { 'font-size': 15, 'font-weight': 600 };
    children.push(text(left, (height += LINE) - 4, shorten(title, 80), style));
  }
  for (const layout of layouts) {
    const drawn = layout.draw(left, WIDTH - left - RIGHT);
    children.push(group(left, height, drawn.nodes));
    height += drawn.height;
  }
  const longest = facts.reduce((most, [name]) => Math.max(most, Math.min(40, name.length)), 0);
  for (const [name, value] of facts) {
    height += LINE;
    children.push(text(left, height, shorten(name, 40)));
    children.push(text(left + 20 + CHARACTER * longest, height, value));
  }
  if (facts.length > 0) height += 14;
  if (caption) {
    const style = { 'font-size': 10, 'text-anchor': 'end', opacity: 0.7 };
    children.push(text(WIDTH - RIGHT, (height += 14) - 8, caption, style));
  }
  return rootOf({ panels, facts }, WIDTH, height, children);
}

/** One panel at any width, with the place of its frame, for a page that lets a reader point at it. */
export function drawAlone(
  panel: Panel,
  width: number,
): Pick<PanelLayout, 'axes'> & { tree: SvgNode; height: number; frame: Frame & { left: number } } {
  const layout = layOut(panel);
  const left = layout.margin;
  const { nodes, height, frame } = layout.draw(left, width - left - RIGHT);
  const tree = rootOf({ panels: [panel] }, width, height, [group(left, 0, nodes)]);
  return { tree, height, axes: layout.axes, frame: { ...frame, left } };
}

function rootOf(
  { panels, facts = [] }: Figure,
  width: number,
  height: number,
  children: SvgNode[],
): SvgNode {
  const subjects = panels.map(({ xLabel, yLabel, heatMap }) =>
    heatMap ? `${heatMap.label} over ${xLabel} and ${yLabel}` : `${yLabel} against ${xLabel}`,
  );
  return {
    tag: 'svg',
    attributes: {
      xmlns: 'http://www.w3.org/2000/svg',
      viewBox: `0 0 ${width} ${height}`,
      role: 'img',
      'aria-label': [...subjects, ...facts.map((fact) => fact.join(' = '))].join('; '),
      fill: 'currentColor',
      'font-family': 'Helvetica, Arial, DejaVu Sans, sans-serif',
      'font-size': 13,
    },
    children,
  };
}

/** A standalone file, black on white. */
export function toSvg(figure: Figure): string {
  const { tag, attributes, children } = svgTree(figure);
  const paper = node('rect', { width: '100%', height: '100%', fill: 'white' });
  return `${serialize({ tag, attributes: { ...attributes, color: '#111' }, children: [paper, ...children] })}\n`;
}

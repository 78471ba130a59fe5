/** An SVG element as data. Children that are strings are text, and are never read as markup. */
export interface SvgNode {
  readonly tag: string;
  readonly attributes: Record<string, string | number>;
  readonly children: readonly (SvgNode | string)[];
}

export type Attributes = SvgNode['attributes'];

/** A generous width of one character, since the reader's font is not known. */
export const CHARACTER = 7.6;

export const node = (
  tag: string,
  attributes: Attributes,
  ...children: SvgNode['children']
): SvgNode => ({ tag, attributes, children });

export const group = (x: number, y: number, children: readonly SvgNode[]): SvgNode => ({
  tag: 'g',
  attributes: { transform: `translate(${x} ${y})` },
  children,
});

export const round = (value: number): number => Math.round(100 * value) / 100;

export const shorten = (label: string, length: number): string =>
  label.length > length ? `${label.slice(0, length - 1)}…` : label;

/** Text in which a whole power, as in cm^-1, is raised. */
export function text(x: number, y: number, content: string, more: Attributes = {}): SvgNode {
  const pieces = content.split(/\^([-−]?\d+)(?![.\d])/).map((piece, k) => {
    if (k % 2 === 1) return node('tspan', { dy: -5, 'font-size': '75%' }, piece.replace('-', '−'));
    return k === 0 || piece === '' ? piece : node('tspan', { dy: 5 }, piece);
  });
  return node('text', { x: round(x), y: round(y), ...more }, ...pieces);
}

/** A tick's label as a paper prints it: 2e−7 becomes 2×10^−7. */
export const typeset = (label: string): string =>
  label.replace(/^(−?[\d.]+)e(−?\d+)$/, '$1×10^$2').replace(/^(−?)1×/, '$1');

export function serialize(element: SvgNode | string): string {
  if (typeof element === 'string') {
    return element
      .replace(/[\p{Cc}\p{Surrogate}\uFFFE\uFFFF]/gu, ' ')
      .replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);
  }
  const attributes = Object.entries(element.attributes).map(
    ([name, value]) => ` ${name}="${serialize(String(value))}"`,
  );
  return `<${element.tag}${attributes.join('')}>${element.children.map(serialize).join('')}</${element.tag}>`;
}

import type { SvgNode } from '@rholab/plot';
import { createElement } from 'react';
import type { ReactNode } from 'react';

/** React spells SVG's attributes in camel case, apart from `aria-` and `data-`. */
export function toElement(node: SvgNode | string): ReactNode {
  if (typeof node === 'string') return node;
  const props = Object.entries(node.attributes).map(([name, value]) => [
    /^(aria|data)-/.test(name)
      ? name
      : name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()),
    value,
  ]);
  return createElement(
    node.tag,
    Object.fromEntries(props) as object,
    ...node.children.map(toElement),
  );
}

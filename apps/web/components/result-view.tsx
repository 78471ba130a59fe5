import { figureOf, svgTree } from '@rholab/plot';
import type { SvgNode } from '@rholab/plot';
import { createElement, useMemo } from 'react';
import type { ReactNode } from 'react';
import type { RunResult } from '../lib/operations';
import { Facts } from './parts';

/** React spells SVG's attributes in camel case, apart from `aria-` and `data-`. */
function toElement(node: SvgNode | string): ReactNode {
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

function byName<T extends { name: string }>(items: readonly T[]): Record<string, T> {
  return Object.fromEntries(items.map((item) => [item.name, item]));
}

function formatScalar({ re, im, unit }: RunResult['variables'][number]): string {
  const [real, imaginary] = [re[0], im?.[0]].map((part) => part?.toPrecision(6));
  return `${real ?? 'undefined'}${imaginary ? ` + ${imaginary}i`.replace('+ -', '− ') : ''} ${unit ?? ''}`;
}

export function ResultView({ result }: { result: RunResult }): ReactNode {
  const plot = useMemo(() => {
    const figure = figureOf({ coords: byName(result.coords), data: byName(result.variables) });
    return figure.panels.length > 0 && <figure>{toElement(svgTree(figure))}</figure>;
  }, [result]);
  const scalars = result.variables.filter(({ dims }) => dims.length === 0);
  return (
    <section className="card" aria-label="Result">
      {plot}
      <Facts
        facts={Object.fromEntries(scalars.map((scalar) => [scalar.name, formatScalar(scalar)]))}
      />
      <p className="muted">
        Estimated numerical error: {result.errorEstimate?.toExponential(1) ?? 'none given'}. Solved
        in {Number(result.seconds.toPrecision(2))} s.
      </p>
      {result.warnings.map(({ message }) => (
        <p key={message} className="notice">
          {message}
        </p>
      ))}
    </section>
  );
}

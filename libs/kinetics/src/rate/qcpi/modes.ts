// A bath as discrete modes. A continuous density becomes modes of equal reorganisation energy, at the
// quantiles of J(ω)/ω.
import { areaOf, gaussLegendre } from '@rholab/numerics';
import { panelsOf } from '@rholab/open-system/baths/continuum';
import type { Continuum } from '@rholab/open-system/baths/continuum';
import { continuumOf } from '@rholab/open-system/baths/density';
import type { DensityPart } from '@rholab/open-system/baths/density';

const BISECTIONS = 32;
const NODES = 10;

export interface Modes {
  readonly omega: readonly number[];
  readonly g: readonly number[];
}

/** The modes that stand for each continuous part, and those that are typed. */
export function modesOf(
  parts: readonly DensityPart[],
  count: number,
): Record<'sampled' | 'typed', Modes[]> {
  return {
    sampled: parts.flatMap(continuumOf).map((each) => discretised(each, count)),
    typed: parts
      .filter((part) => part.kind === 'modes')
      .map(({ omega, g }) => ({ omega: Array.from(omega), g: Array.from(g) })),
  };
}

function discretised({ value, outline }: Continuum, count: number): Modes {
  const overOmega = (x: number): number => value(x) / x;
  const panels = panelsOf(overOmega, outline(), -1);
  const total = panels.reduce((sum, panel) => sum + areaOf(panel), 0);
  // The couplings of a weaker bath would underflow.
  if (!(total * total > 0)) return { omega: [], g: [] };
  const { nodes, weights } = gaussLegendre(NODES);
  const area = (from: number, to: number): number =>
    nodes.reduce(
      (sum, u, k) => sum + weights[k] * overOmega(from + ((to - from) * (1 + u)) / 2),
      0,
    ) *
    ((to - from) / 2);
  let [index, passed] = [0, 0];
  const omega = Array.from({ length: count }, (_, j) => {
    const wanted = (total * (j + 0.5)) / count;
    while (index + 1 < panels.length && passed + areaOf(panels[index]) < wanted)
      passed += areaOf(panels[index++]);
    const { from, to } = panels[index];
    let [low, high] = [from, to];
    for (let turn = 0; turn < BISECTIONS; turn++) {
      const middle = (low + high) / 2;
      if (passed + area(from, middle) < wanted) low = middle;
      else high = middle;
    }
    return (low + high) / 2;
  });
  return { omega, g: omega.map((each) => Math.sqrt((total * each) / (Math.PI * count))) };
}

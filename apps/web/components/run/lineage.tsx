// A run among its ancestors, reruns and forks, as a tree.
import Link from 'next/link';
import type { ReactNode } from 'react';
import type { RunRowFragment } from '../../generated/operations';
import { address } from '../../lib/addresses';
import { Card } from '../common/layout';
import { Badges, RunLink } from '../common/links';
import type { Run } from './run-page';

type Relative = RunRowFragment & {
  children?: readonly Relative[];
  parent?: Relative | { id: string } | null;
};

function Branch({
  run,
  current,
  isRoot,
}: {
  run: Relative;
  current: string;
  isRoot?: boolean;
}): ReactNode {
  return (
    <li>
      <span className="node" aria-current={run.id === current || undefined}>
        {(!isRoot || run.parent) && <span className="muted">{run.fork ? 'fork' : 'rerun'}</span>}
        <RunLink id={run.id} /> {run.method} <Badges of={run} />
      </span>
      {!!run.children?.length && (
        <ul>
          {run.children.map((child) => (
            <Branch key={child.id} run={child} current={current} />
          ))}
        </ul>
      )}
    </li>
  );
}

export function Lineage({ run }: { run: Run }): ReactNode {
  let root: Relative = run;
  while (root.parent && 'status' in root.parent) root = { ...root.parent, children: [root] };
  return (
    <Card title="Lineage">
      {root.parent && (
        <p>
          <RunLink id={root.parent.id}>Earlier ancestors</RunLink>
        </p>
      )}
      <ul className="tree">
        <Branch run={root} current={run.id} isRoot />
      </ul>
      {run.studies.map(({ id, kind, title }) => (
        <p key={id}>
          Used by the {kind} study{' '}
          <Link href={address('study', { id })}>{title || 'Untitled study'}</Link>
        </p>
      ))}
    </Card>
  );
}

'use client';

import Link from 'next/link';
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { PARAMETER_SET, PARAMETER_SETS } from '../../generated/operations';
import { address } from '../../lib/addresses';
import { formatNumber, formatSeconds, shortId } from '../../lib/format';
import { useQuery } from '../../lib/loading';
import { Card, Heading, Table } from '../common/layout';
import { Badges, MethodLink, Pager, RunLink } from '../common/links';
import { Await, Empty, Fault } from '../common/states';
import { Yaml } from '../run/problem-text';

export function SetsPage(): ReactNode {
  const sets = useQuery(PARAMETER_SETS, { after: useSearchParams().get('after') });
  return (
    <>
      <Heading title="Parameter sets" above="The physics of a problem, which every method shares" />
      <Await of={sets}>
        {({ parameterSets: { nodes, pageInfo } }) =>
          nodes.length === 0 ? (
            <Empty>Nothing has been run yet.</Empty>
          ) : (
            <>
              <div className="card">
                <Table
                  columns={['Title', 'Model', 'Methods', 'Runs', 'Hash']}
                  rows={nodes.map(({ hash, title, model, methods }) => [
                    <Link href={address('set', { hash })}>{title || 'Untitled'}</Link>,
                    model,
                    methods.map(({ latest }) => latest?.method).join(', '),
                    methods.reduce((sum, { runs }) => sum + runs, 0),
                    <code>{shortId(hash)}</code>,
                  ])}
                />
              </div>
              <Pager pageInfo={pageInfo} />
            </>
          )
        }
      </Await>
    </>
  );
}

export function SetPage(): ReactNode {
  const hash = useSearchParams().get('hash') ?? '';
  return (
    <Await of={useQuery(PARAMETER_SET, { hash })}>
      {({ parameterSet: set }) => {
        if (!set) return <Fault error={`There is no parameter set "${hash}".`} />;
        const uses = set.methods.flatMap(({ runs, latest }) => (latest ? { runs, ...latest } : []));
        const solved = uses.filter(({ result }) => result).map(({ id }) => id);
        return (
          <>
            <Heading
              title={set.title || 'Untitled'}
              above={`Parameter set ${shortId(set.hash)} of ${set.model}`}
            >
              <Link className="button" href={address('runs', { set: set.hash })}>
                All its runs
              </Link>
              <Link className="button" href={address('new', { fork: uses[0]?.id })}>
                Try another method
              </Link>
              {solved.length > 1 && (
                <Link className="button primary" href={address('compare', { id: solved })}>
                  Compare the methods
                </Link>
              )}
            </Heading>
            <Card title="Methods">
              <Table
                columns={[
                  'Method',
                  'Latest run',
                  'Status',
                  'Error estimate',
                  'Time',
                  'Warnings',
                  'Runs',
                ]}
                rows={uses.map((run) => [
                  <MethodLink {...run} />,
                  <RunLink id={run.id} />,
                  <Badges of={run} />,
                  formatNumber(run.result?.errorEstimate, 2),
                  formatSeconds(run.result?.seconds),
                  run.result?.warnings.map(({ code }) => code).join(', ') || 'none',
                  run.runs,
                ])}
              />
            </Card>
            <Card title="Parameters">
              <Yaml name={set.hash} load={() => Promise.resolve(set.parameters)} />
            </Card>
          </>
        );
      }}
    </Await>
  );
}

'use client';

import Link from 'next/link';
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { useQuery } from '../lib/graphql';
import { RUNS } from '../lib/operations';
import { Badges, formatDate, RunLink, Waiting } from './parts';

export function RunList(): ReactNode {
  const after = useSearchParams().get('after');
  const { data, error } = useQuery(RUNS, { after });
  if (!data) return <Waiting error={error} />;
  const { totalCount, nodes, pageInfo } = data.runs;
  return (
    <>
      <h1>
        Runs <span className="muted">{totalCount}</span>
      </h1>
      {totalCount === 0 ? (
        <p className="card">
          The archive is empty. Try <code>npx rholab run jaynes-cummings</code>, and reload.
        </p>
      ) : (
        <div className="card scrolls">
          <table>
            <thead>
              <tr>
                {['Title', 'Status', 'Model', 'Method', 'Created', 'Id'].map((heading) => (
                  <th key={heading}>{heading}</th>
                ))}
              </tr>
            </thead>
            <tbody>
              {nodes.map((run) => (
                <tr key={run.id}>
                  <td className="title">
                    <RunLink id={run.id}>{run.title || 'Untitled run'}</RunLink>
                  </td>
                  <td>
                    <Badges run={run} />
                  </td>
                  <td>{run.model}</td>
                  <td>{run.method}</td>
                  <td>{formatDate(run.createdAt)}</td>
                  <td>
                    <code>{run.id.slice(0, 8)}</code>
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
      <nav>
        {after && <Link href="/">Newest runs</Link>}
        {pageInfo.hasNextPage && <Link href={`/?after=${pageInfo.endCursor}`}>Older runs</Link>}
      </nav>
    </>
  );
}

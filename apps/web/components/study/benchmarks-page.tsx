'use client';

import Link from 'next/link';
import type { ReactNode } from 'react';
import { RANKINGS, STUDY_EXAMPLES } from '../../generated/operations';
import { address } from '../../lib/addresses';
import { formatDate, formatNumber, formatSeconds } from '../../lib/format';
import { useQuery } from '../../lib/loading';
import { ExampleButton } from '../common/example-button';
import { Card, Fold, Heading, Table } from '../common/layout';
import { Badges, RunLink } from '../common/links';
import { Await, Empty } from '../common/states';
import { Findings } from './findings';

export function BenchmarksPage(): ReactNode {
  const [rankings, examples] = [useQuery(RANKINGS, {}), useQuery(STUDY_EXAMPLES, {})];
  return (
    <>
      <Heading
        title="Benchmarks"
        above="Error against cost, as measured by this catalogue's workers"
      />
      <Await of={rankings}>
        {({ rankings: all }) =>
          all.length === 0 ? (
            <Empty>No benchmark has been run here yet. Start one below.</Empty>
          ) : (
            all.map(({ problem, model, study, standings }, k) => (
              <Card key={problem} title={problem}>
                <p className="muted">
                  <Link href={address('study', { id: study.id })}>Measured</Link>{' '}
                  {formatDate(study.createdAt)} on {study.provenance.device}
                </p>
                <Table
                  columns={['Rank', 'Method', 'Time', 'Error', 'Applications', 'Order', 'Run']}
                  rows={standings.map(
                    ({ rank, method, label, seconds, error, applications, order, run }) => [
                      rank ?? 'misses the tolerance',
                      <Link href={address('method', { model, id: method })}>{label}</Link>,
                      formatSeconds(seconds),
                      formatNumber(error, 2),
                      formatNumber(applications),
                      formatNumber(order),
                      run && <RunLink id={run} />,
                    ],
                  )}
                />
                <Fold title="Work-precision diagrams" opened={k === 0}>
                  <Findings id={study.id} />
                </Fold>
              </Card>
            ))
          )
        }
      </Await>
      <Card title="Benchmarks that come with Rholab">
        <Await of={examples}>
          {({ examples: all }) => (
            <Table
              columns={['Benchmark', 'Latest', '']}
              rows={all
                .filter(({ study }) => study === 'benchmark')
                .map(({ latestStudy, ...example }) => [
                  example.title,
                  latestStudy && (
                    <Link href={address('study', { id: latestStudy.id })}>
                      <Badges of={latestStudy} />
                    </Link>
                  ),
                  <ExampleButton example={example} verb="Measure" />,
                ])}
            />
          )}
        </Await>
      </Card>
    </>
  );
}

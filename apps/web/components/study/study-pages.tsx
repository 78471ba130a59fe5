'use client';

import Link from 'next/link';
import { useRouter, useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { STUDIES, STUDY, STUDY_DEFINITION } from '../../generated/operations';
import type { StudyRowFragment } from '../../generated/operations';
import { address } from '../../lib/addresses';
import { formatDate, formatSeconds, isPending } from '../../lib/format';
import { useQuery } from '../../lib/loading';
import { request } from '../../lib/server';
import { Card, Choice, Fold, Heading, Table } from '../common/layout';
import { Badges, Pager } from '../common/links';
import { Downloads, Progress, Provenance, Remarks } from '../common/record';
import { Await, Empty, Fault } from '../common/states';
import { SourceText, Yaml } from '../run/problem-text';
import { Findings } from './findings';

const KINDS = ['sweep', 'compare', 'converge', 'benchmark', 'fit', 'score', 'diff'];

export function StudyTable({ studies }: { studies: readonly StudyRowFragment[] }): ReactNode {
  return (
    <Table
      columns={['Title', 'Kind', 'Status', 'Runs', 'Tags', 'Created']}
      rows={studies.map((study) => [
        <Link className="prose" href={address('study', { id: study.id })}>
          {study.title || 'Untitled study'}
        </Link>,
        study.kind,
        <Badges of={study} />,
        study.runCount,
        study.tags.join(', '),
        formatDate(study.createdAt),
      ])}
    />
  );
}

export function StudiesPage(): ReactNode {
  const [router, query] = [useRouter(), useSearchParams()];
  const kind = query.get('kind');
  const page = useQuery(STUDIES, { filter: { kind }, after: query.get('after') }, ({ studies }) =>
    studies.nodes.some(isPending),
  );
  return (
    <>
      <Heading title="Studies" above="Many runs with one question">
        <div className="controls">
          <Choice
            label="Kind"
            none="any"
            value={kind ?? ''}
            options={KINDS}
            onChange={(kind) => router.push(address('studies', { kind }))}
          />
        </div>
        <Link className="button" prefetch={false} href={address('new', { study: 'sweep' })}>
          New study
        </Link>
      </Heading>
      <Await of={page}>
        {({ studies: { nodes, pageInfo } }) =>
          nodes.length === 0 ? (
            <Empty>
              No study was found. Start one from any problem, or{' '}
              <Link href="/papers/">reproduce a paper</Link>.
            </Empty>
          ) : (
            <>
              <div className="card">
                <StudyTable studies={nodes} />
              </div>
              <Pager pageInfo={pageInfo} />
            </>
          )
        }
      </Await>
    </>
  );
}

export function StudyPage(): ReactNode {
  const wanted = useSearchParams().get('id') ?? '';
  const query = useQuery(STUDY, { id: wanted }, ({ study }) => study !== null && isPending(study));
  return (
    <Await of={query}>
      {({ study }) => {
        if (!study) return <Fault error={`There is no study "${wanted}".`} />;
        const { id, summary } = study;
        const counts = Object.entries((summary?.counts ?? {}) as Record<string, number>).map(
          ([fate, count]) => `${count} ${fate}`,
        );
        return (
          <div key={id}>
            <Heading
              title={study.title || 'Untitled study'}
              above={
                <span className="row">
                  {study.kind} study{' '}
                  <span role="status">
                    <Badges of={study} />
                  </span>
                </span>
              }
            >
              <Link className="button" href={address('runs', { study: id })}>
                Its {study.runCount} runs
              </Link>
            </Heading>
            <Fault error={study.error} />
            <div className="columns">
              <div>
                <Progress kind="study" of={study} />
                {summary && (
                  <Card title="Findings">
                    <Findings id={id} />
                  </Card>
                )}
              </div>
              <div className="aside">
                {summary && <Downloads kind="study" of={study} />}
                <Remarks kind="study" of={study} onChange={query.reload} />
                <Provenance
                  of={study}
                  facts={{
                    Digest: summary && <code>{summary.digest}</code>,
                    Runs: summary && `${counts.join(', ')}, in ${formatSeconds(summary.seconds)}`,
                  }}
                />
              </div>
              <Card title="What was asked">
                {study.source && <SourceText {...study} />}
                <Fold title="The whole definition">
                  <Yaml
                    name={id}
                    load={async () => (await request(STUDY_DEFINITION, { id })).study?.definition}
                  />
                </Fold>
              </Card>
            </div>
          </div>
        );
      }}
    </Await>
  );
}

'use client';

import type { ReactNode } from 'react';
import { QUEUE } from '../../generated/operations';
import { formatDate } from '../../lib/format';
import { useQuery } from '../../lib/loading';
import { Card, Heading, Table } from '../common/layout';
import { Await, Empty } from '../common/states';
import { RunTable } from '../runs/run-table';
import { StudyTable } from './study-pages';

export function QueuePage(): ReactNode {
  return (
    <>
      <Heading title="Queue and workers" />
      <Await of={useQuery(QUEUE, {}, () => true)}>
        {({ workers, waiting, studies }) => {
          const running = workers.flatMap(({ runs }) => runs);
          return (
            <>
              <Card title="Workers">
                {workers.length === 0 ? (
                  <Empty>
                    No worker is alive. Start one with <code>rholab worker</code>.
                  </Empty>
                ) : (
                  <Table
                    columns={['Host', 'Device', 'Threads', 'Backends', 'Version', 'Runs', 'Since']}
                    rows={workers.map((w) => [
                      w.host,
                      w.device,
                      w.threads,
                      w.backends.join(', '),
                      w.version,
                      w.runs.length,
                      formatDate(w.startedAt),
                    ])}
                  />
                )}
              </Card>
              <Card title="Running">
                {running.length + studies.nodes.length === 0 && <Empty>Nothing is running.</Empty>}
                {running.length > 0 && (
                  <RunTable
                    runs={running}
                    after={[
                      {
                        heading: 'Progress',
                        cell: ({ progress }) => <progress aria-label="Progress" value={progress} />,
                      },
                    ]}
                  />
                )}
                {studies.nodes.length > 0 && <StudyTable studies={studies.nodes} />}
              </Card>
              <Card title={`Waiting: ${waiting.totalCount}`}>
                {waiting.totalCount === 0 ? (
                  <Empty>Nothing is waiting.</Empty>
                ) : (
                  <RunTable runs={waiting.nodes} />
                )}
              </Card>
            </>
          );
        }}
      </Await>
    </>
  );
}

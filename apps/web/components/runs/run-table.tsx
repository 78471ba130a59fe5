import type { ReactNode } from 'react';
import type { RunRowFragment } from '../../generated/operations';
import { formatDate, shortId } from '../../lib/format';
import { Table } from '../common/layout';
import { Badges, RunLink, Tags } from '../common/links';

export interface Column<Row> {
  readonly heading: ReactNode;
  readonly cell: (run: Row) => ReactNode;
}

export function RunTable<Row extends RunRowFragment>({
  runs,
  before = [],
  after = [],
}: {
  runs: readonly Row[];
  before?: readonly Column<Row>[];
  after?: readonly Column<Row>[];
}): ReactNode {
  const columns: Column<Row>[] = [
    ...before,
    {
      heading: 'Title',
      cell: ({ id, title, tags }) => (
        <div className="prose">
          <RunLink id={id}>{title || 'Untitled run'}</RunLink> <Tags tags={tags} />
        </div>
      ),
    },
    ...after,
    { heading: 'Status', cell: (run) => <Badges of={run} /> },
    { heading: 'Model', cell: ({ model }) => model },
    { heading: 'Method', cell: ({ method }) => method },
    { heading: 'Created', cell: ({ createdAt }) => formatDate(createdAt) },
    { heading: 'Id', cell: ({ id }) => <code>{shortId(id)}</code> },
  ];
  return (
    <Table
      columns={columns.map(({ heading }) => heading)}
      rows={runs.map((run) => columns.map(({ cell }) => cell(run)))}
    />
  );
}

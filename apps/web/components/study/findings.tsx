// What a study found. Each kind of study brings its own sentences, tables and figure.
import type { Figure } from '@rholab/plot';
import type { ReactNode } from 'react';
import { FINDINGS } from '../../generated/operations';
import { formatNumber } from '../../lib/format';
import { useQuery } from '../../lib/loading';
import { Fold, Table } from '../common/layout';
import { Await, Empty, Warnings } from '../common/states';
import { ArchivedDataset } from '../plot/dataset-view';
import { Panels } from '../plot/panel-view';

const MOST_ROWS = 500;

interface Reported {
  readonly notes: readonly string[];
  readonly warnings: readonly { code: string; message: string }[];
  readonly tables: readonly {
    title?: string | null;
    columns: readonly string[];
    rows: unknown;
    digits?: number | null;
  }[];
}

export function Report({
  notes,
  warnings,
  tables,
  children,
}: Reported & { children: ReactNode }): ReactNode {
  return (
    <>
      {notes.length > 0 && (
        <ul className="conclusions">
          {notes.map((note, k) => (
            <li key={k}>{note}</li>
          ))}
        </ul>
      )}
      <Warnings warnings={warnings} />
      {children}
      {tables.map(({ title, columns, rows, digits }, k) => {
        const all = rows as (string | number | null)[][];
        const cut = all.length > MOST_ROWS && `the first ${MOST_ROWS} of ${all.length} rows`;
        const cells = all
          .slice(0, MOST_ROWS)
          .map((row) =>
            row.map((cell) => (typeof cell === 'string' ? cell : formatNumber(cell, digits ?? 3))),
          );
        return (
          <Table
            key={k}
            caption={[title, cut].filter(Boolean).join(': ')}
            columns={columns}
            rows={cells}
          />
        );
      })}
    </>
  );
}

export function Findings({ id }: { id: string }): ReactNode {
  return (
    <Await of={useQuery(FINDINGS, { id })}>
      {({ study }) => {
        if (!study?.summary) return <Empty>The study has no findings.</Empty>;
        const { figure, variables } = study.summary;
        const arrays = <ArchivedDataset kind="study" id={id} variables={variables} />;
        return (
          <>
            <Report {...study.summary}>
              {figure ? <Panels panels={(figure as Figure).panels} /> : arrays}
            </Report>
            {!!figure && <Fold title="Every variable">{arrays}</Fold>}
          </>
        );
      }}
    </Await>
  );
}

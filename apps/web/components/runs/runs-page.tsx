'use client';

import Link from 'next/link';
import { useSearchParams } from 'next/navigation';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { ANNOTATE_RUN, RUN_COUNT, RUN_PAGE } from '../../generated/operations';
import type { RunPageQuery } from '../../generated/operations';
import { address } from '../../lib/addresses';
import { formatNumber, isPending, shortId } from '../../lib/format';
import { useAction, useQuery } from '../../lib/loading';
import { request } from '../../lib/server';
import { Heading } from '../common/layout';
import { Pager } from '../common/links';
import { Await, Empty, Fault } from '../common/states';
import { RunTable } from './run-table';
import type { Column } from './run-table';
import { Search, searchOf } from './search';

type Row = RunPageQuery['runs']['nodes'][number];

function columnOf(path: string): Column<Row> {
  const cell = ({ parameterSet }: Row): ReactNode => {
    const value = path
      .split('.')
      .reduce<unknown>(
        (at, step) => (at as Record<string, unknown> | undefined)?.[step],
        parameterSet,
      );
    return typeof value === 'number' ? formatNumber(value, 6) : JSON.stringify(value)?.slice(0, 40);
  };
  return { heading: path.split('.').at(-1), cell };
}

export function RunsPage(): ReactNode {
  const query = useSearchParams();
  const search = searchOf(query);
  const { where, study, parameterSet } = search.filter;
  const paths = [
    ...new Set(
      [...(where ?? []), search.orderBy?.by ?? ''].flatMap(
        (text) => /^parameters\.[^\s<>=!]+/.exec(text) ?? [],
      ),
    ),
  ];
  const page = useQuery(
    RUN_PAGE,
    { ...search, after: query.get('after'), first: 50, values: paths.length > 0 },
    ({ runs }) => runs.nodes.some(isPending),
  );
  const count = useQuery(RUN_COUNT, search).data?.runs.totalCount;
  const [ticked, setTicked] = useState<readonly string[]>([]);
  const tick: Column<Row> = {
    heading: <span className="unseen">Chosen</span>,
    cell: ({ id }) => (
      <input
        type="checkbox"
        aria-label={`Choose ${shortId(id)}`}
        checked={ticked.includes(id)}
        onChange={({ target }) =>
          setTicked(target.checked ? [...ticked, id] : ticked.filter((other) => other !== id))
        }
      />
    ),
  };
  const within = study ? ' of a study' : parameterSet ? ' of a parameter set' : '';
  return (
    <>
      <Heading
        title={`Runs${within}`}
        above={count === undefined ? '\u00a0' : `${count.toLocaleString('en')} found`}
      >
        {query.size > 0 && (
          <Link className="button" href="/runs/">
            Clear the search
          </Link>
        )}
        <Link className="button" href="/sets/">
          Parameter sets
        </Link>
      </Heading>
      <Search query={query} />
      {ticked.length > 0 && <Chosen ids={ticked} onTagged={page.reload} />}
      <Await of={page}>
        {({ runs: { nodes, pageInfo } }) =>
          nodes.length === 0 ? (
            <Empty>
              No run was found. <Link href="/">Start from an example.</Link>
            </Empty>
          ) : (
            <>
              <div className="card">
                <RunTable runs={nodes} before={[tick]} after={paths.map(columnOf)} />
              </div>
              <Pager pageInfo={pageInfo} />
            </>
          )
        }
      </Await>
    </>
  );
}

function Chosen({ ids, onTagged }: { ids: readonly string[]; onTagged: () => void }): ReactNode {
  const { busy, error, start } = useAction();
  const [tag, setTag] = useState('');
  const tagAll = async (): Promise<void> => {
    for (const id of ids) await request(ANNOTATE_RUN, { id, addTags: [tag] });
    onTagged();
  };
  return (
    <form className="card row sticky" onSubmit={(event) => (event.preventDefault(), start(tagAll))}>
      <strong>{ids.length} chosen</strong>
      <Link className="button" href={address('compare', { id: ids })}>
        Compare
      </Link>
      <input
        aria-label="A tag for them"
        placeholder="A tag"
        required
        value={tag}
        onChange={({ target }) => setTag(target.value)}
      />
      <button disabled={busy}>Tag them</button>
      <Fault error={error} />
    </form>
  );
}

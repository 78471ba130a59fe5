'use client';

import { overlay } from '@rholab/plot';
import Link from 'next/link';
import { useRouter, useSearchParams } from 'next/navigation';
import { useMemo } from 'react';
import type { ReactNode } from 'react';
import { address } from '../../lib/addresses';
import { formatNumber, formatSeconds, shortId } from '../../lib/format';
import { useLoad } from '../../lib/loading';
import { recall } from '../../lib/recall';
import { useSolver } from '../../lib/solver';
import type { Recalled } from '../../worker/protocol';
import { Card, Heading, Table } from '../common/layout';
import { RunLink } from '../common/links';
import { Await, Empty } from '../common/states';
import { Panels } from '../plot/panel-view';
import { Report } from '../study/findings';

const MOST_RUNS = 7;

export function ComparePage(): ReactNode {
  const router = useRouter();
  const ids = [...new Set(useSearchParams().getAll('id'))];
  const runs = useLoad(ids.join(), () => Promise.all(ids.slice(0, MOST_RUNS).map(recall)));
  const add = (form: FormData): void =>
    router.push(address('compare', { id: [...ids, (form.get('id') as string).trim()] }));
  return (
    <>
      <Heading title="Compare">
        <form className="row" action={add}>
          <input
            name="id"
            aria-label="The id of another run"
            placeholder="The id of another run"
            required
          />
          <button>Add</button>
        </form>
      </Heading>
      {ids.length < 2 && (
        <Empty>
          Add a run by its id, or tick some in <Link href="/runs/">the list of runs</Link>.
        </Empty>
      )}
      {ids.length > MOST_RUNS && (
        <p className="notice">Only the first {MOST_RUNS} runs are compared.</p>
      )}
      <Await of={runs}>{(all) => all.length > 0 && <Comparison runs={all} />}</Await>
    </>
  );
}

function Comparison({ runs }: { runs: readonly Recalled[] }): ReactNode {
  const panels = useMemo(
    () =>
      overlay(runs.map(({ archived }) => [`${archived.method} ${shortId(archived.id)}`, archived])),
    [runs],
  );
  const ids = runs.map(({ archived }) => archived.id);
  return (
    <>
      <Card title="Runs" hidden>
        <Table
          columns={['Run', 'Title', 'Method', 'Error estimate', 'Time', 'Warnings', '']}
          rows={runs.map(({ archived: { id, title, method, diagnostics } }) => [
            <RunLink id={id} />,
            title,
            method,
            formatNumber(diagnostics.errorEstimate, 2),
            formatSeconds(diagnostics.seconds),
            diagnostics.warnings.map(({ code }) => code).join(', ') || 'none',
            <Link href={address('compare', { id: ids.filter((other) => other !== id) })}>
              Remove
            </Link>,
          ])}
        />
      </Card>
      {panels.length > 0 && (
        <Card title="Overlay">
          <Panels panels={panels} />
        </Card>
      )}
      {runs.slice(1).map((run) => (
        <Difference key={run.archived.id} pair={[runs[0], run]} />
      ))}
    </>
  );
}

function Difference({ pair }: { pair: readonly [Recalled, Recalled] }): ReactNode {
  const solver = useSolver();
  const [first, second] = pair.map(({ archived }) => shortId(archived.id));
  const summary = useLoad(first + second, (signal) => solver.call('diff', pair, signal));
  return (
    <Card title={`How ${second} differs from ${first}`}>
      <Await of={summary}>
        {({ figure, ...report }) => (
          <Report {...report}>
            <Panels panels={figure?.panels.filter(({ yScale }) => yScale === 'log') ?? []} />
          </Report>
        )}
      </Await>
    </Card>
  );
}

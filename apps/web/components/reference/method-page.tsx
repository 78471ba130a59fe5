'use client';

import Link from 'next/link';
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { EXAMPLE_FILES, MODELS, RANKINGS } from '../../generated/operations';
import { address } from '../../lib/addresses';
import { formatNumber, formatSeconds } from '../../lib/format';
import { useLoad, useQuery } from '../../lib/loading';
import { request } from '../../lib/server';
import { useSolver } from '../../lib/solver';
import { Card, Fold, Heading, Table } from '../common/layout';
import { Await, Empty, Fault } from '../common/states';
import { KeyTable, Prose } from './keys';

interface Named {
  readonly model: string;
  readonly id: string;
}

export function MethodPage(): ReactNode {
  const query = useSearchParams();
  const [model, id] = [query.get('model') ?? '', query.get('id') ?? ''];
  return (
    <Await of={useQuery(MODELS, {})}>
      {({ models }) => {
        const owner = models.find((each) => each.id === model);
        const method = owner?.methods.find((each) => each.id === id);
        if (!owner || !method)
          return <Fault error={`The model "${model}" lists no method "${id}".`} />;
        return (
          <>
            <Heading
              title={method.title}
              above={
                <>
                  <Link href={address('model', { id: model })}>{owner.title}</Link> ·{' '}
                  <code>method: {id}</code> · version {method.version}
                </>
              }
            >
              <Link className="button" href={address('runs', { model, method: id, all: '1' })}>
                Its runs
              </Link>
            </Heading>
            <Card title="What it suits and refuses">
              <p>
                <Prose text={method.description} />
              </p>
              <Fold title="Its answer to each example">
                <Trials model={model} id={id} />
              </Fold>
            </Card>
            <Card title="Options">
              <KeyTable keys={method.options} />
            </Card>
            <Card title="Benchmark standing">
              <Standing model={model} id={id} />
            </Card>
            {method.papers.length > 0 && (
              <Card title="Citations">
                {method.papers.map(({ key, citation }) => (
                  <p key={key}>
                    <Link href={address('paper', { key })}>{citation}</Link>
                  </p>
                ))}
              </Card>
            )}
          </>
        );
      }}
    </Await>
  );
}

function Trials({ model, id }: Named): ReactNode {
  const solver = useSolver();
  const trials = useLoad(`${model} ${id}`, async (signal) => {
    const rows: ReactNode[][] = [];
    for (const { name, title, source, ...kind } of (await request(EXAMPLE_FILES, {})).examples) {
      if (kind.model !== model || kind.study || signal.aborted) continue;
      const { methods } = await solver.call('check', { text: source, files: new Map() }, signal);
      const own = methods.find((each) => each.id === id);
      if (!own) continue;
      const link = (
        <Link prefetch={false} href={address('new', { example: name })}>
          {title}
        </Link>
      );
      rows.push([
        link,
        'refusal' in own
          ? `Refuses: ${own.refusal}`
          : `Suits: about ${formatSeconds(Math.max(1e-3, own.seconds))} and ${own.memory}`,
      ]);
    }
    return rows;
  });
  return (
    <Await of={trials}>{(rows) => <Table columns={['Example', 'Answer']} rows={rows} />}</Await>
  );
}

function Standing({ model, id }: Named): ReactNode {
  return (
    <Await of={useQuery(RANKINGS, {})}>
      {({ rankings }) => {
        const rows = rankings
          .filter((ranking) => ranking.model === model)
          .flatMap(({ problem, study, standings }) =>
            standings
              .filter(({ method }) => method === id)
              .map(({ rank, seconds, error }) => [
                <Link href={address('study', { id: study.id })}>{problem}</Link>,
                rank ? `${rank} of ${standings.length}` : 'misses the tolerance',
                formatSeconds(seconds),
                formatNumber(error, 2),
              ]),
          );
        if (rows.length > 0)
          return <Table columns={['Problem', 'Rank', 'Time', 'Error']} rows={rows} />;
        return (
          <Empty>
            It has not been <Link href="/benchmarks/">measured</Link> here yet.
          </Empty>
        );
      }}
    </Await>
  );
}

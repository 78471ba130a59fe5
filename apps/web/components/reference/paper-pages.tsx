'use client';

import Link from 'next/link';
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { PAPERS } from '../../generated/operations';
import type { StudyExampleFragment } from '../../generated/operations';
import { address } from '../../lib/addresses';
import { isPending } from '../../lib/format';
import { useQuery } from '../../lib/loading';
import { ExampleButton } from '../common/example-button';
import { Card, Code, Fold, Heading, Table } from '../common/layout';
import { Badges, MethodLink } from '../common/links';
import { Await, Empty, Fault } from '../common/states';
import { Findings } from '../study/findings';

export function PapersPage(): ReactNode {
  return (
    <>
      <Heading title="Papers" above="Where the methods come from, and what of them is reproduced" />
      <Await of={useQuery(PAPERS, {})}>
        {({ papers }) => (
          <div className="card">
            <Table
              columns={['Paper', 'Year', 'Methods', 'Reproductions']}
              rows={papers
                .toSorted((a, b) => b.reproductions.length - a.reproductions.length)
                .map(({ key, title, authors, year, methods, reproductions }) => [
                  <div className="prose">
                    <Link href={address('paper', { key })}>{title}</Link>
                    <div className="muted">{authors.join(', ')}</div>
                  </div>,
                  year,
                  [...new Set(methods.map(({ id }) => id))].join(', '),
                  reproductions.length || '–',
                ])}
            />
          </div>
        )}
      </Await>
    </>
  );
}

export function PaperPage(): ReactNode {
  const key = useSearchParams().get('key') ?? '';
  const query = useQuery(PAPERS, {}, ({ papers }) =>
    papers.some(
      (paper) =>
        paper.key === key &&
        paper.reproductions.some(({ latestStudy }) => latestStudy && isPending(latestStudy)),
    ),
  );
  return (
    <Await of={query}>
      {({ papers }) => {
        const paper = papers.find((each) => each.key === key);
        if (!paper) return <Fault error={`There is no paper "${key}".`} />;
        return (
          <>
            <Heading title={paper.title} />
            <Card title="Reference" hidden>
              <p>{paper.citation}</p>
              <div className="row">
                Methods:{' '}
                {paper.methods.map(({ id, model }) => (
                  <MethodLink key={model + id} model={model} method={id} />
                ))}
              </div>
              <Fold title="BibTeX">
                <Code text={paper.bibtex} />
              </Fold>
            </Card>
            {paper.reproductions.length === 0 && (
              <Empty>None of its tables or figures is reproduced.</Empty>
            )}
            {paper.reproductions.map((example) => (
              <Reproduction key={example.name} example={example} onStarted={query.reload} />
            ))}
          </>
        );
      }}
    </Await>
  );
}

function Reproduction({
  example,
  onStarted,
}: {
  example: StudyExampleFragment;
  onStarted: () => void;
}): ReactNode {
  const { latestStudy: study } = example;
  const { source, notReproduced = [] } = example.published as {
    source: string;
    notReproduced?: string[];
  };
  const isShown = study?.status === 'SUCCEEDED';
  return (
    <Card title={example.title}>
      <div className="row">
        <span className="grows muted">{source}</span>
        {study && (
          <Link href={address('study', { id: study.id })}>
            The study <Badges of={study} />
          </Link>
        )}
        {!isShown && !(study && isPending(study)) && (
          <ExampleButton example={example} verb="Reproduce" onStarted={onStarted} />
        )}
      </div>
      {isShown ? (
        <Findings id={study.id} />
      ) : (
        notReproduced.map((item) => (
          <p key={item} className="notice">
            <strong>Not reproduced.</strong> {item}
          </p>
        ))
      )}
    </Card>
  );
}

'use client';

import Link from 'next/link';
import type { ReactNode } from 'react';
import { GALLERY, RUN_PAGE } from '../generated/operations';
import type { GalleryQuery } from '../generated/operations';
import { address } from '../lib/addresses';
import { isPending } from '../lib/format';
import { useQuery } from '../lib/loading';
import { ExampleButton } from './common/example-button';
import { Card } from './common/layout';
import { RunLink } from './common/links';
import { Await, Empty } from './common/states';
import { Thumbnail } from './plot/thumbnail';
import { RunTable } from './runs/run-table';

const MOST_PLOTS = 12;

export function HomePage(): ReactNode {
  const gallery = useQuery(GALLERY, {});
  const recent = useQuery(
    RUN_PAGE,
    { filter: { forStudy: false }, first: 6, values: false },
    ({ runs }) => runs.nodes.some(isPending),
  );
  return (
    <>
      <div className="hero">
        <h1>Open quantum systems and spin dynamics, reproducibly</h1>
        <p>
          Describe the physics once. Rholab solves it by any method that suits, says how accurate
          the answer is, archives it with its provenance, and reruns it to the same bits, even in
          your browser.
        </p>
      </div>
      <Await of={gallery}>
        {({ examples }) => (
          <div className="gallery">
            {examples
              .flatMap(({ title, latestRun }) =>
                latestRun?.status === 'SUCCEEDED' ? { title, ...latestRun } : [],
              )
              .slice(0, MOST_PLOTS)
              .map(({ id, title }) => (
                <Link key={title} className="card" href={address('run', { id })}>
                  <Thumbnail id={id} />
                  {title}
                </Link>
              ))}
          </div>
        )}
      </Await>
      <Card title="Recent runs">
        <Await of={recent}>
          {({ runs: { nodes } }) =>
            nodes.length === 0 ? (
              <Empty>Nothing has been run yet. Each example below takes one click.</Empty>
            ) : (
              <RunTable runs={nodes} />
            )
          }
        </Await>
      </Card>
      {gallery.data && <Examples {...gallery.data} />}
    </>
  );
}

function Examples({ models, examples }: GalleryQuery): ReactNode {
  return models.map(({ id, title }) => {
    const own = examples.filter(({ model, study }) => model === id && !study);
    return (
      own.length > 0 && (
        <Card key={id} title={`Examples: ${title}`}>
          <ul className="examples">
            {own.map(({ latestRun, ...example }) => (
              <li key={example.name} className="row">
                <span className="grows">
                  {latestRun ? <RunLink id={latestRun.id}>{example.title}</RunLink> : example.title}
                </span>
                <Link
                  className="button"
                  prefetch={false}
                  aria-label={`Edit ${example.title}`}
                  href={address('new', { example: example.name })}
                >
                  Edit
                </Link>
                <ExampleButton example={example} verb="Run" />
              </li>
            ))}
          </ul>
        </Card>
      )
    );
  });
}

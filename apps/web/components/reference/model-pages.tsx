'use client';

import katex from 'katex';
import 'katex/dist/katex.min.css';
import Link from 'next/link';
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { MODELS } from '../../generated/operations';
import { address } from '../../lib/addresses';
import { useQuery } from '../../lib/loading';
import { Card, Heading, Table } from '../common/layout';
import { MethodLink } from '../common/links';
import { Await, Fault } from '../common/states';
import { KeyTable, Prose } from './keys';

function Formula({ tex }: { tex: string }): ReactNode {
  const typeset = (element: HTMLDivElement | null): void => {
    if (element) katex.render(tex, element, { displayMode: true, throwOnError: false });
  };
  return <div className="scrolls" tabIndex={0} ref={typeset} />;
}

export function ModelsPage(): ReactNode {
  return (
    <>
      <Heading title="Models" above="The kinds of problem, and the methods that solve them" />
      <Await of={useQuery(MODELS, {})}>
        {({ models }) =>
          models.map(({ id, title, description, equations: [first], methods }) => (
            <section key={id} className="card">
              <h2>
                <Link href={address('model', { id })}>{title}</Link>{' '}
                <code className="muted">{id}</code>
              </h2>
              <p>
                <Prose text={description} />
              </p>
              {first && <Formula tex={first.tex} />}
              <div className="row">
                {methods.map((method) => (
                  <MethodLink key={method.id} model={id} method={method.id} />
                ))}
              </div>
            </section>
          ))
        }
      </Await>
    </>
  );
}

export function ModelPage(): ReactNode {
  const id = useSearchParams().get('id') ?? '';
  return (
    <Await of={useQuery(MODELS, {})}>
      {({ models }) => {
        const model = models.find((each) => each.id === id);
        if (!model) return <Fault error={`There is no model "${id}".`} />;
        return (
          <>
            <Heading title={model.title} above={<code>model: {id}</code>}>
              <Link className="button" href={address('runs', { model: id })}>
                Its runs
              </Link>
              <Link className="button" prefetch={false} href={address('new', { model: id })}>
                Start a problem
              </Link>
            </Heading>
            <p className="lead">
              <Prose text={model.description} />
            </p>
            {model.equations.length > 0 && (
              <Card title="Equations">
                {model.equations.map(({ name, tex }) => (
                  <div key={name}>
                    <h3>{name}</h3>
                    <Formula tex={tex} />
                  </div>
                ))}
              </Card>
            )}
            <Card title="Methods">
              <Table
                columns={['Method', 'Name', 'What it suits']}
                rows={model.methods.map((method) => [
                  <MethodLink model={id} method={method.id} />,
                  method.title,
                  <div className="prose">
                    <Prose text={method.description} />
                  </div>,
                ])}
              />
            </Card>
            <Card title="Parameters">
              <KeyTable keys={model.parameters} />
            </Card>
          </>
        );
      }}
    </Await>
  );
}

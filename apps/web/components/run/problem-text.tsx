import type { ReactNode } from 'react';
import { RUN_PROBLEM } from '../../generated/operations';
import { useLoad } from '../../lib/loading';
import { request } from '../../lib/server';
import { Code } from '../common/layout';
import { Await } from '../common/states';

interface Typed {
  readonly source: string | null;
  readonly overrides: readonly string[];
}

/** Plain data as YAML, whose writer loads only when it is needed. */
export function Yaml({ name, load }: { name: string; load: () => Promise<unknown> }): ReactNode {
  const text = useLoad(name, async () => (await import('../../lib/yaml')).toText(await load()));
  return <Await of={text}>{(yaml) => <Code text={yaml} />}</Await>;
}

export function SourceText({ source, overrides }: Typed): ReactNode {
  return (
    <>
      <Code text={source ?? ''} />
      {overrides.map((override) => (
        <p key={override}>
          Changed by <code>{override}</code>
        </p>
      ))}
    </>
  );
}

export function ProblemText({ run }: { run: Typed & { id: string } }): ReactNode {
  const { id, source } = run;
  if (source) return <SourceText {...run} />;
  return <Yaml name={id} load={async () => (await request(RUN_PROBLEM, { id })).run?.problem} />;
}

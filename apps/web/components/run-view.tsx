'use client';

import { useRouter, useSearchParams } from 'next/navigation';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { stringify } from 'yaml';
import { request, useQuery } from '../lib/graphql';
import { CANCEL, isPending, RERUN, RUN } from '../lib/operations';
import type { RunDetail } from '../lib/operations';
import { Badges, Facts, Fault, formatDate, runAddress, RunLink, Waiting } from './parts';
import { ResultView } from './result-view';

export function RunView(): ReactNode {
  const id = useSearchParams().get('id') ?? '';
  const { data, error } = useQuery(RUN, { id });
  if (!data) return <Waiting error={error} />;
  const { run } = data;
  if (!run) return <Fault message={`There is no run "${id}".`} />;
  return (
    <>
      <Heading key={run.id} run={run} />
      {run.error && <Fault message={run.error} />}
      {isPending(run) && <progress aria-label="Progress" value={run.progress || undefined} />}
      <div className="columns">
        <div>
          {run.result && <ResultView result={run.result} />}
          <section className="card" aria-label="Problem">
            <h2>Problem</h2>
            <pre tabIndex={0}>{run.source ?? stringify(run.problem)}</pre>
            {run.overrides.map((override) => (
              <p key={override}>
                Changed by <code>{override}</code>
              </p>
            ))}
          </section>
        </div>
        <Provenance run={run} />
      </div>
    </>
  );
}

function Heading({ run }: { run: RunDetail }): ReactNode {
  const router = useRouter();
  const [busy, setBusy] = useState(false);
  const [fault, setFault] = useState<string>();
  const pending = isPending(run);
  const act = async (): Promise<void> => {
    setBusy(true);
    try {
      if (pending) await request(CANCEL, { id: run.id });
      else router.push(runAddress((await request(RERUN, { id: run.id })).rerun.id));
      setFault(undefined);
    } catch (error) {
      setFault((error as Error).message);
    }
    setBusy(false);
  };
  return (
    <>
      <div className="heading">
        <h1>{run.title || 'Untitled run'}</h1>
        <div role="status">
          <Badges run={run} />
        </div>
        <button disabled={busy} onClick={() => void act()}>
          {pending ? 'Cancel' : 'Rerun'}
        </button>
      </div>
      {fault && <Fault message={fault} />}
    </>
  );
}

function Provenance({ run }: { run: RunDetail }): ReactNode {
  const { provenance: p, result, parent, children, comparison } = run;
  const reruns = children.map((child) => (
    <div key={child.id}>
      <RunLink id={child.id} /> <Badges run={child} />
    </div>
  ));
  return (
    <section className="card" aria-label="Provenance">
      <h2>Provenance</h2>
      <Facts
        facts={{
          Run: <code>{run.id}</code>,
          'Rerun of': parent && <RunLink id={parent.id} />,
          'Largest difference': comparison?.maxDifference,
          Model: run.model,
          Method: `${run.method}${run.methodVersion === null ? '' : `, version ${run.methodVersion}`}`,
          Options: <pre>{stringify({ ...run.options, seed: run.seed })}</pre>,
          Created: `${formatDate(run.createdAt)}${p ? `, by ${p.user} on ${p.host}` : ''}`,
          Code: p && `Rholab ${p.version}, ${p.runtime}, ${p.platform}`,
          Commit: p?.commit && <code>{p.commit}</code>,
          Device: p && `${p.device} (${p.backend}, ${p.precision}, threads: ${p.threads})`,
          Digest: result && <code>{result.digest}</code>,
          Reruns: reruns.length > 0 ? reruns : null,
        }}
      />
    </section>
  );
}

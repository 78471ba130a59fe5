'use client';

import Link from 'next/link';
import { useRouter, useSearchParams } from 'next/navigation';
import { useMemo } from 'react';
import type { ReactNode } from 'react';
import { RERUN, RUN, RUN_PROBLEM, SUBMIT_STUDY } from '../../generated/operations';
import type { RunQuery } from '../../generated/operations';
import { address } from '../../lib/addresses';
import { datasetOf } from '../../lib/datasets';
import { formatNumber, isPending } from '../../lib/format';
import { useAction, useQuery } from '../../lib/loading';
import { request } from '../../lib/server';
import { Card, Heading } from '../common/layout';
import { Badges, MethodLink } from '../common/links';
import { Downloads, Progress, Provenance, Remarks } from '../common/record';
import { Await, Fault } from '../common/states';
import { ArchivedDataset, DatasetView } from '../plot/dataset-view';
import { Lineage } from './lineage';
import { ProblemText } from './problem-text';
import { Trust } from './trust';

export type Run = NonNullable<RunQuery['run']>;

export function RunPage(): ReactNode {
  const id = useSearchParams().get('id') ?? '';
  const query = useQuery(RUN, { id }, ({ run }) => run !== null && isPending(run));
  return (
    <Await of={query}>
      {({ run }) =>
        run ? (
          <RunView key={run.id} run={run} reload={query.reload} />
        ) : (
          <Fault error={`There is no run "${id}".`} />
        )
      }
    </Await>
  );
}

function RunView({ run, reload }: { run: Run; reload: () => void }): ReactNode {
  const { id, result, partial, methodVersion } = run;
  const means = useMemo(() => partial && datasetOf(partial.variables), [partial]);
  return (
    <>
      <Actions run={run} />
      <Fault error={run.error} />
      <div className="columns">
        <div>
          <Progress kind="run" of={run} />
          {partial && means && (
            <Card title={`The means of ${partial.samples} samples so far`}>
              <DatasetView dataset={means} />
            </Card>
          )}
          {result && (
            <Card title="Result" hidden>
              <ArchivedDataset kind="run" id={id} variables={result.variables} />
            </Card>
          )}
        </div>
        <div className="aside">
          {result && <Trust run={run} result={result} />}
          {result && <Downloads kind="run" of={run} />}
          <Remarks kind="run" of={run} onChange={reload} />
          <Provenance
            of={run}
            facts={{
              Digest: result && <code>{result.digest}</code>,
              Method: (
                <>
                  <MethodLink {...run} />
                  {methodVersion !== null && `, version ${methodVersion}`}
                </>
              ),
              Options: (
                <code>
                  {Object.entries({ ...(run.options as object), seed: run.seed })
                    .map(([key, value]) => `${key}: ${JSON.stringify(value)}`)
                    .join(', ')}
                </code>
              ),
              'Largest difference from the original':
                run.comparison && formatNumber(run.comparison.maxDifference),
            }}
          />
        </div>
        <div>
          <Card title="Problem">
            <ProblemText run={run} />
            <Link href={address('set', { hash: run.parameterSet.hash })}>
              Every method that was run on these parameters
            </Link>
          </Card>
          <Lineage run={run} />
        </div>
      </div>
    </>
  );
}

function Actions({ run }: { run: Run }): ReactNode {
  const router = useRouter();
  const { busy, error, start } = useAction();
  const { id, model, method, parent } = run;
  const rerun = async (): Promise<void> =>
    router.push(address('run', (await request(RERUN, { id })).rerun));
  const converge = async (): Promise<void> => {
    const problem = { ...((await request(RUN_PROBLEM, { id })).run?.problem as object), method };
    const { submitStudy } = await request(SUBMIT_STUDY, { study: { kind: 'converge', problem } });
    router.push(address('study', submitStudy));
  };
  const above = (
    <span className="row">
      <Link href={address('model', { id: model })}>{model}</Link>
      <MethodLink {...run} />
      <span role="status">
        <Badges of={run} />
      </span>
    </span>
  );
  return (
    <>
      <Heading title={run.title || 'Untitled run'} above={above}>
        {run.result && (
          <Link
            className="button"
            href={address('compare', { id: [...(parent ? [parent.id] : []), id] })}
          >
            Compare
          </Link>
        )}
        {run.result && (
          <button disabled={busy} onClick={() => start(converge)}>
            Check convergence
          </button>
        )}
        <Link className="button" prefetch={false} href={address('new', { fork: id })}>
          Fork
        </Link>
        {!isPending(run) && (
          <button className="primary" disabled={busy} onClick={() => start(rerun)}>
            Rerun
          </button>
        )}
      </Heading>
      <Fault error={error} />
    </>
  );
}

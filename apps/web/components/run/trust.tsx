// How far a result can be trusted, and a way to find out without trusting the server.
import { useState } from 'react';
import type { ReactNode } from 'react';
import { formatNumber, formatSeconds } from '../../lib/format';
import { useLoad } from '../../lib/loading';
import { recall } from '../../lib/recall';
import { useSolver } from '../../lib/solver';
import { Card, Facts, Fold } from '../common/layout';
import { Fault, Warnings } from '../common/states';
import type { Run } from './run-page';

export function Trust({
  run,
  result,
}: {
  run: Run;
  result: NonNullable<Run['result']>;
}): ReactNode {
  const {
    equation,
    choice,
    largestStderr,
    errorEstimate: _,
    warnings: __,
    seconds: ___,
    ...rest
  } = result.diagnostics as {
    equation?: { name: string; exact: boolean };
    choice?: string;
    largestStderr?: number;
  } & Record<string, unknown>;
  const counts = Object.entries(rest).map(([name, value]) => [
    name,
    typeof value === 'number' ? formatNumber(value, 4) : JSON.stringify(value).slice(0, 300),
  ]);
  return (
    <Card title="Accuracy">
      <Facts
        facts={{
          'Largest standard error of sampling': largestStderr !== undefined && (
            <span className="figure">{formatNumber(largestStderr, 2)}</span>
          ),
          'Estimated numerical error': (
            <span className="figure">
              {result.errorEstimate === null ? 'none given' : formatNumber(result.errorEstimate, 2)}
            </span>
          ),
          Equation:
            equation &&
            `${equation.name}${equation.exact ? '' : ', an approximation whose own error is not included'}`,
          'Solved in': `${formatSeconds(result.seconds)}, by ${run.method}${choice ? `, since ${choice}` : ''}`,
        }}
      />
      <Warnings warnings={result.warnings} />
      {counts.length > 0 && (
        <Fold title="Diagnostics">
          <Facts facts={Object.fromEntries(counts) as Record<string, string>} />
        </Fold>
      )}
      <Verify run={run} />
    </Card>
  );
}

function Verify({ run }: { run: Run }): ReactNode {
  const solver = useSolver();
  const [key, setKey] = useState<string | null>(null);
  const [progress, setProgress] = useState(0);
  const { data, error } = useLoad(key, async (signal) =>
    solver.call('verify', await recall(run.id), signal, setProgress),
  );
  const begin = (): void => (setProgress(0), setKey(String(performance.now())));
  return (
    <div className="stack verify" aria-live="polite">
      {key && !data && !error ? (
        <div className="row">
          <progress aria-label="Verifying" value={progress || undefined} />
          <button onClick={() => setKey(null)}>Stop</button>
        </div>
      ) : (
        <div className="row">
          <button onClick={begin}>Verify in this browser</button>
        </div>
      )}
      <Fault error={error} />
      {data && (
        <p data-verified={data.digest}>
          <span className={`badge ${data.verdict}`}>{data.verdict}</span> Solved here in{' '}
          {formatSeconds(data.seconds)}.{' '}
          {data.verdict === 'identical'
            ? 'The digest matches:'
            : `The largest difference is ${formatNumber(data.maxDifference)}, and the digest is`}{' '}
          <code>{data.digest}</code>
          {data.methodVersion !== run.methodVersion &&
            ` The method is now at version ${data.methodVersion}.`}
        </p>
      )}
    </div>
  );
}

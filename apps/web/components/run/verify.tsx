// Solves an archived run again on the visitor's machine.
import { useState } from 'react';
import type { ReactNode } from 'react';
import { METHOD_BACKENDS } from '../../generated/operations';
import { formatNumber, formatSeconds } from '../../lib/format';
import { useLoad } from '../../lib/loading';
import { recall } from '../../lib/recall';
import { request } from '../../lib/server';
import { useSolver } from '../../lib/solver';
import { Fault } from '../common/states';
import type { Run } from './run-page';

async function hasKernelAndAdapter({ model, method }: Run): Promise<boolean> {
  const methods = (await request(METHOD_BACKENDS, { model })).model?.methods;
  const hasKernel = methods?.some(({ id, backends }) => id === method && backends.includes('gpu'));
  return Boolean(hasKernel && 'gpu' in navigator && (await navigator.gpu.requestAdapter()));
}

export function Verify({ run }: { run: Run }): ReactNode {
  const solver = useSolver();
  const [attempt, setAttempt] = useState<{ at: number; onGpu: boolean }>();
  const [progress, setProgress] = useState(0);
  const offersGpu = useLoad(run.id, () => hasKernelAndAdapter(run)).data;
  const { data, error } = useLoad(attempt ? String(attempt.at) : null, async (signal) =>
    solver.call(
      'verify',
      { ...(await recall(run.id)), onGpu: attempt?.onGpu },
      signal,
      setProgress,
    ),
  );
  const begin = (onGpu: boolean): void => (
    setProgress(0),
    setAttempt({ at: performance.now(), onGpu })
  );
  return (
    <div className="stack verify" aria-live="polite">
      {attempt && !data && !error ? (
        <div className="row">
          <progress aria-label="Verifying" value={progress || undefined} />
          <button onClick={() => setAttempt(undefined)}>Stop</button>
        </div>
      ) : (
        <div className="row">
          <button onClick={() => begin(false)}>Verify in this browser</button>
          {offersGpu && <button onClick={() => begin(true)}>Verify on this GPU</button>}
        </div>
      )}
      <Fault error={error} />
      {data && (
        <p data-verified={data.digest}>
          <span className={`badge ${data.verdict}`}>{data.verdict}</span> Solved{' '}
          {data.gpu ? `on ${data.gpu}` : 'here'} in {formatSeconds(data.seconds)}.{' '}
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

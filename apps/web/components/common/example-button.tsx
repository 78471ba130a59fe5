import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { RUN_EXAMPLE } from '../../generated/operations';
import { address } from '../../lib/addresses';
import { useAction } from '../../lib/loading';
import { request } from '../../lib/server';
import { Fault } from './states';

/** Queues an example. Unless `onStarted` is given, it then opens the run or the study. */
export function ExampleButton({
  example,
  verb,
  onStarted,
}: {
  example: { name: string; title: string };
  verb: string;
  onStarted?: () => void;
}): ReactNode {
  const router = useRouter();
  const { busy, error, start } = useAction();
  const begin = async (): Promise<void> => {
    const { run, study } = (await request(RUN_EXAMPLE, { name: example.name })).runExample;
    if (onStarted) onStarted();
    else router.push(address(run ? 'run' : 'study', { id: (run ?? study)?.id }));
  };
  return (
    <>
      <button disabled={busy} aria-label={`${verb} ${example.title}`} onClick={() => start(begin)}>
        {verb}
      </button>
      <Fault error={error} />
    </>
  );
}

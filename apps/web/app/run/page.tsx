import { Suspense } from 'react';
import type { ReactNode } from 'react';
import { RunView } from '../../components/run-view';

export default function RunPage(): ReactNode {
  return (
    <Suspense>
      <RunView />
    </Suspense>
  );
}

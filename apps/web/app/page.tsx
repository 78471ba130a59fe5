import { Suspense } from 'react';
import type { ReactNode } from 'react';
import { RunList } from '../components/run-list';

export default function RunsPage(): ReactNode {
  return (
    <Suspense>
      <RunList />
    </Suspense>
  );
}

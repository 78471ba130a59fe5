'use client';

import dynamic from 'next/dynamic';
import type { ReactNode } from 'react';
import { Heading } from './common/layout';

const Explorer = dynamic(async () => (await import('./explorer')).Explorer, {
  ssr: false,
  loading: () => <p className="loading">Loading…</p>,
});

export function GraphiqlPage(): ReactNode {
  return (
    <>
      <Heading title="GraphQL" above="Every page here is made from this API, at /graphql" />
      <div className="explorer">
        <Explorer />
      </div>
    </>
  );
}

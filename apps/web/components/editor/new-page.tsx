'use client';

import dynamic from 'next/dynamic';

export const NewPage = dynamic(async () => (await import('./workbench')).Workbench, {
  ssr: false,
  loading: () => <p className="loading">Loading…</p>,
});

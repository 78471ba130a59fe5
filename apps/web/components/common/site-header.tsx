'use client';

import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { VIEWER } from '../../generated/operations';
import { useQuery } from '../../lib/loading';

const PAGES = {
  Runs: 'runs',
  Studies: 'studies',
  Models: 'models',
  Papers: 'papers',
  Benchmarks: 'benchmarks',
  Queue: 'queue',
  API: 'graphiql',
};

function switchTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme
    ? dataset.theme === 'dark'
    : matchMedia('(prefers-color-scheme: dark)').matches;
  localStorage.setItem('rholab-theme', (dataset.theme = isDark ? 'light' : 'dark'));
}

export function SiteHeader(): ReactNode {
  const path = usePathname();
  const { data, error } = useQuery(VIEWER, {});
  const needsToken = error ?? data?.viewer.role === 'read';
  return (
    <header>
      <a className="skip" href="#content">
        Skip to the content
      </a>
      <Link href="/" className="brand">
        <span aria-hidden>ρ</span> Rholab
      </Link>
      <nav aria-label="Site">
        {Object.entries(PAGES).map(([name, page]) => (
          <Link
            key={page}
            href={`/${page}/`}
            prefetch={false}
            aria-current={path.startsWith(`/${page}`) ? 'page' : undefined}
          >
            {name}
          </Link>
        ))}
      </nav>
      <div className="row">
        {(data?.viewer.name || needsToken) && (
          <Link href="/sign-in/">{data?.viewer.name ?? 'Sign in'}</Link>
        )}
        <button onClick={switchTheme} aria-label="Switch between light and dark">
          ◐
        </button>
        <Link className="button primary" href="/new/" prefetch={false}>
          New run
        </Link>
      </div>
    </header>
  );
}

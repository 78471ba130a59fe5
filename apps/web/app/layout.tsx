import type { Metadata } from 'next';
import { Suspense } from 'react';
import type { ReactNode } from 'react';
import { SiteHeader } from '../components/common/site-header';
import '../styles/base.css';
import '../styles/layout.css';
import '../styles/parts.css';
import '../styles/editor.css';

export const metadata: Metadata = {
  title: 'Rholab',
  description: 'A catalogue of reproducible runs',
};

/** Runs before the first paint, so that a chosen theme does not flash. */
const RESTORE_THEME =
  "if (localStorage['rholab-theme']) document.documentElement.dataset.theme = localStorage['rholab-theme']";

export default function Layout({ children }: { children: ReactNode }): ReactNode {
  return (
    <html lang="en" suppressHydrationWarning>
      <body>
        <script>{RESTORE_THEME}</script>
        <SiteHeader />
        <main id="content">
          <Suspense fallback={<p className="loading">Loading…</p>}>{children}</Suspense>
        </main>
      </body>
    </html>
  );
}

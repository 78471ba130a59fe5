import type { Metadata } from 'next';
import Link from 'next/link';
import type { ReactNode } from 'react';
import './style.css';

export const metadata: Metadata = {
  title: 'Rholab',
  description: 'A catalogue of reproducible runs',
};

export default function Layout({ children }: { children: ReactNode }): ReactNode {
  return (
    <html lang="en">
      <body>
        <header>
          <Link href="/" className="brand">
            Rholab
          </Link>
          <span>Reproducible open quantum systems</span>
        </header>
        <main>{children}</main>
      </body>
    </html>
  );
}

// Small pieces that every page uses.
import Link from 'next/link';
import type { ReactNode } from 'react';
import type { RunRow } from '../lib/operations';

export const runAddress = (id: string): string => `/run/?id=${id}`;

export const formatDate = (iso: string): string => `${iso.slice(0, 10)} ${iso.slice(11, 16)} UTC`;

export function RunLink({ id, children }: { id: string; children?: ReactNode }): ReactNode {
  return <Link href={runAddress(id)}>{children ?? <code>{id.slice(0, 8)}</code>}</Link>;
}

export function Badges({ run }: { run: RunRow }): ReactNode {
  const words = [run.status.toLowerCase(), ...(run.comparison ? [run.comparison.verdict] : [])];
  return words.map((word) => (
    <span key={word} className={`badge ${word}`}>
      {word}
    </span>
  ));
}

export function Fault({ message }: { message: string }): ReactNode {
  return (
    <p className="notice fault" role="alert">
      {message}
    </p>
  );
}

/** What stands in for a page that has no data yet. */
export function Waiting({ error }: { error?: string }): ReactNode {
  return error ? <Fault message={error} /> : <p className="muted">Loading…</p>;
}

export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactNode {
  return (
    <dl>
      {Object.entries(facts).map(([name, value]) =>
        value === null || value === undefined ? null : (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ),
      )}
    </dl>
  );
}

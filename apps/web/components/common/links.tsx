// Runs and studies as other pages mention them.
import Link from 'next/link';
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import type { RunRowFragment, RunStatus } from '../../generated/operations';
import { address } from '../../lib/addresses';
import { shortId } from '../../lib/format';

export function RunLink({ id, children }: { id: string; children?: ReactNode }): ReactNode {
  return <Link href={address('run', { id })}>{children ?? <code>{shortId(id)}</code>}</Link>;
}

export function MethodLink({ model, method }: { model: string; method: string }): ReactNode {
  return <Link href={address('method', { model, id: method })}>{method}</Link>;
}

export function Badges({
  of,
}: {
  of: { status: RunStatus; comparison?: RunRowFragment['comparison'] };
}): ReactNode {
  const words = [of.status.toLowerCase(), ...(of.comparison ? [of.comparison.verdict] : [])];
  return words.map((word) => (
    <span key={word} className={`badge ${word}`}>
      {word}
    </span>
  ));
}

export function Tags({ tags }: { tags: readonly string[] }): ReactNode {
  return tags.map((tag) => (
    <Link key={tag} className="tag" href={address('runs', { tag })}>
      {tag}
    </Link>
  ));
}

/** Links to the first and the next page, which keep the rest of the address. */
export function Pager({
  pageInfo,
}: {
  pageInfo: { endCursor: string | null; hasNextPage: boolean };
}): ReactNode {
  const query = useSearchParams();
  const pageAfter = (cursor: string | null): string => {
    const next = new URLSearchParams(query);
    if (cursor) next.set('after', cursor);
    else next.delete('after');
    return `?${next}`;
  };
  return (
    <nav className="row" aria-label="Pages">
      {query.has('after') && (
        <Link className="button" href={pageAfter(null)}>
          First page
        </Link>
      )}
      {pageInfo.hasNextPage && (
        <Link className="button" href={pageAfter(pageInfo.endCursor)}>
          Next page
        </Link>
      )}
    </nav>
  );
}

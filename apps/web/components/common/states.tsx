// Loading, empty and error states.
import Link from 'next/link';
import type { ReactNode } from 'react';
import type { Loading } from '../../lib/loading';
import { ServerError } from '../../lib/server';

export function Fault({
  error,
  retry,
}: {
  error?: Error | string | null;
  retry?: () => void;
}): ReactNode {
  if (!error) return null;
  const needsToken = error instanceof ServerError && error.code === 'UNAUTHENTICATED';
  return (
    <div className="notice fault" role="alert">
      {typeof error === 'string' ? error : error.message}{' '}
      {needsToken ? (
        <Link href="/sign-in/">Sign in</Link>
      ) : (
        retry && <button onClick={retry}>Try again</button>
      )}
    </div>
  );
}

export function Await<Data>({
  of,
  children,
}: {
  of: Loading<Data>;
  children: (data: Data) => ReactNode;
}): ReactNode {
  const { data, error, reload } = of;
  return (
    <>
      <Fault error={error} retry={reload} />
      {data !== undefined
        ? children(data)
        : !error && (
            <p className="loading" aria-busy>
              Loading…
            </p>
          )}
    </>
  );
}

export const Empty = ({ children }: { children: ReactNode }): ReactNode => (
  <p className="empty">{children}</p>
);

export function Warnings({
  warnings,
}: {
  warnings: readonly { code: string; message: string }[];
}): ReactNode {
  return warnings.map(({ code, message }) => (
    <p key={message} className="notice">
      <strong>Warning.</strong> {message} <code className="muted">{code}</code>
    </p>
  ));
}

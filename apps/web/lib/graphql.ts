import { useEffect, useState } from 'react';

const POLL_MS = 500;

/** A GraphQL document, with the type of its answer. */
export interface Operation<Data> {
  readonly text: string;
  /** Whether an answer is still changing, and should be asked for again. */
  readonly isLive?: (data: Data) => boolean;
}

export async function request<Data>({ text }: Operation<Data>, variables: object): Promise<Data> {
  const response = await fetch('/graphql', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query: text, variables }),
  }).catch(() => {
    throw new Error('The server does not answer. Is `rholab serve` still running?');
  });
  const { data, errors } = (await response.json()) as {
    data: Data;
    errors?: { message: string }[];
  };
  if (errors) throw new Error(errors.map(({ message }) => message).join('\n'));
  return data;
}

/** The answer to a query. Both fields are missing while it loads. */
export function useQuery<Data>(
  operation: Operation<Data>,
  variables: object,
): { data?: Data; error?: string } {
  const key = JSON.stringify(variables);
  const [state, setState] = useState<{ key: string; data?: Data; error?: string }>();
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let active = true;
    const load = (): void => {
      request(operation, JSON.parse(key) as object).then(
        (data) => {
          if (!active) return;
          setState({ key, data });
          if (operation.isLive?.(data)) timer = setTimeout(load, POLL_MS);
        },
        (error: Error) => active && setState({ key, error: error.message }),
      );
    };
    load();
    return () => {
      active = false;
      clearTimeout(timer);
    };
  }, [operation, key]);
  return state?.key === key ? state : {};
}

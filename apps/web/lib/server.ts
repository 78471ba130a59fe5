// Every request to the server, with the visitor's token.
const TOKEN_KEY = 'rholab-token';

/** A GraphQL document, with the types of its answer and its variables. */
export type Operation<Data, Variables> = string & { readonly types?: [Data, Variables] };

export class ServerError extends Error {
  constructor(
    message: string,
    readonly code?: string,
  ) {
    super(message);
  }
}

export function setToken(token: string | null): void {
  if (token) localStorage.setItem(TOKEN_KEY, token);
  else localStorage.removeItem(TOKEN_KEY);
}

export const storedToken = (): string | null => localStorage.getItem(TOKEN_KEY);

function send(path: string, body?: object, token = storedToken()): Promise<Response> {
  return fetch(path, {
    ...(body && { method: 'POST', body: JSON.stringify(body) }),
    headers: {
      ...(body && { 'content-type': 'application/json' }),
      ...(token && { authorization: `Bearer ${token}` }),
    },
  }).catch(() => {
    throw new ServerError('The server does not answer. Is `rholab serve` still running?');
  });
}

async function dataOf<Data>(response: Response): Promise<Data> {
  const fallback = { errors: [{ message: `The server answered with status ${response.status}.` }] };
  const { data, errors } = (await response.json().catch(() => fallback)) as {
    data: Data;
    errors?: { message: string; extensions?: { code?: string } }[];
  };
  if (!errors) return data;
  throw new ServerError(
    errors.map(({ message }) => message).join('\n'),
    errors[0].extensions?.code,
  );
}

export async function request<Data, Variables>(
  query: Operation<Data, Variables>,
  variables: NoInfer<Variables>,
  token?: string,
): Promise<Data> {
  return dataOf(await send('/graphql', { query, variables }, token));
}

export async function fetchFile(path: string): Promise<Response> {
  const response = await send(path);
  return response.ok ? response : dataOf(response);
}

/** A plain link would not carry the token. */
export async function download(path: string, name: string): Promise<void> {
  const href = URL.createObjectURL(await (await fetchFile(path)).blob());
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

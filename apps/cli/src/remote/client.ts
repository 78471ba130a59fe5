import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, quote } from '@rholab/core';
import type { Path } from '@rholab/core';

const RETRY_MS = 1000;
const RETRIES = 10;
const REFUSALS = ['BAD_USER_INPUT', 'BAD_REQUEST', 'UNAUTHENTICATED', 'FORBIDDEN'];

interface Fault {
  readonly message: string;
  readonly extensions?: { code?: string; cause?: string; path?: Path; hint?: string };
}

/** The server, or its database, is away. */
export class Unreachable extends Error {}

/** HTTP and GraphQL requests to one server, with the token in RHOLAB_TOKEN. */
export class Client {
  private readonly base: URL;

  constructor(server: string) {
    if (!/^https?:\/\//.test(server) || !URL.canParse(server) || new URL(server).username) {
      throw new InputError(`${quote(server)} is not the address of a server.`, {
        file: '--server',
        hint: 'For example: http://localhost:4000',
      });
    }
    this.base = new URL(`${server.replace(/(\/graphql)?\/*$/, '')}/`);
  }

  async graphql<T>(query: string, variables: object = {}): Promise<T> {
    const response = await this.fetch('graphql', JSON.stringify({ query, variables }));
    const { data, errors } = await this.json<{ data: T; errors?: Fault[] }>(response);
    if (errors) throw toError(errors[0]);
    return data;
  }

  /** A text is posted as JSON, and bytes as a zip file. Waits when the server says to slow down. */
  async fetch(path: string, body?: string | Uint8Array): Promise<Response> {
    const token = process.env.RHOLAB_TOKEN?.trim();
    if (token && !/^[!-~]+$/.test(token)) throw new InputError('RHOLAB_TOKEN is not a token.');
    const headers = {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(body && { 'content-type': `application/${typeof body === 'string' ? 'json' : 'zip'}` }),
    };
    const request = {
      method: body ? 'POST' : 'GET',
      headers,
      body: body as BodyInit,
      redirect: 'error',
    } as const;
    for (let attempt = 0; ; attempt++) {
      const response = await fetch(new URL(path, this.base), request).catch(
        ({ cause, message }: Error) => {
          const reason = (cause as Error | undefined)?.message || message;
          throw new Unreachable(`${this.base.href} cannot be reached: ${reason}`);
        },
      );
      if (response.ok) return response;
      const { errors } = await this.json<{ errors?: Fault[] }>(response);
      if (response.status !== 429 || attempt === RETRIES)
        throw toError(errors?.[0] ?? { message: `The server answered ${response.status}.` });
      await sleep(RETRY_MS);
    }
  }

  async json<T>(response: Response): Promise<T> {
    try {
      return (await response.json()) as T;
    } catch {
      const message = `${this.base.href} does not answer as Rholab does (status ${response.status}).`;
      throw response.status > 500 ? new Unreachable(message) : new Error(message);
    }
  }
}

function toError({ message, extensions: { code = '', cause, path, hint } = {} }: Fault): Error {
  if (code === 'UNAUTHENTICATED')
    hint = 'Put a token in RHOLAB_TOKEN. `rholab token create` makes one on the server.';
  if (REFUSALS.includes(code)) return new InputError(cause ?? message, { path, hint });
  return code === 'UNAVAILABLE' ? new Unreachable(message) : new Error(message);
}

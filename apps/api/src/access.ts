// Who may reach the server, who they are, and how often they may ask.
import type { IncomingMessage } from 'node:http';
import type { Tokens } from '@rholab/archive';
import { InputError, quote } from '@rholab/core';
import { Denial, LOCAL, VISITOR } from '@rholab/service';
import type { Principal } from '@rholab/service';
import { RateLimit } from './rate';

export interface AccessSettings {
  readonly host: string;
  /** Whether reading needs no token. */
  readonly public?: boolean;
  /** The addresses under which a proxy offers the server. */
  readonly origin?: readonly string[];
  /** Requests a second, for each token or, without one, each address. */
  readonly rate: number;
}

const isLoopback = (name: string): boolean =>
  /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/i.test(name);

export class Gate {
  /** True if only this machine can reach the server. Its users then need no token. */
  readonly isPrivate: boolean;
  private readonly origins: URL[];
  private readonly rate: RateLimit;

  constructor(
    private readonly settings: AccessSettings,
    private readonly tokens: Tokens,
  ) {
    this.origins = (settings.origin ?? []).map(toOrigin);
    this.isPrivate = isLoopback(settings.host) && this.origins.length === 0 && !settings.public;
    this.rate = new RateLimit(settings.rate);
  }

  /** Keeps other web pages from driving the server, directly or through a name that resolves to it. */
  checkOrigin({ headers: { host = '', origin } }: IncomingMessage): void {
    const isKnownHost =
      !isLoopback(this.settings.host) ||
      isLoopback(host.replace(/:\d+$/, '')) ||
      this.origins.some((known) => known.host === host);
    const own = [`http://${host}`, `https://${host}`, ...this.origins.map((url) => url.origin)];
    if (isKnownHost && (origin === undefined || own.includes(origin))) return;
    throw new Denial(
      'FORBIDDEN',
      'Requests for another host, or from another origin, are refused.',
    );
  }

  /** The principal behind an Authorization header. Each call counts as one request. */
  async admit({ socket }: IncomingMessage, authorization: unknown): Promise<Principal> {
    if (!authorization && this.isPrivate) return LOCAL;
    const secret = typeof authorization === 'string' && /^Bearer +(\S+)$/i.exec(authorization)?.[1];
    const token = secret ? await this.tokens.verify(secret) : undefined;
    if (!this.rate.take(token ? `token ${token.name}` : `address ${socket.remoteAddress}`))
      throw new Denial('TOO_MANY_REQUESTS', 'There are too many requests. Wait a second.');
    if (token) return token;
    if (authorization)
      throw new Denial('UNAUTHENTICATED', 'The token is unknown, expired or revoked.');
    if (this.settings.public) return VISITOR;
    throw new Denial('UNAUTHENTICATED', 'This catalogue needs a token.');
  }
}

function toOrigin(text: string): URL {
  if (/^https?:\/\//.test(text) && URL.canParse(text)) return new URL(text);
  throw new InputError(`${quote(text)} is not an address.`, {
    file: '--origin',
    hint: 'For example: https://rholab.example.org',
  });
}

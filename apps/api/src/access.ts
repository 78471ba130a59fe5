import { InputError, quote } from '@rholab/core';
import type { RequestHandler } from 'express';

const isLoopback = (name: string): boolean =>
  /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/i.test(name);

/** The server asks nobody who they are, so only this machine may reach it. */
export function requireLoopback(host: string): void {
  if (isLoopback(host)) return;
  throw new InputError(
    `The server has no sign-in, so it listens only on loopback, and not on ${quote(host)}.`,
    {
      file: '--host',
      hint: 'Reach it from another machine through a tunnel: ssh -L 4000:127.0.0.1:4000 HOST',
    },
  );
}

/** Keeps other web pages from driving the server, directly or through a name that resolves to it. */
export const sameOriginOnly: RequestHandler = (request, response, next) => {
  const { host = '', origin } = request.headers;
  if (
    isLoopback(host.replace(/:\d+$/, '')) &&
    (origin === undefined || origin === `http://${host}`)
  ) {
    response.set({ 'X-Content-Type-Options': 'nosniff', 'X-Frame-Options': 'DENY' });
    return next();
  }
  response.status(403).json({
    errors: [{ message: 'Requests for another host, or from another origin, are refused.' }],
  });
};

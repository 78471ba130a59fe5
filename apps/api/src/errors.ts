// A refusal is explained in full. Any other fault goes to the log, and not to the client.
import { unwrapResolverError } from '@apollo/server/errors';
import { isDiskFull } from '@rholab/archive';
import { InputError } from '@rholab/core';
import { Denial, isOutage, log, messageOf } from '@rholab/service';
import type { ErrorRequestHandler } from 'express';
import { GraphQLError } from 'graphql';
import type { GraphQLFormattedError } from 'graphql';

interface Explanation {
  readonly status: number;
  readonly message: string;
  readonly extensions: Record<string, unknown>;
}

export function explain(error: unknown): Explanation {
  const explanation = (status: number, code: string, message: string, more = {}): Explanation => ({
    ...{ status, message, extensions: { code, ...more } },
  });
  if (error instanceof InputError) {
    const { path, hint, location } = error.details;
    const { line, column } = location ?? {};
    const more = { cause: error.message, path, hint, line, column };
    return explanation(400, 'BAD_USER_INPUT', error.describe(), more);
  }
  if (error instanceof Denial) return explanation(error.status, error.code, error.message);
  // Express marks what a client may be told, such as a body that is too large or not JSON.
  const { expose, status = 400 } = error as { expose?: boolean; status?: number };
  if (expose || error instanceof URIError)
    return explanation(status, 'BAD_REQUEST', messageOf(error));
  log('error', 'request.failed', { message: messageOf(error) });
  if (isDiskFull(error))
    return explanation(507, 'DISK_FULL', "The archive's disk is full. Nothing was changed.");
  return isOutage(error)
    ? explanation(503, 'UNAVAILABLE', 'The database is away. Try again soon.')
    : explanation(
        500,
        'INTERNAL_SERVER_ERROR',
        'The server could not answer. Its log has the cause.',
      );
}

export function formatError(
  formatted: GraphQLFormattedError,
  error: unknown,
): GraphQLFormattedError {
  const cause = unwrapResolverError(error);
  if (cause instanceof GraphQLError) return formatted;
  const { message, extensions } = explain(cause);
  return { ...formatted, message, extensions };
}

export const httpErrors: ErrorRequestHandler = (error, _request, response, _next) => {
  const { status, ...explanation } = explain(error);
  if (status === 401) response.set('WWW-Authenticate', 'Bearer');
  if (status === 429 || status === 503) response.set('Retry-After', '1');
  response.status(status).json({ errors: [explanation] });
};

import { unwrapResolverError } from '@apollo/server/errors';
import { InputError } from '@rholab/core';
import type { ErrorRequestHandler } from 'express';
import { GraphQLError } from 'graphql';
import type { GraphQLFormattedError } from 'graphql';

const INTERNAL = 'The server could not answer. Its log has the cause.';

function log(error: unknown): void {
  process.stderr.write(`error: ${(error as Error).message}\n`);
}

/** Refused input is explained in full. Any other fault goes to the log, and not to the client. */
export function formatError(
  formatted: GraphQLFormattedError,
  error: unknown,
): GraphQLFormattedError {
  const cause = unwrapResolverError(error);
  if (cause instanceof InputError) {
    const { path, hint, location } = cause.details;
    const extensions = {
      code: 'BAD_USER_INPUT',
      path,
      hint,
      line: location?.line,
      column: location?.column,
    };
    return { ...formatted, message: cause.describe(), extensions };
  }
  if (cause instanceof GraphQLError) return formatted;
  log(cause);
  return { ...formatted, message: INTERNAL, extensions: { code: 'INTERNAL_SERVER_ERROR' } };
}

/** Answers faults outside GraphQL, such as a body that is too large or not JSON. */
export const httpErrors: ErrorRequestHandler = (
  error: Error & { status?: number },
  _request,
  response,
  _next,
) => {
  const { status = 500, message } = error;
  if (status >= 500) log(error);
  response.status(status).json({ errors: [{ message: status < 500 ? message : INTERNAL }] });
};

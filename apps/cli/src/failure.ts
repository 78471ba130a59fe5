import { ArchiveError, isDiskFull } from '@rholab/archive/deposit';
import { InputError } from '@rholab/core';
import { inform } from './terminal';

export const EXIT = { failed: 1, refused: 2, different: 3 } as const;

/** Explains an error without a stack trace, and returns the exit code. */
export function reportFailure(error: unknown): number {
  if (process.env.RHOLAB_DEBUG) console.error(error);
  inform(`error: ${describe(error)}`);
  return error instanceof InputError ? EXIT.refused : EXIT.failed;
}

function describe(error: unknown): string {
  if (error instanceof InputError) return error.describe();
  const { message } = error as Error;
  return isDiskFull(error) && !(error instanceof ArchiveError)
    ? 'The disk is full. Make room, and try again.'
    : message.trim();
}

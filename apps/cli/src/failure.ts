import { InputError } from '@rholab/core';
import { inform } from './terminal';

export const EXIT = { failed: 1, refused: 2, different: 3 } as const;

/** Explains an error without a stack trace, and returns the exit code. */
export function reportFailure(error: unknown): number {
  if (process.env.RHOLAB_DEBUG) console.error(error);
  inform(
    `error: ${error instanceof InputError ? error.describe() : (error as Error).message.trim()}`,
  );
  return error instanceof InputError ? EXIT.refused : EXIT.failed;
}

/** The archive cannot be reached or used. Its message is meant for the user. */
export class ArchiveError extends Error {
  override readonly name = 'ArchiveError';
}

/** The code of a system or database error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | null)?.code;
}

/** The archive cannot be reached or used. Its message is meant for the user. */
export class ArchiveError extends Error {
  override readonly name = 'ArchiveError';
}

/** The code of a system or database error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | null)?.code;
}

/** Whether an error of the system, of PostgreSQL or of Prisma says that there is no room to write. */
export function isDiskFull(error: unknown): boolean {
  const { code, message, meta } = (error ?? {}) as {
    code?: string;
    message?: string;
    meta?: object;
  };
  return /\b(ENOSPC|EDQUOT|53100)\b|no space left/i.test(
    `${code} ${message} ${JSON.stringify(meta)}`,
  );
}

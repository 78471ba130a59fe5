const LEVELS = ['debug', 'info', 'warn', 'error'] as const;
type Level = (typeof LEVELS)[number];

const chosen = LEVELS.indexOf(process.env.RHOLAB_LOG as Level);
/** A person at a terminal hears only of trouble. */
const least = chosen >= 0 ? chosen : LEVELS.indexOf(process.stderr.isTTY ? 'warn' : 'info');

/** Writes one line of JSON to standard error. */
export function log(level: Level, event: string, fields: Record<string, unknown> = {}): void {
  if (LEVELS.indexOf(level) < least) return;
  process.stderr.write(`${JSON.stringify({ time: new Date(), level, event, ...fields })}\n`);
}

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message.trim() : String(error);

import { formatSeconds } from './terminal';

const QUIET_MS = 500;
const LOG_EVERY_MS = 5000;
const BAR = 24;

/** Progress on standard error: a bar on a terminal, and a line now and then in a log. */
export class Progress {
  private readonly started = performance.now();
  private shown = -Infinity;

  /** `detail` is shown even while the share is unknown. */
  update(fraction: number, detail?: string): void {
    const elapsed = performance.now() - this.started;
    const { isTTY } = process.stderr;
    if (elapsed < QUIET_MS || (!isTTY && elapsed - this.shown < LOG_EVERY_MS)) return;
    if (fraction <= 0 && !detail) return;
    this.shown = elapsed;
    const share =
      fraction > 0 &&
      `${Math.floor(100 * fraction)}%, about ${formatSeconds((elapsed / 1000) * (1 / fraction - 1))} remaining`;
    const status = [share, detail].filter(Boolean).join('; ');
    const bar = '█'.repeat(Math.round(BAR * Math.min(1, fraction))).padEnd(BAR, '░');
    process.stderr.write(isTTY ? `\r\x1b[K${bar} ${status}` : `${status}\n`);
  }

  clear(): void {
    if (process.stderr.isTTY && this.shown > 0) process.stderr.write('\r\x1b[K');
  }
}

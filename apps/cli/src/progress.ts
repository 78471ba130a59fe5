import { formatSeconds } from './terminal';

const QUIET_MS = 500;
const LOG_EVERY_MS = 5000;
const BAR = 24;

/** Progress on standard error: a bar on a terminal, and a line now and then in a log. */
export class Progress {
  private readonly started = performance.now();
  private shown = -Infinity;

  update(fraction: number): void {
    const elapsed = performance.now() - this.started;
    const { isTTY } = process.stderr;
    if (elapsed < QUIET_MS || fraction <= 0 || (!isTTY && elapsed - this.shown < LOG_EVERY_MS))
      return;
    this.shown = elapsed;
    const status = `${Math.floor(100 * fraction)}%, about ${formatSeconds((elapsed / 1000) * (1 / fraction - 1))} remaining`;
    const bar = '█'.repeat(Math.round(BAR * Math.min(1, fraction))).padEnd(BAR, '░');
    process.stderr.write(isTTY ? `\r\x1b[K${bar} ${status}` : `${status}\n`);
  }

  clear(): void {
    if (process.stderr.isTTY && this.shown > 0) process.stderr.write('\r\x1b[K');
  }
}

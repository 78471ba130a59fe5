import { formatSeconds } from './terminal';

const QUIET_MS = 500;
const LOG_EVERY_MS = 5000;
/** Below this share, most of the time so far may have gone into setting up. */
const EARLY = 0.05;
const BAR = 24;
const PICTURE_AFTER_MS = 2000;
const LEAST_COLUMNS = 40;

/** Progress on standard error: a bar on a terminal, and a line now and then in a log. */
export class Progress {
  private readonly started = performance.now();
  private shown = -Infinity;
  private first: { fraction: number; elapsed: number } | undefined;
  private pictureLines = 0;

  /** `detail` is shown even while the share is unknown. */
  update(fraction: number, detail?: string): void {
    const elapsed = performance.now() - this.started;
    const { isTTY } = process.stderr;
    const remaining = this.remaining(fraction, elapsed);
    if (elapsed < QUIET_MS || (!isTTY && elapsed - this.shown < LOG_EVERY_MS)) return;
    if (remaining === undefined && !detail) return;
    this.shown = elapsed;
    const share =
      remaining !== undefined &&
      `${Math.floor(100 * fraction)}%, about ${formatSeconds(remaining / 1000)} remaining`;
    const status = [share, detail].filter(Boolean).join('; ');
    const bar = '█'.repeat(Math.round(BAR * Math.min(1, fraction))).padEnd(BAR, '░');
    const line = `${bar} ${status}`.slice(0, (process.stderr.columns || Infinity) - 1);
    process.stderr.write(isTTY ? `\r\x1b[K${line}` : `${status}\n`);
  }

  /** Puts a picture above the bar in place of the last, on a terminal that has room for it. */
  draw(paint: (style: { columns: number; colour: boolean }) => string): void {
    const { isTTY, columns, rows } = process.stderr;
    if (!isTTY || columns < LEAST_COLUMNS || performance.now() - this.started < PICTURE_AFTER_MS)
      return;
    const lines = paint({ columns, colour: process.stderr.hasColors() }).split('\n');
    if (lines.length >= rows) return;
    this.clear();
    // Wrapping is off meanwhile, so that the lines can be counted.
    process.stderr.write(`\x1b[?7l${lines.join('\n')}\x1b[?7h\n`);
    this.pictureLines = lines.length;
  }

  clear(): void {
    const up = this.pictureLines > 0 ? `\x1b[${this.pictureLines}A` : '';
    if (process.stderr.isTTY && this.shown > 0) process.stderr.write(`\r${up}\x1b[J`);
    this.pictureLines = 0;
  }

  private remaining(fraction: number, elapsed: number): number | undefined {
    if (fraction <= 0) return undefined;
    const first = (this.first ??= { fraction, elapsed });
    const [gained, spent] = [fraction - first.fraction, elapsed - first.elapsed];
    if (gained > 0 && spent >= QUIET_MS) return ((1 - fraction) * spent) / gained;
    return fraction < EARLY ? undefined : elapsed * (1 / fraction - 1);
  }
}

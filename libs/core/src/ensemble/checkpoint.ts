// A checkpoint is the text of a run's ensembles. Each is named by a fingerprint of all that its
// samples depend on, so one from another problem, seed or version of a method is passed over.
import { fingerprint } from '@rholab/numerics';
import type { Moments } from './moments';

const FORMAT = 1;

/** An ensemble as far as it has come. */
export interface Tally {
  readonly moments: Moments;
  /** No test of this run before the present count would have met a target of this size or less. */
  unmet: number;
}

interface Entry {
  readonly count: number;
  readonly unmet: number | null;
  /** Doubles, in base 64. */
  readonly numbers: string;
  readonly check: string;
}

export class Checkpoints {
  private readonly tallies = new Map<string, Tally>();
  private readonly saved: Record<string, Entry | undefined>;

  /** `owner` names the method and its version. A damaged `text` counts as none. */
  constructor(
    private readonly owner: string,
    text?: string,
  ) {
    try {
      const { format, ensembles } = JSON.parse(text ?? '{}') as Record<string, unknown>;
      this.saved = format === FORMAT ? { ...(ensembles as object) } : {};
    } catch {
      this.saved = {};
    }
  }

  /** Keeps an empty tally from now on. It is filled from the checkpoint, if `usable` agrees. */
  track(identity: unknown, tally: Tally, usable: (count: number, unmet: number) => boolean): void {
    const key = fingerprint([this.owner, identity]);
    this.tallies.set(key, tally);
    const entry = this.saved[key];
    if (!entry || entry.check !== checkOf(entry)) return;
    const unmet = entry.unmet ?? Infinity;
    if (!usable(entry.count, unmet)) return;
    const [bytes, text] = [new Uint8Array(tally.moments.numbers.buffer), atob(entry.numbers)];
    for (let k = 0; k < bytes.length; k++) bytes[k] = text.charCodeAt(k);
    tally.moments.count = entry.count;
    tally.unmet = unmet;
  }

  /** Undefined without an ensemble, or if their numbers take more than `limit` bytes. */
  text(limit: number): string | undefined {
    const tallies = [...this.tallies];
    const bytes = tallies.reduce((sum, [, { moments }]) => sum + moments.numbers.byteLength, 0);
    if (tallies.length === 0 || bytes > limit) return undefined;
    const entries = tallies.map(([key, { moments, unmet }]): [string, Entry] => {
      const entry = {
        count: moments.count,
        unmet: unmet < Infinity ? unmet : null,
        numbers: toBase64(moments.numbers),
      };
      return [key, { ...entry, check: checkOf(entry) }];
    });
    return JSON.stringify({ format: FORMAT, ensembles: Object.fromEntries(entries) });
  }
}

const checkOf = ({ count, unmet, numbers }: Omit<Entry, 'check'>): string =>
  fingerprint([count, unmet, numbers]);

function toBase64({ buffer }: Float64Array): string {
  const bytes = new Uint8Array(buffer);
  let text = '';
  for (let at = 0; at < bytes.length; at += 8192)
    text += String.fromCharCode.apply(null, bytes.subarray(at, at + 8192) as unknown as number[]);
  return btoa(text);
}

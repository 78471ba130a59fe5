// A finished run is first written to a folder, which needs no database and no lock. Whoever next
// opens the archive takes it in.
import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { digestOf, hashText, mapArrays } from '@rholab/core';
import type { Result } from '@rholab/core';
import { fromBase64, toBase64 } from './arrays';
import { codeOf } from './errors';
import type { ArchiveLocation } from './location';
import type { FinishedRun } from './records';

const FORMAT = 1;

type Dates = 'createdAt' | 'startedAt' | 'finishedAt';
type InboxFile = Omit<FinishedRun, Dates | 'result'> &
  Record<Dates, string> & { format: number; result: Result<string> | null };

export class Inbox {
  readonly folder: string;

  /** Each database has an inbox of its own. */
  constructor({ home, url }: ArchiveLocation) {
    this.folder = join(home, url ? `inbox-${hashText(url).slice(0, 16)}` : 'inbox');
  }

  /** Makes sure that a run can be kept, before the time is spent on it. */
  prepare(): void {
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
  }

  /** On return the run is on the disk. A kill at any moment leaves all of it or none. */
  put(run: FinishedRun): void {
    const result = run.result && { ...run.result, ...mapArrays(run.result, toBase64) };
    const file = join(this.folder, `${run.id}.json`);
    this.prepare();
    try {
      writeFileSync(`${file}.part`, JSON.stringify({ format: FORMAT, ...run, result }), {
        flush: true,
      });
      renameSync(`${file}.part`, file);
    } finally {
      rmSync(`${file}.part`, { force: true });
    }
    if (process.platform === 'win32') return;
    const folder = openSync(this.folder, 'r');
    fsyncSync(folder);
    closeSync(folder);
  }

  /** Hands each waiting run to `store`, and then removes it. Returns what it could not read. */
  async drain(store: (run: FinishedRun) => Promise<void>): Promise<string[]> {
    const faults: string[] = [];
    for (const file of this.waiting()) {
      let run: FinishedRun;
      try {
        run = decode(JSON.parse(readFileSync(file, 'utf8')) as InboxFile);
      } catch (error) {
        // Another process may have taken it in the meantime.
        if (codeOf(error) !== 'ENOENT')
          faults.push(`${file} was left in the inbox: ${(error as Error).message}`);
        continue;
      }
      await store(run);
      rmSync(file, { force: true });
    }
    return faults;
  }

  private waiting(): string[] {
    try {
      return readdirSync(this.folder)
        .filter((name) => name.endsWith('.json'))
        .map((name) => join(this.folder, name));
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return [];
      throw error;
    }
  }
}

function decode({
  format,
  createdAt,
  startedAt,
  finishedAt,
  result: encoded,
  ...rest
}: InboxFile): FinishedRun {
  if (format !== FORMAT) throw new Error('it comes from a newer version of Rholab.');
  const result = encoded && {
    ...encoded,
    ...mapArrays(encoded, fromBase64),
  };
  if (result && digestOf(result) !== result.digest)
    throw new Error('its numbers do not match their digest.');
  return {
    ...rest,
    result,
    createdAt: new Date(createdAt),
    startedAt: new Date(startedAt),
    finishedAt: new Date(finishedAt),
  };
}

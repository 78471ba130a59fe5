import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { canonicalJson, hashText } from '@rholab/core';
import type { ArchiveLocation } from './location';
import type { Submission } from './records';

const KEPT_MS = 30 * 86_400_000;

/** The checkpoint of a run that a command solves. The same command finds it again, with no database. */
export class CheckpointFile {
  private readonly file: string;
  private hasFailed = false;

  constructor({ home }: ArchiveLocation, { problem, parentId }: Submission) {
    const name = hashText(canonicalJson([{ ...problem, title: null }, parentId]));
    this.file = join(home, 'checkpoints', `${name}.json`);
  }

  get exists(): boolean {
    return fs.existsSync(this.file);
  }

  read(): string | undefined {
    try {
      return fs.readFileSync(this.file, 'utf8');
    } catch {
      return undefined;
    }
  }

  /** Replaces it whole. The run goes on if that fails, so the cause is only returned, and only once. */
  write(checkpoint: string): string | undefined {
    const [folder, draft] = [dirname(this.file), `${this.file}.${process.pid}.part`];
    try {
      fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
      removeAbandoned(folder);
      try {
        fs.writeFileSync(draft, checkpoint, { flush: true });
        fs.renameSync(draft, this.file);
      } finally {
        fs.rmSync(draft, { force: true });
      }
      return undefined;
    } catch (error) {
      if (this.hasFailed) return undefined;
      this.hasFailed = true;
      return `No checkpoint could be saved: ${(error as Error).message}`;
    }
  }

  remove(): void {
    try {
      fs.rmSync(this.file);
    } catch {
      // Most runs have none, and one that stays behind does no harm.
    }
  }
}

function removeAbandoned(folder: string): void {
  for (const name of fs.readdirSync(folder)) {
    const changed = fs.statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs;
    if (changed && Date.now() - changed > KEPT_MS) fs.rmSync(join(folder, name), { force: true });
  }
}

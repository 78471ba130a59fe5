// Two processes that open one PGlite folder lose each other's writes, so only the holder of this
// lock may. Claims are numbered files, and the highest counts. A new claim takes the next number,
// which only one process can create, so a dead owner's lock is replaced without a race.
import { linkSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { ArchiveError, codeOf } from '../errors';

export interface Owner {
  readonly pid: number;
  readonly host: string;
  /** Tells the process from a later one with its pid, where the system shows that. */
  readonly birth: string | null;
  /** Where it serves the database. */
  readonly socket: string;
}

export class FolderLock {
  private readonly folder: string;
  private held: number | undefined;

  constructor(home: string) {
    this.folder = join(home, 'lock');
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
  }

  /** The living holder of the lock, if there is one. */
  owner(): Owner | undefined {
    return this.ownerOf(this.claims()[0]);
  }

  /** Returns whether this process now holds the lock. */
  acquire(socket: string): boolean {
    const [latest = 0] = this.claims();
    if (this.ownerOf(latest)) return false;
    const draft = join(this.folder, `draft-${process.pid}`);
    const owner: Owner = {
      pid: process.pid,
      host: hostname(),
      birth: birthOf(process.pid),
      socket,
    };
    writeFileSync(draft, JSON.stringify(owner));
    try {
      linkSync(draft, this.file(latest + 1));
    } catch (error) {
      if (codeOf(error) === 'EEXIST') return false;
      throw error;
    } finally {
      rmSync(draft);
    }
    // While this process was paused, others may have passed that number and cleared it away.
    const [highest, ...older] = this.claims();
    if (highest !== latest + 1) return false;
    for (const claim of older) rmSync(this.file(claim), { force: true });
    this.held = highest;
    return true;
  }

  /** Empties the claim. The file stays, so that its number is not used again. */
  release(): void {
    if (this.held !== undefined) writeFileSync(this.file(this.held), '');
    this.held = undefined;
  }

  private file(claim: number): string {
    return join(this.folder, String(claim));
  }

  private claims(): number[] {
    return readdirSync(this.folder)
      .map(Number)
      .filter(Number.isInteger)
      .sort((a, b) => b - a);
  }

  private ownerOf(claim: number | undefined): Owner | undefined {
    let owner: Owner;
    try {
      owner = JSON.parse(readFileSync(this.file(claim ?? 0), 'utf8')) as Owner;
    } catch (error) {
      if (error instanceof SyntaxError || codeOf(error) === 'ENOENT') return undefined;
      throw error;
    }
    if (owner.host !== hostname()) {
      throw new ArchiveError(
        `The embedded database is open on the machine ${owner.host}. Machines share an archive through DATABASE_URL. If nothing runs there any more, delete ${this.folder}.`,
      );
    }
    return isAlive(owner) ? owner : undefined;
  }
}

function isAlive({ pid, birth }: Owner): boolean {
  if (birth !== null) return birthOf(pid) === birth;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** The boot and the clock tick at which a running process started. Null off Linux, or if it has ended. */
function birthOf(pid: number): string | null {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const [state, ...fields] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    return state === 'Z' ? null : `${boot} ${fields[18]}`;
  } catch {
    return null;
  }
}

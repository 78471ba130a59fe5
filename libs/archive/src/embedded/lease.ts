import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { installedPath } from '@rholab/installation';
import { ArchiveError } from '../errors';
import { FolderLock } from './lock';
import { leaseSocket } from './protocol';
import type { StartReport } from './protocol';

const PATIENCE_MS = 120_000;
const RETRY_MS = 25;

/** A hold on the embedded database, which keeps its process alive, and restarts it if it dies. */
export class Lease {
  /** Where the database listens. */
  socket = '';
  private connection: Socket | undefined;
  private released = false;

  private constructor(private readonly home: string) {}

  static async take(home: string): Promise<Lease> {
    const lease = new Lease(home);
    await lease.renew();
    return lease;
  }

  /** If this was the last lease, the database has shut down on return. */
  async release(): Promise<void> {
    this.released = true;
    const { connection } = this;
    if (connection && !connection.destroyed)
      await new Promise((resolve) => connection.once('close', resolve).end());
  }

  private async renew(): Promise<void> {
    const lock = new FolderLock(this.home);
    for (const deadline = Date.now() + PATIENCE_MS; !this.released;) {
      const owner = lock.owner();
      const connection = owner && (await attach(leaseSocket(owner.socket)));
      if (connection) {
        [this.socket, this.connection] = [owner.socket, connection];
        // If this fails too, so does the next query, which is where the user hears of it.
        connection.once('close', () => void this.renew().catch(() => undefined));
        if (this.released) connection.end();
        return;
      }
      if (Date.now() > deadline) {
        throw new ArchiveError(
          `Process ${owner?.pid} holds the database in ${this.home}, but does not answer.`,
        );
      }
      await (owner ? sleep(RETRY_MS) : this.startProcess());
    }
  }

  private async startProcess(): Promise<void> {
    // Detached, so that a Ctrl-C meant for one command does not reach a database that others share.
    // The baseline compiler alone starts PostgreSQL in half the time.
    const child = fork(installedPath('dist', 'database-process.js'), [this.home], {
      execArgv: ['--liftoff-only'],
      detached: true,
      stdio: ['ignore', 'ignore', process.env.RHOLAB_DEBUG ? 'inherit' : 'ignore', 'ipc'],
    });
    const [report] = (await Promise.race([once(child, 'message'), once(child, 'disconnect')])) as [
      StartReport?,
    ];
    if (child.connected) child.disconnect();
    child.unref();
    if (report && report.kind !== 'failed') return;
    throw new ArchiveError(
      `The database in ${this.home} does not start: ${report?.message ?? 'its process ended'}.`,
    );
  }
}

/** Resolves to nothing if the database is not serving yet, or not any more. */
function attach(path: string): Promise<Socket | undefined> {
  return new Promise((resolve) => {
    const connection = connect(path);
    connection.on('error', () => undefined);
    connection.once('data', () => resolve(connection)).once('close', () => resolve(undefined));
  });
}

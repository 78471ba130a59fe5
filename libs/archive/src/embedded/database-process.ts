// The entry of the process that holds the embedded database. Any command may start it, all commands
// share it, and it ends when the last of them lets go or dies.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { FolderLock } from './lock';
import { Multiplexer } from './multiplexer';
import { leaseSocket } from './protocol';
import type { StartReport } from './protocol';

const FIRST_LEASE_MS = 10_000;
/** Some systems allow a socket's path little more than 100 bytes. */
const LONGEST_TEMPORARY_FOLDER = 70;

/** The database asks for no password, so its socket lies in a folder that only this user may enter. */
function privateSocket(): string {
  if (process.platform === 'win32') return `\\\\.\\pipe\\rholab-${randomUUID()}`;
  const base = Buffer.byteLength(tmpdir()) > LONGEST_TEMPORARY_FOLDER ? '/tmp' : tmpdir();
  const socket = join(mkdtempSync(join(base, 'rholab-')), 'db');
  process.on('exit', () => rmSync(dirname(socket), { recursive: true, force: true }));
  return socket;
}

function report(message: StartReport): Promise<void> {
  return new Promise((resolve) => process.send?.(message, () => resolve()));
}

async function host(home: string): Promise<void> {
  const lock = new FolderLock(home);
  const socket = privateSocket();
  if (!lock.acquire(socket)) return report({ kind: 'taken' });
  const engine = await (await import('./engine')).openEngine(home);
  const multiplexer = new Multiplexer(engine);
  const connections = new Set<Socket>();
  const database = createServer((connection) => {
    connections.add(
      connection.on('error', () => undefined).on('close', () => connections.delete(connection)),
    );
    // If the engine itself fails, the next one recovers from the write-ahead log.
    multiplexer.serve(connection).catch(() => process.exit(1));
  });
  let leases = 0;
  let finish = (): void => undefined;
  const finished = new Promise<void>((resolve) => (finish = resolve));
  // The last lease is left half open, so that its holder sees when the folder is at rest.
  const lessor = createServer({ allowHalfOpen: true }, (lease) => {
    let held = true;
    const drop = (): void => {
      if (!held) return;
      held = false;
      if (--leases > 0) return void lease.destroy();
      lessor.close();
      finish();
    };
    leases++;
    lease.on('end', drop).on('error', drop).resume().write('ready');
  });
  await once(database.listen(socket), 'listening');
  await once(lessor.listen(leaseSocket(socket)), 'listening');
  await report({ kind: 'serving' });
  setTimeout(() => leases === 0 && finish(), FIRST_LEASE_MS);
  await finished;
  for (const connection of connections) connection.destroy();
  await multiplexer.turn();
  await engine.close();
  lock.release();
}

try {
  await host(process.argv[2]);
  process.exit(0);
} catch (error) {
  await report({ kind: 'failed', message: (error as Error).message ?? 'its files are damaged' });
  process.exit(1);
}

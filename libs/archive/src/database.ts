import { Socket } from 'node:net';
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { Lease } from './embedded/lease';
import { ArchiveError, codeOf } from './errors';
import { PrismaClient } from './generated/client';
import type { ArchiveLocation } from './location';
import { migrate } from './migrate';

/** In the embedded database a transaction waits for all others, so the limits are generous. */
const TRANSACTION_MS = 120_000;

export interface Database {
  readonly pool: pg.Pool;
  readonly prisma: PrismaClient;
  readonly embedded: boolean;
  close(): Promise<void>;
}

/** Connects to the server, or else to the embedded database, and migrates it. */
export async function openDatabase({ home, url }: ArchiveLocation): Promise<Database> {
  let lease: Lease | undefined;
  let pool: pg.Pool | undefined;
  const close = async (): Promise<void> => {
    await pool?.end();
    await lease?.release();
  };
  try {
    if (url && !/^postgres(ql)?:\/\//.test(url))
      throw new Error('it does not start with postgresql://');
    lease = url ? undefined : await Lease.take(home);
    pool = new pg.Pool(lease ? embeddedSettings(lease) : serverSettings(url));
    // A lost connection fails the query that was using it. Unheard, it would also end the process.
    pool
      .on('error', () => undefined)
      .on('connect', (client) => client.on('error', () => undefined));
    await migrate(pool);
  } catch (error) {
    await close();
    if (error instanceof ArchiveError) throw error;
    const cause = (error as Error).message || codeOf(error);
    throw new ArchiveError(
      `The database ${url ? 'at DATABASE_URL' : `in ${home}`} cannot be opened: ${cause}.`,
    );
  }
  const prisma = new PrismaClient({
    adapter: new PrismaPg(pool),
    transactionOptions: { maxWait: TRANSACTION_MS, timeout: TRANSACTION_MS },
  });
  return { pool, prisma, embedded: !url, close: () => prisma.$disconnect().finally(close) };
}

function serverSettings(connectionString?: string): pg.PoolConfig {
  // A page of runs is over before parallel workers or a compiler have repaid their start.
  const tuning = 'SET max_parallel_workers_per_gather = 0; SET jit = off';
  const onConnect = (client: pg.ClientBase): unknown => client.query(tuning);
  return { connectionString, connectionTimeoutMillis: 10_000, onConnect };
}

function embeddedSettings(lease: Lease): pg.PoolConfig {
  const stream = (): Socket => {
    const socket = new Socket();
    const connect = socket.connect.bind(socket) as (path: string) => Socket;
    // pg would add a port to the path, and the path changes if the database has to be restarted.
    return Object.assign(socket, { connect: () => connect(lease.socket) });
  };
  return { user: 'postgres', database: 'postgres', ssl: false, max: 4, stream };
}

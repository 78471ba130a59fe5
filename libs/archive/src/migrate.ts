// Applies prisma/migrations without Prisma's native engine, and records them as it would.
import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { hashText } from '@rholab/core';
import { installedPath } from '@rholab/installation';
import type { Pool, PoolClient } from 'pg';
import { ArchiveError } from './errors';

/** The advisory lock that Prisma's own migrations take. */
const LOCK = 72707369;

const LEDGER = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id varchar(36) PRIMARY KEY,
  checksum varchar(64) NOT NULL,
  finished_at timestamptz,
  migration_name varchar(255) NOT NULL,
  logs text,
  rolled_back_at timestamptz,
  started_at timestamptz NOT NULL DEFAULT now(),
  applied_steps_count integer NOT NULL DEFAULT 0
)`;

/** Brings the database up to date, in one transaction. */
export async function migrate(pool: Pool): Promise<void> {
  const client = await pool.connect();
  try {
    if ((await pending(client)).length === 0) return;
    await client.query(`BEGIN; SELECT pg_advisory_xact_lock(${LOCK}); ${LEDGER}`);
    for (const name of await pending(client)) {
      const sql = readFileSync(
        installedPath('prisma', 'migrations', name, 'migration.sql'),
        'utf8',
      );
      await client.query(sql);
      await client.query(
        `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
         VALUES ($1, $2, $3, now(), 1)`,
        [randomUUID(), hashText(sql), name],
      );
    }
    await client.query('COMMIT');
  } catch (error) {
    await client.query('ROLLBACK').catch(() => undefined);
    throw error;
  } finally {
    client.release();
  }
}

async function pending(client: PoolClient): Promise<string[]> {
  const known = readdirSync(installedPath('prisma', 'migrations'))
    .filter((name) => /^\d/.test(name))
    .sort();
  const ledger = await client.query<{ found: boolean }>(
    `SELECT to_regclass('_prisma_migrations') IS NOT NULL AS found`,
  );
  if (!ledger.rows[0].found) return known;
  const { rows } = await client.query<{ name: string }>(
    'SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL',
  );
  const foreign = rows.find(({ name }) => !known.includes(name));
  if (foreign) {
    throw new ArchiveError(
      `The database has the migration ${foreign.name}, which this version of Rholab does not know. Upgrade Rholab; nothing was changed.`,
    );
  }
  return known.filter((name) => !rows.some((row) => row.name === name));
}

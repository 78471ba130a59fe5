import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import pg from 'pg';
import { until } from './cli';
import { PROGRAMS } from './programs';

/** A throwaway PostgreSQL server that listens only on a socket in its own folder. */
export async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), 'rholab-pg-'));
  // PostgreSQL refuses to run as root.
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  const user = process.getuid?.() === 0 ? { uid: id('-u'), gid: id('-g') } : {};
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, stdio: 'ignore' };
  const data = join(folder, 'data');
  execFileSync(
    PROGRAMS.postgresql,
    ['-D', data, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-sync'],
    options,
  );
  const url = `postgresql://postgres@/postgres?host=${encodeURIComponent(folder)}`;
  let server;
  async function start() {
    const program = join(dirname(PROGRAMS.postgresql), 'postgres');
    server = spawn(program, ['-D', data, '-k', folder, '-h', ''], options);
    await until(() => sql(url, 'SELECT 1'));
  }
  const halt = (signal) => (server.kill(signal), once(server, 'exit'));
  await start();
  return {
    url,
    /** Stops at once, as in a crash, and comes back through recovery. */
    restart: () => halt('SIGQUIT').then(start),
    stop: () => halt('SIGINT').then(() => rmSync(folder, { recursive: true })),
    /** The address of a new, empty database. */
    async create(name) {
      await sql(url, `CREATE DATABASE ${name}`);
      return url.replace('/postgres?', `/${name}?`);
    },
  };
}

/** The rows of one statement. */
export async function sql(url, text, values?) {
  const client = new pg.Client(url).on('error', () => undefined);
  await client.connect();
  return (await client.query(text, values).finally(() => client.end())).rows;
}

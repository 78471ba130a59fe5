// The embedded database under several processes, kills and a watchful eye on the disk.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Archive, archiveLocation } from '@rholab/archive';
import { installedPath } from '@rholab/installation';
import { PGlite } from '@electric-sql/pglite';
import { expect, test } from 'vitest';
import { FolderLock } from '../../libs/archive/src/embedded/lock';
import { schemaDiff } from '../../scripts/schema-diff';
import { sandbox, until } from '../support/cli';
import { qubit } from '../support/problems';
import { describeWith, PROGRAMS } from '../support/programs';

const { env, json, rholab, start, folder } = sandbox();
const owner = () => new FolderLock(env.RHOLAB_HOME).owner();

async function withPool(task) {
  const archive = await Archive.open(archiveLocation(env));
  return task(archive.database.pool).finally(() => archive.close());
}

test('a kill during the first start loses nothing', async () => {
  const { id } = await json(['run', '-'], qubit());
  const reader = start(['list']);
  await until(() => expect(existsSync(join(env.RHOLAB_HOME, 'database.part'))).toBe(true));
  process.kill(owner().pid, 'SIGKILL');
  await reader.done;
  expect(await json(['list'])).toMatchObject([{ id }]);
  expect(owner()).toBeUndefined();
});

test('writers and readers at once store each run once', async () => {
  const ids = await Promise.all(
    Array.from({ length: 5 }, async (_, k) => {
      const { id } = await json(['run', '-'], qubit({ times: { to: k + 1, points: 20_000 } }));
      expect((await json(['list'])).map((run) => run.id)).toContain(id);
      return id;
    }),
  );
  expect(
    (await json(['list']))
      .slice(0, -1)
      .map(({ id }) => id)
      .sort(),
  ).toEqual(ids.sort());
});

test('connections take turns by whole statements and transactions', () =>
  withPool(async (pool) => {
    await pool.query('CREATE TABLE turns (n int)');
    await Promise.all(
      Array.from({ length: 40 }, async (_, n) => {
        const client = await pool.connect();
        const long = String(n % 10).repeat(200_000 + n);
        expect((await client.query(`SELECT length($1::text) + ${n} AS sum`, [long])).rows).toEqual([
          { sum: 200_000 + 2 * n },
        ]);
        await expect(client.query('SELECT 1 / $1::int', [0])).rejects.toThrow('division by zero');
        await client.query('BEGIN');
        await client.query('INSERT INTO turns VALUES ($1)', [n]);
        // Every other connection is dropped in the middle of its transaction.
        if (n % 2 === 0) await client.query('COMMIT');
        client.release(n % 2 === 1);
      }),
    );
    expect((await pool.query('SELECT count(*)::int, max(n % 2) FROM turns')).rows).toEqual([
      { count: 20, max: 0 },
    ]);
  }));

test('a killed database comes back with every acknowledged row', () =>
  withPool(async (pool) => {
    await pool.query('INSERT INTO turns VALUES (-1)');
    process.kill(owner().pid, 'SIGKILL');
    await until(async () =>
      expect((await pool.query('SELECT n FROM turns WHERE n < 0')).rows).toEqual([{ n: -1 }]),
    );
    await pool.query('DROP TABLE turns');
  }));

describeWith('strace', 'a commit', () => {
  test('reaches the disk', async () => {
    await json(['run', '-'], qubit());
    const log = join(folder, 'calls');
    const command = [process.execPath, installedPath('dist', 'rholab.js'), 'worker'];
    const tracer = spawn(
      PROGRAMS.strace,
      ['-f', '--seccomp-bpf', '-y', '-e', 'trace=fsync', '-o', log, ...command],
      { env, detached: true },
    );
    try {
      await until(() => expect(readFileSync(log, 'utf8')).toMatch(/fsync\(\d+<[^>]*pg_wal\/\w+>/));
    } finally {
      process.kill(-tracer.pid, 'SIGKILL');
      await until(() => expect(owner()).toBeUndefined());
    }
  });
});

test('the migrations build exactly the schema', async () => {
  const catalogue = `
    SELECT concat_ws(' ', table_name, column_name, udt_name, is_nullable, column_default, datetime_precision) AS line
    FROM information_schema.columns WHERE table_schema = 'public'
    UNION SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
    UNION SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 'public'::regnamespace
    UNION SELECT typname || enumlabel FROM pg_enum JOIN pg_type t ON t.oid = enumtypid WHERE typnamespace = 'public'::regnamespace`;
  const lines = ({ rows }) =>
    rows
      .map(({ line }) => line)
      .filter((line) => !/_prisma_migrations|_sql"/.test(line))
      .sort();
  const fresh = await PGlite.create();
  await fresh.exec(
    await schemaDiff(null, readFileSync(installedPath('prisma', 'schema.prisma'), 'utf8')),
  );
  expect(lines(await withPool((pool) => pool.query(catalogue)))).toEqual(
    lines(await fresh.query(catalogue)),
  );
  await fresh.close();
});

test('a damaged file in the inbox is named, and kept', async () => {
  const file = join(env.RHOLAB_HOME, 'inbox', 'broken.json');
  writeFileSync(file, '{');
  expect(await rholab(['list'])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('broken.json was left in the inbox'),
  });
  expect(existsSync(file)).toBe(true);
});

// The embedded archive under a crowd of commands, kills at any moment and a full disk.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { FolderLock } from '../../libs/archive/src/embedded/lock';
import { sandbox, SUBMIT, until } from '../support/cli';
import { qubit } from '../support/problems';

const { env, folder, json, rholab, serve, start, write } = sandbox();
const idsOf = (runs) => runs.map(({ id }) => id).sort();
const stored = async () => idsOf(await json(['list']));
const solve = (k) => json(['run', '-'], qubit({ times: { to: k + 1, points: 11 } }));
const owner = () => new FolderLock(env.RHOLAB_HOME).owner();

test('16 runs at once are all kept, with and without a server', async () => {
  const crowd = () => Promise.all(Array.from({ length: 16 }, (_, k) => solve(k)));
  const alone = await crowd();
  expect(await stored()).toEqual(idsOf(alone));
  const server = await serve('--no-worker');
  const served = await crowd();
  const { runs } = await server.query('{ runs(first: 100) { nodes { id } } }');
  expect(idsOf(runs.nodes)).toEqual(idsOf([...alone, ...served]));
  await server.stop();
});

test('a run that was reported survives kills while it is taken in', async () => {
  const wanted = await stored();
  for (const delay of [0, 300, 900]) {
    wanted.push((await solve(delay)).id);
    const reader = start(['list']);
    const { pid } = await until(() => (expect(owner()).toBeDefined(), owner()));
    await sleep(delay);
    if (owner()) process.kill(pid, 'SIGKILL');
    await reader.stop('SIGKILL');
    await until(() => expect(owner()).toBeUndefined());
  }
  expect(await stored()).toEqual(wanted.sort());
});

test('a full disk is named, shows the result, and changes nothing', async () => {
  const before = await stored();
  const flag = join(folder, 'full');
  const fault = new URL('../support/full-disk.js', import.meta.url);
  Object.assign(env, { NODE_OPTIONS: `--import=${fault}`, FULL_DISK_FLAG: flag });
  const server = await serve('--no-worker');
  write('full', '');

  const run = await rholab(['run', '-', '--json'], qubit());
  expect([run.code, run.stderr]).toEqual([1, expect.stringContaining('disk is full')]);
  expect(JSON.parse(run.stdout)).toMatchObject({ id: null, data: { z: { dims: ['t'] } } });
  expect(readdirSync(join(env.RHOLAB_HOME, 'inbox'))).toEqual([]);

  const times = Array.from({ length: 50_000 }, (_, k) => k + Math.sin(k) / 3);
  const { errors } = await server.post(SUBMIT, { problem: qubit({ times }) });
  expect(errors[0].message).toContain('disk is full');
  await server.stop();
  rmSync(flag);
  expect(await stored()).toEqual(before);
});

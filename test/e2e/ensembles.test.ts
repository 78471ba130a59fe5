import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sandbox, SUBMIT, until } from '../support/cli';
import { qubit, solved } from '../support/problems';

const { env, start, rholab, json, serve } = sandbox();
env.RHOLAB_CHECKPOINT_SECONDS = '0.05';

const ensemble = (options) => qubit({ jumps: ['sm(q)'] }, { method: 'jumps', options });
const digestOf = ({ provenance }) => provenance.digest;

test('an archived ensemble is extended to the bits of one long run, on any threads', async () => {
  // It keeps the database open, which the commands would otherwise each have to start.
  const server = await serve('--no-worker');
  const first = await json(['run', '-', '--threads', '1'], ensemble({ trajectories: 150 }));
  expect(JSON.stringify(first)).not.toContain('checkpoint');
  const longer = await json(['extend', first.id, '--trajectories', '4000', '--threads', '3']);
  expect(longer.diagnostics).toMatchObject({ samples: 4000, resumedFrom: 150 });
  expect(longer.provenance.parent).toBe(first.id);
  expect(digestOf(longer)).toBe(solved(ensemble({ trajectories: 4000 })).digest);

  const finer = await json(['extend', longer.id, '--target-stderr', '0.005']);
  expect(finer.diagnostics).toMatchObject({ resumedFrom: 4000, warnings: [] });
  expect(finer.diagnostics.largestStderr).toBeLessThanOrEqual(0.005);
  const again = await json(['rerun', finer.id]);
  expect(again.verdict).toBe('identical');
  expect((await json(['show', again.id])).diagnostics.resumedFrom).toBeUndefined();

  const exact = await json(['run', '-'], qubit());
  for (const [args, message] of [
    [[first.id], 'Give --trajectories'],
    [[first.id, '--trajectories', '150'], 'has 150 trajectories already'],
    [[first.id, '--target-stderr', '1'], 'already'],
    [[exact.id, '--trajectories', '9'], 'averages no trajectories'],
  ]) {
    const outcome = await rholab(['extend', ...args]);
    expect(outcome).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  }
  await server.stop();
});

test('a command that is killed goes on from its checkpoint', async () => {
  const [problem, folder] = [
    ensemble({ trajectories: 150_000 }),
    join(env.RHOLAB_HOME, 'checkpoints'),
  ];
  const saved = () =>
    (existsSync(folder) ? readdirSync(folder) : []).filter((name) => name.endsWith('.json'));
  const command = start(['run', '-', '--threads', '1'], problem);
  await until(() => expect(saved()).toHaveLength(1));
  await command.stop('SIGKILL');
  const resumed = await json(['run', '-'], problem);
  expect(resumed.diagnostics.resumedFrom).toBeGreaterThan(0);
  expect(digestOf(resumed)).toBe(solved(problem).digest);
  expect(saved()).toEqual([]);
});

test('a worker shows partial results, and what it leaves unfinished is taken up', async () => {
  let server = await serve('--threads', '1');
  const { id } = (await server.query(SUBMIT, { problem: ensemble({ trajectories: 1e9 }) }))
    .submitRun;
  const fields =
    'status partial { samples variable(name: "z", slice: [{ dim: "t", from: -1 }]) { re stderr } }';
  const look = async () => (await server.query(`{ run(id: "${id}") { ${fields} } }`)).run;
  const { partial } = await until(async () => {
    const run = await look();
    expect(run.partial).not.toBeNull();
    return run;
  });
  const { z } = solved(ensemble({ trajectories: partial.samples })).data;
  expect(partial.variable).toEqual({
    re: [z.re.at(-1)],
    stderr: [z.stderr.at(-1)],
  });

  await until(async () =>
    expect((await look()).partial.samples).toBeGreaterThan(3 * partial.samples),
  );
  await server.stop();
  server = await serve('--threads', '1');
  const left = (await look()).partial.samples;
  // The first means of the next attempt already hold the samples of the last.
  const next = await until(async () => {
    const { samples } = (await look()).partial;
    expect(samples).not.toBe(left);
    return samples;
  });
  expect(next).toBeGreaterThan(2 * partial.samples);
  const remote = ['--server', server.url];
  await json(['cancel', id, ...remote]);
  const shown = await json(['show', id, ...remote]);
  expect(shown.partial).toEqual((await json(['show', id])).partial);
  expect((await rholab(['show', id])).stdout).toContain(`${shown.partial.samples} samples`);

  const trajectories = Math.ceil(1.5 * shown.partial.samples);
  const finished = await json(['extend', id, '--trajectories', String(trajectories), ...remote]);
  expect(finished.diagnostics.resumedFrom).toBeGreaterThan(0);
  expect(digestOf(finished)).toBe(solved(ensemble({ trajectories })).digest);
  await server.stop();
});

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sandbox, until } from '../support/cli';
import { ENDLESS, qubit } from '../support/problems';

const { folder, env, json, rholab, start, write } = sandbox();
const problem = qubit({ constants: { g: 1 }, hamiltonian: 'g*sx(q)', jumps: [] });
const file = write('qubit.json', JSON.stringify(problem));
const G = 'parameters.constants.g';

test('a sweep prints a plot and a table, and --no-archive touches nothing', async () => {
  const args = ['sweep', file, '--over', `${G}=0:1:3`, '--no-archive', '--out', 'g.json'];
  const { code, stdout } = await rholab(args);
  expect(code).toBe(0);
  expect(stdout).toMatch(/[\u2801-\u28ff].*z \(t = 5\).*3 solved/s);
  expect(JSON.parse(readFileSync(join(folder, 'g.json'), 'utf8')).data.z.dims).toEqual(['g', 't']);
  expect(existsSync(env.RHOLAB_HOME)).toBe(false);
});

test.each([
  [['--over', 'parameters.constants.gg=0:1:3'], /--over: .*Did you mean "parameters.constants.g"/s],
  [['--over', `${G}=0:1:1000`, '--over', 'seed=1:1000:1000'], /1000000 points.*limit is 100000/],
  [[], /--over: This option is needed/],
])('sweep %j is refused before it starts', async (args, pattern) => {
  const { code, stderr } = await rholab(['sweep', file, ...args]);
  expect(code).toBe(2);
  expect(stderr).toMatch(pattern);
  expect(existsSync(env.RHOLAB_HOME)).toBe(false);
});

test('a study is archived with its runs, and later commands reuse them', async () => {
  const study = await json(['sweep', file, '--over', `${G}=1,nonsense,2`]);
  expect(study.data.z.re[11]).toBeNull();
  expect(study.failures).toMatchObject([{ at: { g: 'nonsense' } }]);
  expect(await json(['show', study.id.slice(0, 8)])).toEqual(study);
  const runs = await json(['list', '--study', study.id]);
  expect(runs.map(({ id }) => id).sort()).toEqual(study.points.filter(Boolean).sort());
  expect((await rholab(['list'])).stdout).toMatch(/^study .*succeeded +sweep +2 +Qubit/s);
  const named = ['--method', runs[0].method];
  expect((await json(['run', file, '--reuse', ...named])).id).toBe(study.points[0]);
  const again = await json(['sweep', file, '--over', `${G}=2,3`, ...named]);
  expect(again.diagnostics.runs).toEqual({ solved: 1, reused: 1, failed: 0 });
});

test('a study that is killed resumes without recomputing', async () => {
  // Its third point runs until it is killed, and on one core the others come first.
  const endless = write('endless.json', JSON.stringify(ENDLESS));
  const over = (last) => ['--over', `parameters.times.0=1,2,${last}`, '--threads', '1'];
  const command = start(['sweep', endless, ...over(1e9)]);
  await until(() => expect(command.output.stderr).toMatch(/66%.*2 runs done/));
  await command.stop('SIGKILL');
  expect((await json(['list', '--studies']))[0].status).toBe('RUNNING');
  const resumed = await json(['sweep', endless, ...over(3)]);
  expect(resumed.diagnostics.runs).toEqual({ solved: 1, reused: 2, failed: 0 });
});

test('a long sweep that is killed keeps every run that it has counted', async () => {
  const args = ['sweep', file, '--over', `${G}=10:20:600`];
  const command = start(args);
  const counted = () => {
    const { stderr, stdout } = command.output;
    return Number(/([1-9]\d*) (runs done|solved)/.exec(stderr + stdout)?.[1]);
  };
  await until(() => expect(counted()).toBeGreaterThan(0));
  await command.stop('SIGKILL');
  const { diagnostics, data } = await json(args);
  expect(diagnostics.runs.reused).toBeGreaterThanOrEqual(counted());
  expect(diagnostics.runs.solved + diagnostics.runs.reused).toBe(600);
  expect(data).toEqual((await json([...args, '--no-archive'])).data);
});

test('Ctrl-C stops a study at once', async () => {
  const command = start(['sweep', '-', '--over', 'seed=1,2,3', '--no-archive'], ENDLESS);
  await until(() => expect(command.output.stderr).toContain('0 runs done'));
  expect((await command.stop('SIGINT')).code).toBe(130);
});

test('a study file sets published values beside its own, and a fault in it is placed', async () => {
  const text = `study: sweep
problem: ${file}
set: ['parameters.times=[1]']
settings:
  over: ['${G}=0,1']
published:
  source: A table of cosines
  values: { z: [1, -0.416] }
  notReproduced: [The sines.]
`;
  const { stdout } = await rholab(['run', write('study.yaml', text), '--no-archive']);
  expect(stdout).toMatch(/published +ours +ratio.*1 +-0.416 +-0.4161 +1\n.*Not reproduced: The s/s);
  const { code, stderr } = await rholab(['check', write('bad.yaml', text.replace('.g=', '.h='))]);
  expect(code).toBe(2);
  expect(stderr).toMatch(/bad.yaml, line 5.*does not exist/);
});

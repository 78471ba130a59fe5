import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { plannerFor } from '@rholab/registry';
import { expect, test } from 'vitest';
import { SHELF } from '../../apps/cli/src/shelf';
import { sandbox, until } from '../support/cli';
import { ENDLESS, qubit } from '../support/problems';

const { folder, env, json, rholab, start, write } = sandbox();

test('a run prints a plot and a summary, and --no-archive touches nothing', async () => {
  const { code, stdout } = await rholab([
    'run',
    'jaynes-cummings',
    '--no-archive',
    '--out',
    'a.json',
    '--out',
    'a.svg',
  ]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/photons.*[\u2801-\u28ff].*error estimate/s);
  expect(JSON.parse(readFileSync(join(folder, 'a.json'), 'utf8')).data.photons.re).toHaveLength(
    241,
  );
  expect(readFileSync(join(folder, 'a.svg'), 'utf8')).toContain('>photons</text>');
  expect(existsSync(env.RHOLAB_HOME)).toBe(false);
});

test('every example is valid', async () => {
  const examples = await json(['examples']);
  expect(examples.length).toBeGreaterThan(2);
  expect(await json(['check', examples.at(-1).name])).toMatchObject({ valid: true });
  for (const example of SHELF.list()) {
    // Loading a study checks it.
    const { problem, definition } = await SHELF.load(example);
    expect(definition ?? plannerFor(problem).plan(), example.name).toBeDefined();
  }
});

test('models and methods come from the declarations', async () => {
  expect((await json(['models']))[0].parameters).toContainEqual(
    expect.objectContaining({ name: 'space', required: true }),
  );
  expect((await rholab(['methods', 'open-system'])).stdout).toMatch(/faber: .*tolerance +1e-8/s);
});

test('flags override the file', async () => {
  const flags = [
    '--method',
    'dopri5',
    '--set',
    'options.tolerance=1e-5',
    '--set',
    'parameters.jumps.*=0',
    '--set',
    'parameters.times=[1]',
  ];
  const result = await json(['run', '-', '--no-archive', ...flags], qubit());
  expect(result).toMatchObject({
    method: 'dopri5',
    options: { tolerance: 1e-5 },
    provenance: { backend: 'cpu' },
  });
  expect(result.data.z.re[0]).toBeCloseTo(Math.cos(2), 4);
});

test.each([
  [
    ['run', write('typo.yaml', 'model: open-system\nparamters: {}\n')],
    /typo.yaml, line 2.*Did you mean "parameters"/s,
  ],
  [['run', write('empty.yaml', '')], /not a problem/],
  [['run', 'jaynes-cumings'], /Did you mean the example "jaynes-cummings"/],
  [
    ['run', 'jaynes-cummings', '--set', 'parameters.constants.kapa=1'],
    /Did you mean "parameters.constants.kappa"/,
  ],
  [
    ['run', 'jaynes-cummings', '--set', 'parameters.constants.g=x'],
    /override "parameters.constants.g=x".*Unknown name/s,
  ],
  [['run', 'jaynes-cummings', '--out', 'a.xls'], /End the name in one of/],
  [['run', 'jaynes-cummings', '--threads', '0'], /whole number from 1/],
  [['run', 'jaynes-cummings', '--method', 'dopri5', '--backend', 'gpu'], /GPU kernel/],
  [['check', 'ising-chain', '--set', 'parameters.constants.N=20'], /too large/],
  [['lst'], /Did you mean list/],
])('%j exits 2 without a stack trace', async (args, pattern) => {
  const { code, stdout, stderr } = await rholab(args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toMatch(pattern);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test('a title cannot steer the terminal', async () => {
  const { stdout } = await rholab(['run', '-', '--no-archive'], qubit({}, { title: 'a\x1b[2Jb' }));
  expect(stdout).toContain('a\uFFFD[2Jb');
});

test('a long run shows the time remaining, and Ctrl-C leaves nothing behind', async () => {
  const command = start(['run', '-'], ENDLESS);
  await until(() => expect(command.output.stderr).toMatch(/%, about .* remaining/));
  expect((await command.stop('SIGINT')).code).toBe(130);
  expect(readdirSync(join(env.RHOLAB_HOME, 'inbox'))).toEqual([]);
});

test('a run that fails exits 1', async () => {
  expect(await rholab(['run', '-'], qubit({ jumps: ['sqrt(1 - t)*sm(q)'] }))).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/failed.*NaN/),
  });
});

// Each is large enough for its kernels to be split over threads.
test.each([
  ['faber', 8, 40],
  ['dop853', 8, 6],
  ['expm', 5, 1],
])('%s gives one digest on 1, 2 and 3 threads', async (method, sites, to) => {
  const zeros = Array(sites).fill(0);
  const sets = [
    `constants.N=${sites}`,
    `initial=ket(${zeros})`,
    `times={ to: ${to}, points: 5 }`,
  ].flatMap((set) => ['--set', `parameters.${set}`]);
  const digests = new Set();
  for (const threads of ['1', '2', '3']) {
    digests.add(
      (
        await json([
          'run',
          'ising-chain',
          '--no-archive',
          '--method',
          method,
          '--threads',
          threads,
          ...sets,
        ])
      ).provenance.digest,
    );
  }
  expect(digests.size).toBe(1);
});

// Scripts that import the package, laid out as `npm install` of its tarball leaves it.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { installedPath } from '@rholab/installation';
import { beforeAll, expect, test } from 'vitest';
import manifest from '../../package.json';
import { sandbox } from '../support/cli';
import { qubit } from '../support/problems';

const { folder, json, rholab, write } = sandbox();
const node = (script, cwd = folder) =>
  JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '-e', script], {
      cwd,
      encoding: 'utf8',
    }),
  );

beforeAll(() => {
  for (const name of ['package.json', ...manifest.files]) {
    const filter = (path) => path !== installedPath('dist', 'web');
    cpSync(installedPath(name), join(folder, 'node_modules/rholab', name), {
      recursive: true,
      filter,
    });
  }
  for (const name of Object.keys(manifest.dependencies)) {
    const link = join(folder, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(installedPath('node_modules', name), link, 'junction');
  }
});

test('the checkout exports only what is meant to be kept', () => {
  const names = node(
    "console.log(JSON.stringify(Object.keys(await import('rholab'))))",
    installedPath(),
  );
  expect(names).toEqual(['InputError', 'NumericalError', 'loadProblem', 'solve']);
});

test('a script gets the result of the command, files included', async () => {
  write('h.csv', '0,1\n1,0');
  write('p.json', JSON.stringify(qubit({ hamiltonian: { file: 'h.csv' } })));
  const found = node(`import { loadProblem, solve } from 'rholab';
    console.log(JSON.stringify(solve(await loadProblem('p.json'))));`);
  const wanted = await json(['run', 'p.json', '--no-archive']);
  expect(Object.keys(found)).toEqual(Object.keys(wanted));
  expect([found.data, found.provenance.digest]).toEqual([wanted.data, wanted.provenance.digest]);
});

test('a refusal is an InputError with its path', () => {
  const found = node(`import { InputError, solve } from 'rholab';
    try { solve(${JSON.stringify(qubit({ hamiltonian: 'sx(p)' }))}); }
    catch (error) { console.log(JSON.stringify([error instanceof InputError, error.details.path])); }`);
  expect(found).toEqual([true, ['parameters', 'hamiltonian']]);
});

test('the types take a problem, and mark its mistakes', () => {
  write(
    'script.mts',
    `import { InputError, solve, type Problem } from 'rholab';
    const problem: Problem = ${JSON.stringify(qubit({}, { method: 'faber', options: { tolerance: 1e-6 } }))};
    export const z: number[] = solve(problem, { threads: 1 }).data.z.re;
    export const hint: string | undefined = new InputError('').details.hint;
    // @ts-expect-error
    solve({ ...problem, method: 'fabre' });
    // @ts-expect-error
    solve({ ...problem, parameters: { ...problem.parameters, hamiltonain: 'sx(q)' } });`,
  );
  const tsc = installedPath('node_modules/typescript/bin/tsc');
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--lib', 'es2022'];
  const { status, stdout } = spawnSync(process.execPath, [tsc, ...flags, 'script.mts'], {
    cwd: folder,
    encoding: 'utf8',
  });
  expect([status, stdout]).toEqual([0, '']);
});

test('the package holds the schema that the command prints', async () => {
  const shipped = node(`import { createRequire } from 'node:module';
    console.log(JSON.stringify(createRequire(import.meta.url)('rholab/schema.json')));`);
  expect(shipped).toEqual(JSON.parse((await rholab(['schema'])).stdout));
});

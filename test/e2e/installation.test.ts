// Installs the package as a user does, in an empty folder. It needs the npm registry, and takes minutes.
import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installedPath } from '@rholab/installation';
import { expect, test } from 'vitest';
import manifest from '../../package.json';
import { until } from '../support/cli';
import { qubit } from '../support/problems';

const npm = (cwd, ...args) =>
  execFileSync(process.execPath, [process.env.npm_execpath, ...args], { cwd, stdio: 'pipe' });

const SOURCES = {
  'its tarball'(folder) {
    npm(installedPath(), 'pack', '--ignore-scripts', '--pack-destination', folder);
    return join(
      folder,
      readdirSync(folder).find((name) => name.endsWith('.tgz')),
    );
  },
  'its last commit': () => `git+${pathToFileURL(installedPath())}`,
};

test('every dependency is used by the built package', () => {
  const code = readdirSync(installedPath('dist'), { recursive: true })
    .filter((file) => /^(chunks.)?[\w-]+\.js$/.test(file))
    .map((file) => readFileSync(installedPath('dist', file), 'utf8'))
    .join('');
  // type-graphql needs this one beside it.
  const peers = ['graphql-scalars'];
  const names = Object.keys(manifest.dependencies).filter((name) => !peers.includes(name));
  expect(names.filter((name) => !new RegExp(`["']${name}["'/]`).test(code))).toEqual([]);
});

for (const [name, sourceIn] of process.env.RHOLAB_FULL_TESTS ? Object.entries(SOURCES) : []) {
  test(`it installs from ${name}`, { timeout: 1_800_000 }, async ({ onTestFinished }) => {
    const folder = mkdtempSync(join(tmpdir(), 'rholab install '));
    onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    npm(folder, 'install', '--no-audit', '--no-fund', sourceIn(folder));
    const options = {
      cwd: folder,
      env: { ...process.env, RHOLAB_HOME: join(folder, 'home'), DATABASE_URL: '' },
    };
    const node = (...args) =>
      execFileSync(process.execPath, args, { ...options, encoding: 'utf8' });
    const command = 'node_modules/rholab/dist/rholab.js';

    const { id } = JSON.parse(
      node(command, 'run', 'jaynes-cummings', '--json', '--out', 'plot.png'),
    );
    expect(JSON.parse(node(command, 'rerun', id, '--json')).verdict).toBe('identical');

    writeFileSync(
      join(folder, 'script.ts'),
      `import { solve } from 'rholab';
      const z: number[] = solve(${JSON.stringify(qubit())}).data.z.re;
      console.log(z.length);`,
    );
    node(
      installedPath('node_modules/typescript/bin/tsc'),
      '--strict',
      '--module',
      'nodenext',
      'script.ts',
    );
    expect(node('script.js').trim()).toBe('11');

    const server = spawn(process.execPath, [command, 'serve', '--port', '0'], options);
    const closed = new Promise((resolve) => server.on('close', resolve));
    let output = '';
    server.stdout.on('data', (text) => (output += text));
    try {
      const [url] = await until(() => /http:\S+/.exec(output) ?? expect.unreachable());
      expect(await (await fetch(url)).text()).toContain('Rholab');
      const query = JSON.stringify({ query: `{ run(id: "${id}") { status } }` });
      const answer = await fetch(`${url}graphql`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: query,
      });
      expect((await answer.json()).data.run.status).toBe('SUCCEEDED');
    } finally {
      server.kill();
      await closed;
    }
  });
}

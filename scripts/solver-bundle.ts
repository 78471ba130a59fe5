// Bundles the solver as one script, and keeps the bytecode that a few small runs have needed.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { parse } from 'yaml';

const TRAINING = [
  'jaynes-cummings',
  'ising-chain',
  'transmon-gate',
  'electron-transfer',
  'nitroxide',
];

export async function buildSolver(): Promise<void> {
  // V8 tells a stale cache only by the length of the source.
  rmSync('dist/solver.cache', { force: true });
  await build({
    entryPoints: ['libs/runner/src/solver-process.ts'],
    outfile: 'dist/solver.cjs',
    ...{ bundle: true, format: 'cjs', platform: 'node', target: 'node20', logLevel: 'warning' },
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: "(function (require, bundleUrl) { 'use strict';" },
    footer: { js: '})' },
  });
  const child = fork('dist/solver-process.js', ['train'], {
    execArgv: ['--no-liftoff'],
    serialization: 'advanced',
  });
  const exited = once(child, 'exit');
  for (const name of TRAINING) {
    const problem: unknown = parse(readFileSync(`examples/${name}.yaml`, 'utf8'));
    child.send({ kind: 'solve', problem, threads: 1, backend: 'cpu', serial: 0, wants: {} });
    for (let kind = 'progress'; kind === 'progress';)
      [{ kind }] = (await once(child, 'message')) as [{ kind: string }];
  }
  child.disconnect();
  await exited;
}

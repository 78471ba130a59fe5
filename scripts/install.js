// Installs the dependencies if they are missing or out of date. It runs before any of them exists,
// so it is plain JavaScript.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import process from 'node:process';

/** @param {string} file @returns {number} */
const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  // npm sets npm_execpath to its own script, which runs without a shell on every system.
  const npm = process.env.npm_execpath ?? 'npm';
  const args = [
    npm,
    'ci',
    '--include=dev',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ];
  process.stderr.write('Installing dependencies…\n');
  process.exit(spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1);
}

// Reference cases: a problem, the runs to try on it, and independent values that they must meet.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { differenceAt, toProblem } from '@rholab/core';

export const TEST_ROOT = join(import.meta.dirname, '..');

/** Every case under a folder of test/, named by its path without the extension. */
export function loadCases(folder) {
  const files = readdirSync(join(TEST_ROOT, folder), { recursive: true }).filter((file) =>
    file.endsWith('.json'),
  );
  return files.sort().map((file) => ({
    name: file.replace(/\.json$/, '').replaceAll('\\', '/'),
    ...JSON.parse(readFileSync(join(TEST_ROOT, folder, file), 'utf8')),
  }));
}

/** Whether only `npm run test:full` does a run: its topic's slow.txt has the line "CASE" or "CASE METHOD". */
export function isSlow({ name }, { method = 'auto' }) {
  const list = join(TEST_ROOT, 'cases', dirname(name), 'slow.txt');
  const lines = existsSync(list) ? readFileSync(list, 'utf8').split('\n') : [];
  return lines.includes(basename(name)) || lines.includes(`${basename(name)} ${method}`);
}

export function problemOf({ problem }, { method, options, seed }) {
  return toProblem({ ...problem, ...JSON.parse(JSON.stringify({ method, options, seed })) });
}

/** Holds a result against a case. `faults` is empty if it passes; `error` is the largest deviation. */
export function checkRun(result, expected, { atol, sigmas = 0, only, maxStderr = Infinity }) {
  const faults = [];
  let error = 0;
  for (const [name, { values }] of Object.entries(expected.coords ?? {})) {
    const found = result.coords[name]?.values;
    const scale = Math.max(...values.map(Math.abs));
    if (
      found?.length !== values.length ||
      values.some((value, k) => Math.abs(value - found[k]) > 1e-9 * scale)
    ) {
      faults.push(`the coord ${name} differs`);
    }
  }
  for (const name of only ?? Object.keys(expected.data)) {
    const [found, wanted] = [result.data[name], expected.data[name]];
    if (found?.re.length !== wanted.re.length || found.dims.join() !== wanted.dims.join()) {
      faults.push(`${name} is missing, or has another shape`);
      continue;
    }
    const differences = wanted.re.map((_, k) => differenceAt(found, wanted, k));
    const worst = differences.findIndex(
      (difference, k) => !(difference <= atol + sigmas * (found.stderr?.[k] ?? 0)),
    );
    if (worst >= 0) faults.push(`${name}[${worst}] is off by ${differences[worst]}`);
    if (found.stderr?.some((stderr) => !(stderr <= maxStderr)))
      faults.push(`${name} has too large a standard error`);
    error = differences.reduce((a, b) => Math.max(a, b), error);
  }
  return { faults, error };
}

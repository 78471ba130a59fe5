// Times `rholab run` as a user starts it: a new process each time, with nothing warmed up.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installedPath } from '@rholab/installation';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs a command. `bytes` adds up the peak resident memory of the command and of its solver. */
export function measure(args, input?, env = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'rholab-bench-'));
  const log = join(folder, 'memory');
  const probe = pathToFileURL(join(import.meta.dirname, 'peak-memory.js'));
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [installedPath('dist', 'rholab.js'), ...args],
    {
      input,
      encoding: 'utf8',
      maxBuffer: 1 << 30,
      env: { ...process.env, ...env, NODE_OPTIONS: `--import=${probe}`, PEAK_MEMORY_LOG: log },
    },
  );
  const wall = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`rholab ${args.join(' ')}: ${stderr}`);
  const peaks = new Map(
    readFileSync(log, 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(' ')),
  );
  rmSync(folder, { recursive: true });
  return { stdout, wall, bytes: [...peaks.values()].reduce((sum, peak) => sum + Number(peak), 0) };
}

export function timeProblem(problem, repeats, flags = []) {
  const runs = Array.from({ length: repeats }, () =>
    measure(['run', '-', '--no-archive', '--json', ...flags], JSON.stringify(problem)),
  );
  const results = runs.map(({ stdout }) => JSON.parse(stdout));
  return {
    result: results[0],
    seconds: median(results.map(({ diagnostics }) => diagnostics.seconds)),
    bytes: Math.max(...runs.map(({ bytes }) => bytes)),
  };
}

// `npx tsx test/bench/sweep.ts [POINTS…]` times archived sweeps of a qubit, each in a new archive,
// and then the same command again, which finds every point solved.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { qubit } from '../support/problems';
import { measure } from './measure';

const problem = qubit({
  constants: { g: 1 },
  hamiltonian: 'g*sx(q)',
  times: { to: 20, points: 101 },
});

function timeSweep(points) {
  const env = { RHOLAB_HOME: mkdtempSync(join(tmpdir(), 'rholab-bench-')), DATABASE_URL: '' };
  measure(['list'], '', env);
  const args = ['sweep', '-', '--over', `parameters.constants.g=0.5:2:${points}`, '--json'];
  const [first, again] = ['solved', 'reused'].map((fate) => {
    const run = measure(args, JSON.stringify(problem), env);
    const { runs } = JSON.parse(run.stdout).diagnostics;
    if (runs[fate] !== points) throw new Error(`Not all were ${fate}: ${JSON.stringify(runs)}`);
    return run;
  });
  rmSync(env.RHOLAB_HOME, { recursive: true });
  return {
    points,
    seconds: Number(first.wall.toFixed(1)),
    'ms a point': Number(((1000 * first.wall) / points).toFixed(2)),
    MB: Math.round(first.bytes / 1e6),
    'seconds to repeat': Number(again.wall.toFixed(1)),
  };
}

const sizes = process.argv.slice(2).map(Number);
console.table((sizes.length > 0 ? sizes : [1000, 10_000]).map(timeSweep));

// `npx tsx test/bench/rates.ts [methods] [threads]` times every rate method on one problem, and the two
// samplers on one thread and on all.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { installedPath } from '@rholab/installation';
import { parse } from 'yaml';
import { timeProblem } from './measure';

const example = (name) => parse(readFileSync(installedPath('examples', `${name}.yaml`), 'utf8'));
const rounded = (value, digits = 3) => Number(value.toPrecision(digits));
const wants = (part) => process.argv.length < 3 || process.argv.includes(part);

function rowOf(problem, threads) {
  const { result, seconds, bytes } = timeProblem(problem, 1, ['--threads', String(threads)]);
  const { rate } = result.data;
  return {
    method: result.method,
    threads,
    rate: rate.re[0],
    stderr: rounded(rate.stderr?.[0] ?? 0, 2),
    error: rounded(result.diagnostics.errorEstimates.rate, 2),
    seconds: rounded(seconds),
    MB: Math.round(bytes / 1e6),
  };
}

if (wants('methods')) {
  const settings = [
    { method: 'golden-rule' },
    { method: 'dvr-quapi' },
    { method: 'dvr-pimc', options: { samples: 10000 } },
    { method: 'stacem' },
    { method: 'nonequilibrium-flux' },
    { method: 'near-equilibrium-qcpi' },
  ];
  console.table(settings.map((each) => rowOf({ ...example('reaction-centre'), ...each }, 1)));
}

if (wants('threads')) {
  const problems = [
    {
      ...example('proton-transfer'),
      method: 'dvr-pimc',
      options: { states: 12, slices: 4, samples: 4000 },
    },
    { ...example('anharmonic-solvent'), options: { trajectories: 20000 } },
  ];
  console.table(
    problems.flatMap((each) => [1, availableParallelism()].map((threads) => rowOf(each, threads))),
  );
}

// `npx tsx test/bench/filinov.ts [methods] [threads]` times the methods of path-propagator on the Morse
// packet, and both samplers on one thread and on all.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { installedPath } from '@rholab/installation';
import { parse } from 'yaml';
import { timeProblem } from './measure';

const morse = parse(readFileSync(installedPath('examples', 'morse-packet.yaml'), 'utf8'));
morse.parameters.times = [15, 30, 200, 370];
const sampled = (sampler, samples) => ({
  method: 'filinov-mc',
  options: { slices: 30, c: 0.7, cEnds: 0.03, sampler, samples },
});
const PARTS = {
  methods: [
    [{ method: 'eigenbasis' }, 1],
    [{ method: 'sliced-quadrature', options: { slices: 400 } }, 1],
    [sampled('shooting', 50000), 1],
    [sampled('metropolis', 50000), 1],
  ],
  threads: ['shooting', 'metropolis'].flatMap((sampler) =>
    [1, availableParallelism()].map((threads) => [sampled(sampler, 200000), threads]),
  ),
};

for (const part of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) {
  const rows = PARTS[part].map(([settings, threads]) => {
    const { result, seconds } = timeProblem({ ...morse, ...settings }, 1, [
      '--threads',
      `${threads}`,
    ]);
    return {
      method: result.diagnostics.sampler ?? result.method,
      threads,
      stderr: Math.max(...(result.data.amplitude.stderr ?? [0])).toPrecision(2),
      estimate: result.diagnostics.errorEstimate.toPrecision(2),
      seconds: seconds.toPrecision(3),
    };
  });
  console.table(rows);
}

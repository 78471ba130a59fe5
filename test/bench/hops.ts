// `npx tsx test/bench/hops.ts [sites] [threads]` times hops-mps against the length of the chain, and
// both forms of the hierarchy on one thread and on two.
import { readFileSync } from 'node:fs';
import { installedPath } from '@rholab/installation';
import { parse } from 'yaml';
import { timeProblem } from './measure';

const wanted = (part) => process.argv.length === 2 || process.argv.includes(part);
const rounded = (value) => Number(value.toPrecision(3));
const { model, parameters } = parse(
  readFileSync(installedPath('examples', 'organic-crystal.yaml'), 'utf8'),
);
const chain = (sites, method, options) => ({
  model,
  parameters: { ...parameters, sites, times: { to: 30, points: 7 }, fit: undefined },
  method,
  options: { step: 1, checkError: false, ...options },
});

if (wanted('sites')) {
  console.table(
    [10, 25, 50, 100].map((sites) => {
      const problem = chain(sites, 'hops-mps', { trajectories: 2 });
      const { result, bytes } = timeProblem(problem, 1, ['--threads', '1']);
      const perPair = result.diagnostics.seconds / 2;
      return {
        sites,
        secondsPerPair: rounded(perPair),
        perSite: rounded(perPair / sites),
        bondDimension: Math.max(...result.data.bondDimension.re),
        MB: Math.round(bytes / 1e6),
      };
    }),
  );
}

if (wanted('threads')) {
  console.table(
    [
      chain(15, 'hops', { depth: 2, trajectories: 3000 }),
      chain(10, 'hops-mps', { trajectories: 32 }),
    ].map((problem) => {
      const [one, two] = ['1', '2'].map((threads) =>
        timeProblem(problem, 1, ['--threads', threads]),
      );
      return {
        method: problem.method,
        oneThread: rounded(one.seconds),
        twoThreads: rounded(two.seconds),
        speedUp: rounded(one.seconds / two.seconds),
        sameBits: one.result.digest === two.result.digest,
      };
    }),
  );
}

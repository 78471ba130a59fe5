// `npx tsx test/bench/quapi.ts` times a long memory under tempo, and the paths that dvr-quapi sums in
// a second. test/bench/svd.ts times the SVD.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { installedPath } from '@rholab/installation';
import { parse } from 'yaml';
import { timeProblem } from './measure';

const example = (name) => parse(readFileSync(installedPath('examples', `${name}.yaml`), 'utf8'));
const rounded = (value) => Number(value.toPrecision(3));

const qubit = example('cold-ohmic-qubit');
qubit.parameters.times = { to: 20, points: 201 };
console.table(
  [false, true].map((checkError) => {
    const options = { step: 0.1, memory: 100, threshold: 1e-7, checkError };
    const { result, seconds, bytes } = timeProblem({ ...qubit, options }, 1, ['--threads', '1']);
    const { steps, memory, bondDimension } = result.diagnostics;
    return {
      steps,
      memory,
      checkError,
      bondDimension,
      seconds: rounded(seconds),
      MB: Math.round(bytes / 1e6),
    };
  }),
);

const proton = { ...example('proton-transfer'), options: { states: 10, slices: 3 } };
console.table(
  [1, availableParallelism()].map((threads) => {
    const { result, seconds } = timeProblem(proton, 1, ['--threads', String(threads)]);
    const { paths } = result.diagnostics;
    const perSecond = (paths / seconds).toPrecision(2);
    return {
      threads,
      paths,
      seconds: rounded(seconds),
      perSecond,
      rate: result.data.rate.re[0],
    };
  }),
);

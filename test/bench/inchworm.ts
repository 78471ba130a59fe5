// The saving from reuse, the ranking at equal error, memory and threads: npx tsx test/bench/inchworm.ts [PART]
import { readFileSync } from 'node:fs';
import { installedPath } from '@rholab/installation';
import { parse } from 'yaml';
import { timeProblem } from './measure';

const example = parse(readFileSync(installedPath('examples', 'spin-boson-inchworm.yaml'), 'utf8'));

function run(method, options, times: object = example.parameters.times, threads = 1) {
  const problem = { ...example, parameters: { ...example.parameters, times }, method, options };
  const { result, seconds, bytes } = timeProblem(problem, 1, ['--threads', String(threads)]);
  return { ...result.diagnostics, seconds, mebibytes: Math.round(bytes / 2 ** 20) };
}

const powers = (m, from, to) =>
  Array.from({ length: to - from + 1 }, (_, k) => Math.pow(from + k, m)).reduce((a, b) => a + b);

/** Eqs. 38 and 65 of Cai, Lu and Yang, Fast algorithms of bath calculations. */
const PREDICTED = {
  'dyson-reuse': (m, n) => 1 - powers(m, n, n) / powers(m, 1, n),
  'inchworm-reuse': (m, n) =>
    1 -
    (powers(m, 2 * n - 1, 2 * n) - powers(m, n - 1, n)) /
      (powers(m, n + 1, 2 * n) - powers(m, 1, n - 1)),
};

const PARTS = {
  saving() {
    for (const [method, predicted] of Object.entries(PREDICTED)) {
      for (const steps of [10, 30, 100]) {
        const options = { order: 3, step: 2 / steps, samples: 3, bathScale: 0.3, replicas: 2 };
        const { bathEvaluationsByOrder: made, withoutReuseByOrder: needed } = run(
          method,
          options,
          [2],
        );
        const shares = [1, 3, 5].map(
          (m, k) =>
            `m = ${m}: ${(1 - made[k] / needed[k]).toFixed(4)} (${predicted(m, steps).toFixed(4)})`,
        );
        console.log(`${method}, ${steps} steps, saved (predicted)`, ...shares);
      }
    }
  },
  // The variance falls as 1/time, which gives the time for any standard error.
  ranking() {
    const samples = {
      'dyson-bare': 700,
      dyson: 10,
      'dyson-reuse': 100,
      inchworm: 4,
      'inchworm-reuse': 6,
      'inchworm-direct': 2,
    };
    const rows = Object.entries(samples).map(([method, samples]) => {
      const { seconds, largestStderr, errorEstimate } = run(method, { samples, replicas: 48 });
      return {
        method,
        seconds,
        largestStderr,
        errorEstimate,
        equal: seconds * Math.pow(largestStderr / 1e-3, 2),
      };
    });
    for (const { method, equal, ...rest } of rows.sort((a, b) => a.equal - b.equal))
      console.log(
        `${method}: ${equal.toPrecision(2)} s for a standard error of 0.001`,
        JSON.stringify(rest),
      );
  },
  memory() {
    for (const samples of [100, 1600])
      console.log(
        `dyson-reuse, ${samples} samples: ${run('dyson-reuse', { samples, replicas: 2 }).mebibytes} MiB`,
      );
  },
  threads() {
    const [one, two] = [1, 2].map(
      (threads) => run('inchworm', { samples: 30, replicas: 32 }, undefined, threads).seconds,
    );
    console.log(
      `inchworm: ${one.toFixed(2)} s on one thread, ${two.toFixed(2)} s on two: ${(one / two).toFixed(2)} times`,
    );
  },
};

for (const part of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS))
  PARTS[part]();

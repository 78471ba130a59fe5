// Damages each method's small problem at random. It must then be planned, or be refused clearly.
import { InputError, toProblem } from '@rholab/core';
import { NumericalError, Random } from '@rholab/numerics';
import { plannerFor } from '@rholab/registry';
import { expect, test } from 'vitest';
import { DIGEST_RUNS } from './support/digests';

const ROUNDS = process.env.RHOLAB_FULL_TESTS ? 60 : 6;
const STRANGERS = [
  ...[0, -1, 1, 0.5, 1e-300, 1e9, -1e9, 1e300, null, true, [], [0], [[]], [1, 1], {}],
  ...['', 'x', '1/0', 't', 'i', '((', '__proto__', { from: 1, to: 0, points: 2 }],
];

const pathsIn = (value, path = []) => [
  path,
  ...(value && typeof value === 'object'
    ? Object.keys(value).flatMap((key) => pathsIn(value[key], [...path, key]))
    : []),
];

function mutated(original, random) {
  const problem = structuredClone(original);
  const pick = (list) => list[random.integer(list.length)];
  const path = pick(
    pathsIn(problem).filter((each) => each.length > 1 && /^(parameters|options)$/.test(each[0])),
  );
  const [parent, key] = [
    path.slice(0, -1).reduce((node, step) => node[step], problem),
    path.at(-1),
  ];
  if (random.uniform() > 0.2) parent[key] = pick(STRANGERS);
  else if (Array.isArray(parent)) parent.splice(Number(key), 1);
  else delete parent[key];
  return { problem, change: `${path.join('.')} = ${JSON.stringify(parent[key])}` };
}

function faultOf(typed) {
  try {
    const { seconds } = plannerFor(toProblem(typed)).plan();
    return seconds >= 0 ? null : `a forecast of ${seconds} s`;
  } catch (error) {
    const isStated = error instanceof InputError || error instanceof NumericalError;
    return isStated && !/\bundefined\b(?! or)|\[object/.test(error.message) ? null : error.stack;
  }
}

const models = [...new Set(DIGEST_RUNS.map(({ problem }) => problem.model))];

test.each(models)('a damaged %s problem never crashes', { timeout: 900_000 }, (model) => {
  const faults = DIGEST_RUNS.filter(({ problem }) => problem.model === model).flatMap((run, k) =>
    Array.from({ length: ROUNDS }, (_, round) => {
      const { problem, change } = mutated(run.problem, new Random(k, round));
      const fault = faultOf(problem);
      return fault ? [`${run.name}, ${problem.method}, ${change}: ${fault}`] : [];
    }).flat(),
  );
  expect(faults).toEqual([]);
});

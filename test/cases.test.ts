// Runs every file under test/cases. A new topic needs only its files.
import { findModel } from '@rholab/core';
import { REGISTRY, solve } from '@rholab/registry';
import { describe, expect, test } from 'vitest';
import { checkRun, loadCases, problemOf } from './support/cases';

/** Cases that take minutes, which only `npm run test:full` runs. */
const SLOW = new Set([]);

const cases = loadCases('cases').filter(
  ({ name }) => process.env.RHOLAB_FULL_TESTS || !SLOW.has(name),
);

/** Whether the model has every key, and the method, that a run names. */
function isBuilt({ problem }, { method }) {
  const { model, methods } = findModel(REGISTRY, problem.model);
  const known = Object.keys(problem.parameters).every((key) => key in model.parameters.shape);
  return known && (!method || methods.some(({ id }) => id === method));
}

const references = [...cases, ...loadCases('workloads')]
  .map((reference) => ({
    ...reference,
    runs: reference.runs.filter((run) => isBuilt(reference, run)),
  }))
  .filter(({ runs }) => runs.length > 0);

describe.each(references)('$name', (reference) => {
  test.each(
    reference.runs.map((run) => [
      `${run.method ?? 'auto'} ${JSON.stringify(run.options ?? {})}`,
      run,
    ]),
  )('%s', (_, run) => {
    expect(checkRun(solve(problemOf(reference, run)), reference.expect, run).faults).toEqual([]);
  });
});

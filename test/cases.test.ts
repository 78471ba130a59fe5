// Runs every file under test/cases. A new topic needs only its files.
import { solve } from '@rholab/registry';
import { describe, expect, test } from 'vitest';
import { checkRun, isSlow, loadCases, problemOf } from './support/cases';

const references = loadCases('cases')
  .map((reference) => ({
    ...reference,
    runs: reference.runs.filter((run) => process.env.RHOLAB_FULL_TESTS || !isSlow(reference, run)),
  }))
  .filter(({ runs }) => runs.length > 0);

describe.each([...references, ...loadCases('workloads')])('$name', (reference) => {
  test.each(
    reference.runs.map((run) => [
      `${run.method ?? 'auto'} ${JSON.stringify(run.options ?? {})}`,
      run,
    ]),
  )('%s', (_, run) => {
    expect(checkRun(solve(problemOf(reference, run)), reference.expect, run).faults).toEqual([]);
  });
});

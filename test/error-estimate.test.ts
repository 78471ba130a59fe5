// `errorEstimate` against the true error, for every run of the propagators' reference cases.
import { solve } from '@rholab/registry';
import { expect, test } from 'vitest';
import { checkRun, loadCases, problemOf } from './support/cases';

/** The references are printed to 13 decimals. */
const ROUNDING = 5e-14;
const SLOW = /spin-chain|infrared|pulsed-transmon/;
const FIXED_STEP = ['rk4', 'symplectic'];

const cases = loadCases('cases').filter(
  ({ name }) =>
    /^(propagators|everyday)\//.test(name) && (process.env.RHOLAB_FULL_TESTS || !SLOW.test(name)),
);

test.each([1e-5, 1e-7])('at a tolerance of %s, it covers the error and stays near', (tolerance) => {
  const ratios = [];
  for (const reference of cases) {
    for (const run of reference.runs) {
      const options = { ...run.options, ...(!FIXED_STEP.includes(run.method) && { tolerance }) };
      const result = solve(problemOf(reference, { ...run, options }));
      const { error } = checkRun(result, reference.expect, run);
      const { errorEstimate } = result.diagnostics;
      const which = `${reference.name} by ${result.method}`;
      expect(error, which).toBeLessThanOrEqual(errorEstimate + ROUNDING);
      // A concurrence or a quotient may magnify an error without bound, which the estimate allows for.
      const { measures, derived } = reference.problem.parameters;
      if (!measures && !derived)
        expect(errorEstimate, which).toBeLessThan(1e4 * Math.max(error, tolerance));
      ratios.push(errorEstimate / Math.max(error, ROUNDING));
    }
  }
  expect(ratios.sort((a, b) => a - b)[ratios.length >> 1]).toBeLessThan(200);
});

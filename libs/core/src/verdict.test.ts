import { expect, test } from 'vitest';
import { digestOf, judgeRerun } from '.';

function result(re, errorEstimate, stderr?, name = 'x') {
  const dataset = {
    coords: { t: { values: Float64Array.of(0, 1) } },
    data: {
      [name]: {
        dims: ['t'],
        re: Float64Array.from(re),
        stderr: stderr && Float64Array.of(stderr, stderr),
      },
    },
  };
  return { ...dataset, digest: digestOf(dataset), diagnostics: { errorEstimate } };
}

test.each([
  [result([-0, 1], null), 'identical', 0],
  [result([0, 1.25], 0.125), 'within-tolerance', 0.25],
  [result([0, 1.5], 0.125), 'different', 0.5],
  [result([0, 1.5], null, 0.1), 'within-tolerance', 0.5],
  [result([0, NaN], 1), 'different', null],
  [result([0, 1], 1, undefined, 'y'), 'different', null],
])('verdict %#', (rerun, verdict, maxDifference) => {
  expect(judgeRerun(result([0, 1], 0.125), rerun)).toEqual({ verdict, maxDifference });
});

// A method's numbers may move only together with its version. The snapshots are named by version, so
// after raising one, `npx vitest run digests -u` records its new digests. Never update one in place.
import { REGISTRY } from '@rholab/registry';
import { describe, expect, test } from 'vitest';
import { DIGEST_RUNS } from './support/digests';
import { solved } from './support/problems';

describe.each(
  REGISTRY.flatMap(({ model, methods }) =>
    methods.map((method) => [model.id, method.id, method.version]),
  ),
)('%s %s', (model, method, version) => {
  test(`version ${version}`, () => {
    const runs = DIGEST_RUNS.filter(
      ({ problem }) => problem.model === model && problem.method === method,
    );
    expect(runs, 'Each method needs a problem in test/digests').not.toEqual([]);
    for (const { name, problem } of runs) expect(solved(problem).digest).toMatchSnapshot(name);
  });
});

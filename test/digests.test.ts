// A method's numbers may move only together with its version. After raising one,
// `npx vitest run digests -u` records its new digests. Never change a digest alone.
import { basename } from 'node:path';
import { REGISTRY } from '@rholab/registry';
import { expect, test } from 'vitest';
import { DIGEST_RECORDS, DIGEST_RUNS } from './support/digests';
import { solved } from './support/problems';

const VERSIONS = new Map(
  REGISTRY.flatMap(({ model, methods }) =>
    methods.map(({ id, version }) => [`${model.id} ${id}`, version]),
  ),
);
const keyOf = ({ model, method }) => `${model} ${method}`;

test('each method has a problem in test/digests', () => {
  const covered = new Set(DIGEST_RUNS.map(({ problem }) => keyOf(problem)));
  expect([...VERSIONS.keys()].filter((key) => !covered.has(key))).toEqual([]);
});

test.each(DIGEST_RECORDS.map((record) => [basename(record, '.txt'), record]))(
  'the digests of %s are on record',
  async (_, record) => {
    const lines = DIGEST_RUNS.filter((run) => run.record === record).map(({ name, problem }) => {
      const key = keyOf(problem);
      return `${key} version ${VERSIONS.get(key)}, ${name}: ${solved(problem).digest}\n`;
    });
    await expect(lines.sort().join('')).toMatchFileSnapshot(record);
  },
);

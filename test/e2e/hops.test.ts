import { expect, test } from 'vitest';
import { sandbox } from '../support/cli';
import { solved } from '../support/problems';

const { json } = sandbox();

test('a chain has the same bits on three threads as on one', async () => {
  const problem = {
    model: 'carrier-transport',
    parameters: {
      sites: 5,
      spacing: 4,
      transferIntegral: 300,
      peierls: { kind: 'drude', lambda: 160, gamma: 40 },
      temperature: 300,
      times: { to: 40, points: 6 },
    },
    method: 'hops',
    options: { depth: 2, step: 2, trajectories: 600, multilevel: true },
  };
  const { provenance } = await json(['run', '-', '--no-archive', '--threads', '3'], problem);
  expect(provenance.digest).toBe(solved(problem).digest);
});

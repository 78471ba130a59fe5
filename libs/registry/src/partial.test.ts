import { expect, test } from 'vitest';
import { REGISTRY } from '.';
import { registryWith } from './partial';

test('a partial registry grows to the whole one', async () => {
  expect((await registryWith('open-system')).length).toBeLessThan(REGISTRY.length);
  expect(await registryWith('open-system', 'unknown')).toEqual(REGISTRY);
});

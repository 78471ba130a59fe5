import { expect, test } from 'vitest';
import { placeAtEnd } from './completion';

test.each([
  ['', [], false],
  ['model: ', ['model'], true],
  ['parameters:\n  space: []\n\n  # a remark\n  ', ['parameters'], false],
  ['parameters:\n  times: { to: 1 }\n', [], false],
  ['parameters:\n  times: { to: 1, ', ['parameters', 'times'], false],
  ['parameters:\n  baths:\n  - coupling: x\n    ', ['parameters', 'baths', 0], false],
  ['baths:\n  - a: 1\n  - density: { kind: ', ['baths', 0, 'density', 'kind'], true],
  ['space: [{ name: "a, {b" }, { ', ['space', 0], false],
])('the place at the end of %j', (text, path, isValue) =>
  expect(placeAtEnd(text)).toEqual({ path, isValue }),
);

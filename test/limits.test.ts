// Each limit that docs/files.md states lets its own size pass, and refuses what lies beyond it.
// Those on data files are tested beside their readers.
import { LIMITS, Source, toProblem } from '@rholab/core';
import { columnsOf } from '@rholab/studies';
import { plannerFor } from '@rholab/registry';
import { expect, test } from 'vitest';
import { qubit } from './support/problems';

const read = (text) => new Source(text).read();
const plan = (parameters) => plannerFor(toProblem(qubit(parameters))).plan();
const nested = (open, inner, close, depth) => open.repeat(depth) + inner + close.repeat(depth);

test.each([
  ['YAML', LIMITS.yamlLength, (n) => read('a: 1 #'.padEnd(n)), /too long/],
  ['JSON', LIMITS.jsonLength, (n) => read('{"a": 1}'.padEnd(n)), /too long/],
  ['nesting', LIMITS.nesting, (n) => read(nested('[', '', ']', n)), /nested more than 64/],
  ['aliases', LIMITS.aliases, (n) => read(`[&a 1${', *a'.repeat(n - 1)}]`), /aliases/],
  [
    'the length of an expression',
    LIMITS.expressionLength,
    (n) => plan({ hamiltonian: `${'1*'.padEnd(n - 5)}sx(q)` }),
    /longer than 200000/,
  ],
  [
    'the nesting of an expression',
    LIMITS.expressionNesting,
    (n) => plan({ constants: { g: nested('(', '1', ')', n - 1) } }),
    /nested more than 100/,
  ],
  [
    'grid points',
    LIMITS.gridPoints,
    (points) => plan({ times: { to: 1, points } }),
    /out of range/,
  ],
  [
    'measured cells',
    2_000_000,
    (rows) => columnsOf({ rows, columns: [{ re: new Float64Array(rows) }] }),
    /limit is 2000000/,
  ],
])('%s', (_, limit, attempt, pattern) => {
  expect(() => attempt(limit)).not.toThrow();
  expect(() => attempt(limit + 1)).toThrow(pattern);
});

test.each([
  ['values', { times: Array(5000).fill(Array(5000).fill(0)) }, /more than 20000000 values/],
  ['operations', { hamiltonian: 'sum(k, 0, 2e6, sx(q))' }, /more than 2000000 operations/],
  ['dimension', { space: [{ name: 'q', levels: 2, count: 23 }] }, /too large/],
  ['running time', { hamiltonian: 'cos(t)*sx(q)', times: [1e16] }, /years/],
])('%s', (_, parameters, pattern) => expect(() => plan(parameters)).toThrow(pattern));

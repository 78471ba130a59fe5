// Arrays and matrices from files, and their way into a problem. NumPy wrote those in test/files.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { complexValue, expression, grid, toProblem } from '@rholab/core';
import { inlineFiles, readData, toDense } from '@rholab/formats/read';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { TEST_ROOT } from './support/cases';
import { qubit, solved } from './support/problems';

const fixture = (name) => readFileSync(join(TEST_ROOT, 'files', name));

describe('.npy', () => {
  test.each(readdirSync(join(TEST_ROOT, 'files')))('%s', (name) => {
    const { shape, re, im } = readData(name, fixture(name));
    expect([shape, [...re]]).toEqual([
      [2, 3],
      [1, 2, 3, 4, 5, -6],
    ]);
    expect(im && [...im]).toEqual(name.startsWith('complex') ? [2, 4, 6, 8, 10, -12] : undefined);
  });

  test('a file that is cut short anywhere is refused', () => {
    const bytes = fixture('float64.npy');
    for (let length = 0; length < bytes.length; length++)
      expect(() => readData('a.npy', bytes.subarray(0, length))).toThrow(/damaged|not a .npy/);
  });

  test.each([
    ["'<f8'", "'|O' ", /cannot be read/],
    ['(2, 3), }          ', '(99999, 99999), }  ', /the limit is/],
  ])('%s → %s is refused', (good, bad, pattern) => {
    const bytes = Buffer.from(
      fixture('float64.npy').toString('latin1').replace(good, bad),
      'latin1',
    );
    expect(() => readData('a.npy', bytes)).toThrow(pattern);
  });
});

describe('Matrix Market', () => {
  const read = (text) =>
    toDense(readData('a.mtx', Buffer.from(`%%MatrixMarket matrix ${text.replaceAll('/', '\n')}`)));

  test.each([
    ['coordinate real general/% note//2 3 3/2 3 5/1 1 1/1 1 1.0D0', [2, 0, 0, 0, 0, 5]],
    ['coordinate pattern symmetric/2 2 1/2 1', [0, 1, 1, 0]],
    ['coordinate integer skew-symmetric/2 2 1/2 1 3', [0, -3, 3, 0]],
    ['coordinate complex hermitian/2 2 2/1 1 1 0/2 1 2 3', [1, 2, 2, 0], [0, -3, 3, 0]],
    ['coordinate complex symmetric/2 2 1/1 2 2 3', [0, 2, 2, 0], [0, 3, 3, 0]],
    ['array real general/2 3/1/4/2/5/3/6', [1, 2, 3, 4, 5, 6]],
    ['array real symmetric/3 3/1/2/3/4/5/6', [1, 2, 3, 2, 4, 5, 3, 5, 6]],
    ['array real skew-symmetric/3 3/1/2/3', [0, -1, -2, 1, 0, -3, 2, 3, 0]],
    ['ARRAY Complex Hermitian/2 2/1 0/2 3/4 0', [1, 2, 2, 4], [0, -3, 3, 0]],
  ])('%s', (text, re, im = re.map(() => 0)) => {
    const found = read(text);
    expect([[...found.re], [...found.im]]).toEqual([re, im]);
  });

  test.each([
    ['coordinate real general/2 2 2/1 1 1', /promises 2 entries, but 1/],
    ['coordinate real general/2 2 1/0 1 1', /outside/],
    ['coordinate real general/2 2 1/1 1 1 2', /4 numbers, not 3/],
    ['coordinate real symmetric/2 2 2/1 2 1/2 1 1', /one triangle/],
    ['coordinate complex hermitian/2 2 1/1 1 1 1', /diagonal/],
    ['coordinate real hermitean/2 2 0', /not known/],
    ['array real general/100000 100000', /the limit is/],
  ])('%s is refused', (text, pattern) => expect(() => read(text)).toThrow(pattern));
});

describe('{ file }', () => {
  const list = z.array(expression);
  const operator = z.union([
    z.string(),
    z.array(z.array(complexValue)),
    z.strictObject({ size: z.number(), entries: z.array(z.array(z.number())) }),
  ]);
  const density = z.discriminatedUnion('kind', [
    z.strictObject({ kind: z.literal('drude'), gamma: expression }),
    z.strictObject({ kind: z.literal('modes'), omega: list, g: list }),
    z.strictObject({
      kind: z.literal('table'),
      omega: list,
      value: list,
      unit: z.string().optional(),
    }),
    z.strictObject({ kind: z.literal('sum'), terms: z.lazy(() => z.array(density)) }),
  ]);
  const model = {
    parameters: z.strictObject({
      units: z.strictObject({ energy: z.string() }),
      named: z.record(z.string(), operator),
      initial: z.union([operator, z.strictObject({ ket: z.array(complexValue) })]),
      times: grid,
      density,
      rate: expression,
    }),
  };
  const FILES = {
    column: '1\n2i',
    square: '0 1\n2 3',
    swapped: 'J,omega (eV)\n0,1\n2,3',
    capitals: 'OMEGA (MEV),J\n0,1\n2,3',
    angular: 'omega (rad/ps),J\n0,1\n2,3',
    rows: '0 1 2 3 4\n5 6 7 8 9',
    three: '0 1 2\n3 4 5\n6 7 8',
    large: '%%MatrixMarket matrix coordinate complex general\n100000 100000 2\n9 1 2 3\n1 2 4 0',
  };
  const inline = (parameters) =>
    inlineFiles({ model: 'any', parameters }, model, (name) => Buffer.from(FILES[name]));
  const TABLE = { kind: 'table', omega: [0, 2], value: [1, 3] };

  test.each([
    [
      { named: { a: { file: 'square' } } },
      {
        a: [
          [0, 1],
          [2, 3],
        ],
      },
    ],
    [{ named: { file: 'square' } }, { file: 'square' }],
    [
      { named: { a: { file: 'large' } } },
      {
        a: {
          size: 100000,
          entries: [
            [0, 1, 4],
            [8, 0, 2, 3],
          ],
        },
      },
    ],
    [{ initial: { file: 'column' } }, { ket: [1, [0, 2]] }],
    [{ initial: { ket: { file: 'column' } } }, { ket: [1, [0, 2]] }],
    [{ times: { file: 'column' } }, [1, [0, 2]]],
    [{ density: { file: 'square' } }, TABLE],
    [{ density: { kind: 'modes', file: 'square' } }, { kind: 'modes', omega: [0, 2], g: [1, 3] }],
    [
      { density: { file: 'swapped', unit: 'eV' } },
      { ...TABLE, omega: [1, 3], value: [0, 2], unit: 'eV' },
    ],
    [{ density: { file: 'rows' } }, { ...TABLE, omega: [0, 1, 2, 3, 4], value: [5, 6, 7, 8, 9] }],
    [{ density: { kind: 'sum', terms: [{ file: 'square' }] } }, { kind: 'sum', terms: [TABLE] }],
  ])('%j takes the form of its place', async (parameters, expected) => {
    expect(Object.values((await inline(parameters)).problem.parameters)).toEqual([expected]);
  });

  test.each([
    [{ units: { energy: 'eV' }, density: { file: 'capitals' } }, /in MEV, but/],
    [{ units: { energy: 'eV' }, density: { file: 'angular' } }, /in rad\/ps, but/],
    [{ rate: { file: 'column' } }, /cannot stand here/],
    [{ times: { file: 'square' } }, /2 × 2 numbers, but a list/],
    [{ times: { file: 'column', to: 1 } }, /"to" cannot stand beside/],
    [{ density: { file: 'three' } }, /3 columns, but omega and value/],
    [{ density: { kind: 'drude', file: 'square' } }, /cannot be read from a file/],
    [{ density: { file: 'square', omega: [1] } }, /both here and by the file/],
    [
      { units: { energy: 'cm^-1' }, density: { file: 'swapped' } },
      /in eV, but it would be read in cm\^-1/,
    ],
  ])('%j is refused', (parameters, pattern) => expect(inline(parameters)).rejects.toThrow(pattern));

  test.each(['hamiltonian', 'initial', 'times'])('the solver refuses it as %s', (key) => {
    const problem = toProblem(qubit({ [key]: { file: 'h.csv' } }));
    expect(() => solved(problem)).toThrow(/never open one/);
  });
});

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectClose, qubit } from './support/problems';
import { refusalOfStudy, studied } from './support/studies';

const problem = qubit({
  constants: { g: 1, k: 0 },
  hamiltonian: 'g*sx(q)',
  jumps: ['sqrt(k)*sm(q)'],
});
const G = 'parameters.constants.g';
const swept = (over, settings = {}) => studied('sweep', problem, { over, ...settings });
const list = (values) => Array.from(values);

test('a grid is row-major, with the swept dims in front', async () => {
  const { coords, data } = await swept([`${G}=0.1:0.5:5`, 'parameters.initial=ket(0),ket(1)']);
  expect(list(coords.g.values)).toEqual([0.1, 0.2, 0.3, 0.4, 0.5]);
  expect(coords.initial.labels).toEqual(['ket(0)', 'ket(1)']);
  expect(data.z.dims).toEqual(['g', 'initial', 't']);
  const [sign, g] = [(k) => (k % 22 < 11 ? 1 : -1), (k) => coords.g.values[Math.floor(k / 22)]];
  expectClose(data.z.re, (k) => sign(k) * Math.cos(g(k) * (k % 11)), 1e-12);
});

test('zipped paths share a dim, and diagnostics are gathered', async () => {
  const { coords, data } = await studied(
    'sweep',
    { ...problem, method: 'dopri5' },
    {
      over: ['options.tolerance=1e-4:1e-10:3:log', 'seed=4,5,6'],
      zip: true,
      diagnostics: ['applications'],
    },
  );
  expect(list(coords.tolerance.values)).toEqual([1e-4, 1e-7, 1e-10]);
  expect(list(data.seed.re)).toEqual([4, 5, 6]);
  expect(data.applications.re[2]).toBeGreaterThan(3 * data.applications.re[0]);
});

test('a failed point is missing and listed, even if it is the first', async () => {
  const { data, findings, failure } = await swept(['parameters.constants.k=-1,0']);
  expect(list(data.z.re).map(Number.isNaN)).toEqual([
    ...Array(11).fill(true),
    ...Array(11).fill(false),
  ]);
  expect(findings.failures).toMatchObject([
    { at: { k: -1 }, error: expect.stringMatching(/negative/) },
  ]);
  expect(failure).toBeUndefined();
});

test('a coord that differs between points keeps each point its own values', async () => {
  const { coords, data } = await swept(['parameters.times.points=2,3']);
  expect(list(coords.t.values)).toEqual([0, 1, 2]);
  expect(list(data.t_values.re)).toEqual([0, 5, NaN, 0, 2.5, 5]);
  expect(data.z.re[1]).toBeCloseTo(data.z.re[5], 12);
});

test('a dim takes a longer name where its own is taken', async () => {
  const named = qubit({ constants: { z: 1 } });
  const over = [
    'parameters.constants.z=1,2',
    'parameters.jumps.*=0',
    'parameters.space.0.levels=2',
  ];
  const { data } = await studied('sweep', named, { over });
  expect(data.z.dims).toEqual(['constants_z', 'jumps', 'levels', 't']);
});

describe('refusals', () => {
  test.each([
    ['g=1,2', `Did you mean "${G}"`],
    ['parameters.g=1,2', `Did you mean "${G}"`],
    ['parameter.constant.g=1,2', `Did you mean "${G}"`],
    ['options.tolerence=1,2', 'Did you mean "options.tolerance"'],
    ['parameters.times.too=1,2', 'Did you mean "parameters.times.to"'],
    ['parameters.jumps.3=0', 'is a list of 1'],
    ['title=a,b', 'A path starts with'],
    [G, 'is not PATH=VALUES'],
    [`${G}=0:1`, 'is not a range'],
    [`${G}=0:1:0.1`, 'is not a step'],
    [`${G}=0:1:5:log`, 'cannot reach or cross 0'],
    [`${G}=1,,2`, 'empty value'],
    [`${G}=0:1:1e12`, 'the limit is 100000'],
  ])('%s', (over, text) => {
    expect(refusalOfStudy('sweep', problem, { over: [over] })).toContain(text);
  });

  test('unequal zipped lists, and a fault of the problem itself', () => {
    expect(refusalOfStudy('sweep', problem, { over: [`${G}=1,2`, 'seed=1'], zip: true })).toContain(
      'equally many',
    );
    expect(
      refusalOfStudy('sweep', qubit({ hamiltonian: 'sx(p)' }), { over: ['seed=1,2'] }),
    ).toContain('no part "p"');
  });

  test('any text is taken or refused, and never crashes', () => {
    const text = fc.string({ unit: fc.constantFrom(...'01.:,-e[]{}(" ', 'log'), maxLength: 9 });
    fc.assert(
      fc.property(text, (values) => {
        expect(refusalOfStudy('sweep', problem, { over: [`${G}=${values}`] }) ?? '').toBeTypeOf(
          'string',
        );
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

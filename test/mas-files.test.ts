import { readData } from '@rholab/formats/read';
import { expect, test } from 'vitest';
import { sandbox } from './support/cli';
import { expectClose, solved } from './support/problems';

const read = (name, text) => readData(name, new TextEncoder().encode(text));
const simpson = (type, rows, more = '') =>
  `SIMP\nNP=${rows.length}\nSW=100000\n${more}TYPE=${type}\nDATA\n${rows.join('\n')}\nEND\n`;
const ROWS = ['1 0', '0.5 -0.25', '0 1e-1', '2 3'];

test('a SIMPSON signal and spectrum gain their axes', () => {
  const [t, fid] = read('a.fid', simpson('FID', ROWS).replaceAll('\n', '\r\n')).columns;
  expect([[...t.re], [...fid.im]]).toEqual([
    [0, 10, 20, 30],
    [0, -0.25, 0.1, 3],
  ]);
  expect([...read('a.spe', simpson('SPE', ROWS)).columns[0].re]).toEqual([
    -50000, -25000, 0, 25000,
  ]);
});

test.each([
  ['a.fid', simpson('FID', ROWS).replace('2 3\n', ''), /announces 4 rows/, 2],
  ['a.fid', simpson('FID', ['1 x']), /"x" is not/, 6],
  ['a.fid', simpson('FID', ROWS, 'FORMAT=BINARY\n'), /FORMAT/, 4],
  ['a.spe', simpson('SPE', ROWS, 'REF=100\n'), /REF/, 4],
  ['a.fid', simpson('FID', ROWS).replace('END', ''), /DATA and END/, undefined],
  ['a.cry', '0 10 1\n', /starts with its count/, 1],
  ['a.cry', '2\n0 10 1\n0 20\n', /2 cells/, 3],
])('%s is refused, case %#', (name, text, message, line) => {
  expect(() => read(name, text)).toThrow(message);
  expect(() => read(name, text)).toThrow(
    expect.toSatisfy(({ details }) => details.location?.line === line),
  );
});

const { write, json } = sandbox();
test('a .cry file is averaged over γ, and a SIMPSON signal gives back its rate', async () => {
  const problem = (rate, crystallites) => ({
    model: 'mas-exchange',
    parameters: {
      sites: [{ quadrupole: { cq: 3e4, angles: [0, 60, 0] }, fold: 2 }],
      exchange: { kind: 'ring', rate },
      spinRate: 10000,
      crystallites,
      times: { to: 300, points: 31 },
    },
  });
  const { re } = solved(problem(4000, { alpha: [10, 70], beta: [35, 80], weight: [1, 3] })).data
    .fid;
  write('two.cry', '2\n10 35 0.25\n70 80 0.75\n');
  write(
    'measured.fid',
    simpson(
      'FID',
      Array.from(re, (value) => `${value} 0`),
    ),
  );
  write('p.json', JSON.stringify(problem(2000, { file: 'two.cry' })));
  const vary = ['--vary', 'parameters.exchange.rate'];
  const fit = await json(['fit', 'p.json', '--data', 'measured.fid', ...vary, '--no-archive']);
  expectClose((fit.summary ?? fit).data.rate.re, [4000], 0.1);
});

import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sandbox } from '../support/cli';
import { qubit } from '../support/problems';

const { folder, json, rholab, write } = sandbox();
const problem = qubit({ constants: { g: 0.9 }, hamiltonian: 'g*sx(q)', jumps: [] });
const file = write('qubit.json', JSON.stringify(problem));
const G = 'parameters.constants.g';
const lines = [0, 0.5, 1, 1.5, 2].map((t) => `${t};${Math.cos(2 * t).toFixed(4)}`);
const text = `Rabi flop\r\nt;z\r\n${lines.join('\r\n').replaceAll('.', ',')}`;
const data = write('data.csv', text);

test('a fit is archived and resumes, and its best run can be scored and compared', async () => {
  const fit = await json(['fit', file, '--data', data, '--vary', G]);
  expect(fit.data.g).toMatchObject({ dims: [], re: [expect.closeTo(1, 4)] });
  expect(fit.data.g.stderr[0]).toBeLessThan(1e-4);
  expect(await json(['show', fit.id])).toEqual(fit);

  mkdirSync(join(folder, 'lab'));
  write('lab/measured.csv', text);
  write(
    'lab/fit.yaml',
    `study: fit\nproblem: ../${file}\nsettings: { data: measured.csv, vary: [${G}] }`,
  );
  const again = await json(['run', 'lab/fit.yaml']);
  expect([again.data, again.diagnostics.runs.solved]).toEqual([fit.data, 0]);

  const score = await json(['score', data, '--against', fit.run.slice(0, 8)]);
  expect(score.data.maxError.re[0]).toBeLessThan(1e-4);
  const { id } = await json(['run', file]);
  expect((await rholab(['score', data, '--against', id, '--tolerance', '0.01'])).code).toBe(1);
  const { code, stdout } = await rholab(['diff', id, fit.run]);
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/constants\.g +0\.9 .*results differ/s),
  ]);
});

test.each([
  [['--data', data, '--vary', `${G}g`], /--vary: .*Did you mean "parameters.constants.g"/s],
  [['--data', 'dat.csv', '--vary', G], /--data: .*Did you mean "data.csv"/s],
  [['--data', data, '--vary', G, '--out', data], /would be overwritten/],
  [['--vary', G], /--data: This option is needed/],
])('fit %j is refused', async (args, pattern) => {
  const { code, stderr } = await rholab(['fit', file, '--no-archive', ...args]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(pattern)]);
});

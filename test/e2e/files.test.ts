// Files into the command, and out of it.
import { mkdirSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { writeOutputs } from '../../apps/cli/src/output';
import { sandbox } from '../support/cli';
import { qubit, solved } from '../support/problems';

const { folder, json, rholab, write } = sandbox();
const read = (name) => readFileSync(join(folder, name));

test('files beside the problem, or given by --set, equal their numbers typed out', async () => {
  mkdirSync(join(folder, 'sub'));
  write('sub/h.csv', '\uFEFFHamiltonian\r\n0,5;−1i\r\n1i;0\r\n');
  write('sub/psi.txt', '0.6\n0.8j');
  write('times.txt', '# t\n0\n1.0D0\n2.5');
  write(
    'sub/p.json',
    JSON.stringify(qubit({ hamiltonian: { file: 'h.csv' }, initial: { file: 'psi.txt' } })),
  );
  const typed = qubit({
    hamiltonian: [
      [0.5, [0, -1]],
      [[0, 1], 0],
    ],
    initial: { ket: [0.6, [0, 0.8]] },
    times: [0, 1, 2.5],
  });
  const [found, wanted] = await Promise.all([
    json(['run', 'sub/p.json', '--no-archive', '--set', 'parameters.times={file: times.txt}']),
    json(['run', '-', '--no-archive'], typed),
  ]);
  expect(found.provenance.digest).toBe(wanted.provenance.digest);
});

test.each([
  ['t.csv', [], /t\.csv, line 5.*not in rising order/],
  ['tt.csv', [], /p\.json, line 1.*no file "tt.csv".*Did you mean "t.csv"/s],
  ['huge.csv', [], /too long: the limit is 100 MB/],
  ['t.csv', ['--out', 't.csv'], /is an input, and would be overwritten/],
  ['t.csv', ['--out', 'nowhere/a.csv'], /its folder does not exist/],
])('%s %j is refused', async (file, flags, pattern) => {
  write('t.csv', 't\n\n0\n2\n1');
  truncateSync(join(folder, write('huge.csv', '')), 2e8);
  write('p.json', JSON.stringify(qubit({ times: { file } })));
  const { code, stderr } = await rholab(['run', 'p.json', '--no-archive', ...flags]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(pattern)]);
});

test('every export carries the id', async () => {
  const files = ['json', 'csv', 'npz', 'nc', 'svg', 'png'].map((extension) => `a.${extension}`);
  const { id } = await json(['run', '-', ...files.flatMap((file) => ['--out', file])], qubit());
  for (const file of files)
    expect(read(file).toString('latin1').replaceAll('\0', ''), file).toContain(id);
  expect(read('a.png').readUInt32BE(16)).toBe(2280);
});

test('a file that fails after the run loses nothing', async () => {
  vi.stubEnv('TMPDIR', folder);
  const document = { id: null, title: null, ...solved(qubit()) };
  const files = ['gone/a.csv', 'kept.csv'].map((name) => join(folder, name));
  const { message } = await writeOutputs(document, files).catch((error) => error);
  vi.unstubAllEnvs();
  const saved = JSON.parse(readFileSync(/saved in (.*)/.exec(message)[1], 'utf8'));
  expect(saved.data.z.re).toEqual([...document.data.z.re]);
  expect(read('kept.csv').toString()).toMatch(/^t,z\n0,1\n/);
});

test('a density in a file, in its own unit, equals its table typed out', async () => {
  write('j.csv', '# measured\nomega (eV);value\n0;0\n0,01;0,002\n0,04;0');
  const problem = (density) =>
    qubit(
      {
        units: { energy: 'meV', time: 'ps' },
        baths: [{ coupling: 'sz(q)', density, temperature: 5 }],
        times: [0.1],
      },
      { options: { terms: 6, depth: 3 } },
    );
  write('j.json', JSON.stringify(problem({ kind: 'table', file: 'j.csv', unit: 'eV' })));
  const found = await json(['run', 'j.json', '--no-archive']);
  const wanted = solved(problem({ kind: 'table', omega: [0, 10, 40], value: [0, 2, 0] }));
  expect(found.data.z.re[0]).toBeCloseTo(wanted.data.z.re[0], 10);
  expect(found.diagnostics.baths[0].reorganization).toBeCloseTo(
    ((8 / 3) * Math.log(4)) / Math.PI,
    10,
  );
});

import { toProblem } from '@rholab/core';
import { toJson } from '@rholab/formats';
import { asTable, readData } from '@rholab/formats/read';
import { toCsv } from '@rholab/formats/write';
import { REGISTRY } from '@rholab/registry';
import { columnsOf, inProcessLab, runStudy, toStudy } from '@rholab/studies';
import { expect, test } from 'vitest';
import { qubit, solved } from './support/problems';
import { studied } from './support/studies';

/** z = cos 2t. */
const rabi = (parameters = {}, settings = {}) => qubit({ jumps: [], ...parameters }, settings);
const read = (text) => columnsOf(asTable(readData('data', Buffer.from(text))));
const rows = (times, f) => times.map((t) => `${t} ${f(t)}`).join('\n');
const codes = ({ warnings }) => warnings.map(({ code }) => code);

test('a planted error is found, with its place', async () => {
  const data = read(rows([0, 1, 2.5, 4], (t) => Math.cos(2 * t) + (t === 2.5 ? 0.01 : 0)));
  const score = await studied('score', rabi(), { data, tolerance: 1e-3 });
  expect(score.data.maxError.re[0]).toBeCloseTo(0.01, 7);
  expect(score.data.rmsError.re[0]).toBeCloseTo(0.005, 7);
  expect(score.findings.variables).toMatchObject([{ variable: 'z', at: 't = 2.5' }]);
  expect([score.failure, codes(score)]).toEqual([expect.stringMatching(/above/), []]);
});

test('times that were printed briefly are those of the grid', async () => {
  const lines = [1, 2, 3].map((k) => `${(k / 3).toFixed(6)} ${Math.cos((2 * k) / 3)}`);
  const problem = rabi({ times: { to: 1, points: 4 } }, { method: 'expm' });
  const score = await studied('score', problem, { data: read(lines.join('\n')) });
  expect(score.data.maxError.re[0]).toBeLessThan(1e-12);
});

test('an error that interpolation may cause is not blamed on the data', async () => {
  const data = read(rows([0.1, 1.3, 4.9], (t) => Math.cos(2 * t)));
  const coarse = await studied('score', rabi(), { data });
  expect(codes(coarse)).toEqual(['interpolated']);
  const fine = await studied('score', rabi({ times: { to: 5, points: 300 } }), { data });
  expect(fine.data.maxError.re[0]).toBeLessThan(1e-7);
});

test.each([toCsv, toJson])('our own export scores 0, in every shape: %o', async (write) => {
  const problem = qubit({
    observables: { 'P(0)': 'proj(q, 0)', s: 'sm(q)' },
    states: { rho: { parts: ['q'], at: 'times' } },
    eigenvalues: 2,
  });
  const { coords, data } = solved(problem);
  const columns = read(write({ id: 'abc', title: null, coords, data }));
  const score = await studied('score', problem, { data: columns });
  expect(score.findings.variables.map(({ points, max }) => [points, max])).toEqual(
    Object.values(data).map(({ re }) => [re.length, 0]),
  );
  expect(codes(score)).toEqual([]);
});

function diffed(...problems) {
  const lab = inProcessLab(REGISTRY);
  lab.executor.recall = async (id) => ({ id, problem: problems[id], result: solved(problems[id]) });
  return runStudy(toStudy('diff', toProblem(problems[0]), { runs: ['0', '1'] }), lab);
}

test.each([
  ['identical', rabi(), []],
  ['within-tolerance', rabi({}, { method: 'dopri5' }), ['method']],
  ['within-tolerance', rabi({ times: { to: 10, points: 11 } }), ['parameters.times.to']],
  ['different', rabi({ hamiltonian: '1.001*sx(q)' }), ['parameters.hamiltonian']],
  ['different', rabi({ times: [7, 8] }), ['parameters.times']],
])('two runs are %s', async (verdict, other, paths) => {
  const { findings } = await diffed(rabi(), other);
  expect(findings.verdict).toBe(verdict);
  expect(findings.changes.map(({ path }) => path)).toEqual(expect.arrayContaining(paths));
});

test('a diff measures what both runs have, and lists the rest', async () => {
  const { findings } = await diffed(
    rabi(),
    rabi({ observables: { z: 'sz(q) + 0.25', y: 'sy(q)' } }),
  );
  expect(findings.maxDifference).toBeCloseTo(0.25, 7);
  expect(findings.notCompared).toEqual([{ variable: 'y', reason: 'only the second run has it' }]);
});

// The JSON Schema takes what Rholab takes, and marks what is misspelt.
import { readdirSync, readFileSync } from 'node:fs';
import { Source } from '@rholab/core';
import { problemJsonSchema } from '@rholab/formats/schema';
import { installedPath } from '@rholab/installation';
import { REGISTRY } from '@rholab/registry';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { loadCases, problemOf } from './support/cases';
import { qubit } from './support/problems';

const validate = new Ajv({ strictKeywords: true }).compile(problemJsonSchema(REGISTRY));
const faultsOf = (problem) => (validate(problem) ? null : validate.errors);

const isAccepted = ({ model, method, parameters }) =>
  REGISTRY.some(
    (entry) =>
      entry.model.id === model &&
      entry.model.parameters.safeParse(parameters).success &&
      entry.methods.some(({ id }) => id === method),
  );

test('every example, and every case that Rholab takes, is valid', () => {
  const examples = readdirSync(installedPath('examples'))
    .filter((name) => name.endsWith('.yaml'))
    .map((name) => new Source(readFileSync(installedPath('examples', name), 'utf8')).read())
    .filter((example) => !example.study);
  const cases = loadCases('cases')
    .flatMap((one) => one.runs.map((run) => problemOf(one, run)))
    .filter(isAccepted);
  expect(Math.min(examples.length, cases.length)).toBeGreaterThan(2);
  for (const problem of [...examples, ...cases])
    expect(faultsOf(problem), problem.title).toBeNull();
});

test('files and numbers as text are valid', () => {
  const file = { file: 'a.csv' };
  const parameters = { hamiltonian: file, jumps: [file], initial: { ket: file }, times: file };
  expect(faultsOf(qubit(parameters, { options: { tolerance: '1e-6' }, seed: '2' }))).toBeNull();
});

test.each([
  qubit({ hamiltonain: 'sx(q)' }),
  qubit({ times: { to: 1, points: 2, form: 0 } }),
  qubit({ space: [{ name: 'q', level: 2 }] }),
  qubit({ hamiltonian: { flie: 'a.csv' } }),
  qubit({ space: { file: 'a.csv' } }),
  qubit({}, { model: 'opensystem' }),
  qubit({}, { method: 'dop835' }),
  qubit({}, { mehtod: 'faber' }),
  qubit({}, { options: { tolerence: 1e-6 } }),
  qubit({}, { method: 'faber', options: { tolerance: 'tight' } }),
])('misspelling %# is marked', (problem) => expect(faultsOf(problem)).not.toBeNull());

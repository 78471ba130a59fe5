// `subspace: true` against the whole space, solved tightly.
import { differenceAt } from '@rholab/core';
import { describe, expect, test } from 'vitest';
import { solved, warningsOf } from './support/problems';

const cavity = (parameters) => ({
  space: [{ name: 'c', levels: 70 }],
  hamiltonian: '0.3*n(c) + 0.04*n(c)^2 + 1.5*(a(c) + dag(a(c)))',
  jumps: ['sqrt(0.8)*a(c)', 'sqrt(0.1)*dag(a(c))'],
  initial: 'ket(0)',
  observables: { photons: 'n(c)', field: 'a(c)' },
  times: { to: 6, points: 13 },
  ...parameters,
});

const transfer = (parameters, temperature = 0.3) => ({
  space: [
    { name: 'e', levels: 2 },
    { name: 'v', levels: 28 },
  ],
  hamiltonian: 'n(v) + 0.7*sz(e) + sz(e)*x(v) + 0.3*sy(e)',
  baths: [{ coupling: 'x(v)', density: { kind: 'ohmic', alpha: 0.05, cutoff: 3 }, temperature }],
  initial: 'ket(0, 0)',
  observables: { donor: 'proj(e, 0)', x: 'x(v)', coherence: 'sm(e)' },
  times: { to: 15, points: 16 },
  ...parameters,
});

const faber = (parameters, options) =>
  solved({ model: 'open-system', method: 'faber', options, parameters });

/** Solves with a subspace, and holds each variable's estimate against its true error. */
function checked(parameters) {
  const [found, whole] = [{ subspace: true }, { tolerance: 1e-11 }].map((options) =>
    faber(parameters, options),
  );
  for (const [name, variable] of Object.entries(whole.data)) {
    const errors = variable.re.map((_, k) => differenceAt(variable, found.data[name], k) || 0);
    const allowed = found.diagnostics.errorEstimates[name] + whole.diagnostics.errorEstimates[name];
    expect(Math.max(...errors), name).toBeLessThanOrEqual(allowed);
  }
  expect(warningsOf(found)).toEqual(warningsOf(whole));
  return found.diagnostics;
}

describe('a subspace is found, and its error is covered', () => {
  test.each(
    Object.entries({
      'a driven cavity': cavity(),
      'without loss': cavity({ jumps: [], times: { to: 20, points: 21 } }),
      'one late output': cavity({ times: [6] }),
      'a mixed start': cavity({ initial: 'thermal(n(c), 0.8)' }),
      'a quotient': cavity({
        observables: { photons: 'n(c)', pairs: 'n(c)*(n(c) - 1)', turning: 'cos(t)*x(c)' },
        derived: { g2: 'pairs/photons^2' },
        times: { from: 1, to: 6, points: 6 },
      }),
      'a qubit and a cavity': cavity({
        space: [
          { name: 'q', levels: 2 },
          { name: 'c', levels: 50 },
        ],
        hamiltonian: 'n(c) + sz(q)/2 + 0.4*sx(q)*x(c)',
        jumps: ['sqrt(0.1)*a(c)', 'sqrt(0.05)*sm(q)'],
        initial: 'ket(0, 2)',
        times: { to: 40, points: 11 },
      }),
      'a bath with its Lamb shift': transfer(),
      'a bath and a jump': transfer({ jumps: ['sqrt(0.02)*a(v)'] }),
    }),
  )('%s', (_, parameters) => {
    const { subspace, errorEstimate } = checked(parameters);
    expect(subspace).toBeGreaterThan(0);
    expect(errorEstimate).toBeLessThan(1e-4);
  });
});

describe('all levels are kept', () => {
  test.each(
    Object.entries({
      'for a state that goes out and is back at the only output': cavity({
        hamiltonian: 'n(c) + 3*(a(c) + dag(a(c)))',
        jumps: [],
        times: [2 * Math.PI],
      }),
      'for a weak resonance with a far level': cavity({
        hamiltonian: 'n(c) - 65*proj(c, 65) + 0.0001*(proj(c, 0, 65) + proj(c, 65, 0))',
        jumps: [],
        times: { to: 30, points: 4 },
      }),
      'for a rare jump to a far level': cavity({ jumps: ['a(c)', '0.001*proj(c, 68, 0)'] }),
      'for a little weight that starts high': cavity({ initial: 'ket(0) + 0.001*ket(66)' }),
      'for an observable of a high level': cavity({ observables: { high: 'proj(c, 66)' } }),
      'for a hot bath': transfer({}, 8),
    }),
  )('%s', (_, parameters) => {
    expect(checked(parameters).subspace).toBeUndefined();
  });
});

test('auto takes a subspace where it pays, unless it is told not to', () => {
  const parameters = cavity({ space: [{ name: 'c', levels: 100 }] });
  const subspaceWith = (options) =>
    solved({ model: 'open-system', options, parameters }).diagnostics.subspace;
  expect(subspaceWith({})).toBeLessThan(60);
  expect(subspaceWith({ subspace: false })).toBeUndefined();
});

test.each([
  [{ hamiltonian: 'cos(t)*x(c)' }, /does not depend on time/],
  [{ measures: { S: 'entropy()' } }, /only observables over time/],
  [{ steadyState: true }, /only observables over time/],
])('a subspace is refused for %j', (parameters, message) => {
  expect(() => faber(cavity(parameters), { subspace: true })).toThrow(message);
});

import { toProblem } from '@rholab/core';
import { solve } from '@rholab/registry';
import { expect } from 'vitest';

/** A driven, decaying qubit, with any parameters and settings replaced. */
export function qubit(parameters = {}, settings = {}) {
  return JSON.parse(
    JSON.stringify({
      title: 'Qubit',
      model: 'open-system',
      parameters: {
        space: [{ name: 'q', levels: 2 }],
        hamiltonian: 'sx(q)',
        jumps: ['sqrt(0.1)*sm(q)'],
        initial: 'ket(0)',
        observables: { z: 'sz(q)' },
        times: { to: 5, points: 11 },
        ...parameters,
      },
      ...settings,
    }),
  );
}

/** A run of hours, for tests that stop it. */
export const ENDLESS = qubit({ jumps: [], times: [1e9] }, { title: 'Endless', method: 'dopri5' });

export const solved = (problem) => solve(toProblem(problem));

export const warningsOf = (result) => result.diagnostics.warnings.map(({ code }) => code);

/** Expects two lists, or a list and a function of its index, to agree within `tolerance`. */
export function expectClose(found, wanted, tolerance) {
  const values = typeof wanted === 'function' ? Array.from(found, (_, k) => wanted(k)) : wanted;
  expect(found.length).toBe(values.length);
  expect(
    Array.from(found).reduce((worst, value, k) => Math.max(worst, Math.abs(value - values[k])), 0),
  ).toBeLessThanOrEqual(tolerance);
}

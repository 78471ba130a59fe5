// Any real system dX = a·dt + Σ bₖ·dWₖ.
import {
  asRealSignal,
  complexValue,
  evaluateTimes,
  expression,
  grid,
  identifier,
  InputError,
  quote,
  scalars,
  Scope,
  suggest,
} from '@rholab/core';
import type { Expression, Model, Path, Warning } from '@rholab/core';
import { signal } from '@rholab/numerics';
import type { Real } from '@rholab/numerics';
import * as z from 'zod';
import { linearMoments } from './exact';
import { derivativesAlong, stateNodes, variableNamed } from './graph';
import type { SdeSystem } from './system';

const field = z.record(identifier, expression);

const parameters = z.strictObject({
  constants: z.record(identifier, complexValue).optional().describe('Named numbers.'),
  initial: field.describe('Names the variables, and gives their values at t = 0.'),
  drift: field
    .optional()
    .describe('For each variable, a in the variables and t, per unit of time; 0 if left out.'),
  noise: z
    .array(field)
    .optional()
    .describe('For each independent Wiener process, the b of each variable that it moves.'),
  calculus: z
    .enum(['ito', 'stratonovich'])
    .default('ito')
    .describe('The sense in which the equation is meant.'),
  observables: field
    .optional()
    .describe('Expressions whose means are reported; each variable if left out.'),
  times: grid.describe('The output times, in the unit of the equation.'),
});
type Parameters = z.output<typeof parameters>;

function refuseName(path: Path, message: string, hint: string): never {
  throw new InputError(message, { path: ['parameters', ...path], inKey: true, hint });
}

function build(given: Parameters): SdeSystem {
  const { constants = {}, calculus } = given;
  const names = Object.keys(given.initial);
  if (names.length === 0) refuseName(['initial'], 'There is no variable.', 'Write { x: 1 }.');
  const [fixed, scope] = [new Scope(), new Scope()];
  for (const each of [fixed, scope]) each.defineConstants(constants, ['parameters', 'constants']);
  fixed.checkDefinitions();
  const variables = names.map((name) => {
    if (name === 't' || Object.hasOwn(constants, name))
      refuseName(['initial', name], `The name ${quote(name)} is already taken.`, 'Choose another.');
    return variableNamed(name);
  });
  // The constants are fixed before a variable can hide i or pi.
  scope.checkDefinitions();
  names.forEach((name, k) => scope.defineValue(name, scalars.scalar(variables[k])));
  const indices = new Map(names.map((name, k) => [name, k]));
  const read = (source: Expression, path: Path): Real =>
    scope.get(source, ['parameters', ...path], asRealSignal);
  const readField = (map: Record<string, Expression>, path: Path): [number, Real][] =>
    Object.entries(map).map(([name, source]) => [
      indices.get(name) ??
        refuseName(
          [...path, name],
          `${quote(name)} is not one of the variables under "initial".`,
          suggest(name, names, 'variables'),
        ),
      read(source, [...path, name]),
    ]);

  const drift: Real[] = names.map(() => 0);
  for (const [k, value] of readField(given.drift ?? {}, ['drift'])) drift[k] = value;
  const fields = (given.noise ?? []).map((map, k) => readField(map, ['noise', k]));
  const warnings: Warning[] = [];
  for (const entries of calculus === 'ito' ? fields : []) {
    const values = entries.map(([, value]) => value);
    const direction = new Map(entries.map(([k, value]) => [variables[k].key, value]));
    derivativesAlong(values, direction).forEach((rate, at) => {
      const [k] = entries[at];
      drift[k] = signal.subtract(drift[k], signal.multiply(0.5, rate));
    });
    const operations = [...stateNodes(values).values()].map(({ primitive }) => primitive?.key);
    if (operations.includes('step') || operations.includes('floor'))
      warnings.push({
        code: 'discontinuous-noise',
        message:
          'The noise holds a step() or mod() of a variable. If it jumps there, the result is not that of the Itô equation, however short the step. Smooth it with tanh().',
      });
  }
  const reported = Object.entries(
    given.observables ?? Object.fromEntries(names.map((name) => [name, name])),
  );
  if (reported.length === 0)
    refuseName(['observables'], 'Nothing is asked for.', 'Leave the key out to get each variable.');
  if (reported.some(([name]) => name === 't'))
    refuseName(['observables', 't'], 'The name "t" is already taken.', 'Choose another.');
  return {
    variables,
    initial: Float64Array.from(names, (name) =>
      fixed.real(given.initial[name], ['parameters', 'initial', name]),
    ),
    drift,
    noise: fields.flatMap((entries, process) =>
      entries.map(([variable, value]) => ({ variable, process, value })),
    ),
    processes: fields.length,
    observables: new Map(
      reported.map(([name, source]) => [name, read(source, ['observables', name])]),
    ),
    times: evaluateTimes(fixed, given.times, ['parameters', 'times']),
    warnings,
  };
}

export const sde: Model<SdeSystem, Parameters> = {
  id: 'sde',
  title: 'Stochastic differential equation',
  description:
    'Any real system of Itô or Stratonovich equations, with any number of Wiener processes. It reports means over trajectories, or one trajectory on a given noise record.',
  equations: {
    'Itô equation': String.raw`dX = a(X, t)\, dt + \sum_k b_k(X, t)\, dW_k`,
    'The increment of a step': String.raw`f(X, t) = \Big[ a - \tfrac12 \sum_k (b_k \cdot \nabla)\, b_k \Big] h + \sum_k b_k\, \Delta W_k`,
  },
  parameters,
  build,
  check: ({ warnings }) => warnings,
  exactSolutions: [linearMoments],
  candidates: () => [
    { method: 'sde-adaptive', reason: 'it shortens its steps where a trajectory needs that' },
  ],
};

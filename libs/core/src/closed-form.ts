// A model's exact solutions as one method, so that each is an ordinary run: archived, reused and rerun.
import * as z from 'zod';
import type { Method, Model } from './declarations';

export const CLOSED_FORM = 'closed-form';

export function closedForm({ exactSolutions: solutions = [] }: Model): Method {
  return {
    id: CLOSED_FORM,
    title: 'Closed form',
    description: 'An exact solution that is recognised from the problem.',
    version: solutions.reduce((sum, { version }) => sum + version, 0),
    citations: [],
    options: z.strictObject({}),
    tighten: {},
    equation: () => ({ name: 'closed form', exact: true }),
    memory: (system) => Math.max(0, ...solutions.map((solution) => solution.memory(system))),
    refusal(system) {
      if (solutions.some((solution) => solution.recognise(system))) return null;
      const names = solutions.map(({ name }) => name).join('; ');
      return `it is none of the exactly solvable problems (${names || 'the model has none'}).`;
    },
    seconds: () => 0,
    solve(system, _, context) {
      for (const solution of solutions) {
        const found = solution.recognise(system)?.(context);
        if (found)
          return { ...found, statistics: { ...found.statistics, solution: solution.name } };
      }
      throw new Error('The problem has no closed form.');
    },
  };
}

import { complexValue, expression, grid, identifier, unitsSchema } from '@rholab/core';
import * as z from 'zod';

const matrix = z.array(z.array(complexValue).min(1)).min(1);

/** An expression, or a matrix on the whole space as a list of rows. */
export const operator = z.union([z.string(), z.number(), matrix], {
  error: 'an expression, or a matrix as a list of rows',
});
export type OperatorSource = z.infer<typeof operator>;

const ranges = z
  .record(identifier, z.tuple([expression, expression]))
  .describe('Each index with its first and last value.');

export interface Repetition<T> {
  readonly for: z.infer<typeof ranges>;
  readonly each: T;
}

/** An entry, or `{ for, each }` for one entry at each value of an index. */
export function repeatable<T>(entry: z.ZodType<T>, what: string): z.ZodType<T | Repetition<T>> {
  return z.union([entry, z.strictObject({ for: ranges, each: entry })], {
    error: `${what}, or {for, each}`,
  });
}

const part = z.strictObject({
  name: identifier,
  levels: expression.describe('The number of levels.'),
  count: expression.optional().describe('Makes this many alike parts, name[0], name[1] and so on.'),
});

const initial = z.union(
  [
    operator,
    z.strictObject({
      ket: z.array(complexValue).min(1).describe('The amplitude of each basis state.'),
    }),
    z.strictObject({ parts: z.record(z.string(), operator).describe('The state of each part.') }),
  ],
  { error: 'an expression, a matrix, {ket: […]} or {parts: {…}}' },
);
export type InitialSource = z.infer<typeof initial>;

export const variableName = z.string().min(1).max(200);

export const parametersSchema = z.strictObject({
  units: unitsSchema.optional().describe('Laboratory units. Without them, ħ = k_B = 1.'),
  space: z.array(part).min(1).describe('The parts of the system, in tensor order.'),
  constants: z
    .record(identifier, complexValue)
    .optional()
    .describe('Named numbers. Each may be an expression of the others, and of t.'),
  operators: z.record(identifier, operator).optional().describe('Named operators and states.'),
  hamiltonian: operator
    .optional()
    .describe('H, in the energy unit; 0 if left out. It may depend on t.'),
  jumps: z
    .array(repeatable(operator, 'an operator'))
    .optional()
    .describe('Each L adds LρL† − {L†L, ρ}/2, with L†L in inverse time units. It may depend on t.'),
  initial: initial.describe('The ket or density matrix at t = 0. It is normalised.'),
  observables: z
    .record(variableName, repeatable(operator, 'an operator'))
    .describe('Each operator O reports Tr(Oρ) over t.'),
  times: grid.describe('The output times, in the time unit.'),
});
export type Parameters = z.infer<typeof parametersSchema>;

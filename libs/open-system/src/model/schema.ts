import { complexValue, expression, grid, identifier, unitsSchema } from '@rholab/core';
import * as z from 'zod';
import { densitySchema } from '../baths/density';

const matrix = z.array(z.array(complexValue).min(1)).min(1);

const sparseMatrix = z.strictObject({
  size: z.int().positive().describe('The number of rows and columns.'),
  entries: z
    .array(z.tuple([z.int().min(0), z.int().min(0), z.number(), z.number().optional()]))
    .describe('[row, column, re] or [row, column, re, im], counted from 0. Repeats add up.'),
});
export type SparseSource = z.infer<typeof sparseMatrix>;

/** An expression, or a matrix on the whole space. */
export const operator = z.union([z.string(), z.number(), matrix, sparseMatrix], {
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
  { error: 'an expression, a matrix, steady, {ket: […]} or {parts: {…}}' },
);
export type InitialSource = z.infer<typeof initial>;

export const variableName = z.string().min(1).max(200);

const bath = z.strictObject({
  coupling: operator.describe('The Hermitian, dimensionless operator that the bath acts through.'),
  density: densitySchema,
  temperature: expression
    .optional()
    .describe(
      'In the temperature unit, or as k_B·T in the energy unit. A density of kind exponentials needs none.',
    ),
  counterterm: z
    .boolean()
    .optional()
    .describe('Adds λ·coupling² to the Hamiltonian; false if left out.'),
});

const pulse = z.strictObject({
  t: grid.describe('The times of the samples, rising.'),
  value: z.array(complexValue).min(2).describe('The value at each time.'),
  interpolation: z
    .enum(['spline', 'linear', 'hold'])
    .optional()
    .describe('What lies between samples; a cubic spline if left out.'),
});
export type PulseSource = z.infer<typeof pulse>;

const correlation = z.strictObject({
  ops: z
    .array(operator)
    .min(2)
    .max(3)
    .describe('[A, B] gives ⟨A(τ)B(0)⟩, and [A, B, C] gives ⟨A(0)B(τ)C(0)⟩.'),
  from: z
    .enum(['steady', 'initial', 'times'])
    .optional()
    .describe('The state at τ = 0; steady if left out. With times, each ρ(t) in turn.'),
});

const spectrum = z.strictObject({
  ops: z.array(operator).min(2).max(2).describe('A and B of ⟨A(τ)B(0)⟩.'),
});

const absorption = z.strictObject({
  dipole: operator.describe('The dipole operator μ.'),
  from: z.enum(['steady', 'initial']).optional().describe('The state ρ; steady if left out.'),
});

const reducedState = z.strictObject({
  parts: z
    .array(z.string())
    .optional()
    .describe('The parts that are kept, in tensor order of the result; all if left out.'),
  at: z.enum(['final', 'steady', 'times']).optional().describe('When; final if left out.'),
});

const wigner = z.strictObject({
  part: z.string().describe('The oscillator.'),
  times: grid.optional().describe('The last output time if left out, or else the steady state.'),
  x: grid,
  p: grid,
  transform: operator.optional().describe('T, if the function of TρT† is wanted.'),
});

const named = <T extends z.ZodType>(entry: T): z.ZodOptional<z.ZodRecord<z.ZodString, T>> =>
  z.record(variableName, entry).optional();

export const parametersSchema = z.strictObject({
  units: unitsSchema.optional().describe('Laboratory units. Without them, ħ = k_B = 1.'),
  space: z.array(part).min(1).describe('The parts of the system, in tensor order.'),
  constants: z
    .record(identifier, complexValue)
    .optional()
    .describe('Named numbers. Each may be an expression of the others, and of t.'),
  pulses: z
    .record(identifier, pulse)
    .optional()
    .describe('Sampled wave forms, each usable as name(t). They are zero outside their samples.'),
  operators: z.record(identifier, operator).optional().describe('Named operators and states.'),
  hamiltonian: operator
    .optional()
    .describe('H, in the energy unit; 0 if left out. It may depend on t.'),
  jumps: z
    .array(repeatable(operator, 'an operator'))
    .optional()
    .describe('Each L adds LρL† − {L†L, ρ}/2, with L†L in inverse time units. It may depend on t.'),
  baths: z
    .array(repeatable(bath, 'a bath'))
    .optional()
    .describe(
      'Independent harmonic baths, each thermal and uncorrelated with the system at t = 0.',
    ),
  initial: initial
    .optional()
    .describe('The ket or density matrix at t = 0, which is normalised; or steady.'),
  times: grid.optional().describe('The output times, in the time unit.'),
  observables: named(repeatable(operator, 'an operator')).describe(
    'Each operator O reports Tr(Oρ) over t.',
  ),
  measures: named(z.string()).describe(
    'Functions of ρ over t: entropy(parts…), purity(parts…), concurrence(q1, q2), fidelity(state).',
  ),
  derived: named(expression).describe('Arithmetic on the observables and measures.'),
  states: named(reducedState).describe('Reduced density matrices.'),
  wigner: wigner.optional().describe('The Wigner function of one part, over tWigner, x and p.'),
  countJumps: z
    .boolean()
    .optional()
    .describe('Reports jumpCount, the mean number of jumps so far, over channel and t.'),
  eigenvalues: expression.optional().describe('How many of the lowest levels of H(0) to report.'),
  steadyState: z
    .boolean()
    .optional()
    .describe(
      'Reports each observable, measure and derived value in the steady state, as nameSteady.',
    ),
  taus: grid.optional().describe('The delays of the correlations, in the time unit.'),
  correlations: named(correlation).describe('Two-time correlations over tau.'),
  frequencies: grid.optional().describe('The coord omega of the spectra, in the energy unit.'),
  spectra: named(spectrum).describe(
    '2 Re ∫₀^∞ e^(−iωτ)(⟨A(τ)B(0)⟩ − ⟨A⟩⟨B⟩) dτ in the steady state.',
  ),
  absorption: absorption.optional().describe('ω Re ∫₀^∞ e^(iωt) Tr μ e^(𝓛t)[μ, ρ] dt.'),
});
export type Parameters = z.infer<typeof parametersSchema>;

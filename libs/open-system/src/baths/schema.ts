import { complexValue, expression, unitsSchema } from '@rholab/core';
import * as z from 'zod';

const lambda = expression.describe('The reorganisation energy λ = (1/π)∫J(ω)/ω dω.');
const cutoff = expression.describe('The frequency of the exponential cutoff.');
const list = (description: string, least = 1): z.ZodArray<typeof expression> =>
  z.array(expression).min(least).describe(description);

const SIMPLE = [
  z
    .strictObject({
      kind: z.literal('drude'),
      lambda,
      gamma: expression.describe('The rate at which the bath relaxes.'),
    })
    .describe('J = 2·lambda·gamma·ω/(ω² + gamma²).'),
  z
    .strictObject({
      kind: z.literal('ohmic'),
      alpha: expression.describe('The strength, without a unit.'),
      s: expression.optional().describe('The power of ω at low frequencies; 1 if left out.'),
      cutoff,
    })
    .describe('J = alpha·ω^s·cutoff^(1−s)·exp(−ω/cutoff).'),
  z
    .strictObject({
      kind: z.literal('brownian'),
      lambda,
      gamma: expression.describe('The damping of the mode.'),
      omega0: expression.describe('The frequency of the mode.'),
    })
    .describe('J = 2·lambda·gamma·omega0²·ω/((omega0² − ω²)² + gamma²·ω²).'),
  z
    .strictObject({
      kind: z.literal('modes'),
      omega: list('The frequency of each mode.'),
      g: list('The coupling of each mode.'),
    })
    .describe('J = π Σ g²·δ(ω − omega).'),
  z
    .strictObject({
      kind: z.literal('huang-rhys'),
      omega: list('The frequency of each mode.'),
      factor: list('The Huang–Rhys factor S of each mode.'),
    })
    .describe('Modes with the couplings g = omega·√factor.'),
  z
    .strictObject({
      kind: z.literal('ohmic-modes'),
      xi: expression.describe('The Kondo parameter ξ.'),
      cutoff,
      modes: expression.describe('The number of modes.'),
      omegaMax: expression.optional().describe('The highest frequency; 4·cutoff if left out.'),
    })
    .describe(
      'Modes of equal reorganisation energy that sample an ohmic density with alpha = πξ/2.',
    ),
  z
    .strictObject({
      kind: z.literal('table'),
      omega: list('Frequencies, in rising order.', 2),
      value: list('J at each frequency.', 2),
      unit: unitsSchema.shape.energy
        .optional()
        .describe("The energy unit of both columns; the problem's if left out."),
      convention: z
        .enum(['standard', 'no-pi', 'huang-rhys'])
        .optional()
        .describe('Values in the no-pi convention are multiplied by π, and huang-rhys by πω².'),
    })
    .describe('J is linear between the points, and zero outside them.'),
  z
    .strictObject({
      kind: z.literal('formula'),
      value: expression.describe('J, as an expression of omega and the constants.'),
    })
    .describe('Any J(ω).'),
  z
    .strictObject({
      kind: z.literal('exponentials'),
      c: z.array(complexValue).min(1).describe('The amplitudes, in the energy unit squared.'),
      rate: z.array(complexValue).min(1).describe('The rates, whose real parts are not negative.'),
    })
    .describe('The correlation function itself, C(t) = Σ c·exp(−rate·t).'),
] as const;

export type DensitySource =
  z.infer<(typeof SIMPLE)[number]> | { kind: 'sum'; terms: DensitySource[] };

export const densitySchema: z.ZodType<DensitySource> = z
  .discriminatedUnion('kind', [
    ...SIMPLE,
    z
      .strictObject({
        kind: z.literal('sum'),
        terms: z
          .array(z.lazy(() => densitySchema))
          .min(1)
          .describe('The densities to add.'),
      })
      .describe('The sum of several densities.'),
  ])
  .describe('The spectral density J(ω). It and its frequencies are in the energy unit.');

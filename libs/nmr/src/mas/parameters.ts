import { expression, grid, identifier, numeric } from '@rholab/core';
import * as z from 'zod';

export const MOST_SITES = 64;

const real = numeric(z.number());
const eta = expression.optional().describe('The asymmetry, from 0 to 1.');
const angles = z
  .tuple([expression, expression, expression])
  .optional()
  .describe('The passive Euler angles from its principal axes to the crystal, in degrees.');

const site = z.strictObject({
  quadrupole: z
    .strictObject({ cq: expression.describe('The coupling constant, in Hz.'), eta, angles })
    .optional()
    .describe('The quadrupole tensor, taken to first order.'),
  shift: z
    .strictObject({
      iso: expression.optional().describe('The isotropic shift, in ppm.'),
      aniso: expression.optional().describe('δzz − δiso, in ppm.'),
      eta,
      angles,
    })
    .optional()
    .describe('The chemical shift tensor.'),
  fold: numeric(z.int().min(1).max(MOST_SITES))
    .default(1)
    .describe('Makes n sites in a row, with the third angle of each tensor advanced by 360°/n.'),
});

const rate = z.union(
  [
    z.number(),
    z.string(),
    z.strictObject({
      prefactor: expression.describe('In 1/s.'),
      activationEnergy: expression.describe('In kJ/mol.'),
    }),
  ],
  { error: 'a rate in 1/s, or {prefactor, activationEnergy}' },
);
export type Rate = z.infer<typeof rate>;

const exchange = z.union(
  [
    z.strictObject({
      kind: z.enum(['ring', 'all']).describe('`ring` joins neighbours, and `all` every pair.'),
      rate: rate.describe('The rate of each jump, in 1/s.'),
    }),
    z.strictObject({
      rates: z
        .array(z.array(expression))
        .describe('Entry [m][n] is the rate from m to n, in 1/s. The diagonal is ignored.'),
    }),
  ],
  { error: '{kind, rate} or {rates}' },
);

const crystallites = z.union(
  [
    z.array(z.array(real).min(3).max(4)).min(1),
    z.strictObject({
      alpha: z.array(real).min(1).describe('In degrees.'),
      beta: z.array(real).min(1).describe('In degrees.'),
      weight: z.array(real).min(1).describe('Normalised to a sum of 1.'),
    }),
  ],
  { error: 'rows [α, β, γ, weight], or {alpha, beta, weight}' },
);

const phase = expression.optional().describe('In degrees; 0 is along x.');
const event = z.union(
  [
    z.strictObject({
      pulse: expression.describe('The angle of an ideal pulse, in degrees.'),
      phase,
    }),
    z.strictObject({
      duration: expression.describe('In µs.'),
      amplitude: expression.optional().describe('The nutation frequency, in Hz; none in a delay.'),
      phase,
    }),
  ],
  { error: '{pulse, phase}, {duration} or {duration, amplitude, phase}' },
);

export const masParameters = z.strictObject({
  constants: z.record(identifier, expression).default({}).describe('Names for any expression.'),
  spin: numeric(
    z
      .number()
      .min(0.5)
      .max(7)
      .multipleOf(0.5, { error: 'This is no spin.\nGive a multiple of 0.5.' }),
  )
    .default(1)
    .describe('The spin quantum number.'),
  larmor: expression.optional().describe('The Larmor frequency, in MHz. A shift needs it.'),
  sites: z.array(site).min(1).max(MOST_SITES).describe('The sites among which the spin jumps.'),
  exchange: exchange.optional().describe('The jumps; none if left out.'),
  temperature: expression.optional().describe('In K, for an Arrhenius rate.'),
  populations: z
    .array(expression)
    .optional()
    .describe('One for each site; the stationary ones if left out.'),
  spinRate: expression.default(0).describe('The spinning frequency, in Hz; 0 for a static sample.'),
  rotorAngle: expression
    .optional()
    .describe('Between the rotor and the field, in degrees; the magic angle if left out.'),
  crystallites: crystallites
    .optional()
    .describe(
      'Rows [α, β, γ, weight], or lists or a .cry file to average over γ. An isotropic powder if left out.',
    ),
  sequence: z
    .array(event)
    .max(1000)
    .optional()
    .describe('Events before t = 0. With them the spin starts along z, and without along x.'),
  lorentzian: expression.default(0).describe('A Lorentzian FWHM, in Hz.'),
  times: grid.describe('The times of the signal, in µs.'),
  frequencies: grid.optional().describe('The frequencies of the spectrum, in Hz.'),
});
export type Parameters = z.infer<typeof masParameters>;

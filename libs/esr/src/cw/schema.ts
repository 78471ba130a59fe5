import { grid } from '@rholab/core';
import * as z from 'zod';
import { between, gTensor, mixtureOf, MOLECULE } from '../model/schema';

const UNIT = 'in mT, or in MHz in a sweep of the frequency';
const field = between(1e-6, 1e6);

const keys = {
  ...MOLECULE,
  lorentzian: between(0, 1e6)
    .optional()
    .describe(`The Lorentzian full width at half maximum, ${UNIT}.`),
  lorentzianTilt: between(-1e6, 1e6)
    .optional()
    .describe('Adds this times cos² of the director tilt to lorentzian.'),
  gaussian: between(0, 1e6)
    .optional()
    .describe(`The Gaussian full width at half maximum, ${UNIT}.`),
};

export const cwSchema = z.strictObject({
  ...keys,
  g: gTensor,
  ...mixtureOf(keys),
  mwFrequency: between(1e-6, 1e5).optional().describe('The frequency of a field sweep, in GHz.'),
  field: z
    .union([field, grid], { error: 'a number, {from, to, points} or a list of numbers' })
    .describe('In mT: a grid with mwFrequency, or a number with frequencies.'),
  frequencies: grid.optional().describe('The grid of a frequency sweep, in GHz.'),
  sweep: z
    .enum(['linear', 'exact'])
    .default('linear')
    .describe('Whether the Hamiltonian is taken at referenceField, or at each field.'),
  referenceField: field.optional().describe('In mT; the resonance of the mean g if left out.'),
  modulation: between(0, 1e4)
    .optional()
    .describe('The peak-to-peak modulation of the field, in mT.'),
  highField: z.boolean().default(true).describe('Whether only the terms in Sz are kept.'),
});

export type CwParameters = z.output<typeof cwSchema>;

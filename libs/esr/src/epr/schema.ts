import { expression, grid, identifier, numeric } from '@rholab/core';
import * as z from 'zod';
import { between, gTensor, MOLECULE, rate } from '../model/schema';

const { gFrame, nuclei, hyperfineUnit, diffusion, correlationTime } = MOLECULE;
const number = numeric(z.number());
const byName = z.record(identifier, expression);

const motion = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('rotational-diffusion'), diffusion, correlationTime }),
  z.strictObject({
    kind: z.literal('planar'),
    diffusion: rate.describe('The diffusion constant of the angle β, in rad²/s.'),
    beta: between(-3600, 3600).describe('The first angle, in degrees.'),
  }),
  z.strictObject({
    kind: z.literal('sde'),
    constants: byName.default({}).describe('Names for numbers.'),
    initial: byName
      .refine(
        (map) => Object.keys(map).length <= 20,
        'There are more than 20 variables.\nUse fewer.',
      )
      .describe('The variables, with their first values.'),
    drift: byName.default({}).describe("Each variable's Itô drift, per ns."),
    noise: z
      .array(byName)
      .max(20)
      .default([])
      .describe("For each unit Wiener process, each variable's factor, per √ns."),
    angles: z
      .array(expression)
      .length(3)
      .describe('The zyz Euler angles in degrees, as expressions in the variables and t.'),
  }),
  z.strictObject({
    kind: z.literal('trajectory'),
    times: z.array(number).min(2).describe('The time of each frame, in ns.'),
    angles: z
      .array(z.array(number).length(3))
      .describe('The zyz Euler angles of each frame, in degrees.'),
    average: z
      .enum(['single', 'isotropic'])
      .default('single')
      .describe(
        'Whether the path is followed once, or from random origins under random overall rotations.',
      ),
  }),
]);

export const eprSchema = z.strictObject({
  field: between(1e-6, 1e6).describe('The field, in mT.'),
  g: gTensor,
  gFrame,
  nuclei,
  hyperfineUnit,
  terms: z
    .enum(['full', 'secular-isotropic', 'high-field'])
    .default('full')
    .describe(
      'Keeps every term, or only a·Sz·Iz of each isotropic coupling, or only the terms without Sx and Sy.',
    ),
  motion: motion.describe('How the molecule turns.'),
  lorentzian: between(0, 1e6)
    .default(0)
    .describe('The Lorentzian full width at half maximum, in MHz.'),
  times: grid.describe('The times of the free induction decay, in ns.'),
  fields: grid.optional().describe('The fields of a spectrum, in mT.'),
});

export type EprParameters = z.output<typeof eprSchema>;

import { complexValue, expression, grid, identifier, unitsSchema } from '@rholab/core';
import { densitySchema } from '@rholab/open-system/baths/schema';
import * as z from 'zod';

const pattern = z.union([expression, z.array(expression).min(1)], {
  error: 'a number, or a list of numbers',
});

export const transportSchema = z.strictObject({
  units: unitsSchema.optional().describe('cm^-1, fs and K if left out. Lengths are always in Å.'),
  constants: z
    .record(identifier, complexValue)
    .optional()
    .describe('Named numbers. Each may be an expression of the others.'),
  sites: expression.describe('The number of sites, which count from 0.'),
  spacing: expression.describe('The distance between neighbouring sites, in Å.'),
  transferIntegral: pattern.describe('J, in the energy unit. A list is repeated along the bonds.'),
  siteEnergies: pattern
    .optional()
    .describe('In the energy unit; 0 if left out. A list is repeated along the sites.'),
  peierls: densitySchema
    .optional()
    .describe(
      'The density of an independent bath on each bond, which modulates its transfer integral.',
    ),
  holstein: densitySchema
    .optional()
    .describe('The density of an independent bath on each site, which modulates its energy.'),
  temperature: expression.describe('The temperature of all the baths.'),
  initialSite: expression.optional().describe('Where the carrier starts; the middle if left out.'),
  periodic: z
    .boolean()
    .optional()
    .describe('Closes the chain to a ring. Displacements then go to the nearest image.'),
  times: grid.describe('The output times, in the time unit.'),
  fit: z
    .strictObject({
      from: expression.describe('The first time.'),
      to: expression.describe('The last time.'),
    })
    .optional()
    .describe('Where a straight line is fitted to msd; the last 60% of the times if left out.'),
});

export type TransportParameters = z.infer<typeof transportSchema>;

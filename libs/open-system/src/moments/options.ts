import { numeric, positiveNumber } from '@rholab/core';
import * as z from 'zod';

export const MOST_ORDER = 2000;
export const TIGHTEST_TOLERANCE = 1e-12;
export const DEFAULT_GRID = { spacing: 0.1, extent: 15 };

export const MOMENT_OPTIONS = z.strictObject({
  dampedModes: z
    .array(z.string())
    .min(1)
    .optional()
    .describe('The parts to expand in moments. Those that suit are found if it is left out.'),
  representation: z
    .enum(['auto', 'quadrature', 'ladder'])
    .default('auto')
    .describe(
      'auto takes quadrature for a resonant mode with a Hermitian coupling, and else ladder.',
    ),
  order: numeric(z.int().min(1).max(MOST_ORDER))
    .optional()
    .describe('The number of values of each index. Automatic if left out.'),
  displace: z
    .boolean()
    .default(true)
    .describe("Removes each mode's drive exactly, which keeps rounding errors small."),
  basis: z
    .enum(['fock', 'position'])
    .default('fock')
    .describe('position puts a grid in place of the first quadrature index.'),
  spacing: positiveNumber
    .optional()
    .describe(
      `That grid's spacing: ${DEFAULT_GRID.spacing}, and refined unless it or extent is given.`,
    ),
  extent: positiveNumber
    .optional()
    .describe(
      `That grid's half-width: ${DEFAULT_GRID.extent}, and widened unless it or spacing is given.`,
    ),
  tolerance: numeric(z.number().min(1e-14).max(1))
    .default(1e-8)
    .describe('The absolute error to aim at in every result.'),
});

export type MomentOptions = z.output<typeof MOMENT_OPTIONS> & { memoryLimit?: number };

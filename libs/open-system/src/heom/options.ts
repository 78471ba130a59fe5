import { numeric } from '@rholab/core';
import * as z from 'zod';
import { DECOMPOSITION_OPTIONS } from '../baths/decomposition';

export const MOST_DEPTH = 200;
export const TIGHTEST_TOLERANCE = 1e-10;

export const HEOM_OPTIONS = z.strictObject({
  ...DECOMPOSITION_OPTIONS,
  depth: numeric(z.int().min(0).max(MOST_DEPTH))
    .optional()
    .describe('The highest tier of auxiliaries, summed over all baths. Automatic if left out.'),
  tolerance: numeric(z.number().min(1e-14).max(1))
    .default(1e-4)
    .describe(
      'The absolute error to aim at in every result. The integrator uses a thousandth of it.',
    ),
  terminator: z
    .boolean()
    .default(true)
    .describe('Whether the Matsubara terms that are left out act as white noise.'),
  filter: numeric(z.number().min(0).max(0.01))
    .default(0)
    .describe('Auxiliaries whose entries are all smaller than this are dropped.'),
  bathTest: z
    .boolean()
    .default(false)
    .describe(
      "Also tests each bath's terms on exactly solvable oscillators that resemble the system.",
    ),
  showBaths: z
    .boolean()
    .default(false)
    .describe("Also reports each bath's J(ω), C(t) and S(ω), exact and as decomposed."),
});

export type HeomOptions = z.output<typeof HEOM_OPTIONS> & { memoryLimit?: number };

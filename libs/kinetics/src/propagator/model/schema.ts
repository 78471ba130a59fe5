import { expression, grid } from '@rholab/core';
import * as z from 'zod';
import { particleSchema, rateSchema } from '../../rate/model/schema';

const initial = z.strictObject({
  center: expression.describe('The mean position.'),
  alpha: expression.describe('α in exp(−α(x − center)²/2), in 1/length².'),
  momentum: expression.optional().describe('The mean wave number, in 1/length; 0 if left out.'),
});

const kernel = z.strictObject({
  from: expression.describe('The position at time 0.'),
  to: expression.describe('The position at time t.'),
});

export const propagatorSchema = z.strictObject({
  units: rateSchema.shape.units.describe('Laboratory units. Without them, ħ = 1.'),
  constants: rateSchema.shape.constants,
  mass: particleSchema.shape.mass,
  potential: particleSchema.shape.potential,
  range: particleSchema.shape.range.describe(
    'Where the particle lives. It bounds grids and searches, and is no wall for sampled paths.',
  ),
  initial: initial
    .optional()
    .describe('A Gaussian packet, whose survival amplitude is reported. Give this, or a kernel.'),
  kernel: kernel.optional().describe('The two ends of the propagator ⟨to|exp(−iHt)|from⟩.'),
  times: grid.describe('The times to report. A kernel needs times above 0.'),
  positions: grid.optional().describe("Where the grid methods report the packet's density."),
});
export type PropagatorParameters = z.infer<typeof propagatorSchema>;

import { MAX_ITEMS } from '@rholab/numerics';
import * as z from 'zod';
import { numeric, positiveNumber } from '../problem/schema';

/** The option that counts the members of an ensemble. */
export const ensembleSize = (
  standard: number,
  description: string,
): z.ZodDefault<z.ZodType<number>> =>
  numeric(z.int().min(1).max(MAX_ITEMS)).default(standard).describe(description);

/** The options of every method that averages trajectories. */
export const TRAJECTORY_OPTIONS = {
  trajectories: ensembleSize(
    1000,
    'How many trajectories to average; with targetStderr, the most.',
  ),
  targetStderr: positiveNumber
    .optional()
    .describe('Stops early, once no standard error is above this.'),
};

/** Four times the trajectories halve the standard errors. */
export const TIGHTEN_TRAJECTORIES = {
  trajectories: (options: { trajectories: number; targetStderr?: number }): number | undefined =>
    options.targetStderr === undefined ? 4 * options.trajectories : undefined,
  targetStderr: (options: { targetStderr?: number }): number | undefined =>
    options.targetStderr && options.targetStderr / 2,
};

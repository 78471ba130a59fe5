import { expression, numeric, positiveNumber, TRAJECTORY_OPTIONS } from '@rholab/core';
import * as z from 'zod';

export const SPLITTINGS = ['forward-backward', 'thermal-split', 'standard'] as const;
export type Splitting = (typeof SPLITTINGS)[number];

export const MOST_LEVEL = 60;
export const DEFAULT_THRESHOLD = 1e-4;
export const LEAST_THRESHOLD = 1e-13;
export const LEAST_FIT_TOLERANCE = 1e-8;

const level = (standard: number, description: string): z.ZodDefault<z.ZodType<number>> =>
  numeric(z.int().min(0).max(MOST_LEVEL)).default(standard).describe(description);

const SHARED_OPTIONS = {
  splitting: z
    .enum(SPLITTINGS)
    .default('forward-backward')
    .describe(
      'What the hierarchy carries of C(t), while noise carries the rest: its imaginary part, that and a real part that fades with the temperature, or all of it.',
    ),
  step: positiveNumber
    .optional()
    .describe(
      'The longest time step; 0.2 over the fastest rate if left out. It is shortened to divide each output interval, and to keep the hierarchy stable.',
    ),
  ...TRAJECTORY_OPTIONS,
  noiseCutoff: positiveNumber
    .optional()
    .describe('The highest frequency of the noise, in the energy unit; πħ/(2·step) if left out.'),
  fitTolerance: numeric(z.number().min(LEAST_FIT_TOLERANCE).max(1))
    .default(1e-3)
    .describe(
      "The error allowed in the double time integral of a bath's C(t), times the squared norm of its coupling.",
    ),
  multilevel: z
    .boolean()
    .default(false)
    .describe(
      'Runs all trajectories in the shallowest hierarchy, and fewer for the difference that each further tier makes.',
    ),
  noise: z
    .strictObject({
      forward: expression.describe('Z₊, of t and the number j of the bath, in the energy unit.'),
      backward: expression.describe('Z₋, likewise.'),
    })
    .optional()
    .describe('Runs one pair of trajectories under this noise, in place of an ensemble.'),
  checkError: z
    .boolean()
    .default(true)
    .describe(
      'Estimates the errors of the truncation and the step, by rerunning a few trajectories more finely. Without that there is no estimate.',
    ),
};

export const DENSE_OPTIONS = z.strictObject({
  ...SHARED_OPTIONS,
  depth: level(4, 'The largest sum of the indices of an auxiliary wave function.'),
});

export const NONLINEAR_OPTIONS = DENSE_OPTIONS.extend({
  splitting: z
    .enum(SPLITTINGS)
    .default('thermal-split')
    .describe('As for hops, but forward-backward has no nonlinear form.'),
});

export const MPS_OPTIONS = z.strictObject({
  ...SHARED_OPTIONS,
  maxOccupation: level(5, 'The largest index of each exponential.'),
  threshold: numeric(z.number().min(LEAST_THRESHOLD).max(0.1))
    .default(DEFAULT_THRESHOLD)
    .describe('Singular values up to this share of the norm of the state are cut off.'),
  maxBond: numeric(z.int().min(2).max(4096))
    .default(128)
    .describe('The largest bond dimension. A warning says when it binds.'),
});

export type HopsOptions = z.output<z.ZodObject<typeof SHARED_OPTIONS>> & { memoryLimit: number };
export type DenseOptions = HopsOptions & z.output<typeof DENSE_OPTIONS>;
export type MpsOptions = HopsOptions & z.output<typeof MPS_OPTIONS>;

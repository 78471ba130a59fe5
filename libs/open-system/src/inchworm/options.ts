import { ensembleSize, numeric, positiveInteger, positiveNumber } from '@rholab/core';
import * as z from 'zod';
import { isDyson } from './sampling/replica';
import type { Algorithm } from './sampling/replica';

/** The vertices of a diagram are the bits of a 32-bit mask. */
export const MOST_ORDER = 15;

export const TIME_LIMIT = positiveNumber
  .default(3600)
  .describe('A run that is forecast to take more seconds than this, on one core, is refused.');

/** Each method has those that apply to it. */
export interface DiagramOptions {
  readonly order: number;
  readonly step?: number;
  readonly scheme?: 'heun' | 'euler';
  readonly samples?: number;
  readonly bathScale?: number;
  readonly replicas?: number;
  readonly variance?: boolean;
  readonly checkOrder?: boolean;
  readonly timeLimit: number;
  readonly memoryLimit: number;
}

export function optionsOf(algorithm: Algorithm): z.ZodObject {
  const [bare, quadrature] = [algorithm === 'dyson-bare', algorithm === 'inchworm-quadrature'];
  const byDensity = !bare && !quadrature && algorithm !== 'inchworm-direct';
  return z.strictObject({
    order: numeric(
      z
        .int()
        .min(1)
        .max(quadrature ? 2 : MOST_ORDER),
    )
      .default(quadrature ? 2 : isDyson(algorithm) ? 5 : 3)
      .describe('The most arcs in a diagram.'),
    ...(!bare && {
      step: positiveNumber
        .optional()
        .describe(
          'The time step. By default, a tenth of the shortest time scale of H and the coupling.',
        ),
      scheme: z.enum(['heun', 'euler']).default('heun').describe('The rule of the time steps.'),
    }),
    ...(!quadrature && {
      samples: positiveInteger
        .default(100)
        .describe(
          byDensity
            ? 'The sequences of one arc that each step adds, in one replica. Higher orders follow bathScale.'
            : 'The sequences for each order of each integral, in one replica.',
        ),
      replicas: ensembleSize(
        16,
        'Independent whole solves, which give the mean and its standard error.',
      ),
      variance: z
        .boolean()
        .default(false)
        .describe(
          'Reports nameVariance for each observable: the variance of the propagator of one replica.',
        ),
    }),
    ...(byDensity && {
      bathScale: positiveNumber
        .optional()
        .describe(
          'In the energy unit squared. A larger one draws more diagrams of high order. By default, Σ‖W‖²·max|C|/6.',
        ),
    }),
    ...(!isDyson(algorithm) && {
      checkOrder: z
        .boolean()
        .default(true)
        .describe(
          'Also solves at each lower order, for the error estimate and the warning about the order.',
        ),
    }),
    timeLimit: TIME_LIMIT,
  });
}

// The method sle-fokker-planck of both models: a solution for each largest rank, raised until it settles.
import { numeric, positiveNumber } from '@rholab/core';
import type { Context, Dataset, Method, Solution } from '@rholab/core';
import * as z from 'zod';
import { HAKANSSON_2011 } from '../citations';
import { largestOf } from './schemes';

export interface RankOptions {
  readonly lMax?: number;
  readonly tolerance: number;
}

export const EQUATION = { name: 'stochastic Liouville equation', exact: true };

export interface Expansion {
  readonly first: number;
  /** The rank at which the search gives up. */
  readonly most: number;
  raise(rank: number): number;
  solve(rank: number): { row: Float64Array; dimension: number };
  dataset(row: Float64Array): Dataset;
}

export function declareExpansion(
  most: number,
  raise: Expansion['raise'],
): Omit<Method<unknown, RankOptions>, 'version' | 'memory' | 'refusal' | 'seconds' | 'solve'> {
  return {
    id: 'sle-fokker-planck',
    title: 'Fokker–Planck expansion',
    description:
      'Evolves the state at all orientations at once, in the eigenfunctions of diffusion. It has no sampling error.',
    citations: [HAKANSSON_2011],
    options: z.strictObject({
      lMax: numeric(z.int().min(1).max(most))
        .optional()
        .describe(
          'The largest rank or Fourier order. If left out, it is raised until the tolerance is met.',
        ),
      tolerance: positiveNumber
        .default(1e-5)
        .describe('The change on raising lMax that counts as converged.'),
    }),
    tighten: {
      lMax: ({ lMax }) => (lMax && raise(lMax) <= most ? raise(lMax) : undefined),
      tolerance: ({ lMax, tolerance }) => (lMax || tolerance < 2e-11 ? undefined : tolerance / 10),
    },
    pin: (_, { lMax }) => ({ lMax }),
    equation: () => EQUATION,
  };
}

export function converge(
  expansion: Expansion,
  { lMax, tolerance }: RankOptions,
  context: Context,
): Solution {
  let rank = lMax ?? expansion.first;
  let kept = expansion.solve(rank);
  let error: number;
  for (let runs = 1; ; runs++) {
    context.progress(runs / (runs + 3));
    const { row } = kept;
    const next = expansion.solve(expansion.raise(rank));
    error = largestOf(expansion.dataset(next.row.map((value, k) => value - row[k])));
    if (lMax) break;
    [rank, kept] = [expansion.raise(rank), next];
    if (error <= tolerance || expansion.raise(rank) > expansion.most) break;
  }
  if (!(error <= tolerance)) {
    context.warn({
      code: 'basis-too-small',
      message: `At lMax = ${rank} the result still changes by ${error.toExponential(1)}, above the tolerance. ${lMax ? 'Raise lMax, or leave it out.' : 'Use sle-i2, or shorter times.'}`,
    });
  }
  return {
    ...expansion.dataset(kept.row),
    errorEstimate: error,
    statistics: { lMax: rank, dimension: kept.dimension },
  };
}

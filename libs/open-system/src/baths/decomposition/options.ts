// The options of every method that decomposes its baths, and the decomposers of a problem.
import { numeric, positiveNumber } from '@rholab/core';
import { signal } from '@rholab/numerics';
import * as z from 'zod';
import type { Environment } from '../../model/baths';
import { Decomposer, DECOMPOSITIONS, rangeOfTerms } from './decomposer';

export const DECOMPOSITION_OPTIONS = {
  decomposition: z
    .enum(['auto', ...DECOMPOSITIONS])
    .default('auto')
    .describe(
      'How C(t) becomes exponentials. auto takes pade for drude and brownian densities (aaa at T = 0), and else esprit.',
    ),
  terms: numeric(z.int().min(0).max(1000))
    .optional()
    .describe(
      'For each bath: the poles of the Bose function, or all exponentials of a fit. Automatic if left out.',
    ),
  fitTime: positiveNumber
    .optional()
    .describe(
      'The time up to which C(t) is fitted: the last time, or for a steady state or spectrum until C has decayed.',
    ),
  fitStep: positiveNumber
    .optional()
    .describe('The spacing of those samples: the smaller of fitTime/400 and 0.1/cutoff.'),
  fitFrequency: positiveNumber
    .optional()
    .describe('The frequency up to which S(ω) is fitted: where it is negligible, or 300·gamma.'),
  fitLowFrequency: positiveNumber
    .optional()
    .describe('The lowest frequency sampled: 1e-4 of fitFrequency, or less for a long run.'),
};

export type DecompositionOptions = z.output<z.ZodObject<typeof DECOMPOSITION_OPTIONS>>;

/** For how long a run feels its baths, in the time unit. */
export interface Horizon {
  readonly hbar: number;
  readonly span: number;
  readonly stationary: boolean;
}

/** One for each bath. Baths with the same density and temperature share theirs. */
export function decomposersOf(
  baths: readonly Environment[],
  options: DecompositionOptions,
  { hbar, span, stationary }: Horizon,
): Decomposer[] {
  const { fitTime, fitStep } = options;
  const settings = {
    ...options,
    stationary,
    span: span / hbar,
    fitTime: fitTime && fitTime / hbar,
    fitStep: fitStep && fitStep / hbar,
  };
  const known = new Map<string, Decomposer>();
  return baths.map(({ density: { parts }, kT }) => {
    const key = JSON.stringify([
      kT,
      parts.map((part) =>
        part.kind === 'formula' ? signal.keyOf(part.value) : { ...part, path: 0 },
      ),
    ]);
    const decomposer = known.get(key) ?? new Decomposer(parts, kT, settings);
    known.set(key, decomposer);
    return decomposer;
  });
}

/** Why the options do not suit these baths, or null if they do. */
export function decompositionRefusal(
  decomposers: readonly Decomposer[],
  { terms, fitFrequency = Infinity, fitLowFrequency = 0 }: DecompositionOptions,
): string | null {
  if (fitLowFrequency >= fitFrequency) return 'fitLowFrequency must be below fitFrequency.';
  for (const [k, decomposer] of decomposers.entries()) {
    const refusal = decomposer.refusal();
    if (refusal) return decomposers.length > 1 ? `in bath ${k}, ${refusal}` : refusal;
    for (const scheme of decomposer.schemes) {
      const [fewest, most] = rangeOfTerms(scheme);
      if (terms !== undefined && (terms < fewest || terms > most))
        return `the decomposition ${scheme} takes from ${fewest} to ${most} terms, not ${terms}.`;
    }
  }
  return null;
}

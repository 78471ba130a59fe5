// The options that every method on the basis of Wigner functions takes.
import { numeric } from '@rholab/core';
import type { Tightener } from '@rholab/core';
import * as z from 'zod';
import type { Limits } from '../liouville/basis';
import { MOST_L } from '../liouville/coupling';

export const MOST_TILTS = 1000;
const TIGHTEST = 1e-10;

export const whole = (least: number, most: number): z.ZodType<number> =>
  numeric(z.int().min(least).max(most));

export const autoOr = <T>(schema: z.ZodType<T>, form: string): z.ZodType<T | 'auto'> =>
  z.union([z.literal('auto'), schema], { error: `auto or ${form}` }).default('auto');

/** The value of an option, unless it is `auto`. */
export const given = <T>(value: T | 'auto'): T | undefined =>
  value === 'auto' ? undefined : value;

export const tolerance = numeric(z.number().min(TIGHTEST).max(0.5))
  .default(1e-4)
  .describe('The largest error, relative to the peak of each output.');

export const checkBasis = z
  .boolean()
  .default(true)
  .describe(
    'Whether a given basis is held against larger ones. Without that there is no error estimate.',
  );

const limit = whole(0, MOST_L);
const limits = z.tuple([limit, limit, limit, limit]);

export const TRUNCATION_OPTIONS = {
  tolerance,
  basis: autoOr(z.union([limits, z.array(limits).min(1)]), '[even L, odd L, K, M]').describe(
    'The largest even L, odd L, K and M, or one such list for each component.',
  ),
  checkBasis,
  tilts: autoOr(whole(1, MOST_TILTS), 'a whole number').describe(
    'The Gauss–Legendre points of a MOMD average.',
  ),
  prune: numeric(z.number().min(0).max(1))
    .default(0)
    .describe('Drops the states whose significance is below this share of the largest.'),
  states: z
    .array(z.array(numeric(z.int())).length(5))
    .min(1)
    .optional()
    .describe(
      'A pruned basis, as the diagnostics of an earlier run list it. It replaces basis and prune.',
    ),
};

export type TruncationOptions = z.output<z.ZodObject<typeof TRUNCATION_OPTIONS>> & {
  memoryLimit: number;
};

/** The limits that the options set for a species, if they do. */
export function givenLimits(
  { basis, states }: TruncationOptions,
  species: number,
): Limits | undefined {
  if (states) {
    const most = (read: (row: number[]) => number): number =>
      states.reduce(
        (top, row) => (row[0] === species ? Math.max(top, Math.abs(read(row))) : top),
        0,
      );
    const [evenL, oddL] = [0, 1].map((rest) => most(([, L]) => (L % 2 === rest ? L : 0)));
    return [evenL, oddL, most((row) => row[2]), most((row) => row[3])].map((x) =>
      Math.min(x, MOST_L),
    ) as never;
  }
  if (basis === 'auto') return undefined;
  return (Array.isArray(basis[0]) ? basis[species] : basis) as Limits;
}

/** Why the options do not fit a sample of this many species, or null. */
export function mismatch({ basis, states }: TruncationOptions, count: number): string | null {
  const wanted = `${count} ${count === 1 ? 'component' : 'components'} (those that exchange count as one)`;
  if (states) {
    const started = new Set(states.filter(([, L]) => L % 2 === 0).map(([species]) => species));
    const fits = started.size === count && [...started].every((k) => k >= 0 && k < count);
    return fits ? null : `its states are not those of ${wanted}.`;
  }
  if (basis === 'auto' || !Array.isArray(basis[0]) || basis.length === count) return null;
  return `basis has ${basis.length} lists for ${wanted}.`;
}

export const tenth = (value: number, least = TIGHTEST): number | undefined =>
  value > 2 * least ? Math.max(least, Number((value / 10).toPrecision(12))) : undefined;

export const half = (value: number | 'auto'): number | undefined =>
  value === 'auto' ? undefined : value + Math.max(2, value >> 1);

function larger([evenL, oddL, K, M]: Limits): Limits {
  const more = (x: number): number => x + Math.max(2, 2 * Math.round(x / 8));
  return [more(evenL), more(oddL), more(K), more(M)];
}

export const TIGHTEN_TRUNCATION: Record<string, Tightener<TruncationOptions>> = {
  tolerance: (options) => tenth(options.tolerance),
  basis: ({ basis, states }) => {
    if (basis === 'auto' || states) return undefined;
    return Array.isArray(basis[0]) ? (basis as Limits[]).map(larger) : larger(basis as Limits);
  },
  tilts: ({ tilts }, statistics) => (statistics.tilts ? half(tilts) : undefined),
  prune: ({ prune, states }) => (states ? undefined : tenth(prune, 1e-12)),
};

/** The options that repeat a run's choices. */
export function pinTruncation(
  _: unknown,
  { basis, tilts, states }: Record<string, unknown>,
): Record<string, unknown> {
  return {
    basis,
    checkBasis: false,
    ...(tilts !== undefined && { tilts }),
    ...(states !== undefined && { states }),
  };
}

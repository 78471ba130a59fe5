import type { Dataset } from '@rholab/core';

/** A share of a result, with an estimate of the largest error of each variable. */
export interface Outputs extends Dataset {
  readonly errors: Record<string, number>;
}

export function joinOutputs(shares: readonly Partial<Outputs>[]): Outputs {
  const join = <T>(maps: (Record<string, T> | undefined)[]): Record<string, T> =>
    Object.fromEntries(maps.flatMap((map) => Object.entries(map ?? {})));
  return {
    coords: join(shares.map(({ coords }) => coords)),
    data: join(shares.map(({ data }) => data)),
    errors: join(shares.map(({ errors }) => errors)),
  };
}

/**
 * How much an error of ρ, in the Frobenius norm, can grow in a sum over `terms` of its entries. The
 * bound is √terms, but errors are of low rank, so a large space does not reach it.
 */
export const spreadOver = (terms: number): number => Math.min(Math.sqrt(terms), 3);

export const countUpTo = (length: number): Float64Array =>
  Float64Array.from({ length }, (_, k) => k);

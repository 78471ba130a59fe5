import type { Warning } from '@rholab/core';
import type { Real, Signal } from '@rholab/numerics';

export interface NoiseEntry {
  readonly variable: number;
  readonly process: number;
  readonly value: Real;
}

export interface SdeSystem {
  readonly variables: readonly Signal[];
  readonly initial: Float64Array;
  /** That of the Stratonovich form. */
  readonly drift: readonly Real[];
  readonly noise: readonly NoiseEntry[];
  readonly processes: number;
  readonly observables: ReadonlyMap<string, Real>;
  readonly times: Float64Array;
  readonly warnings: readonly Warning[];
}

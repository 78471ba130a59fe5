import type { Dataset, Variable } from '@rholab/core';
import type { Complex } from '@rholab/numerics';
import type { Statistics } from './equilibrium';
import type { BathTest } from './model';

export const scalarOf = (value: number): Variable => ({ dims: [], re: Float64Array.of(value) });

/** The variables of both methods, in the problem's units. `statistics` and `correlation` have ħ = 1. */
export function outputsOf(
  { frequencies, times, units }: BathTest,
  statistics: Statistics,
  correlation: (time: number) => Complex,
): Dataset {
  const { coords, data }: Dataset = {
    coords: {},
    data: { q2: scalarOf(statistics.q2), p2: scalarOf(statistics.p2) },
  };
  if (frequencies.length > 0) {
    const spectra = Array.from(frequencies, (omega) => statistics.spectra(omega));
    coords.omega = { values: frequencies, unit: units.energy };
    for (const o of ['q', 'p'] as const) {
      const re = Float64Array.from(spectra, (each) => units.hbar * each[o]);
      data[`${o}Spectrum`] = { dims: ['omega'], re, unit: units.time };
    }
  }
  if (times.length > 0) {
    const values = Array.from(times, (time) => correlation(time / units.hbar));
    coords.t = { values: times, unit: units.time };
    data.bathCorrelation = {
      dims: ['t'],
      re: Float64Array.from(values, ({ re }) => re),
      im: Float64Array.from(values, ({ im }) => im),
      unit: units.energy && `(${units.energy})^2`,
    };
  }
  return { coords, data };
}

export const outputBytes = ({ frequencies, times }: BathTest): number =>
  200 * (frequencies.length + times.length);

// J(ω), C(t) and S(ω) of each bath, exact and as decomposed, for plotting.
import type { Dataset } from '@rholab/core';
import { cAdd, linspace } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { correlationOf, discreteTerms, noiseOf } from '../baths/decomposition';
import type { Setup } from './setup';
import type { Truncation } from './truncation';

const POINTS = 400;
/** The plots reach this many cutoffs, and this many of their inverses or the last time. */
const FREQUENCY_REACH = 8;
const TIME_REACH = 30;

export const CURVE_NAMES = [
  'bath',
  'bathCurve',
  'bathTime',
  'bathOmega',
  'bathDensity',
  'bathCorrelation',
  'bathNoise',
];

export function bathCurves(
  { system, decomposers, options }: Setup,
  truncation: Truncation,
): Dataset {
  const { hbar, time, energy } = system.units;
  const cutoff = Math.max(
    ...decomposers.flatMap((each) => [
      ...each.schemes.map((scheme) => each.bath(scheme).cutoff),
      ...discreteTerms(each.parts, each.kT).map(({ rate }) => rate.re + Math.abs(rate.im)),
    ]),
    Number.MIN_VALUE,
  );
  const last = Math.min(system.duration || Infinity, (TIME_REACH * hbar) / cutoff);
  // C(0) of a Drude density is infinite, and so is S(0) of a sub-ohmic one. Neither grid has 0.
  const times = linspace(last / POINTS, last, POINTS);
  const omegas = linspace(-FREQUENCY_REACH * cutoff, FREQUENCY_REACH * cutoff, POINTS);
  const correlation: Complex[] = [];
  const noise: number[] = [];
  for (const decomposer of decomposers) {
    const { terms, remainder } = decomposer.decompose(truncation);
    const given = discreteTerms(decomposer.parts, decomposer.kT);
    const baths = decomposer.schemes.map((scheme) => decomposer.bath(scheme));
    for (const t of times) {
      const continuous = baths.map((bath) => bath.correlation(t / hbar));
      correlation.push(continuous.reduce(cAdd, correlationOf(given, t / hbar)));
    }
    for (const t of times) correlation.push(correlationOf(terms, t / hbar));
    for (const omega of omegas)
      noise.push(baths.reduce((sum, bath) => sum + bath.noise(omega), noiseOf(given, omega)));
    for (const omega of omegas)
      noise.push(noiseOf(terms, omega) + (options.terminator ? 2 * remainder : 0));
  }
  return {
    coords: {
      bath: { values: Float64Array.from(decomposers.keys()) },
      bathCurve: { values: Float64Array.of(0, 1), labels: ['exact', 'decomposed'] },
      bathTime: { values: times, unit: time },
      bathOmega: { values: omegas, unit: energy },
    },
    data: {
      // J is the odd part of S, and the grid is symmetric.
      bathDensity: {
        dims: ['bath', 'bathCurve', 'bathOmega'],
        re: Float64Array.from(
          noise,
          (value, k) => (value - noise[k + POINTS - 1 - 2 * (k % POINTS)]) / 2,
        ),
        unit: energy,
      },
      bathCorrelation: {
        dims: ['bath', 'bathCurve', 'bathTime'],
        re: Float64Array.from(correlation, ({ re }) => re),
        im: Float64Array.from(correlation, ({ im }) => im),
        unit: energy && `(${energy})^2`,
      },
      bathNoise: {
        dims: ['bath', 'bathCurve', 'bathOmega'],
        re: Float64Array.from(noise),
        unit: energy,
      },
    },
  };
}

import { numeric } from '@rholab/core';
import type { Method, Warning } from '@rholab/core';
import { MEBIBYTE } from '@rholab/numerics';
import * as z from 'zod';
import { GRABERT_1988 } from '../citations';
import { Equilibrium } from './equilibrium';
import type { Variances } from './equilibrium';
import { exactCorrelation, startsInfinite } from './examiner';
import type { BathTest } from './model';
import { outputBytes, outputsOf } from './outputs';

/** A share of a variance that quadrature does not lose. */
const UNDAMPED_SHARE = 1e-5;
const TIGHTEST_TOLERANCE = 1e-12;

const options = z.strictObject({
  tolerance: numeric(z.number().min(TIGHTEST_TOLERANCE).max(1e-6))
    .default(1e-8)
    .describe('How closely the areas of the spectra must confirm the variances.'),
});

export const DAMPED_OSCILLATOR = { name: 'quantum Brownian motion', exact: true };

/** Holds the variances against the areas of the spectra. The error is null if an undamped mode prevents that. */
export function crossCheck(
  equilibrium: Equilibrium,
  v0: number,
  tolerance: number,
): { areas: Variances; error: number | null; warning?: Warning } {
  const [{ q2, p2 }, areas] = [equilibrium.variances(v0), equilibrium.areas(v0, tolerance)];
  const missing = Math.max(1 - areas.q2 / q2, 1 - areas.p2 / p2);
  if (missing > UNDAMPED_SHARE) {
    const message = `A share ${missing.toPrecision(2)} of the variances lies in a mode at a frequency where J vanishes. That mode is undamped, so the oscillator does not thermalise, and the spectra lack its sharp line. Extend J, or move omega0 into its range.`;
    return { areas, error: null, warning: { code: 'undamped-mode', message } };
  }
  const error = Math.max(Math.abs(areas.q2 - q2), Math.abs(areas.p2 - p2), 1e-14 * (q2 + p2));
  if (error <= tolerance * Math.max(1, q2, p2)) return { areas, error };
  const message = `The exact variances and the areas of their spectra differ by ${error.toPrecision(2)}, above the tolerance of ${tolerance}.`;
  return { areas, error, warning: { code: 'not-converged', message } };
}

export const oscillatorExact: Method<BathTest, z.output<typeof options>> = {
  id: 'oscillator-exact',
  title: 'Exact equilibrium of the damped oscillator',
  description:
    'Sums the variances over the Matsubara frequencies, takes the spectra from the friction kernel, and checks each by the other.',
  version: 1,
  citations: [GRABERT_1988],
  options,
  tighten: {},
  equation: () => DAMPED_OSCILLATOR,
  memory: (test) => 16 * MEBIBYTE + outputBytes(test),
  refusal: (test) =>
    test.times[0] === 0 && startsInfinite(test)
      ? 'C(t) is infinite at t = 0 for a density that falls as 1/ω. Start the times after 0.'
      : null,
  seconds: ({ frequencies, times }) => 0.05 + 1e-5 * frequencies.length + 2e-4 * times.length,
  solve(test, { tolerance }, context) {
    const equilibrium = new Equilibrium(test, test.omega0);
    const { areas, error, warning } = crossCheck(equilibrium, test.v0, tolerance);
    if (warning) context.warn(warning);
    return {
      ...outputsOf(test, equilibrium.at(test.v0), exactCorrelation(test)),
      errorEstimate: error,
      statistics: { reorganization: test.density.reorganization(), spectralAreas: areas },
    };
  },
};

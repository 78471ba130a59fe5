import type { Dataset } from '@rholab/core';
import { exp, fourierSum, hypot } from '@rholab/numerics';
import type { MasSystem } from './system';

/** The result, from the interleaved signal before line broadening. */
export function report({ times, frequencies, damping }: MasSystem, signal: Float64Array): Dataset {
  const damped = signal.map((value, k) => value * exp(-damping * times[k >> 1]));
  const [re, im] = [0, 1].map((part) => times.map((_, k) => damped[2 * k + part]));
  const t = { values: times, unit: 'µs' };
  const fid = { dims: ['t'], re, im };
  if (!frequencies) return { coords: { t }, data: { fid } };
  // Twice the trapezoid's weight, in ms.
  const weights = times.map((time, k) => 1e-3 * ((times[k + 1] ?? time) - (times[k - 1] ?? time)));
  const sums = fourierSum(
    damped.map((value, k) => value * weights[k >> 1]),
    times,
    frequencies.map((frequency) => 1e-6 * frequency),
  );
  return {
    coords: { t, frequency: { values: frequencies, unit: 'Hz' } },
    data: {
      fid,
      spectrum: { dims: ['frequency'], re: frequencies.map((_, k) => sums[2 * k]), unit: '1/kHz' },
    },
  };
}

/** The largest change of any reported value between two signals. */
export function distance(system: MasSystem, a: Float64Array, b: Float64Array): number {
  const { data } = report(
    system,
    a.map((value, k) => value - b[k]),
  );
  return Math.max(
    ...Object.values(data).map(({ re, im }) =>
      re.reduce((most, value, k) => Math.max(most, hypot(value, im?.[k] ?? 0)), 0),
    ),
  );
}

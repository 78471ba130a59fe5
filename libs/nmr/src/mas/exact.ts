// Without jumps, each site's line is p·exp(i∫ω dt), and the five harmonics of ω integrate in closed form.
import type { ExactSolution } from '@rholab/core';
import { cos, sin } from '@rholab/numerics';
import { report } from './report';
import { exchangeNorm } from './scales';
import { Frequencies, isMirrored, linesOf } from './spin';
import type { MasSystem } from './system';

/** The integrals from 0 of 1, cos φ, sin φ, cos 2φ and sin 2φ. */
function integrals(omega: number, t: number): number[] {
  if (omega === 0) return [t, t, 0, t, 0];
  const pair = (w: number): number[] => [
    sin(w * t) / w,
    (2 * sin((w * t) / 2) * sin((w * t) / 2)) / w,
  ];
  return [t, ...pair(omega), ...pair(2 * omega)];
}

function rigidSignal(system: MasSystem, set: Float64Array): Float64Array {
  const { times, populations, spinRate } = system;
  const signal = new Float64Array(2 * times.length);
  const frequencies = new Frequencies(system);
  const harmonics = new Float64Array(5 * populations.length);
  const factors = Array.from(times, (time) => integrals(2 * Math.PI * spinRate, time));
  for (let at = 0; at < set.length; at += 4) {
    frequencies.orient(set[at], set[at + 1], set[at + 2]);
    for (const { element, weight, start } of linesOf(system)) {
      frequencies.write([element], harmonics);
      populations.forEach((population, n) => {
        const amplitude = set[at + 3] * weight * start * population;
        factors.forEach((row, k) => {
          const phase = row.reduce((sum, factor, q) => sum + factor * harmonics[5 * n + q], 0);
          signal[2 * k] += amplitude * cos(phase);
          if (!isMirrored(system)) signal[2 * k + 1] += amplitude * sin(phase);
        });
      });
    }
  }
  return signal;
}

export const RIGID_CRYSTALLITES: ExactSolution<MasSystem> = {
  name: 'listed crystallites without jumps or a sequence',
  version: 1,
  memory: ({ times, frequencies }) => 300 * (times.length + (frequencies?.length ?? 0)),
  recognise(system) {
    const { crystallites, averagesGamma, sequence } = system;
    if (!crystallites || averagesGamma || sequence.length > 0 || exchangeNorm(system) > 0)
      return null;
    return () => ({ ...report(system, rigidSignal(system, crystallites)), errorEstimate: 1e-12 });
  },
};

// Bounds on a problem's frequencies, from which steps, grids and forecasts follow.
import type { MasSystem } from './system';

export const lastTime = ({ times }: MasSystem): number => times[times.length - 1];

export const sequenceTime = ({ sequence }: MasSystem): number =>
  sequence.reduce((sum, event) => sum + ('duration' in event ? event.duration : 0), 0);

export const totalTime = (system: MasSystem): number => sequenceTime(system) + lastTime(system);

/** The largest eigenvalue of Ξ, in magnitude, is at most this. */
export const exchangeNorm = ({ exchange }: MasSystem): number =>
  exchange.transpose().normInfinity();

export const largestAmplitude = ({ sequence }: MasSystem): number =>
  Math.max(0, ...sequence.map((event) => ('amplitude' in event ? Math.abs(event.amplitude) : 0)));

/** The largest frequency of any coherence that arises, with or without the isotropic shifts. */
function frequency({ spin, sites, sequence }: MasSystem, withIsotropic: number): number {
  const [squares, order] =
    sequence.length > 1 || sequence.some((event) => 'duration' in event)
      ? [spin * spin - (spin % 1) / 2, 2 * spin]
      : [2 * spin - 1, 1];
  return Math.max(
    ...sites.map(
      (site) =>
        3 * squares * site.quadrupoleSize +
        order * (site.shiftSize + withIsotropic * Math.abs(site.iso)),
    ),
  );
}

export const anisotropy = (system: MasSystem): number => frequency(system, 0);

export const largestFrequency = (system: MasSystem): number =>
  frequency(system, 1) + 2 * system.spin * largestAmplitude(system);

/** What a step must resolve, besides the jumps. */
export const bandwidth = (system: MasSystem): number =>
  largestFrequency(system) + 4 * Math.PI * system.spinRate;

/** The highest harmonic of γ that the signal holds, with a margin of so many widths of its edge. */
export function gammaHarmonics(system: MasSystem, margin: number): number {
  const time = Math.min(totalTime(system), 1 / (2 * Math.PI * system.spinRate));
  const reach = 2 * anisotropy(system) * time;
  return reach === 0 ? 0 : Math.ceil(reach + margin * Math.sqrt(Math.sqrt(1 + reach)));
}

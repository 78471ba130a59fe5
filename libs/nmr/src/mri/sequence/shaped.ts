import { cos, hypot, maxAbs, sin } from '@rholab/numerics';
import type { Stage } from './stages';

/** Marks the slices of one pulse with its angle on resonance and its centre, from which k is counted. */
export function markShaped(slices: readonly Stage[]): Stage[] {
  const peak = maxAbs(slices.map(({ nutation }) => nutation));
  let [x, y, turned, time, first, last] = [0, 0, 0, 0, Infinity, 0];
  for (const { nutation, duration, phase, sweep } of slices) {
    x += nutation * duration * cos(phase - turned);
    y += nutation * duration * sin(phase - turned);
    turned += sweep * duration;
    if (Math.abs(nutation) >= peak * (1 - 1e-9))
      [first, last] = [Math.min(first, time), time + duration];
    time += duration;
  }
  let ahead: number | null = peak > 0 ? (first + last) / 2 : null;
  return slices.map((slice) => {
    const centre = ahead !== null && ahead <= slice.duration ? ahead : null;
    ahead = ahead === null || centre !== null ? null : ahead - slice.duration;
    return { ...slice, shaped: { angle: hypot(x, y), centre } };
  });
}

// A density typed as an expression. Nothing is known of its scale, so it is sampled in every octave,
// and interval arithmetic finds the peaks and edges between the samples.
import { InputError } from '@rholab/core';
import { log, pow, Tape } from '@rholab/numerics';
import { byQuadrature, inOctaves } from './continuum';
import type { Continuum, Outline } from './continuum';
import { divergence } from './kinds';
import type { PartOf } from './parameters';

const LOWEST = 1e-60;
const HIGHEST = 1e60;
/** Shares of the peak of J: what is left out, and what may remain at the end of a slow tail. */
const NEGLIGIBLE = 1e-14;
const REMNANT = 1e-11;
const MAX_BREAKS = 200_000;

export function formula(part: PartOf<'formula'>): Continuum {
  const path = [...part.path, 'value'];
  const tape = new Tape([part.value]);
  const out = new Float64Array(1);
  const raw = (omega: number): number => tape.evaluate(omega, out)[0];
  const octaves = inOctaves([LOWEST, HIGHEST]).slice(0, -1);
  const { first, power } = lowEnd(raw, octaves);
  const [start, atStart] = [octaves[first], raw(octaves[first])];
  // Far out, the pieces of a formula may overflow. The samples end where that begins.
  const overflow = octaves.findIndex((x, k) => k >= first && !Number.isFinite(raw(x)));
  const points = octaves.slice(first, overflow < 0 ? undefined : overflow);
  const value = (omega: number): number => {
    const found = omega < start && atStart > 0 ? atStart * pow(omega / start, power) : raw(omega);
    if (found >= 0 && found < Infinity) return found;
    if (omega === 0) return power > 0 ? 0 : Infinity;
    // Rounding may take a formula just below zero.
    const nearby = Math.max(raw(omega / 2), raw(omega / 1024), raw(2 * omega));
    if (found < 0 && -found <= REMNANT * nearby) return 0;
    throw new InputError(`J is ${found} at omega = ${omega}.`, {
      path,
      hint: 'It must be finite and not negative. To end it at a frequency b, multiply by step(b - omega).',
    });
  };
  const samples = (points.length > 0 ? points : [start]).map(value);
  const peak = Math.max(...samples);
  const decays = samples[samples.length - 1] <= REMNANT * peak;

  const outline = (): Outline => {
    if (!decays && overflow >= 0 && octaves[overflow] < Math.sqrt(HIGHEST))
      value(octaves[overflow]);
    if (!decays) throw divergence('at high frequencies', 'Multiply it by a cutoff.', path);
    if (power <= 0) throw divergence('at ω = 0', 'Make it start from 0.', path);
    const breaks = resolve(tape, value, points, peak, points[samples.indexOf(peak)]);
    if (breaks)
      return { breaks: atStart > 0 ? [...octaves.slice(0, first), ...breaks] : breaks, power };
    throw new InputError('J has too many features to integrate.', {
      path,
      hint: 'Give it a steeper cutoff, or use a table.',
    });
  };
  const integrals = byQuadrature(value, outline);
  return {
    ...integrals,
    value,
    slope: power > 1 ? 0 : power === 1 ? atStart / start : Infinity,
    width: () => (decays && power > 0 ? integrals.width() : Infinity),
  };
}

/**
 * The first octave to trust, and the power law below it. A formula such as 1 − exp(−ω) dissolves into
 * rounding noise near 0; then it is trusted from where it follows a power law best.
 */
function lowEnd(
  raw: (omega: number) => number,
  octaves: readonly number[],
): { first: number; power: number } {
  const powerAt = (x: number, ratio: number): number => log(raw(ratio * x) / raw(x)) / log(ratio);
  // Uneven ratios, since doubling often rounds in the same way.
  const bends = octaves.map((x) => {
    const powers = [1.37, 1.83, 2.71, 3.9].map((ratio) => powerAt(x, ratio));
    return Math.max(...powers) - Math.min(...powers);
  });
  let first = Math.max(
    0,
    octaves.findIndex((x) => Number.isFinite(raw(x))),
  );
  const lowest = bends.findIndex(Number.isFinite);
  if (lowest > 0 && bends[lowest] > 1e-3) {
    let best = lowest;
    for (let k = lowest; k < best + 5 && bends[best] > 1e-13; k++)
      if (bends[k] < bends[best]) best = k;
    if (bends[best] < 1e-5) first = best;
  }
  const power = powerAt(octaves[first], 2);
  if (!Number.isFinite(power)) return { first, power: Infinity };
  return { first, power: Math.abs(power - Math.round(power)) < 1e-5 ? Math.round(power) : power };
}

/** The points, with more wherever the formula has a feature, up to where it ends. Null if too many. */
function resolve(
  tape: Tape,
  value: Continuum['value'],
  points: readonly number[],
  peak: number,
  peakAt: number,
): number[] | null {
  const breaks = [points[0]];
  let needed = 1;
  const pending = points.slice(1).reverse();
  while (pending.length > 0) {
    if (breaks.length > MAX_BREAKS) return null;
    const [from, to] = [breaks[breaks.length - 1], pending[pending.length - 1]];
    // Below the peak, it is J/ω that counts.
    const slack = NEGLIGIBLE * peak * Math.min(1, from / peakAt);
    const verdict = tape.judge(from, to, () => slack);
    const middle = from + (to - from) / 2;
    if ((verdict === 'coarse' || verdict === 'edge') && from < middle && middle < to) {
      pending.push(middle);
      continue;
    }
    breaks.push(pending.pop() as number);
    const height = Math.max(value(from), value(middle), value(to));
    if (height > peak) [peak, peakAt] = [height, middle];
    if (height > slack) needed = breaks.length;
  }
  return breaks.slice(0, needed);
}

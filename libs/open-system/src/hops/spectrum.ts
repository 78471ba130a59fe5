// The frequencies on which a bath's noise is drawn, with χ² = J(ω)·Δω/π, or g² for a mode. The error is
// measured on Re g(t), the double integral of Re C, against its quadrature. ħ = 1.
import { expm1, integrate, maxAbs, sin, tanh } from '@rholab/numerics';
import { ThermalBath } from '../baths/decomposition';
import { continuumOf } from '../baths/density';
import type { DensityPart } from '../baths/density';
import { lineShape } from '../baths/line-shape';
import { condense } from './condense';
import type { Weighted } from './condense';
import type { Lines, NoiseSpectrum } from './sampling/noise';
import { isContinuous, modesOf } from './splitting';

/** The noise repeats no sooner than this many decay times of C after the run. */
const DECAY_TIMES = 8;
/** The transform is lengthened up to this size, or to so many times its least. */
const LONGEST = { size: 1 << 16, factor: 8 };
const PROBES = 12;
/** A sample of the transform costs as much as one line does at so many times. */
const TRANSFORM_COST = 40;
/** The most lines of a condensed noise, and its share of the tolerance. */
const MOST_CONDENSED = 200;
const CONDENSED_SHARE = 0.02;
/** The angle of the highest frequency between two samples, which keeps their interpolation accurate. */
const SAMPLE_ANGLE = 0.79;

/** What the frequencies above `cutoff` add to Re g(t), on average. */
export function tailOf(parts: readonly DensityPart[], kT: number, cutoff: number): number {
  return parts.flatMap(continuumOf).reduce((sum, { value, outline }) => {
    const breaks = [cutoff, ...outline().breaks.filter((x) => x > cutoff)];
    return sum + integrate((x) => value(x) / (tanh(x / (2 * kT)) * x * x * Math.PI), breaks, 1);
  }, 0);
}

export interface Window {
  readonly span: number;
  /** Half the time step. */
  readonly spacing: number;
  readonly cutoff: number;
  readonly tolerance: number;
}

/** The samples of the shortest transform, before it is rounded up. */
export const sampleCount = ({ span, spacing, cutoff }: Omit<Window, 'tolerance'>): number =>
  (1.25 * span) / Math.min(spacing, SAMPLE_ANGLE / cutoff);

export function spectrumOf(
  parts: readonly DensityPart[],
  kT: number,
  window: Window,
): { spectrum: NoiseSpectrum; error: number } {
  const { span, spacing, tolerance } = window;
  const modes = modesOf(parts);
  const discrete = {
    omega: Float64Array.from(modes, ({ omega }) => omega),
    weight: Float64Array.from(modes, ({ g }) => g * g),
  };
  const continuous = parts.filter(isContinuous);
  const probes = Float64Array.from({ length: PROBES }, (_, k) => (span * (k + 1)) / PROBES);
  const even = continuous.length > 0 && span > 0 ? midpoints(continuous, kT, window, probes) : null;
  const all = {
    omega: Float64Array.from([...discrete.omega, ...(even?.omega ?? [])]),
    weight: Float64Array.from([...discrete.weight, ...(even?.weight ?? [])]),
  };
  const worthwhile = modes.length + (TRANSFORM_COST * (even?.size ?? 0) * spacing) / span;
  const most = Math.min(MOST_CONDENSED, worthwhile, all.omega.length);
  const few =
    maxAbs(all.weight) > 0 && condense(all, kT, probes, CONDENSED_SHARE * tolerance, most);
  const error = even?.error ?? 0;
  if (few) {
    const spectrum = { discrete: linesOf(few, kT), even: null };
    return { spectrum, error: error + CONDENSED_SHARE * tolerance };
  }
  const transform = even && { ...linesOf(even, kT), size: even.size, spacing: even.spacing };
  return { spectrum: { discrete: linesOf(discrete, kT), even: transform }, error };
}

function midpoints(
  continuous: readonly DensityPart[],
  kT: number,
  window: Window,
  probes: Float64Array,
): Weighted & { size: number; spacing: number; error: number } {
  const { span, tolerance } = window;
  const continua = continuous.flatMap(continuumOf);
  const cutoff = Math.min(window.cutoff, new ThermalBath(continuous, kT).reach);
  let { spacing } = window;
  while (cutoff * spacing > SAMPLE_ANGLE) spacing /= 2;
  while (2 * cutoff * spacing <= SAMPLE_ANGLE && 2 * spacing < span) spacing *= 2;
  let size = 16;
  while (size * spacing < 1.25 * span) size *= 2;
  const longest = Math.max(LONGEST.size, LONGEST.factor * size);
  const memory = DECAY_TIMES / Math.min(...continua.map((each) => each.width()));
  while (size * spacing < span + memory && size < longest) size *= 2;

  const shape = lineShape(continuous, kT, span);
  const exact = probes.map((time) => shape(time).re);
  const tail = tailOf(continuous, kT, cutoff);
  const kernel = (omega: number, time: number): number => {
    const half = sin((omega * time) / 2) / omega;
    return (2 * half * half) / tanh(omega / (2 * kT));
  };
  for (; ; size *= 2) {
    const gap = (2 * Math.PI) / (size * spacing);
    const omega = Float64Array.from({ length: Math.ceil(cutoff / gap) }, (_, l) => (l + 0.5) * gap);
    const weight = omega.map(
      (x) => (continua.reduce((sum, { value }) => sum + value(x), 0) * gap) / Math.PI,
    );
    let misses = probes.map((time, k) =>
      omega.reduce((left, x, l) => left - weight[l] * kernel(x, time), exact[k]),
    );
    const allowed = tolerance + 2 * tail;
    if (maxAbs(misses) > allowed) {
      // A midpoint misses a cusp or pole of J·coth at ω = 0. The lowest line makes up for it.
      const extra = Math.max(-weight[0], (misses[PROBES - 1] - tail) / kernel(omega[0], span));
      weight[0] += extra;
      misses = misses.map((miss, k) => miss - extra * kernel(omega[0], probes[k]));
    }
    const error = maxAbs(misses);
    if (error <= allowed || size >= longest) return { omega, weight, size, spacing, error };
  }
}

function linesOf({ omega, weight }: Weighted, kT: number): Lines {
  const root = (extra: number): Float64Array =>
    omega.map((x, l) => Math.sqrt(weight[l] * (1 / expm1(x / kT) + extra)));
  return { omega, emission: root(1), absorption: root(0) };
}

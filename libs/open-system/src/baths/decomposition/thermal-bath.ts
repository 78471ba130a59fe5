// The functions that a fit aims at: C(t) and its transform S(ω), for continuous densities. ħ = 1.
import { areaOf, cAbs, complex, fourierTransform, tanh } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { panelsOf, thermalised } from '../continuum';
import type { Continuum } from '../continuum';
import { continuumOf } from '../density';
import type { DensityPart } from '../parameters';

/** Shares of the peak of J, and of C(0), below which they count as gone. */
const NEGLIGIBLE_DENSITY = 1e-6;
const NEGLIGIBLE_CORRELATION = 1e-4;
/** A density that is not negligible this far beyond its peak falls as slowly as a Drude one. */
const SLOW_TAIL = 1e4;
const SLOW_TAIL_REACH = 300;

/** The frequencies that describe one part. */
export interface Scales {
  /** The frequency that time samples must resolve. */
  readonly cutoff: number;
  /** Where J has become negligible. */
  readonly reach: number;
  /** Whether J falls too slowly for C(t) to be sampled near 0. */
  readonly slowTail: boolean;
}

export function scalesOf(part: DensityPart, { value, outline }: Continuum): Scales {
  if (part.kind === 'drude')
    return { cutoff: part.gamma, reach: SLOW_TAIL_REACH * part.gamma, slowTail: true };
  const { breaks } = outline();
  // A table may jump at a break, so J is read between them too.
  const heights = breaks.map((x, k) => Math.max(value(x), value((x + (breaks[k + 1] ?? x)) / 2)));
  const peak = heights.reduce((a, b) => Math.max(a, b));
  const peakAt = breaks[heights.indexOf(peak)];
  const last = heights.findLastIndex((height) => height > NEGLIGIBLE_DENSITY * peak);
  const reach = breaks[Math.min(last + 1, breaks.length - 1)];
  if (part.kind === 'ohmic')
    return { cutoff: part.cutoff, reach: (16 + 2 * part.s) * part.cutoff, slowTail: false };
  if (part.kind === 'brownian')
    return { cutoff: Math.max(part.omega0, part.gamma), reach, slowTail: false };
  if (part.kind === 'formula' && reach > SLOW_TAIL * peakAt)
    return { cutoff: peakAt, reach: SLOW_TAIL_REACH * peakAt, slowTail: true };
  const [area, moment] = [value, (x: number) => x * value(x)].map((f, power) =>
    panelsOf(f, outline(), power).reduce((sum, panel) => sum + areaOf(panel), 0),
  );
  return { cutoff: area > 0 ? moment / area : reach, reach, slowTail: false };
}

export class ThermalBath implements Omit<Scales, 'slowTail'> {
  readonly cutoff: number;
  readonly reach: number;
  private readonly continua: readonly Continuum[];
  private transforms: ((t: number) => Complex)[][] | undefined;

  /** Discrete parts are left out. There must be another. */
  constructor(
    parts: readonly DensityPart[],
    readonly kT: number,
  ) {
    const pairs = parts.flatMap((part) => continuumOf(part).map((each) => [part, each] as const));
    const scales = pairs.map(([part, each]) => scalesOf(part, each));
    this.continua = pairs.map(([, each]) => each);
    this.cutoff = Math.max(...scales.map(({ cutoff }) => cutoff));
    this.reach = Math.max(...scales.map(({ reach }) => reach));
  }

  /** S(ω) = 2J(ω)/(1 − e^(−ω/T)), with J odd, for ω ≠ 0. */
  noise(omega: number): number {
    return this.continua.reduce(
      (sum, { value }) => sum + 2 * thermalised(value, this.kT, omega),
      0,
    );
  }

  /** C(t), for t ≥ 0. */
  correlation(time: number): Complex {
    const { kT } = this;
    this.transforms ??= this.continua.map(({ value, outline }) => {
      const odd = fourierTransform(panelsOf(value, outline(), 0));
      if (kT === 0) return [odd];
      const symmetrised = (x: number): number => value(x) / tanh(x / (2 * kT));
      return [odd, fourierTransform(panelsOf(symmetrised, outline(), -1))];
    });
    let [re, im] = [0, 0];
    for (const [odd, even] of this.transforms) {
      const value = odd(time);
      re += even ? even(time).re : value.re;
      im -= value.im;
    }
    return complex(re / Math.PI, im / Math.PI);
  }

  /** A time by which C has decayed, or 10⁴/cutoff if it never does. */
  memoryTime(): number {
    const least = NEGLIGIBLE_CORRELATION * cAbs(this.correlation(0));
    let time = 10 / this.cutoff;
    const alive = (share: number): boolean => cAbs(this.correlation(share * time)) > least;
    while (time < 1e4 / this.cutoff && [0.71, 0.83, 0.92, 1].some(alive)) time *= Math.SQRT2;
    return time;
  }

  /** The frequencies at which J has features that a grid of this spacing would miss. */
  features(spacing: number): number[] {
    return this.continua.flatMap(({ outline }) => {
      const { breaks } = outline();
      return breaks.filter((x, k) => breaks[k + 1] - x < Math.min(spacing, 0.4 * x));
    });
  }
}

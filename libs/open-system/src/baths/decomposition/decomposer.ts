// Chooses how each part of a density becomes exponentials, and joins the results. All is in the energy
// unit, with ħ = 1, so a time here is the problem's time over ħ.
import { InputError } from '@rholab/core';
import type { Warning } from '@rholab/core';
import { continuumOf } from '../density';
import type { DensityPart } from '../parameters';
import { aaa } from './aaa';
import { MOST_POLES, POLE_EXPANSIONS } from './bose';
import type { PoleExpansion } from './bose';
import { discreteTerms, merged } from './exponentials';
import type { Exponential } from './exponentials';
import { FrequencySamples } from './frequency-samples';
import { expandInPoles, isRational, POLE_GAP } from './poles';
import { MOST_PSEUDOMODE_TERMS, pseudomodes } from './pseudomodes';
import { scalesOf, ThermalBath } from './thermal-bath';
import {
  esprit,
  MEIER_TANNOR_TERMS,
  meierTannor,
  MOST_FITTED_TERMS,
  TimeSamples,
} from './time-fits';

export const DECOMPOSITIONS = [
  ...POLE_EXPANSIONS,
  'esprit',
  'aaa',
  'meier-tannor',
  'pseudomodes',
] as const;
export type Scheme = (typeof DECOMPOSITIONS)[number];

export const isPoleExpansion = (scheme: Scheme): scheme is PoleExpansion =>
  (POLE_EXPANSIONS as readonly Scheme[]).includes(scheme);
export const isTimeFit = (scheme: Scheme): boolean =>
  scheme === 'esprit' || scheme === 'meier-tannor';

/** The fewest and the most terms that a scheme takes. */
export function rangeOfTerms(scheme: Scheme): [number, number] {
  if (isPoleExpansion(scheme)) return [0, MOST_POLES[scheme]];
  if (scheme === 'pseudomodes') return [2, MOST_PSEUDOMODE_TERMS];
  const fewest = { esprit: 1, aaa: 2, 'meier-tannor': MEIER_TANNOR_TERMS + 1 }[scheme];
  return [fewest, MOST_FITTED_TERMS];
}

export interface FitSettings {
  readonly decomposition: Scheme | 'auto';
  /** The last time at which C is needed. */
  readonly span: number;
  /** Whether C is needed at all times, as for a steady state or a spectrum. */
  readonly stationary: boolean;
  readonly fitTime?: number;
  readonly fitStep?: number;
  readonly fitFrequency?: number;
  readonly fitLowFrequency?: number;
}

/** How finely a bath is resolved. */
export interface Resolution {
  /** The poles of the Bose function. */
  readonly poles: number;
  /** The exponentials of each fit, conjugates counted. */
  readonly fitted: number;
  /** A factor on the time up to which C is fitted; 1 if left out. */
  readonly stretch?: number;
}

export interface Decomposition {
  /** With distinct rates. A complex rate's conjugate need not be among them. */
  readonly terms: readonly Exponential[];
  /** Δ = ∫₀^∞ Re C dt of what the terms leave out, where that is white noise; else 0. */
  readonly remainder: number;
  readonly warnings: readonly Warning[];
}

/** What one scheme made of its parts. */
export interface FitReport {
  readonly decomposition: Scheme;
  /** The largest miss between the samples: of C as a share of C(0) for a fit in time, else of S by its peak. */
  readonly fitError: number;
}

/** One bath's decompositions, at any resolution. Samples and fits are kept between calls. */
export class Decomposer {
  /** The continuous parts, by the scheme that takes them. */
  private readonly groups = new Map<Scheme, DensityPart[]>();
  private readonly kept = new Map<string, unknown>();

  constructor(
    readonly parts: readonly DensityPart[],
    readonly kT: number,
    private readonly settings: FitSettings,
  ) {
    for (const part of parts) {
      const scheme = this.schemeFor(part);
      if (scheme) this.groups.set(scheme, [...(this.groups.get(scheme) ?? []), part]);
    }
  }

  get schemes(): Scheme[] {
    return [...this.groups.keys()];
  }

  /** Why the chosen decomposition cannot take this bath, or null if it can. */
  refusal(): string | null {
    for (const [scheme, parts] of this.groups) {
      const other = parts.find((part) => !isRational(part));
      const slow = parts.find(hasSlowTail);
      const fit = slow ? 'aaa' : 'esprit';
      if (isPoleExpansion(scheme) && other)
        return `${scheme} takes only drude and brownian densities, not one of kind ${other.kind}. Use the decomposition auto or ${fit}.`;
      if (this.kT === 0 && (isPoleExpansion(scheme) || scheme === 'meier-tannor'))
        return `${scheme} needs a temperature above 0. Use the decomposition auto or ${fit}.`;
      if (isTimeFit(scheme) && slow)
        return `${scheme} samples C(t), which is infinite at t = 0 for this ${slow.kind} density. Use the decomposition auto or aaa.`;
    }
    return null;
  }

  /** The most rates that a decomposition can have, conjugates counted. No fit is done. */
  count({ poles, fitted }: Resolution): number {
    let count = 0;
    for (const part of this.parts) {
      if (part.kind === 'modes') count += 2 * part.omega.length;
      if (part.kind !== 'exponentials') continue;
      count += new Set(part.rate.flatMap(({ re, im }) => [`${re},${im}`, `${re},${-im}`])).size;
    }
    for (const [scheme, parts] of this.groups) {
      count += isPoleExpansion(scheme)
        ? parts.reduce((sum, { kind }) => sum + (kind === 'drude' ? 1 : 2), poles)
        : fitted;
    }
    return count;
  }

  /** Roughly the largest rate. No fit is done. */
  fastestRate(resolution: Resolution): number {
    const rates = this.schemes.map((scheme) => {
      const { cutoff, reach } = this.bath(scheme);
      if (isTimeFit(scheme)) return 5 * cutoff;
      if (!isPoleExpansion(scheme)) return this.settings.fitFrequency ?? reach;
      const { terms } = this.piece(scheme, resolution);
      return Math.max(...terms.map(({ rate }) => rate.re + Math.abs(rate.im)));
    });
    return discreteTerms(this.parts, this.kT).reduce(
      (most, { rate }) => Math.max(most, rate.re + Math.abs(rate.im)),
      Math.max(0, ...rates),
    );
  }

  decompose(resolution: Resolution): Decomposition {
    const pieces = this.schemes.map((scheme) => this.piece(scheme, resolution));
    return {
      terms: merged([
        ...discreteTerms(this.parts, this.kT),
        ...pieces.flatMap(({ terms }) => terms),
      ]),
      remainder: pieces.reduce((sum, { remainder }) => sum + remainder, 0),
      warnings: pieces.flatMap(({ warnings }) => warnings),
    };
  }

  report(resolution: Resolution): FitReport[] {
    return this.schemes.map((scheme) => {
      const { terms, remainder } = this.piece(scheme, resolution);
      const fitError = isTimeFit(scheme)
        ? this.timeSamples(scheme, resolution).errorOf(terms)
        : this.frequencySamples(scheme).errorOf(terms, 2 * remainder);
      return { decomposition: scheme, fitError };
    });
  }

  /** The exact C and S of the parts that a scheme takes. */
  bath(scheme: Scheme): ThermalBath {
    return this.keep(
      `bath ${scheme}`,
      () => new ThermalBath(this.groups.get(scheme) ?? [], this.kT),
    );
  }

  private schemeFor(part: DensityPart): Scheme | null {
    if (part.kind === 'table' && part.omega[0] === 0 && part.value[0] > 0) {
      throw new InputError('J is not 0 at ω = 0, so the reorganisation energy is infinite.', {
        path: [...part.path, 'value', 0],
        hint: 'Make the value in this first row 0.',
      });
    }
    const vanishes = part.kind === 'table' && part.value.every((value) => value === 0);
    if (vanishes || continuumOf(part).length === 0) return null;
    if (this.settings.decomposition !== 'auto') return this.settings.decomposition;
    if (isRational(part)) return this.kT > 0 ? 'pade' : 'aaa';
    return hasSlowTail(part) ? 'aaa' : 'esprit';
  }

  private piece(scheme: Scheme, resolution: Resolution): Decomposition {
    const { poles, fitted, stretch = 1 } = resolution;
    if (!isPoleExpansion(scheme)) {
      return this.keep(`${scheme} ${fitted} ${isTimeFit(scheme) && stretch}`, () => {
        const terms = isTimeFit(scheme)
          ? (scheme === 'esprit' ? esprit : meierTannor)(
              this.timeSamples(scheme, resolution),
              fitted,
            )
          : (scheme === 'aaa' ? aaa : pseudomodes)(this.frequencySamples(scheme), fitted);
        return { terms, remainder: 0, warnings: [] };
      });
    }
    return this.keep(`${scheme} ${poles}`, () => {
      const parts = (this.groups.get(scheme) ?? []).filter(isRational);
      const { terms, remainder, widened } = expandInPoles(parts, this.kT, scheme, poles);
      const message = `A pole of the density meets one of the Bose function, so gamma was moved by about ${POLE_GAP} of itself to keep them apart.`;
      return { terms, remainder, warnings: widened ? [{ code: 'poles-apart', message }] : [] };
    });
  }

  private timeSamples(scheme: Scheme, { stretch = 1 }: Resolution): TimeSamples {
    return this.keep(`times ${scheme} ${stretch}`, () => {
      const { span, stationary, fitTime, fitStep } = this.settings;
      const bath = this.bath(scheme);
      const time =
        fitTime ?? (Math.max(span, stationary ? bath.memoryTime() : 0) || 1 / bath.cutoff);
      const step = fitStep ?? Math.min(time / 400, 0.1 / bath.cutoff);
      return new TimeSamples(bath, stretch * time, step);
    });
  }

  private frequencySamples(scheme: Scheme): FrequencySamples {
    return this.keep(`frequencies ${scheme}`, () => {
      const { span, fitFrequency, fitLowFrequency } = this.settings;
      const bath = this.bath(scheme);
      const highest = fitFrequency ?? bath.reach;
      // More terms cannot mend what lies below the samples, so these reach all that the span resolves.
      const lowest = fitLowFrequency ?? Math.min(1e-4 * highest, 0.2 / span);
      return new FrequencySamples(bath, highest, lowest);
    });
  }

  private keep<T>(key: string, make: () => T): T {
    if (!this.kept.has(key)) this.kept.set(key, make());
    return this.kept.get(key) as T;
  }
}

export function hasSlowTail(part: DensityPart): boolean {
  if (part.kind !== 'formula') return part.kind === 'drude';
  return continuumOf(part).some((each) => scalesOf(part, each).slowTail);
}

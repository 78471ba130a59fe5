// Sets decompositions of one bath against the exact oscillator. All is in the energy unit, with ħ = 1.
import { cAbs, cAdd, complex, cSub, maxAbs } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { correlationOf, discreteTerms, hasSlowTail, ThermalBath } from '../baths/decomposition';
import type { Decomposition } from '../baths/decomposition';
import { continuumOf } from '../baths/density';
import type { Environment } from '../model/baths';
import type { Equilibrium, Statistics } from './equilibrium';
import { solveHierarchy } from './hierarchy';

/** C is compared at this many times, which lie densest near 0. */
const WINDOW_POINTS = 600;

/** The errors of a decomposition, each as a share of the exact value or of its peak. */
export interface Marks {
  readonly found: Statistics;
  /** Undefined if C(0) is infinite. */
  readonly deltaC: number | undefined;
  readonly deltaQ2: number;
  readonly deltaP2: number;
  /** At each frequency; NaN where the exact spectrum is infinite. */
  readonly deltaSpectrum: Float64Array;
  readonly worstSpectrum: number;
  readonly worst: number;
}

/** The exact C(t), for t ≥ 0. */
export function exactCorrelation({ density, kT }: Environment): (time: number) => Complex {
  const isContinuous = density.parts.some((part) => continuumOf(part).length > 0);
  const bath = isContinuous ? new ThermalBath(density.parts, kT) : null;
  const terms = discreteTerms(density.parts, kT);
  return (time) => cAdd(bath?.correlation(time) ?? complex(0), correlationOf(terms, time));
}

export const startsInfinite = ({ density }: Environment): boolean =>
  density.parts.some((part) => continuumOf(part).length > 0 && hasSlowTail(part));

export class Examiner {
  readonly exact: Statistics;
  private readonly spectrum: Float64Array;
  private readonly samples: { time: number; weight: number; value: Complex }[] | undefined;

  /** C is compared from 0 to `window`. */
  constructor(
    private readonly environment: Environment,
    private readonly equilibrium: Equilibrium,
    private readonly v0: number,
    private readonly frequencies: Float64Array,
    window: number,
  ) {
    this.exact = equilibrium.at(v0);
    this.spectrum = frequencies.map((omega) => this.exact.spectra(omega).q);
    if (startsInfinite(environment)) return;
    const correlation = exactCorrelation(environment);
    const start = cAbs(correlation(0));
    this.samples = Array.from({ length: WINDOW_POINTS }, (_, k) => {
      const root = (k + 0.5) / WINDOW_POINTS;
      const time = window * root * root;
      return { time, weight: (2 * root) / WINDOW_POINTS / start, value: correlation(time) };
    });
  }

  /** Null if the oscillator is unstable on this decomposition. */
  mark(decomposition: Decomposition, terminator: boolean): Marks | null {
    const { exact, spectrum, v0 } = this;
    const { terms, remainder } = decomposition;
    const found = solveHierarchy(
      { omega0: this.equilibrium.omega0, v0 },
      this.environment.density.reorganization(),
      { terms, remainder: terminator ? remainder : 0 },
    );
    if (!found) return null;
    // Where the grid holds only zeros of the spectrum, its mean height stands for the peak.
    const peak = maxAbs(spectrum.filter(Number.isFinite)) || exact.q2 / this.equilibrium.omega0;
    const deltaSpectrum = this.frequencies.map((omega, k) =>
      spectrum[k] < Infinity ? Math.abs(found.spectra(omega).q - spectrum[k]) / peak : NaN,
    );
    const deltaC = this.samples?.reduce(
      (sum, { time, weight, value }) =>
        sum + weight * cAbs(cSub(correlationOf(terms, time), value)),
      0,
    );
    const [deltaQ2, deltaP2] = [found.q2 / exact.q2, found.p2 / exact.p2].map((ratio) =>
      Math.abs(ratio - 1),
    );
    const worstSpectrum = maxAbs(deltaSpectrum.filter(Number.isFinite));
    const worst = Math.max(deltaC ?? 0, deltaQ2, deltaP2, worstSpectrum);
    return { found, deltaC, deltaQ2, deltaP2, deltaSpectrum, worstSpectrum, worst };
  }
}

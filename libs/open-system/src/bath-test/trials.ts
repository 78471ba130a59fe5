// Tries decompositions of a bath on the oscillator: one, a rising series, or a table of them.
import { NumericalError } from '@rholab/numerics';
import { decomposersOf, isPoleExpansion, isTimeFit, rangeOfTerms } from '../baths/decomposition';
import type { Decomposer, Decomposition, DecompositionOptions } from '../baths/decomposition';
import { modesOf } from '../heom/modes';
import { moreTerms } from '../heom/truncation';
import { Equilibrium } from './equilibrium';
import { Examiner } from './examiner';
import type { Marks } from './examiner';
import type { BathTest } from './model';

/** The default window lasts this many relaxation times, and at most this many radians of the oscillator. */
const RELAXATIONS = 10;
const LONGEST_ANGLE = 300;
/** Longer windows, for a fit in time that falls short. */
const STRETCHES = [1, 8, 64];
/** A search goes up one term, or one pair, at a time until here, and gives up at the second. */
const FINE_TERMS = 24;
const MOST_TERMS = 200;

export type TrialOptions = DecompositionOptions & { tolerance: number; terminator: boolean };

export interface Trial {
  readonly decomposer: Decomposer;
  readonly terms: number;
  readonly stretch: number;
  readonly decomposition: Decomposition;
  /** The modes that a hierarchy would have. */
  readonly exponentials: number;
  readonly marks: Marks;
}

export const nameOf = ({ schemes }: Decomposer): string => schemes.join(' + ') || 'exact terms';

/** The fewest and the most terms that all of a decomposer's schemes take. */
export function rangeOf({ schemes }: Decomposer): [number, number] {
  const ranges = schemes.map(rangeOfTerms);
  return [
    Math.max(0, ...ranges.map(([fewest]) => fewest)),
    Math.min(...ranges.map(([, most]) => most)),
  ];
}

/** `span` is in the time unit. */
export function decomposerOf(test: BathTest, options: DecompositionOptions, span = 0): Decomposer {
  return decomposersOf([test], options, { hbar: test.units.hbar, span, stationary: true })[0];
}

export class Trials {
  readonly equilibrium: Equilibrium;
  readonly examiner: Examiner;
  /** In the time unit. */
  private readonly span: number;

  constructor(
    private readonly test: BathTest,
    private readonly options: TrialOptions,
  ) {
    const { omega0, v0, frequencies, times, units } = test;
    const equilibrium = (this.equilibrium = new Equilibrium(test, omega0));
    const relaxed = Math.min(RELAXATIONS * equilibrium.relaxationTime(v0), LONGEST_ANGLE / omega0);
    this.span = Math.max(units.hbar * relaxed, times.at(-1) ?? 0);
    const window = (options.fitTime ?? this.span) / units.hbar;
    this.examiner = new Examiner(test, equilibrium, v0, frequencies, window);
  }

  decomposer(decomposition = this.options.decomposition): Decomposer {
    return decomposerOf(this.test, { ...this.options, decomposition }, this.span);
  }

  /** Null if the oscillator is unstable. */
  one(decomposer: Decomposer, terms: number, stretch = 1): Trial | null {
    const decomposition = decomposer.decompose({ poles: terms, fitted: terms, stretch });
    const marks = this.examiner.mark(decomposition, this.options.terminator);
    const exponentials = modesOf([decomposition.terms], 1).length;
    return marks && { decomposer, terms, stretch, decomposition, exponentials, marks };
  }

  /** As `one`, but also null if the fit fails. */
  attempt(decomposer: Decomposer, terms: number, stretch = 1): Trial | null {
    try {
      return this.one(decomposer, terms, stretch);
    } catch (error) {
      if (error instanceof NumericalError) return null;
      throw error;
    }
  }

  /** The fewest terms that meet the tolerance, or else the best. */
  search(decomposer: Decomposer): Trial | null {
    const { schemes } = decomposer;
    if (schemes.length === 0) return this.one(decomposer, 0);
    const unit = schemes.every(isPoleExpansion) ? 1 : 2;
    const [fewest, most] = rangeOf(decomposer);
    const last = Math.min(most, MOST_TERMS);
    const canStretch = schemes.some(isTimeFit) && this.options.fitTime === undefined;
    let best: Trial | null = null;
    for (const stretch of canStretch ? STRETCHES : [1]) {
      for (let terms = unit * Math.ceil(fewest / unit); ;) {
        const trial = this.attempt(decomposer, terms, stretch);
        if (trial && trial.marks.worst <= this.options.tolerance) return trial;
        if (trial && trial.marks.worst < (best?.marks.worst ?? Infinity)) best = trial;
        if (terms >= last) break;
        terms = Math.min(last, terms < FINE_TERMS ? terms + unit : moreTerms(terms, unit));
      }
    }
    return best;
  }
}

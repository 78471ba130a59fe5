// The ways in which a hierarchy is cut off, and how each is refined.
import { isPoleExpansion, isTimeFit, rangeOfTerms } from '../baths/decomposition';
import type { Decomposer, Resolution, Scheme } from '../baths/decomposition';
import { MOST_DEPTH } from './options';
import type { HeomOptions } from './options';

export interface Truncation extends Required<Resolution> {
  readonly depth: number;
  /** The most of the depth that the weak modes may take together. */
  readonly weakDepth: number;
  readonly filter: number;
}

export interface Axis {
  readonly key: keyof Truncation;
  /** The option that sets it. */
  readonly option: string;
  /** Whether the user has set it. */
  readonly fixed: boolean;
  readonly start: number;
  /** Undefined at the end of the range. */
  finer(value: number): number | undefined;
  coarser(value: number): number | undefined;
}

const FIRST = { depth: 2, poles: 1, fitted: 4 };
const MOST_STRETCH = 256;

/** A third more terms, in whole steps of `unit`. */
export const moreTerms = (terms: number, unit: number): number =>
  terms + unit * Math.max(1, Math.round(terms / 3 / unit));

/** The axes that have an effect. Depth comes first. */
export function axesOf(
  decomposers: readonly Decomposer[],
  options: HeomOptions,
  { stationary, filtered }: { stationary: boolean; filtered: boolean },
): Axis[] {
  const schemes = [...new Set(decomposers.flatMap((each) => each.schemes))];
  const terms = (key: 'poles' | 'fitted', unit: number, users: Scheme[]): Axis[] => {
    if (users.length === 0) return [];
    // These errors fall only as 1/terms, so a third more would show little of them.
    const slow =
      users.includes('pseudomodes') || (users.includes('matsubara') && !options.terminator);
    const ranges = users.map(rangeOfTerms);
    const fewest = Math.max(...ranges.map(([least]) => least));
    const most = Math.min(...ranges.map(([, greatest]) => greatest));
    return [
      {
        key,
        option: 'terms',
        fixed: options.terms !== undefined,
        start: options.terms ?? Math.max(FIRST[key], unit * Math.ceil(fewest / unit)),
        finer: (value) =>
          value < most ? Math.min(most, slow ? 2 * value || 1 : moreTerms(value, unit)) : undefined,
        coarser(value) {
          const step = unit * Math.max(1, Math.round(value / (slow ? 2 : 4) / unit));
          return value > fewest ? Math.max(fewest, value - step) : undefined;
        },
      },
    ];
  };
  const axes: Axis[] = [
    {
      key: 'depth',
      option: 'depth',
      fixed: options.depth !== undefined,
      start: options.depth ?? FIRST.depth,
      finer: (depth) => (depth < MOST_DEPTH ? depth + 1 : undefined),
      coarser: (depth) => (depth > 0 ? depth - 1 : undefined),
    },
    ...terms('poles', 1, schemes.filter(isPoleExpansion)),
    ...terms(
      'fitted',
      2,
      schemes.filter((scheme) => !isPoleExpansion(scheme)),
    ),
  ];
  if (options.depth === undefined && !filtered) {
    axes.push({ ...axes[0], key: 'weakDepth', start: 1 });
  }
  // These results rest on how the fit goes on beyond its samples.
  if (schemes.some(isTimeFit) && (stationary || options.fitTime !== undefined)) {
    axes.push({
      key: 'stretch',
      option: 'fitTime',
      fixed: options.fitTime !== undefined,
      start: 1,
      finer: (stretch) => (stretch < MOST_STRETCH ? 2 * stretch : undefined),
      coarser: () => undefined,
    });
  }
  if (filtered) {
    axes.push({
      key: 'filter',
      option: 'filter',
      fixed: true,
      start: options.filter,
      finer: () => undefined,
      coarser: (filter) => 10 * filter,
    });
  }
  return axes;
}

export const startOf = (axes: readonly Axis[]): Truncation => ({
  ...FIRST,
  weakDepth: MOST_DEPTH,
  stretch: 1,
  filter: 0,
  ...Object.fromEntries(axes.map(({ key, start }) => [key, start])),
});

// The errors of several decompositions against their number of terms.
import type { Dataset, Variable } from '@rholab/core';
import { DECOMPOSITIONS } from '../baths/decomposition';
import type { Decomposer, Scheme } from '../baths/decomposition';
import type { Marks } from './examiner';
import { rangeOf } from './trials';
import type { Trial, Trials } from './trials';

export const SCANNED_TERMS = 20;

const CURVES: Record<string, (marks: Marks) => number | undefined> = {
  scanC: ({ deltaC }) => deltaC,
  scanQ2: ({ deltaQ2 }) => deltaQ2,
  scanP2: ({ deltaP2 }) => deltaP2,
  scanSpectrum: ({ deltaSpectrum, worstSpectrum }) =>
    deltaSpectrum.length > 0 ? worstSpectrum : undefined,
};

/** The decomposers that take the bath, by name. `auto` joins them only if it is none of the others. */
export function suitable(
  scan: true | readonly Scheme[],
  decomposerFor: (decomposition: Scheme | 'auto') => Decomposer,
): Map<string, Decomposer> {
  const mixed = scan === true && decomposerFor('auto').schemes.length > 1;
  const names = [...(mixed ? ['auto' as const] : []), ...(scan === true ? DECOMPOSITIONS : scan)];
  return new Map(
    names
      .map((name) => [name, decomposerFor(name)] as const)
      .filter(([, decomposer]) => !decomposer.refusal()),
  );
}

/** `chosen` has the fewest exponentials of those that meet the tolerance, or else the least error. */
export function scanOf(
  trials: Trials,
  scan: true | readonly Scheme[],
  { terms: most = SCANNED_TERMS, tolerance }: { terms?: number; tolerance: number },
  progress: (share: number) => void,
): Dataset & { chosen: Trial | null } {
  const decomposers = suitable(scan, (name) => trials.decomposer(name));
  const stride = 2 * Math.ceil(most / 64);
  const counts = Float64Array.from({ length: most / stride }, (_, k) => stride * (k + 1));
  let done = 0;
  const table = [...decomposers.values()].flatMap((decomposer) =>
    Array.from(counts, (terms) => {
      const [fewest, greatest] = rangeOf(decomposer);
      progress(done++ / (decomposers.size * counts.length));
      return terms >= fewest && terms <= greatest ? trials.attempt(decomposer, terms) : null;
    }),
  );
  const curves = Object.entries(CURVES).map(([name, pick]): [string, Variable] => [
    name,
    {
      dims: ['decomposition', 'terms'],
      re: Float64Array.from(table, (trial) => (trial && pick(trial.marks)) ?? NaN),
    },
  ]);
  const cost = ({ marks, exponentials }: Trial): number =>
    marks.worst <= tolerance ? exponentials : Number.MAX_SAFE_INTEGER;
  const ranked = table
    .filter((trial) => trial !== null)
    .sort((a, b) => cost(a) - cost(b) || a.marks.worst - b.marks.worst);
  const labels = [...decomposers.keys()];
  return {
    coords: {
      decomposition: { values: Float64Array.from(labels, (_, k) => k), labels },
      terms: { values: counts },
    },
    data: Object.fromEntries(curves.filter(([, { re }]) => re.some(Number.isFinite))),
    chosen: ranked.at(0) ?? null,
  };
}

// Raises the settings of a calculation, each in turn, until none of them moves the result.
import { interleaved } from '@rholab/numerics';

/** Interleaved arrays, each with the peak against which its changes count. */
export interface Measured {
  readonly parts: readonly Float64Array[];
  readonly peaks: readonly number[];
}

export function changeBetween(a: Measured, b: Measured): number {
  const shares = a.parts.map(
    (part, k) => interleaved.largest(part, b.parts[k]) / (a.peaks[k] || 1),
  );
  const change = Math.max(...shares);
  return Number.isNaN(change) ? Infinity : change;
}

export interface Knob<Setting> {
  readonly name: string;
  /** The next setting; null if no further one could change anything. */
  raise(setting: Setting): Setting | null;
}

export interface Settled<Setting, Outcome> {
  readonly setting: Setting;
  readonly outcome: Outcome;
  /** An estimate, relative to the peak. */
  readonly error: number;
  /** The knob that answers for most of it. */
  readonly worst?: string;
}

export interface Search<Setting, Outcome> {
  readonly knobs: readonly Knob<Setting>[];
  /** The error to reach. With Infinity the setting stays, and only its error is found. */
  readonly tolerance: number;
  /** Null if the setting is too large to try. */
  evaluate(setting: Setting): Outcome | null;
}

/** A change stands for this much error, since later ones add to it. */
const TAIL = 1.5;

/** `first` is the outcome of `setting`. A knob that cannot be tried keeps its last change, or counts as 1. */
export function settle<Setting, Outcome extends Measured>(
  setting: Setting,
  first: Outcome,
  search: Search<Setting, Outcome>,
): Settled<Setting, Outcome> {
  const { knobs, tolerance } = search;
  const changes = knobs.map(() => 1);
  const share = tolerance / (TAIL * knobs.length);
  let outcome = first;
  for (let k = 0, quiet = 0; quiet < knobs.length; k = (k + 1) % knobs.length) {
    const next = knobs[k].raise(setting);
    const found = next === null ? null : search.evaluate(next);
    if (next === null) changes[k] = 0;
    else if (found) changes[k] = changeBetween(found, outcome);
    if (next !== null && found && changes[k] > share) [setting, outcome, quiet] = [next, found, 0];
    else quiet++;
  }
  const error = TAIL * changes.reduce((sum, change) => sum + change, 0);
  return { setting, outcome, error, worst: knobs[changes.indexOf(Math.max(...changes))]?.name };
}

/** Raises a count by half. */
export const countKnob = (name: string): Knob<number> => ({
  name,
  raise: (count) => count + Math.max(2, count >> 1),
});

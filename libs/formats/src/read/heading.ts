import { unitsSchema } from '@rholab/core';
import * as z from 'zod';

export interface Heading {
  /** As it was written. */
  readonly text: string;
  readonly name: string;
  readonly unit?: string;
}

const KNOWN_UNITS = Object.values(unitsSchema.shape).flatMap(
  (unit) => (z.toJSONSchema(unit).enum ?? []) as string[],
);

/** Splits "t (fs)", "t [fs]" or "t / fs" into a name and a unit. */
export function headingOf(cell: string): Heading {
  // An apostrophe keeps a spreadsheet from reading a formula.
  const text = cell.replace(/^'(?=[=+@-])/, '').slice(0, 500);
  const match = /^(.+?) ?[([]([^()[\]]+)[)\]]$/.exec(text) ?? /^(.+?) ?\/ ?(\S+)$/.exec(text);
  if (!match || (!/[)\]]$/.test(text) && !knownUnit(match[2]))) return { text, name: text };
  return { text, name: match[1].trim(), unit: match[2].trim() };
}

/** Our spelling of a unit of energy, time or temperature. */
export function knownUnit(unit: string | undefined): string | undefined {
  const spelt = unit?.replace(/^[µμ]s$/, 'us').replace(/^(1\/cm|cm(\^?[-−]1|⁻¹))$/, 'cm^-1');
  return KNOWN_UNITS.find((known) => known === spelt);
}

/** Whether two units are both known, and differ. */
export function unitsClash(a: string | undefined, b: string | undefined): boolean {
  const [first, second] = [knownUnit(a), knownUnit(b)];
  return first !== undefined && second !== undefined && first !== second;
}

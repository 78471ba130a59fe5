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

/** How many of each unit of the field make 1 mT, by its name in small letters. */
export const FIELD_UNITS: ReadonlyMap<string, number> = new Map([
  ['g', 10],
  ['gauss', 10],
  ['mt', 1],
  ['t', 1e-3],
]);

/** Splits "t (fs)", "t [fs]" or "t / fs" into a name and a unit. */
export function headingOf(cell: string): Heading {
  // An apostrophe keeps a spreadsheet from reading a formula.
  const text = cell
    .replace(/^'(?=[=+@-])/, '')
    .slice(0, 500)
    .replace('（', '(')
    .replace('）', ')');
  const match = /^(.+?) ?[([]([^()[\]]+)[)\]]$/.exec(text) ?? /^(.+?) ?\/ ?(\S+)$/.exec(text);
  if (!match || (!/[)\]]$/.test(text) && !knownUnit(match[2]) && !/^(G|mT)$/.test(match[2])))
    return { text, name: text };
  return { text, name: match[1].trim(), unit: match[2].trim() };
}

/** Our spelling of a unit of energy, time or temperature. Case counts, as in MeV, unless all is capitals. */
export function knownUnit(unit: string | undefined): string | undefined {
  const spelt = unit
    ?.replace(/^[µμ](?=s)/, 'u')
    .replace(/^([munpf]?s)ec$/, '$1')
    .replace(/^(1\/cm|cm(\^?[-−]1|⁻¹))$/i, 'cm^-1');
  return KNOWN_UNITS.find((known) => known === spelt || known.toUpperCase() === spelt);
}

/** Whether a heading's unit is another than the one that applies. "a.u." may mean any. */
export function unitsClash(written: string | undefined, expected: string | undefined): boolean {
  if (!written || !expected || /^(a\.u\.?|-)$/.test(written)) return false;
  return (knownUnit(written) ?? written) !== (knownUnit(expected) ?? expected);
}

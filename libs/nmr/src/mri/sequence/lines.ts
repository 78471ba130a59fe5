import { InputError, quote } from '@rholab/core';

export interface Line {
  readonly text: string;
  /** From 1. */
  readonly number: number;
}

export const linesOf = (text: string): Line[] =>
  text.split(/\r\n|\r|\n/).map((line, k) => ({ text: line.trim(), number: k + 1 }));

export const faultAt = ({ number }: Line, message: string, hint: string): InputError =>
  new InputError(`Line ${number}: ${message}`, { hint });

/** The line's words as numbers, of which there must be `count`. */
export function numbersOf(line: Line, count: number, words = line.text.split(/[\s,]+/)): number[] {
  const bad = words.find(
    (word) =>
      !/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(word) || !Number.isFinite(Number(word)),
  );
  if (bad === undefined && words.length === count) return words.map(Number);
  const found =
    bad === undefined ? `found ${words.length} numbers.` : `${quote(bad)} is no number.`;
  throw faultAt(line, found, `Such a line holds ${count}.`);
}

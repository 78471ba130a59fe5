// One swept path and its values: PATH=FROM:TO:POINTS[:log], or PATH=a,b,c.
import { InputError, quote, Source } from '@rholab/core';
import type { Coord, Path } from '@rholab/core';
import { exp, linspace, log } from '@rholab/numerics';
import * as z from 'zod';
import { labelledCoord } from '../labelled';

export const MAX_POINTS = 100_000;
const FORMS = 'Write PATH=FROM:TO:POINTS, PATH=FROM:TO:POINTS:log or PATH=a,b,c.';
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export const axisSchema = z.union(
  [
    z.string(),
    z.strictObject({
      path: z.string(),
      values: z.array(z.json()).min(1),
      name: z
        .string()
        .min(1)
        .optional()
        .describe("The dim's name; the path's last key by default."),
    }),
  ],
  { error: 'PATH=VALUES, or {path, values}' },
);

export interface Axis {
  readonly path: string;
  readonly values: readonly unknown[];
  readonly name?: string;
  readonly log?: boolean;
}

export function readAxis(source: z.infer<typeof axisSchema>, place: Path): Axis {
  if (typeof source !== 'string') return source;
  const refuse = (message: string, hint = FORMS): never => {
    throw new InputError(message, { path: place, hint });
  };
  const [, path, text] =
    /^\s*([^=\s]+)\s*=(.*)$/s.exec(source) ?? refuse(`${quote(source)} is not PATH=VALUES.`);
  const parts = splitOutsideBrackets(text, ':');
  if (parts.length === 1) {
    const items = splitOutsideBrackets(text, ',');
    if (items.includes('')) refuse(`${quote(source)} has an empty value.`);
    return { path, values: items.map((item) => readValue(item, refuse)) };
  }
  const isLog = parts.length === 4 && parts[3] === 'log';
  const [from, to, points] = parts.map((part) => (NUMBER.test(part) ? Number(part) : NaN));
  if ((parts.length !== 3 && !isLog) || !Number.isFinite((to - from) * points))
    refuse(`${quote(text)} is not a range.`);
  if (!Number.isInteger(points) || points < 1 || (points === 1 && from !== to))
    refuse(`A range cannot have ${points} points.`, 'POINTS counts both ends, and is not a step.');
  if (points > MAX_POINTS) refuseSize(points, place);
  if (isLog && !(Math.sign(from) * Math.sign(to) > 0))
    refuse('A logarithmic range cannot reach or cross 0.', 'Give two ends of one sign.');
  // Rounding gives 0.3 and 1e-5 as they would be typed, so that such runs are found again.
  const inner = isLog
    ? linspace(log(Math.abs(from)), log(Math.abs(to)), points).map((x) => Math.sign(from) * exp(x))
    : linspace(from, to, points);
  const values = Array.from(inner, (value) => Number(value.toPrecision(isLog ? 13 : 15)));
  [values[0], values[points - 1]] = [from, to];
  return { path, values, log: isLog };
}

export function refuseSize(points: number, place: Path): never {
  throw new InputError(`The sweep has ${points} points, and the limit is ${MAX_POINTS}.`, {
    path: place,
    hint: 'Use fewer points, or split the sweep.',
  });
}

export const labelOf = (value: unknown): string =>
  typeof value === 'string' ? value : JSON.stringify(value);

export function coordOf({ values }: Axis): Coord {
  return values.every((value) => typeof value === 'number')
    ? { values: Float64Array.from(values) }
    : labelledCoord(values.map(labelOf));
}

function readValue(item: string, refuse: (message: string) => never): unknown {
  if (NUMBER.test(item))
    return Number.isFinite(Number(item)) ? Number(item) : refuse(`${item} is not finite.`);
  if (!/^([[{"']|true$|false$)/.test(item)) return item;
  try {
    const value = z.json().safeParse(new Source(item).read());
    if (value.success) return value.data;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return refuse(`${quote(item)} is not a value.`);
}

/** Splits at a separator, but not inside `ket(0, 1)` or `[1, 2]`. */
function splitOutsideBrackets(text: string, separator: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of text) {
    if ('([{'.includes(character)) depth++;
    else if (')]}'.includes(character)) depth--;
    if (character === separator && depth === 0) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.trim());
}

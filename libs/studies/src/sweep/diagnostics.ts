// A run's diagnostics as variables: a number, a list of numbers, or a list of [re, im] pairs.
import { InputError, quote, suggest } from '@rholab/core';
import type { Coord, Dataset, Result, Variable } from '@rholab/core';
import { variableOf } from '../labelled';

const isNumber = (value: unknown): value is number | null =>
  typeof value === 'number' || value === null;
const isListOf = <T>(value: unknown, is: (item: unknown) => item is T): value is T[] =>
  Array.isArray(value) && value.length > 0 && value.every(is);
const isPair = (value: unknown): value is number[] =>
  isListOf(value, isNumber) && value.length === 2;

/** The dim of a list. Its order has no meaning to the sweep. */
export const indexDim = (name: string): string => `${name}_index`;

function toVariable(name: string, value: unknown): Variable | null {
  const dims = [indexDim(name)];
  if (isNumber(value)) return variableOf([], [value], name === 'seconds' ? 's' : undefined);
  if (isListOf(value, isNumber)) return variableOf(dims, value);
  if (!isListOf(value, isPair)) return null;
  const [re, im] = [0, 1].map((part) => Float64Array.from(value, (pair) => pair[part]));
  return { dims, re, im };
}

export function checkDiagnostics({ diagnostics }: Result, names: readonly string[]): void {
  const has = (name: string): boolean => toVariable(name, diagnostics[name]) !== null;
  const index = names.findIndex((name) => !has(name));
  if (index < 0) return;
  throw new InputError(`The diagnostics hold no number ${quote(names[index])}.`, {
    path: ['settings', 'diagnostics', index],
    hint: suggest(names[index], Object.keys(diagnostics).filter(has), 'numbers'),
  });
}

/** The result's arrays, with those of the named diagnostics that it has. */
export function withDiagnostics(result: Result, names: readonly string[]): Dataset {
  const coords: Record<string, Coord> = { ...result.coords };
  const data: Record<string, Variable> = { ...result.data };
  for (const key of names) {
    const name = key in result.data || key in result.coords ? `diagnostics_${key}` : key;
    const variable = toVariable(name, result.diagnostics[key]);
    if (!variable) continue;
    data[name] = variable;
    for (const dim of variable.dims) coords[dim] = { values: variable.re.map((_, k) => k) };
  }
  return { coords, data };
}

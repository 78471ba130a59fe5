import { evaluateGrid, InputError, Scope } from '@rholab/core';
import type { Grid } from '@rholab/core';

/** Refuses the parameter `key`. */
export function refuse(key: string, message: string, hint: string): never {
  throw new InputError(message, { path: ['parameters', key], hint });
}

/** The points of the parameter `key`, which must lie from `least` to `most`. */
export function gridOf(grid: Grid, key: string, least: number, most: number): Float64Array {
  const points = evaluateGrid(new Scope(undefined, NaN), grid, ['parameters', key]);
  const stray = points.find((point) => point < least || point > most);
  if (stray !== undefined)
    refuse(key, `This holds the point ${stray}.`, `Keep it from ${least} to ${most}.`);
  return points;
}

export function rangeOf(values: Float64Array): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

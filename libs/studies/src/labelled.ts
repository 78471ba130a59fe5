// Small helpers for the labelled arrays of a summary.
import type { Coord, Variable } from '@rholab/core';

export function labelledCoord(labels: readonly string[]): Coord {
  return { values: Float64Array.from(labels, (_, k) => k), labels };
}

export function variableOf(
  dims: readonly string[],
  values: readonly (number | null | undefined)[],
  unit?: string,
): Variable {
  const re = Float64Array.from(values, (value) => (Number.isFinite(value) ? Number(value) : NaN));
  return { dims, re, ...(unit && { unit }) };
}

export const sizeOf = (shape: readonly number[]): number => shape.reduce((a, b) => a * b, 1);

/** The index along each dim of a flat, row-major index. */
export function unravel(flat: number, shape: readonly number[]): number[] {
  const indices = shape.map(() => 0);
  for (let k = shape.length - 1; k >= 0; k--)
    [indices[k], flat] = [flat % shape[k], Math.floor(flat / shape[k])];
  return indices;
}

export function ravel(indices: readonly number[], shape: readonly number[]): number {
  return indices.reduce((flat, index, k) => flat * shape[k] + index, 0);
}

/** What a coord holds at an index: its label, or else its number. */
export function coordAt({ values, labels }: Coord, index: number): string | number {
  return labels?.[index] ?? values[index];
}

/** A number for a sentence. */
export function brief(value: number, digits = 2): string {
  const rounded = Number(value.toPrecision(digits));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e7);
  return isPlain ? String(rounded) : rounded.toExponential();
}

export const withUnit = (name: string, unit?: string): string =>
  unit ? `${name} (${unit})` : name;

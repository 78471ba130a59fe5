// Parts of an array, by index along each dim.
import { InputError, quote, suggest } from '@rholab/core';

export interface Slice {
  readonly dim: string;
  readonly from?: number | null;
  readonly to?: number | null;
  readonly step?: number | null;
}

/** The indices `start + k·step`, for k below `count`. */
export interface Range {
  readonly start: number;
  readonly step: number;
  readonly count: number;
}

export interface Selection {
  readonly slice?: readonly Slice[] | null;
  readonly maxPoints?: number | null;
}

/** One range for each dim. As in Python, `to` is left out, and a negative index counts from the end. */
export function rangesOf(
  dims: readonly string[],
  shape: readonly number[],
  { slice, maxPoints }: Selection,
): Range[] {
  const stray = slice?.find(({ dim }) => !dims.includes(dim));
  if (stray) {
    throw new InputError(`There is no dim ${quote(stray.dim)} here.`, {
      path: ['slice'],
      hint: suggest(stray.dim, dims, 'dims'),
    });
  }
  if ((maxPoints ?? 1) < 1) throw new InputError('It must be 1 or more.', { path: ['maxPoints'] });
  return dims.map((dim, d) => {
    const { from, to, step } = slice?.find((each) => each.dim === dim) ?? {};
    if ((step ?? 1) < 1) throw new InputError('A step must be 1 or more.', { path: ['slice'] });
    const clamp = (index: number): number =>
      Math.max(0, Math.min(shape[d], index < 0 ? index + shape[d] : index));
    const start = clamp(from ?? 0);
    const length = Math.max(0, clamp(to ?? shape[d]) - start);
    const thinning = Math.max(
      1,
      Math.ceil(Math.ceil(length / (step ?? 1)) / (maxPoints ?? Infinity)),
    );
    const stride = (step ?? 1) * thinning;
    return { start, step: stride, count: Math.ceil(length / stride) };
  });
}

/** The flat, row-major indices that some ranges select. They rise. */
export function flatIndices(shape: readonly number[], ranges: readonly Range[]): Float64Array {
  let indices = Float64Array.of(0);
  ranges.forEach(({ start, step, count }, d) => {
    const outer = indices;
    indices = new Float64Array(outer.length * count).map(
      (_, k) => outer[Math.floor(k / count)] * shape[d] + start + (k % count) * step,
    );
  });
  return indices;
}

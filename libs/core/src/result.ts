import type { Warning } from './errors';

/** `A` is how numbers are listed: typed arrays inside Rholab, and plain ones in JSON. */
export interface Coord<A = Float64Array> {
  readonly values: A;
  readonly unit?: string;
  /** For a dim over things that are not numbers, such as methods. `values` then counts from 0. */
  readonly labels?: readonly string[];
}

/** Values are flat and row-major over `dims`. NaN marks one that does not exist; JSON has null. */
export interface Variable<A = Float64Array> {
  readonly dims: readonly string[];
  readonly re: A;
  readonly im?: A;
  readonly stderr?: A;
  readonly unit?: string;
}

/** Labelled arrays. Every dim has a coord, which gives its length. */
export interface Dataset<A = Float64Array> {
  readonly coords: Record<string, Coord<A>>;
  readonly data: Record<string, Variable<A>>;
}

export interface Diagnostics {
  /** From the parsed problem to the finished result. */
  readonly seconds: number;
  /** An estimate of the largest numerical error of any reported value. */
  readonly errorEstimate: number | null;
  readonly warnings: readonly Warning[];
  /** Whatever else the method counted or found. */
  readonly [statistic: string]: unknown;
}

export interface Result<A = Float64Array> extends Dataset<A> {
  readonly model: string;
  readonly method: string;
  readonly methodVersion: number;
  /** With every default filled in. */
  readonly options: Record<string, unknown>;
  readonly seed: number;
  readonly diagnostics: Diagnostics;
  /** The SHA-256 of `coords` and `data`. */
  readonly digest: string;
  /** The state of a stochastic method's ensembles, from which a longer run can go on. */
  readonly checkpoint?: string;
  /** The adapter's name, if a GPU has just computed it. The archive keeps that as provenance. */
  readonly gpu?: string;
}

/** The same dataset with each array converted. Arrays are visited in the order of their names. */
export function mapArrays<A, B>(
  { coords, data }: Dataset<A>,
  convert: (array: A) => B,
): Dataset<B> {
  const mapValues = <T, U>(map: Record<string, T>, f: (value: T) => U): Record<string, U> =>
    Object.fromEntries(
      Object.keys(map)
        .sort()
        .map((name) => [name, f(map[name])]),
    );
  return {
    coords: mapValues(coords, ({ values, unit, labels }) => ({
      values: convert(values),
      ...(labels && { labels }),
      ...(unit && { unit }),
    })),
    data: mapValues(data, ({ dims, re, im, stderr, unit }) => ({
      dims,
      re: convert(re),
      ...(im !== undefined && { im: convert(im) }),
      ...(stderr !== undefined && { stderr: convert(stderr) }),
      ...(unit && { unit }),
    })),
  };
}

export function shapeOf(
  { coords }: Dataset<ArrayLike<unknown>>,
  { dims }: Variable<unknown>,
): number[] {
  return dims.map((dim) => coords[dim].values.length);
}

/** The distance between two variables of one shape at a flat index. Two missing values agree. */
export function differenceAt(a: Variable, b: Variable, index: number): number {
  const part = (x = 0, y = 0): number => (Object.is(x, y) ? 0 : x - y);
  const [re, im] = [part(a.re[index], b.re[index]), part(a.im?.[index], b.im?.[index])];
  const distance = im === 0 ? Math.abs(re) : Math.sqrt(re * re + im * im);
  return Number.isNaN(distance) ? Infinity : distance;
}

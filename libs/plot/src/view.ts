// A variable seen along some of its dims, with the others held at one value.
export type Values = ArrayLike<number | null>;

/** Labelled arrays, as a result holds them in memory or in JSON. */
export interface Plottable {
  readonly coords: Record<
    string,
    { values: ArrayLike<number>; unit?: string | null; labels?: readonly string[] | null }
  >;
  readonly data: Record<
    string,
    {
      dims: readonly string[];
      re: Values;
      im?: Values | null;
      stderr?: Values | null;
      unit?: string | null;
    }
  >;
}

export interface Dim {
  readonly name: string;
  readonly unit?: string | null;
  /** In rising order. */
  readonly values: Float64Array;
  /** Names that stand for the values. */
  readonly labels?: readonly string[] | null;
  /** How far into the variable's flat array each of the values leads. */
  readonly offsets: readonly number[];
  /** Whether it counts things, such as sites or levels, and is no continuous quantity. */
  readonly isIndex: boolean;
  /** Whether its values rise by a constant factor, over a wide range. */
  readonly isGeometric: boolean;
}

/** One value of each of some dims. */
export interface Place {
  readonly offset: number;
  /** Such as "k = 2". */
  readonly labels: readonly string[];
}

const CONTINUOUS = /^(t|tau|omega|x|p)$/;

export function dimsOf({ coords, data }: Plottable, variable: string): Dim[] {
  let stride = data[variable].re.length;
  return data[variable].dims.map((name) => {
    const { values: given, unit, labels } = coords[name];
    const step = (stride /= given.length);
    const order = Array.from(given, (_, k) => k).sort((a, b) => given[a] - given[b]);
    const values = Float64Array.from(order, (k) => given[k]);
    const ratio = values[1] / values[0];
    return {
      name,
      unit,
      values,
      labels,
      offsets: order.map((k) => k * step),
      isIndex:
        !unit &&
        !CONTINUOUS.test(name) &&
        values.every((value, k) => Number.isInteger(value) && value === values[0] + k),
      isGeometric:
        values.length > 2 &&
        values[0] > 0 &&
        values[values.length - 1] >= 10 * values[0] &&
        values.every((value, k) => k === 0 || Math.abs(value / values[k - 1] / ratio - 1) < 1e-6),
    };
  });
}

/** The dims with some cut down to one of their values, by its index in the coord. One still varies. */
export function holdAt(dims: readonly Dim[], at: ReadonlyMap<string, number>): Dim[] {
  let varied = dims.filter(({ values }) => values.length > 1).length;
  return dims.map((dim) => {
    const { name, values, offsets, labels } = dim;
    if (!at.has(name) || values.length < 2 || varied < 2) return dim;
    varied--;
    const offset = offsets.toSorted((a, b) => a - b)[at.get(name) as number];
    const k = offsets.indexOf(offset);
    return {
      ...dim,
      values: values.slice(k, k + 1),
      offsets: [offset],
      labels: labels?.slice(k, k + 1),
    };
  });
}

export const countOf = (dims: readonly Dim[]): number =>
  dims.reduce((count, { values }) => count * values.length, 1);

/** The place with a given number, when all places of the dims are counted row-major. */
export function placeAt(dims: readonly Dim[], number: number): Place {
  let [offset, stride] = [0, countOf(dims)];
  const labels = dims.map(({ name, unit, values, offsets, labels: names }) => {
    const k = Math.floor(number / (stride /= values.length)) % values.length;
    offset += offsets[k];
    if (names) return names[k];
    // Enough digits to tell the value from its neighbours.
    const rounded = (at: number, digits: number): number => Number(values[at]?.toPrecision(digits));
    const digits = [4, 8].find(
      (n) => ![k - 1, k + 1].some((at) => rounded(at, n) === rounded(k, n)),
    );
    return `${name} = ${rounded(k, digits ?? 12)}${unit ? ` ${unit}` : ''}`;
  });
  return { offset, labels };
}

/** The values along some dims from an offset, row-major. A missing one is NaN. */
export function cut(values: Values, offset: number, dims: readonly Dim[]): Float64Array {
  const result = new Float64Array(countOf(dims));
  let at = 0;
  const walk = (depth: number, from: number): void => {
    if (depth === dims.length) result[at++] = values[from] ?? NaN;
    else for (const step of dims[depth].offsets) walk(depth + 1, from + step);
  };
  walk(0, offset);
  return result;
}

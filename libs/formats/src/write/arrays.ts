// A document as the flat list of named arrays that each file format stores.
import type { Document } from '../document';

export interface NamedArray {
  /** Unique, and allowed by the format. */
  readonly name: string;
  /** The coord or variable that it is a part of. */
  readonly source: string;
  readonly isCoord: boolean;
  /** The arrays of its coords. A coord has none. */
  readonly dims: readonly NamedArray[];
  readonly re: Float64Array;
  readonly im?: Float64Array;
  readonly unit?: string;
  /** Texts that are stored in place of a coord's numbers. */
  readonly labels?: readonly string[];
}

export interface Naming {
  /** Whether a complex variable becomes NAME_re and NAME_im. */
  readonly splitsComplex: boolean;
  /** The nearest name that the format allows. */
  readonly allowed: (name: string) => string;
  /** Names that the format uses for something else. */
  readonly reserved: readonly string[];
}

/** The coords, then the variables. Where two names would clash, the one that we made up gets a number. */
export function arraysOf({ coords, data }: Document, naming: Naming): NamedArray[] {
  const taken = new Set(naming.reserved);
  const claim = (wanted: string): string => {
    const stem = naming.allowed(wanted);
    let name = stem;
    for (let k = 2; taken.has(name); k++) name = `${stem}_${k}`;
    taken.add(name);
    return name;
  };
  const axes = new Map(
    Object.entries(coords).map(([source, { values, unit, labels }]): [string, NamedArray] => [
      source,
      { name: claim(source), source, isCoord: true, dims: [], re: values, unit, labels },
    ]),
  );
  const variables = Object.entries(data).map(([source, variable]) => ({
    source,
    variable,
    whole: variable.im && naming.splitsComplex ? undefined : claim(source),
  }));
  const parts = variables.flatMap(({ source, variable: { dims, re, im, stderr, unit }, whole }) => {
    const common = { source, isCoord: false, dims: dims.map((dim) => axes.get(dim)!), unit };
    const part = (suffix: string, values?: Float64Array): NamedArray[] =>
      values ? [{ ...common, name: claim(`${source}_${suffix}`), re: values }] : [];
    return [
      ...(whole ? [{ ...common, name: whole, re, im }] : [...part('re', re), ...part('im', im)]),
      ...part('stderr', stderr),
    ];
  });
  return [...axes.values(), ...parts];
}

/** The dims over which an array runs: a coord runs over itself. */
export const axesOf = (array: NamedArray): readonly NamedArray[] =>
  array.isCoord ? [array] : array.dims;

/** All that a document holds beside its arrays. */
export function factsOf({ coords: _coords, data: _data, ...facts }: Document): object {
  return facts;
}

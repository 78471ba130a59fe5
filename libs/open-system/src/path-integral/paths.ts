// The values that a path can take in one step. An entry ρ[i, j] in the couplings' eigenbasis has the
// forward values s⁺ = s[i] and the backward values s⁻ = s[j]. The baths tell only the distinct *pairs*
// (s⁺, s⁻) apart, and a step acts on earlier ones only through its *difference* s⁺ − s⁻.
import { maxAbs } from '@rholab/numerics';
import type { Matrix } from '@rholab/numerics';
import type { OpenSystem } from '../model/system';
import { jointBasis, snapped } from './joint-basis';

export interface Pair {
  /** One value for each bath. */
  readonly forward: readonly number[];
  readonly backward: readonly number[];
}

export interface Difference {
  /** s⁺ − s⁻ for each bath. */
  readonly values: readonly number[];
  /** The entries of ρ that have it, as row-major indices. */
  readonly entries: readonly number[];
}

export interface Paths {
  /** The couplings' eigenvectors, as columns. */
  readonly vectors: Matrix;
  readonly pairs: readonly Pair[];
  /** The pair of each entry of ρ. */
  readonly pairOf: Int32Array;
  /** The first is zero. */
  readonly differences: readonly Difference[];
  /** For each bath, the largest difference. */
  readonly spreads: readonly number[];
}

const known = new WeakMap<OpenSystem, Paths | null>();

/** Null if the couplings do not commute. */
export function pathsOf(system: OpenSystem): Paths | null {
  if (!known.has(system)) known.set(system, findPaths(system));
  return known.get(system) ?? null;
}

function findPaths({ operators, space: { dimension } }: OpenSystem): Paths | null {
  const basis = jointBasis(
    operators.baths.map(({ coupling }) => coupling.toDense()),
    dimension,
  );
  if (!basis) return null;
  const { vectors, spectra } = basis;
  const entries = dimension * dimension;
  const row = (entry: number): number => Math.floor(entry / dimension);
  const valuesAt = (state: number): number[] => spectra.map((s) => s[state]);
  const pairOf = new Int32Array(entries);
  const pairs = groups(entries, (a) => [...valuesAt(row(a)), ...valuesAt(a % dimension)]).map(
    (members, pair) => {
      for (const entry of members) pairOf[entry] = pair;
      return { forward: valuesAt(row(members[0])), backward: valuesAt(members[0] % dimension) };
    },
  );
  const gaps = spectra.map((s) =>
    snapped(
      Float64Array.from(pairOf, (_, a) => s[row(a)] - s[a % dimension]),
      1e-12 * maxAbs(s),
    ),
  );
  const gapsAt = (entry: number): number[] => gaps.map((each) => each[entry]);
  const differences = groups(entries, gapsAt).map((members) => ({
    values: gapsAt(members[0]),
    entries: members,
  }));
  return { vectors, pairs, pairOf, differences, spreads: gaps.map(maxAbs) };
}

/** The numbers below `count`, grouped by equal keys, in the order of their first members. */
function groups(count: number, keyOf: (index: number) => number[]): number[][] {
  const found = new Map<string, number[]>();
  for (let index = 0; index < count; index++) {
    const key = keyOf(index).join();
    if (!found.get(key)?.push(index)) found.set(key, [index]);
  }
  return [...found.values()];
}

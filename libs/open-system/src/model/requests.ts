// What a problem asks for besides observables and formulas.
import type { Path } from '@rholab/core';
import type { SparseMatrix } from '@rholab/numerics';
import { distinct } from './formulas';
import type { OperatorReader } from './reader';
import type { OperatorSource, Parameters } from './schema';
import type { Part } from './space';
import type { Tensor } from './tensor';

/** Tr measured · e^(𝓛τ)(left · ρ · right). */
export interface Correlation {
  readonly name: string;
  readonly measured: Tensor;
  readonly left: Tensor;
  readonly right: Tensor | null;
  readonly from: 'steady' | 'initial' | 'times';
}

export interface ReducedState {
  readonly name: string;
  readonly parts: readonly Part[];
  readonly at: 'final' | 'steady' | 'times';
}

export interface Requests {
  readonly correlations: readonly Correlation[];
  /** Each is of ⟨a(τ)·b(0)⟩. */
  readonly spectra: readonly { name: string; a: SparseMatrix; b: SparseMatrix }[];
  readonly absorption: { dipole: SparseMatrix; from: 'steady' | 'initial' } | null;
  readonly states: readonly ReducedState[];
  readonly wigner: { part: Part; transform: Tensor | null } | null;
  /** How many of the lowest eigenvalues of H(0) to report. */
  readonly eigenvalues: number;
}

export function readRequests(reader: OperatorReader, parameters: Parameters): Requests {
  const { space, scope } = reader;
  const { absorption, wigner, eigenvalues } = parameters;
  const each = <S, T>(
    key: string,
    sources: Record<string, S> | undefined,
    read: (source: S, path: Path) => T,
  ): (T & { name: string })[] =>
    Object.entries(sources ?? {}).map(([name, source]) => ({
      name,
      ...read(source, ['parameters', key, name]),
    }));
  const optional = (source: OperatorSource | undefined, path: Path): Tensor | null =>
    source === undefined ? null : reader.operator(source, path);
  return {
    correlations: each(
      'correlations',
      parameters.correlations,
      ({ ops, from = 'steady' }, path) => {
        const [a, b, c] = ops.map((source, k) => reader.operator(source, [...path, 'ops', k]));
        return ops.length === 2
          ? { measured: a, left: b, right: null, from }
          : { measured: b, left: c, right: a, from };
      },
    ),
    spectra: each('spectra', parameters.spectra, ({ ops }, path) => {
      const [a, b] = ops.map((source, k) => reader.constant(source, [...path, 'ops', k]));
      return { a, b };
    }),
    absorption: absorption
      ? {
          dipole: reader.constant(
            absorption.dipole,
            ['parameters', 'absorption', 'dipole'],
            'The dipole',
          ),
          from: absorption.from ?? 'steady',
        }
      : null,
    states: each('states', parameters.states, ({ parts, at = 'final' }, path) => {
      const named = (parts ?? []).map((name, k) => reader.part(name, [...path, 'parts', k]));
      scope.get(0, [...path, 'parts'], () => distinct(named));
      return { parts: named.length > 0 ? named : space.parts, at };
    }),
    wigner: wigner
      ? {
          part: reader.part(wigner.part, ['parameters', 'wigner', 'part']),
          transform: optional(wigner.transform, ['parameters', 'wigner', 'transform']),
        }
      : null,
    eigenvalues:
      eigenvalues === undefined
        ? 0
        : scope.integer(eigenvalues, ['parameters', 'eigenvalues'], 1, space.dimension),
  };
}

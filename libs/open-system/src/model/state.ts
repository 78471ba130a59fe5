import { InputError } from '@rholab/core';
import type { Path, Scalar } from '@rholab/core';
import { hermitianEigenvalues, maxAbs, SparseMatrix, uncoupledBlocks } from '@rholab/numerics';
import { asOperator } from './functions';
import type { Usage } from './functions';
import { requireHermitian } from './hermiticity';
import type { OperatorReader } from './reader';
import type { InitialSource } from './schema';
import { Space } from './space';
import type { Tensor } from './tensor';

/** A typed density matrix may have a negative eigenvalue of this size, from its rounded digits. */
const POSITIVITY_TOLERANCE = 1e-6;

/** A normalised ket (one column) or density matrix. */
export interface State {
  readonly pure: boolean;
  readonly matrix: SparseMatrix;
}

export function densityMatrixOf({ pure, matrix }: State): SparseMatrix {
  return pure ? matrix.times(matrix.adjoint()) : matrix;
}

/** Checks and normalises the value of an expression that should be a state. */
export function asState(value: Scalar | Tensor, space: Space): State {
  const tensor = value.kind === 'scalar' ? asOperator(value, space) : value;
  if (tensor.rows < tensor.columns) {
    throw new InputError('A state is needed here, but this is a bra.', { hint: 'Remove the dag.' });
  }
  const pure = tensor.columns < tensor.rows;
  const typed = (pure ? tensor : requireHermitian(tensor, 'The density matrix')).at(0);
  const largest = Math.max(maxAbs(typed.re), maxAbs(typed.im));
  if (!(largest > 1e-300)) {
    throw new InputError('The state is zero.', {
      hint: 'Look for a ladder operator that acts past the end of its levels.',
    });
  }
  const matrix = typed.scaled(1 / largest);
  let weight = 0;
  matrix.forEach((i, j, re, im) => (weight += pure ? re * re + im * im : i === j ? re : 0));
  if (pure) return { pure, matrix: matrix.scaled(1 / Math.sqrt(weight)) };
  const lowest = uncoupledBlocks(matrix).reduce(
    (least, block) => Math.min(least, hermitianEigenvalues(block.matrix)[0]),
    0,
  );
  if (lowest < -POSITIVITY_TOLERANCE * weight) {
    throw new InputError(
      `The density matrix has the negative eigenvalue ${Number((lowest * largest).toPrecision(3))}.`,
      {
        hint: 'A state is a ket such as ket(0), or a positive operator such as (1 + sx(q))/2.',
      },
    );
  }
  return { pure, matrix: matrix.scaled(1 / weight) };
}

/** `readerOn` gives a reader at t = 0, for the whole space or for one part of it. */
export function readInitialState(
  source: InitialSource,
  space: Space,
  readerOn: (space: Space) => OperatorReader,
  usage: Usage,
): State {
  const path: Path = ['parameters', 'initial'];
  const warnOfOmissions = (named: { has(name: string): boolean }): void => {
    const omitted = space.parts.filter(({ name, levels }) => levels > 1 && !named.has(name));
    if (omitted.length === 0) return;
    usage.warnings.push({
      code: 'mixed-by-omission',
      message: `The initial state says nothing of ${omitted.map(({ name }) => name).join(', ')}, which therefore starts maximally mixed.`,
    });
  };
  const reader = readerOn(space);
  if (typeof source !== 'object' || Array.isArray(source) || 'entries' in source) {
    return reader.read(source, path, (value) => {
      if (value.kind !== 'scalar') warnOfOmissions(value.support);
      else warnOfOmissions(new Set());
      return asState(value, space);
    });
  }
  if ('ket' in source) {
    const ket = reader.ket(source.ket, [...path, 'ket']);
    return reader.read(0, [...path, 'ket'], () => asState(ket, space));
  }
  const given = new Map(Object.entries(source.parts));
  for (const name of given.keys()) reader.part(name, [...path, 'parts', name]);
  warnOfOmissions(given);
  const states = space.parts.map((part) => {
    const own = new Space([part]);
    return readerOn(own).read(given.get(part.name) ?? 1, [...path, 'parts', part.name], (value) =>
      asState(value, own),
    );
  });
  const pure = states.every((state) => state.pure);
  const factors = states.map((state) => (pure ? state.matrix : densityMatrixOf(state)));
  return {
    pure,
    matrix: factors.reduce(
      (product, factor) => product.kronecker(factor),
      SparseMatrix.identity(1),
    ),
  };
}

import { InputError, scalars, Scope } from '@rholab/core';
import type { Bindings, ComplexValue, Path, Scalar, Units } from '@rholab/core';
import { SparseMatrix } from '@rholab/numerics';
import type { Real } from '@rholab/numerics';
import { asOperator, defineOperatorFunctions, requireConstant, requireFinite } from './functions';
import type { Usage } from './functions';
import { requireHermitian } from './hermiticity';
import { matrixUnit } from './local-operators';
import { definePulses } from './pulses';
import type { OperatorSource, Parameters, Repetition, SparseSource } from './schema';
import type { Part, Space } from './space';
import { Tensor, TENSOR_ALGEBRA } from './tensor';

const MAX_REPETITIONS = 100_000;

/** The scope of a problem's numbers. `time` is what t stands for; by default, the running time. */
export function numberScope(
  parameters: Parameters,
  { hbar, kB }: Units,
  time?: Real,
): Scope<Tensor> {
  const scope = new Scope(TENSOR_ALGEBRA, time);
  const constants = parameters.constants ?? {};
  for (const [name, value] of Object.entries({ hbar, kB }))
    scope.defineValue(name, scalars.scalar(value));
  scope.defineConstants(constants, ['parameters', 'constants']);
  definePulses(scope, parameters.pulses ?? {});
  return scope;
}

/** One entry of a list, or one turn of a repetition. */
export interface Instance<T> {
  readonly source: T;
  readonly path: Path;
  readonly bindings: Bindings;
}

/** Turns what a problem file says into operators on a space. */
export class OperatorReader {
  readonly scope: Scope<Tensor>;

  constructor(
    parameters: Parameters,
    readonly space: Space,
    units: Units,
    usage: Usage,
    time?: Real,
  ) {
    this.scope = numberScope(parameters, units, time);
    defineOperatorFunctions(this.scope, space, units.kB, usage);
    for (const [name, source] of Object.entries(parameters.operators ?? {})) {
      const path = ['parameters', 'operators', name];
      this.scope.define(name, path, () => this.read(source, path, (value) => value));
    }
  }

  /** An expression or a matrix, passed through a conversion whose errors are placed at `path`. */
  read<T>(
    source: OperatorSource,
    path: Path,
    convert: (value: Scalar | Tensor) => T,
    bindings?: Bindings,
  ): T {
    const checked = (value: Scalar | Tensor): T => {
      if (value.kind !== 'scalar') for (const { matrix } of value.terms) requireFinite(matrix);
      return convert(value);
    };
    if (typeof source !== 'object') return this.scope.get(source, path, checked, bindings);
    if (!Array.isArray(source))
      return this.scope.get(0, path, () => checked(this.sparse(source, path)));
    const { dimension } = this.space;
    this.checkLength(source, path, 'The matrix has', 'rows');
    source.forEach((row, i) => this.checkLength(row, [...path, i], `Row ${i} has`, 'entries'));
    const matrix = this.entries(dimension, (i, j) => [source[i][j], [i, j]], path, bindings);
    return this.scope.get(0, path, () => checked(matrix));
  }

  operator(source: OperatorSource, path: Path, bindings?: Bindings): Tensor {
    return this.read(source, path, (value) => asOperator(value, this.space), bindings);
  }

  /** An operator that does not depend on t. With `hermitian`, its name, it must be Hermitian. */
  constant(
    source: OperatorSource,
    path: Path,
    hermitian?: string,
    bindings?: Bindings,
  ): SparseMatrix {
    const convert = (value: Scalar | Tensor): SparseMatrix => {
      const operator = asOperator(value, this.space);
      const matrix = requireConstant(operator);
      return hermitian ? requireHermitian(operator, hermitian).at(0) : matrix;
    };
    return this.read(source, path, convert, bindings);
  }

  /** The part with a name such as `q` or `s[3]`. */
  part(name: string, path: Path): Part {
    return this.scope.get(0, path, () => this.space.part(name));
  }

  ket(amplitudes: readonly ComplexValue[], path: Path): Tensor {
    this.checkLength(amplitudes, path, 'The ket has', 'amplitudes');
    return this.entries(1, (i) => [amplitudes[i], [i]], path);
  }

  /** The entry itself, or each turn of `{ for, each }` with the last index running fastest. */
  expand<T>(
    entry: T | Repetition<T>,
    path: Path,
  ): { instances: Instance<T>[]; indices: Map<string, number[]> } {
    const indices = new Map<string, number[]>();
    if (typeof entry !== 'object' || entry === null || !('for' in entry)) {
      return { instances: [{ source: entry, path, bindings: new Map() }], indices };
    }
    let turns: Bindings[] = [new Map()];
    for (const [name, ends] of Object.entries(entry.for)) {
      const place = [...path, 'for', name];
      this.scope.get(0, place, () => this.scope.checkIndex(name));
      const from = this.scope.integer(ends[0], [...place, 0]);
      const to = this.scope.integer(
        ends[1],
        [...place, 1],
        from - 1,
        from - 1 + Math.floor(MAX_REPETITIONS / turns.length),
      );
      const values = Array.from({ length: to - from + 1 }, (_, k) => from + k);
      indices.set(name, values);
      turns = turns.flatMap((turn) => values.map((value) => new Map([...turn, [name, value]])));
    }
    return {
      instances: turns.map((bindings) => ({
        source: entry.each,
        path: [...path, 'each'],
        bindings,
      })),
      indices,
    };
  }

  private checkLength(list: { length: number }, path: Path, subject: string, items: string): void {
    const { dimension, parts } = this.space;
    if (list.length === dimension) return;
    const product = parts.length > 1 ? ` (${parts.map(({ levels }) => levels).join(' × ')})` : '';
    throw new InputError(
      `${subject} ${list.length} ${items}, but the space has ${dimension} states${product}.`,
      {
        path,
        hint: `Give ${dimension} ${items}, or correct "levels". A complex entry is [re, im].`,
      },
    );
  }

  private sparse({ size, entries }: SparseSource, path: Path): Tensor {
    this.checkLength({ length: size }, [...path, 'size'], 'The matrix has', 'rows');
    const rows = Array.from({ length: size }, (): SparseSource['entries'] => []);
    entries.forEach((entry, k) => {
      if (entry[0] < size && entry[1] < size) return void rows[entry[0]].push(entry);
      throw new InputError(`The entry (${entry[0]}, ${entry[1]}) lies outside the matrix.`, {
        path: [...path, 'entries', k],
        hint: `Rows and columns run from 0 to ${size - 1}.`,
      });
    });
    const matrix = SparseMatrix.build(size, size, (row, add) => {
      for (const [, column, re, im = 0] of rows[row]) add(column, re, im);
    });
    return Tensor.constant(
      matrix,
      this.space.parts.map(({ name }) => name),
    );
  }

  /** A tensor from typed entries. Those that depend on time become terms of their own. */
  private entries(
    columns: number,
    entry: (i: number, j: number) => [ComplexValue, Path],
    path: Path,
    bindings?: Bindings,
  ): Tensor {
    const { dimension, parts } = this.space;
    const driven: [Scalar, Tensor][] = [];
    const constant = SparseMatrix.build(dimension, columns, (i, add) => {
      for (let j = 0; j < columns; j++) {
        const [source, place] = entry(i, j);
        const value =
          typeof source === 'number'
            ? scalars.scalar(source)
            : this.scope.scalar(source, [...path, ...place], bindings);
        if (scalars.isConstant(value)) add(j, value.re, value.im);
        else driven.push([value, Tensor.constant(matrixUnit(dimension, columns, i, j))]);
      }
    });
    return Tensor.sum([
      [
        scalars.scalar(1),
        Tensor.constant(
          constant,
          parts.map(({ name }) => name),
        ),
      ],
      ...driven,
    ]);
  }
}

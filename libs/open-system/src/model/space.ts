import { InputError, quote, suggest } from '@rholab/core';
import type { Compound, Scope } from '@rholab/core';
import { Matrix, SparseMatrix } from '@rholab/numerics';
import type { Parameters } from './schema';

export const MAX_DIMENSION = 1 << 22;
const MAX_PARTS = 64;

export interface Part {
  readonly name: string;
  readonly levels: number;
  /** The distance between basis states that differ by one level of this part. */
  readonly stride: number;
}

/** A tensor product of parts. The first part's level is the slowest index of the basis. */
export class Space {
  readonly parts: readonly Part[];
  readonly dimension: number;

  constructor(factors: readonly Omit<Part, 'stride'>[]) {
    let stride = (this.dimension = factors.reduce((product, { levels }) => product * levels, 1));
    this.parts = factors.map(({ name, levels }) => ({ name, levels, stride: (stride /= levels) }));
  }

  part(name: string): Part {
    const part = this.parts.find((candidate) => candidate.name === name);
    if (part) return part;
    const alike = this.parts.filter((other) =>
      other.name.startsWith(`${name.replace(/\[.*/, '')}[`),
    );
    const hint =
      alike.length > 0
        ? `These parts run from ${alike[0].name} to ${alike[alike.length - 1].name}.`
        : suggest(
            name,
            this.parts.map((other) => other.name),
            'parts',
          );
    throw new InputError(`The space has no part ${quote(name)}.`, { hint });
  }

  /** The level of a part in a basis state. */
  levelOf({ stride, levels }: Part, index: number): number {
    return Math.floor(index / stride) % levels;
  }

  /** An operator on one part, as an operator on the whole space. */
  embed(part: Part, local: SparseMatrix): SparseMatrix {
    const { start, column, re, im } = local;
    return SparseMatrix.build(this.dimension, this.dimension, (row, add) => {
      const level = this.levelOf(part, row);
      for (let at = start[level]; at < start[level + 1]; at++) {
        add(row + (column[at] - level) * part.stride, re[at], im[at]);
      }
    });
  }

  /** Each basis state is the sum of one of `own`, from these parts in their order, and one of `others`. */
  offsets(kept: readonly Part[]): { own: number[]; others: number[] } {
    const over = (parts: readonly Part[]): number[] =>
      parts.reduce(
        (outer, { levels, stride }) =>
          outer.flatMap((offset) => Array.from({ length: levels }, (_, k) => offset + k * stride)),
        [0],
      );
    return { own: over(kept), others: over(this.parts.filter((part) => !kept.includes(part))) };
  }

  /** The partial trace of a matrix over all parts but these, whose order is the result's. */
  reduce(matrix: Matrix, kept: readonly Part[]): Matrix {
    const { own, others } = this.offsets(kept);
    const trace = (values: Float64Array): Float64Array =>
      Float64Array.from({ length: own.length * own.length }, (_, at) => {
        const corner = own[Math.floor(at / own.length)] * this.dimension + own[at % own.length];
        return others.reduce((sum, k) => sum + values[corner + k * (this.dimension + 1)], 0);
      });
    return new Matrix(own.length, own.length, trace(matrix.re), matrix.im && trace(matrix.im));
  }
}

export function buildSpace<V extends Compound>(
  scope: Scope<V>,
  entries: Parameters['space'],
): Space {
  const names = new Set<string>();
  const factors = entries.flatMap(({ name, levels: size, count }, k) => {
    const path = ['parameters', 'space', k];
    if (names.has(name)) {
      throw new InputError(`Two parts are named "${name}".`, {
        path: [...path, 'name'],
        hint: 'Rename one, or use "count" for alike parts.',
      });
    }
    names.add(name);
    const levels = scope.integer(size, [...path, 'levels'], 1);
    if (count === undefined) return [{ name, levels }];
    const length = scope.integer(count, [...path, 'count'], 1, MAX_PARTS);
    return Array.from({ length }, (_, index) => ({ name: `${name}[${index}]`, levels }));
  });
  const space = new Space(factors);
  if (space.dimension > MAX_DIMENSION || factors.length > MAX_PARTS) {
    throw new InputError(
      `The space has ${space.dimension.toPrecision(3)} states in ${factors.length} parts, which is too large for memory.`,
      {
        path: ['parameters', 'space'],
        hint: `Use fewer parts or levels: the limits are ${MAX_DIMENSION} states and ${MAX_PARTS} parts.`,
      },
    );
  }
  return space;
}

// Maps over the sample: numbers, expressions in x, y and z, or arrays of voxels.
import { InputError, Scope } from '@rholab/core';
import type { Path } from '@rholab/core';
import { productOf, signal, Tape } from '@rholab/numerics';
import type { Real } from '@rholab/numerics';
import type { MapSource, Parameters } from './parameters';

export const AXES = ['x', 'y', 'z'] as const;

export interface Field {
  /** Its value, if that is the same everywhere. */
  readonly uniform: number | null;
  at(position: ArrayLike<number>): number;
}

export const uniformField = (value: number): Field => ({ uniform: value, at: () => value });

export const cellCentres = (length: number, count: number): Float64Array =>
  Float64Array.from({ length: count }, (_, j) => ((j + 0.5) * length) / count - length / 2);

/** Sets `position` to that of a row-major index. */
export function locate(
  nodes: readonly Float64Array[],
  index: number,
  position: Float64Array,
): void {
  for (let axis = nodes.length - 1, rest = index; axis >= 0; axis--) {
    position[axis] = nodes[axis][rest % nodes[axis].length];
    rest = Math.floor(rest / nodes[axis].length);
  }
}

/** A function on the product of the axes' nodes, row-major. */
export function tabulate(field: Pick<Field, 'at'>, nodes: readonly Float64Array[]): Float64Array {
  const position = new Float64Array(nodes.length);
  const values = new Float64Array(productOf(nodes.map(({ length }) => length)));
  for (let index = 0; index < values.length; index++) {
    locate(nodes, index, position);
    values[index] = field.at(position);
  }
  return values;
}

export function scopeOf({ constants }: Parameters): Scope {
  const scope = new Scope();
  scope.defineConstants(constants, ['parameters', 'constants']);
  return scope;
}

type Sign = 'any' | 'positive' | 'not negative';

export class FieldReader {
  private position: ArrayLike<number> = [];
  private readonly coordinates: Map<string, Real>;

  constructor(
    private readonly scope: Scope,
    private readonly size: readonly number[],
  ) {
    this.coordinates = new Map(
      size.map((_, axis) => [AXES[axis], signal.input(AXES[axis], () => this.position[axis])]),
    );
  }

  real(source: MapSource, path: Path, sign: Sign = 'any'): Field {
    const [re, im] = this.complex(source, path, sign);
    if (im.uniform === 0) return re;
    throw new InputError('This map is complex.', { path, hint: 'Only the coil may be.' });
  }

  complex(source: MapSource, path: Path, sign: Sign = 'any'): [re: Field, im: Field] {
    if (typeof source !== 'object') {
      const { re, im } = this.scope.get(source, path, (value) => value, this.coordinates);
      return [checked(this.formula(re, path), path, sign), checked(this.formula(im, path), path)];
    }
    const { shape, values, imaginary } = source;
    if (shape.length !== this.size.length) {
      throw new InputError(
        `The map has ${shape.length} axes, but the sample ${this.size.length}.`,
        {
          path,
          hint: 'Give an array with one axis for each entry of sample.size.',
        },
      );
    }
    if ([values, imaginary ?? values].some(({ length }) => length !== productOf(shape)))
      throw new InputError('The values do not fill the shape.', {
        path,
        hint: `Give ${productOf(shape)} of them.`,
      });
    const im = imaginary ? this.voxels(shape, imaginary) : uniformField(0);
    return [checked(this.voxels(shape, values), path, sign), im];
  }

  private formula(value: Real, path: Path): Field {
    if (typeof value === 'number') return uniformField(value);
    const inputs = new Set(this.coordinates.values());
    const parts = new Set<Real>([value]);
    for (const part of parts)
      if (typeof part !== 'number' && !inputs.has(part)) parts.add(part.a).add(part.b);
    if (parts.has(signal.VARIABLE))
      throw new InputError('A map must not depend on t.', { path, hint: 'Use x, y and z.' });
    const [tape, out] = [new Tape([value]), new Float64Array(1)];
    return {
      uniform: null,
      at: (position) => {
        this.position = position;
        return tape.evaluate(0, out)[0];
      },
    };
  }

  /** Linear between the voxels' centres, and constant from the outermost to the wall. */
  private voxels(shape: readonly number[], values: readonly number[]): Field {
    const blend = (position: ArrayLike<number>, axis: number, index: number): number => {
      if (axis === shape.length) return values[index];
      const count = shape[axis];
      const place = (position[axis] / this.size[axis] + 0.5) * count - 0.5;
      const low = Math.floor(Math.min(Math.max(place, 0), count - 1));
      const here = blend(position, axis + 1, index * count + low);
      if (place <= low || low === count - 1) return here;
      return here + (place - low) * (blend(position, axis + 1, index * count + low + 1) - here);
    };
    return { uniform: null, at: (position) => blend(position, 0, 0) };
  }
}

/** The same field, which refuses any value that it must not have. */
function checked(field: Field, path: Path, sign: Sign = 'any'): Field {
  const at = (position: ArrayLike<number>): number => {
    const value = field.at(position);
    const fits = sign === 'any' || value > 0 || (value === 0 && sign !== 'positive');
    if (fits && Number.isFinite(value)) return value;
    const place = Array.from(position, (r, axis) => ` ${AXES[axis]} = ${r.toPrecision(3)}`).join();
    throw new InputError(`This is ${value}${place && ` at${place}`}.`, {
      path,
      hint: `It must be finite${sign === 'any' ? '' : ` and ${sign}`} throughout the sample.`,
    });
  };
  return field.uniform === null ? { uniform: null, at } : uniformField(at([]));
}

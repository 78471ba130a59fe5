import { InputError } from '@rholab/core';
import type { Coord } from '@rholab/core';
import type { OperatorReader } from './reader';
import type { Parameters } from './schema';
import type { Tensor } from './tensor';

/** One reported variable: an operator for each value of its indices, row-major. */
export interface Observable {
  readonly name: string;
  readonly dims: readonly string[];
  readonly operators: readonly Tensor[];
}

/** The observables, and the coords of their indices. */
export function readObservables(
  reader: OperatorReader,
  parameters: Parameters,
): { observables: Observable[]; indices: Record<string, Coord> } {
  const indices = new Map<string, Coord>();
  const entries = Object.entries(parameters.observables ?? {});
  const observables = entries.map(([name, entry]): Observable => {
    const path = ['parameters', 'observables', name];
    const expanded = reader.expand(entry, path);
    for (const [index, values] of expanded.indices) {
      if (values.length === 0 || (indices.get(index)?.values ?? values).join() !== values.join()) {
        throw new InputError(
          `The index ${index} is empty, or has another range in another observable.`,
          {
            path: [...path, 'for', index],
            hint: 'Give each range an index of its own.',
          },
        );
      }
      indices.set(index, { values: Float64Array.from(values) });
    }
    const operators = expanded.instances.map((each) =>
      reader.operator(each.source, each.path, each.bindings),
    );
    return { name, dims: [...expanded.indices.keys()], operators };
  });
  return { observables, indices: Object.fromEntries(indices) };
}

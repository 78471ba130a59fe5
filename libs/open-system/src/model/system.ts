import { evaluateTimes, InputError, quote, resolveUnits } from '@rholab/core';
import type { Coord, Units, Warning } from '@rholab/core';
import { asOperator, Usage } from './functions';
import { requireHermitian } from './hermiticity';
import { numberScope, OperatorReader } from './reader';
import type { Parameters } from './schema';
import { buildSpace } from './space';
import type { Part, Space } from './space';
import { readInitialState } from './state';
import type { State } from './state';
import type { Tensor } from './tensor';

/** One reported variable: an operator for each value of its indices, row-major. */
export interface Observable {
  readonly name: string;
  readonly dims: readonly string[];
  readonly operators: readonly Tensor[];
}

export interface Operators {
  /** In the energy unit. */
  readonly hamiltonian: Tensor;
  readonly jumps: readonly Tensor[];
  readonly initial: State;
  readonly observables: readonly Observable[];
  /** The coords of the observables' indices. */
  readonly indices: Record<string, Coord>;
  /** The parts that stand for a truncated oscillator. */
  readonly oscillators: readonly Part[];
  readonly warnings: readonly Warning[];
}

/** An `open-system` problem. Its sizes are known at once; its operators are built on first use. */
export class OpenSystem {
  readonly units: Units;
  readonly space: Space;
  readonly times: Float64Array;
  private built: Operators | undefined;

  constructor(readonly parameters: Parameters) {
    this.units = resolveUnits(parameters.units);
    const scope = numberScope(parameters, this.units);
    this.space = buildSpace(scope, parameters.space);
    this.times = evaluateTimes(scope, parameters.times, ['parameters', 'times']);
  }

  get operators(): Operators {
    return (this.built ??= this.build());
  }

  /** The last time at which the generator is needed. */
  get duration(): number {
    return this.times[this.times.length - 1];
  }

  get isDriven(): boolean {
    const { hamiltonian, jumps } = this.operators;
    return hamiltonian.isDriven || jumps.some((jump) => jump.isDriven);
  }

  private build(): Operators {
    const { parameters, space, units } = this;
    const usage = new Usage();
    const reader = new OperatorReader(parameters, space, units, usage);
    reader.scope.checkDefinitions();
    const hamiltonian = reader.read(
      parameters.hamiltonian ?? 0,
      ['parameters', 'hamiltonian'],
      (value) => requireHermitian(asOperator(value, space), 'The Hamiltonian', this.duration),
    );
    const jumps = readJumps(reader, parameters);
    const readerAtStart = (on: Space): OperatorReader =>
      new OperatorReader(parameters, on, units, usage, 0);
    const initial = readInitialState(parameters.initial, space, readerAtStart, usage);
    const { observables, indices } = readObservables(reader, parameters);
    const warnings = [...usage.warnings];
    for (const name of usage.qubits) {
      if (!usage.oscillators.has(name)) continue;
      warnings.push({
        code: 'mixed-conventions',
        message: `Both Pauli and oscillator operators act on ${name}. Level 0 has sz = +1, so a(${name}) is sp(${name}), and raises sz.`,
      });
    }
    const oscillators = space.parts.filter(
      ({ name, levels }) => levels > 2 && usage.oscillators.has(name),
    );
    return { hamiltonian, jumps, initial, observables, indices, oscillators, warnings };
  }
}

function readJumps(reader: OperatorReader, parameters: Parameters): Tensor[] {
  return (parameters.jumps ?? [])
    .flatMap((entry, k) => reader.expand(entry, ['parameters', 'jumps', k]).instances)
    .map(({ source, path, bindings }) => {
      const roots = reader.scope.negativeRoots;
      const jump = reader.operator(source, path, bindings);
      if (reader.scope.negativeRoots === roots) return jump;
      throw new InputError('This takes the root of a negative number, so a rate is negative.', {
        path,
        hint: 'A Lindblad jump would act as if the rate were positive. Correct the rate, or write i*sqrt(…) for a phase.',
      });
    });
}

function readObservables(
  reader: OperatorReader,
  parameters: Parameters,
): Pick<Operators, 'observables' | 'indices'> {
  const indices = new Map<string, Coord>();
  const entries = Object.entries(parameters.observables);
  if (entries.length === 0) {
    throw new InputError('There is nothing to report.', {
      path: ['parameters', 'observables'],
      hint: 'Name an operator, as in "z: sz(q)".',
    });
  }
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
  const clash = observables.find(({ name }) => name === 't' || indices.has(name));
  if (clash) {
    throw new InputError(`The name ${quote(clash.name)} is taken by a coordinate.`, {
      path: ['parameters', 'observables', clash.name],
      inKey: true,
      hint: 'Choose another.',
    });
  }
  return { observables, indices: Object.fromEntries(indices) };
}

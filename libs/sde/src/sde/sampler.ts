import { Machine, NumericalError, pathSampler } from '@rholab/numerics';
import type { Program, StochasticEquation } from '@rholab/numerics';

export interface SdeSetup {
  readonly initial: Float64Array;
  /** The Stratonovich drift of each variable, and then the entries of the noise. */
  readonly fields: Program;
  /** For each entry of the noise, its variable and its process. */
  readonly targets: Int32Array;
  readonly processes: Int32Array;
  readonly observables: Program;
  readonly names: readonly string[];
  readonly times: Float64Array;
}

function equationOf(setup: SdeSetup): StochasticEquation {
  const { initial, targets, processes, times, names } = setup;
  const [fields, observables] = [new Machine(setup.fields), new Machine(setup.observables)];
  const { outputs } = setup.fields;
  const size = initial.length;
  return {
    size,
    start: (x) => x.values.set(initial),
    increment({ values: out }, x, time, h, noise) {
      const registers = fields.run(time, x.values);
      for (let k = 0; k < size; k++) out[k] = h * registers[outputs[k]];
      for (let k = 0; k < targets.length; k++)
        out[targets[k]] += noise[processes[k]] * registers[outputs[size + k]];
    },
    record(stop, x, row) {
      const registers = observables.run(times[stop], x.values);
      for (let k = 0; k < names.length; k++) {
        const value = registers[setup.observables.outputs[k]];
        row[k * times.length + stop] = value;
        if (Number.isFinite(value)) continue;
        const cause = x.values.every(Number.isFinite)
          ? 'Look for a division by zero, or the root or logarithm of a negative number.'
          : 'The state has blown up, or left the domain of a root or logarithm. Shorten the step, or guard the argument with abs().';
        throw new NumericalError(
          `On one trajectory "${names[k]}" is ${value} at t = ${times[stop]}. ${cause}`,
        );
      }
    },
  };
}

export const sdeSampler = pathSampler('sde', equationOf);

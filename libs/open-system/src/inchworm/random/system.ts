// du/dt = −i·E[A(t, X)]·u, with A = Σ fₖ(t, X)·Mₖ. The solvers see only samples of the fₖ.
import { evaluateTimes, identifier, InputError, resolveUnits, scalars } from '@rholab/core';
import type { Warning } from '@rholab/core';
import {
  complex,
  Drive,
  hermitianEigenvalues,
  maxAbs,
  Random,
  signal,
  SparseMatrix,
  Tape,
} from '@rholab/numerics';
import type { Real } from '@rholab/numerics';
import * as z from 'zod';
import { asOperator, Usage } from '../../model/functions';
import { requireHermitian } from '../../model/hermiticity';
import { numberScope, OperatorReader } from '../../model/reader';
import { operator, parametersSchema } from '../../model/schema';
import { buildSpace } from '../../model/space';
import type { Space } from '../../model/space';
import { readInitialState } from '../../model/state';
import { operatorNorm } from '../../outputs/meter';
import { blockOf } from '../probes';
import { meanOf, readDistribution, variableSchema } from './variables';
import type { RandomVariable } from './variables';

const { space, constants, operators, initial, times } = parametersSchema.shape;

export const randomSchema = z.strictObject({
  space,
  constants,
  operators,
  random: z.record(identifier, variableSchema).describe('Independent random variables, by name.'),
  hamiltonian: operator.describe('A, which may depend on the random variables and on t. ħ = 1.'),
  initial: initial.unwrap().describe('The ket at t = 0, which is normalised.'),
  times: times.unwrap().describe('The output times.'),
});
export type RandomParameters = z.infer<typeof randomSchema>;

/** How many draws are tested for a Hermitian A, and how many are searched for its norm. */
const [TESTED, SEARCHED] = [3, 512];
/** Above this dimension, a bound stands for the norm. */
const MOST_DIAGONALISED = 64;
const HAMILTONIAN = ['parameters', 'hamiltonian'];

export interface Terms {
  readonly matrices: readonly SparseMatrix[];
  readonly initial: Float64Array;
  /** The largest ‖A‖ that was found. */
  readonly norm: number;
  /** The coefficients of one fixed draw, which show where A has edges and pulses. */
  readonly drive: Drive;
  readonly warnings: readonly Warning[];
  /** Both write the fₖ to `out`. */
  readonly sample: (random: Random, time: number, out: Float64Array) => void;
  readonly mean: (time: number, out: Float64Array) => void;
}

export class RandomHamiltonian {
  readonly space: Space;
  readonly times: Float64Array;
  readonly duration: number;
  private readonly units = resolveUnits(undefined);
  private readonly variables = new Map<string, RandomVariable>();
  private built: Terms | undefined;

  constructor(readonly parameters: RandomParameters) {
    const scope = numberScope(parameters, this.units);
    this.space = buildSpace(scope, parameters.space);
    this.times = evaluateTimes(scope, parameters.times, ['parameters', 'times']);
    this.duration = this.times[this.times.length - 1];
    for (const [name, source] of Object.entries(parameters.random)) {
      const variable: RandomVariable = {
        ...readDistribution(source, ['parameters', 'random', name], scope),
        input: signal.input(name, () => variable.value),
        value: 0,
      };
      this.variables.set(name, variable);
    }
  }

  get terms(): Terms {
    return (this.built ??= this.build());
  }

  private reader(usage: Usage, valueOf: (variable: RandomVariable) => Real): OperatorReader {
    const reader = new OperatorReader(this.parameters, this.space, this.units, usage);
    for (const [name, variable] of this.variables)
      reader.scope.define(name, ['parameters', 'random', name], () =>
        scalars.scalar(valueOf(variable)),
      );
    reader.scope.checkDefinitions();
    return reader;
  }

  private build(): Terms {
    const { parameters, space, units, duration } = this;
    const [usage, probing, variables] = [new Usage(), new Random(0), [...this.variables.values()]];
    const { terms } = this.reader(usage, ({ input }) => input).operator(
      parameters.hamiltonian,
      HAMILTONIAN,
    );
    const [typical] = Array.from({ length: TESTED }, () =>
      this.reader(usage, (variable) => variable.draw(probing)).read(
        parameters.hamiltonian,
        HAMILTONIAN,
        (value) =>
          requireHermitian(asOperator(value, space), 'A sample of the Hamiltonian', duration),
      ),
    );
    const state = readInitialState(
      parameters.initial,
      space,
      (on) => new OperatorReader(parameters, on, units, usage, 0),
      usage,
    );
    if (!state.pure) {
      throw new InputError('This model follows a ket, but this is a density matrix.', {
        path: ['parameters', 'initial'],
        hint: 'Write a ket, as in "ket(0)".',
      });
    }
    const tape = new Tape(terms.map(({ shape }) => shape));
    const means = terms.map(({ shape }) => meanOf(shape, variables));
    const sample: Terms['sample'] = (random, time, out) => {
      for (const variable of variables) variable.value = variable.draw(random);
      tape.evaluate(time, out);
    };
    const [norms, weights] = [
      terms.map(({ matrix }) => operatorNorm(matrix)),
      new Float64Array(terms.length),
    ];
    let [norm, largest] = [0, weights.slice()];
    for (let k = 0; k <= SEARCHED; k++) {
      sample(probing, (k * duration) / SEARCHED, weights);
      const bound = norms.reduce((sum, each, j) => sum + each * Math.abs(weights[j]), 0);
      if (bound > norm) largest = weights.slice();
      norm = Math.max(norm, bound);
    }
    if (!Number.isFinite(norm)) {
      throw new InputError('The Hamiltonian is not finite for some values of its variables.', {
        path: HAMILTONIAN,
        hint: 'Look for a division by zero, or the root or logarithm of a negative number.',
      });
    }
    if (norm > 0 && space.dimension <= MOST_DIAGONALISED) {
      const matrix = SparseMatrix.sum(terms.map(({ matrix }, k) => [complex(largest[k]), matrix]));
      norm = maxAbs(hermitianEigenvalues(matrix.toDense())) || norm;
    }
    return {
      matrices: terms.map(({ matrix }) => matrix),
      initial: blockOf(state.matrix.toDense()),
      norm,
      drive: new Drive(
        typical.terms.map(({ shape }) => shape),
        typical.terms.map(({ matrix }) => operatorNorm(matrix)),
      ),
      warnings: usage.allWarnings(),
      sample,
      mean: (time, out) => means.forEach((mean, k) => (out[k] = mean(time))),
    };
  }
}

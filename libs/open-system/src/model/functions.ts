// The functions of the expression language that make operators and states.
import { asComplex, asReal, InputError, scalars } from '@rholab/core';
import type { Call, Scalar, Scope, Warning } from '@rholab/core';
import {
  CapacityError,
  expm,
  joinBlocks,
  MAX_DENSE_BLOCK,
  uncoupledBlocks,
} from '@rholab/numerics';
import type { Complex, SparseMatrix } from '@rholab/numerics';
import { requireHermitian } from './hermiticity';
import {
  coherentState,
  displacement,
  franckCondon,
  matrixUnit,
  OSCILLATOR,
  PAULI,
  SPIN,
} from './local-operators';
import type { Part, Space } from './space';
import { Spectrum } from './spectral';
import { multipleOfIdentity, Tensor } from './tensor';

/** What the expressions of a problem reveal about it. */
export class Usage {
  /** The names of the parts on which oscillator operators, and Pauli matrices, act. */
  readonly oscillators = new Set<string>();
  readonly qubits = new Set<string>();
  readonly warnings: Warning[] = [];

  allWarnings(): Warning[] {
    const mixed = [...this.qubits].filter((name) => this.oscillators.has(name));
    return [
      ...this.warnings,
      ...mixed.map((name) => ({
        code: 'mixed-conventions',
        message: `Both Pauli and oscillator operators act on ${name}. Level 0 has sz = +1, so a(${name}) is sp(${name}), and raises sz.`,
      })),
    ];
  }
}

export function asOperator(value: Scalar | Tensor, { dimension }: Space): Tensor {
  if (value.kind === 'scalar') return multipleOfIdentity(value, dimension);
  if (value.rows === value.columns) return value;
  throw new InputError(`An operator is needed here, but this is ${value.description}.`, {
    hint: 'The projector on a ket K is K*dag(K).',
  });
}

export function requireConstant(tensor: Tensor): SparseMatrix {
  if (!tensor.isDriven) return tensor.at(0);
  throw new InputError('This operator must not depend on t.', {
    hint: 'Time may enter only through the numbers that multiply operators.',
  });
}

export function defineOperatorFunctions(
  scope: Scope<Tensor>,
  space: Space,
  kB: number,
  usage: Usage,
): void {
  const everything = space.parts.map(({ name }) => name);
  const partOf = (call: Call<Tensor>): Part => call.name(0, (name) => space.part(name));
  const onPart = (part: Part, local: SparseMatrix): Tensor =>
    Tensor.constant(space.embed(part, local), [part.name]);

  for (const family of [PAULI, SPIN, OSCILLATOR]) {
    for (const [name, local] of Object.entries(family)) {
      scope.defineFunction(`${name}(part)`, (call) => {
        const part = partOf(call);
        if (family === PAULI && part.levels !== 2) {
          throw new InputError(
            `${name} needs a part with 2 levels, but ${part.name} has ${part.levels}.`,
            {
              hint: `The spin matrix is j${name[1]}(${part.name}).`,
            },
          );
        }
        if (family !== SPIN) (family === PAULI ? usage.qubits : usage.oscillators).add(part.name);
        return onPart(part, local(part.levels));
      });
    }
  }

  scope.defineFunction(
    'proj(part, i, j)',
    (call) => {
      const part = partOf(call);
      const [i, j] = [1, call.args.length - 1].map((k) => call.integer(k, 0, part.levels - 1));
      return onPart(part, matrixUnit(part.levels, part.levels, i, j));
    },
    [2, 3],
  );

  scope.defineFunction(
    `ket(${everything.map((name) => `level of ${name}`).join(', ')})`,
    (call) => {
      const index = space.parts.reduce(
        (sum, { levels, stride }, k) => sum + stride * call.integer(k, 0, levels - 1),
        0,
      );
      return Tensor.constant(matrixUnit(space.dimension, 1, index, 0), everything);
    },
  );

  const shifted = (part: Part, alpha: Complex, build: typeof displacement): SparseMatrix => {
    if (part.levels > MAX_DENSE_BLOCK) {
      throw new CapacityError(
        `A displacement is dense, and takes at most ${MAX_DENSE_BLOCK} levels.`,
      );
    }
    usage.oscillators.add(part.name);
    return build(part.levels, alpha);
  };
  for (const [name, build] of Object.entries({ displace: displacement, franckCondon })) {
    scope.defineFunction(`${name}(part, alpha)`, (call) => {
      const part = partOf(call);
      return onPart(part, shifted(part, call.get(1, asComplex), build));
    });
  }

  scope.defineFunction('coherent(alpha)', (call) => {
    const [part, ...others] = space.parts;
    if (others.length > 0) {
      throw new InputError('coherent(alpha) is the state of one part.', {
        hint: 'Use it under "initial: { parts: … }", or write displace(part, alpha)*ket(…).',
      });
    }
    return Tensor.constant(shifted(part, call.get(0, asComplex), coherentState), everything);
  });

  scope.defineFunction('dag(X)', (call) =>
    call.get(0, (value) => (value.kind === 'scalar' ? scalars.conjugate(value) : value.adjoint())),
  );

  scope.defineFunction('expm(X)', (call) =>
    call.get(0, (value) => {
      if (value.kind === 'scalar') return scalars.SCALAR_FUNCTIONS.exp(value);
      const blocks = uncoupledBlocks(requireFinite(requireConstant(asOperator(value, space))));
      const exponentials = blocks.map((block) => ({ ...block, matrix: expm(block.matrix) }));
      return Tensor.constant(joinBlocks(space.dimension, exponentials), value.support);
    }),
  );

  const spectrumOf = (call: Call<Tensor>): [Spectrum, Iterable<string>] =>
    call.get(0, (value) => {
      const operator = asOperator(value, space);
      requireFinite(requireConstant(operator));
      return [new Spectrum(requireHermitian(operator, 'The operator').at(0)), operator.support];
    });

  scope.defineFunction('eigenket(X, k)', (call) => {
    const k = call.integer(1, 0, space.dimension - 1);
    const [spectrum] = spectrumOf(call);
    if (spectrum.isDegenerate(k)) {
      usage.warnings.push({
        code: 'degenerate-eigenket',
        message: `Eigenvalue ${k} in eigenket is degenerate, so its ket is one choice among many. Add a small term that splits it.`,
      });
    }
    return Tensor.constant(spectrum.ket(k), everything);
  });

  scope.defineFunction('thermal(X, T)', (call) => {
    const temperature = call.get(1, asTemperature);
    const [spectrum, support] = spectrumOf(call);
    return Tensor.constant(spectrum.thermalState(kB * temperature), support);
  });
}

export function asTemperature(value: Scalar | Tensor): number {
  const temperature = asReal(value);
  if (temperature >= 0) return temperature;
  throw new InputError('The temperature is negative.', { hint: 'Give 0 or more.' });
}

export function requireFinite(matrix: SparseMatrix): SparseMatrix {
  if (Number.isFinite(matrix.normInfinity())) return matrix;
  throw new InputError('The operator has entries that are not finite.', {
    hint: 'Look for an overflow, or use larger units.',
  });
}

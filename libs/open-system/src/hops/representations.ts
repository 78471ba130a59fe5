// The two ways to hold Ψ, with their costs.
import { pow } from '@rholab/numerics';
import { countAuxiliaries } from '../heom/indices';
import type { MpsOptions } from './options';
import type { HopsPlan } from './plan';
import { DENSE_STATES } from './sampling/dense';
import type { Equation } from './sampling/equation';
import type { Train } from './sampling/train';
import type { Representation } from './schedule';

export function denseForm(
  { equation, modes }: HopsPlan,
  depth: number,
  nonlinear: boolean,
): Representation {
  const { hamiltonian, baths } = equation;
  const levels = hamiltonian[0].rows;
  const entries = hamiltonian.reduce((sum, matrix) => sum + matrix.entries, 0);
  const ladders = baths.reduce(
    (sum, { coupling, terms }) =>
      sum + terms.length * (coupling.entries + (nonlinear ? levels : 0)),
    0,
  );
  const inner = (level: number): number => (level > 0 ? countAuxiliaries(modes, level - 1) : 0);
  return {
    level: depth,
    isCompressed: false,
    advice: 'Raise the depth.',
    hierarchy: (level) => ({ depth: level, nonlinear }),
    bytes: (level) =>
      16 * (countAuxiliaries(modes, level) * (DENSE_STATES * levels + 2) + inner(level) * modes) +
      200 * ladders,
    seconds: (level) =>
      4 *
      (1e-7 +
        2e-9 * countAuxiliaries(modes, level) * Math.max(2 * levels, entries) +
        ladders * (2e-8 + 4e-9 * inner(level))),
  };
}

/** How a model lays its hierarchy out. */
export interface TrainShape {
  build(equation: Equation, occupation: number): Train;
  /** The channels of the generator that widen a typical bond. */
  readonly channels: number;
  /** The tensors that hold the system. */
  readonly tensors: number;
}

/** The bond dimensions that the forecasts of time and of memory take, and for how many tensors. */
const TYPICAL = { bond: 16, largestBond: 48, tensors: 30 };

export function trainForm(
  { equation, modes }: HopsPlan,
  options: MpsOptions,
  shape: TrainShape,
): Representation {
  const { maxOccupation, threshold, maxBond } = options;
  const { channels, tensors } = shape;
  const levels = equation.hamiltonian[0].rows;
  /** The cost of each tensor, the largest first, with the largest bond that it can have up to `most`. */
  const overTensors = (
    level: number,
    most: number,
    cost: (bond: number, size: number) => number,
  ): number[] =>
    Array.from({ length: modes + 1 }, (_, k) => {
      const bond = Math.min(
        most,
        levels * pow(level + 1, k),
        (tensors > 1 ? levels : 1) * pow(level + 1, modes + 1 - k),
      );
      return k === 0 ? cost(1, (levels * Math.min(most, levels)) / tensors) : cost(bond, level + 1);
    }).sort((a, b) => b - a);
  const total = (values: number[]): number => values.reduce((a, b) => a + b, 0);
  // The last sum of a step has four states and one product.
  const widening = 4 + channels;
  return {
    level: maxOccupation,
    isCompressed: true,
    advice: 'Raise maxOccupation, or lower the threshold.',
    hierarchy: (level, finer = 1) => ({
      train: shape.build(equation, level),
      threshold: threshold / finer,
      maxBond,
    }),
    // A carrier has large bonds only where it has been.
    bytes: (level) =>
      4096 * (modes + tensors) +
      total(
        overTensors(
          level,
          Math.min(maxBond, TYPICAL.largestBond),
          (bond, size) =>
            16 * bond * bond * (size + 1) * (4 + (widening * widening) / (tensors > 1 ? 4 : 1)),
        ).slice(0, tensors > 1 ? TYPICAL.tensors : Infinity),
      ),
    seconds: (level) =>
      2e-4 * (modes + tensors) +
      total(
        overTensors(
          level,
          TYPICAL.bond,
          (bond, size) => 2e-9 * size * pow(widening * bond, 3),
        ).slice(0, TYPICAL.tensors),
      ),
  };
}

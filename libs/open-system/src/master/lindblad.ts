// The Lindblad equation, in operator form and in inverse time units:
//
//   ρ′ = A·ρ + ρ·A† + Σ L·ρ·L†,   A = −iH/ħ − ½ Σ L†L.
//
// Its terms are grouped into channels, one for each real function of time that multiplies any.
import { scalars } from '@rholab/core';
import { complex, Drive, hermitianMap, signal, spectralRadius, twoSided } from '@rholab/numerics';
import type {
  LinearOperator,
  LinearSystem,
  MatrixMap,
  Real,
  Sample,
  Sandwich,
  SpectralBox,
  Vector,
} from '@rholab/numerics';
import { hermitianPart } from '../model/hermiticity';
import { eigenvalueBounds } from '../model/spectral';
import type { OpenSystem } from '../model/system';
import { Tensor } from '../model/tensor';

export interface LindbladTerms {
  readonly sandwiches: readonly Sandwich[];
  /** Each channel's function of time, and the spectral box of its terms. */
  readonly channels: readonly { shape: Real; box: SpectralBox }[];
}

const known = new WeakMap<OpenSystem, LindbladTerms>();

export function lindbladTerms(system: OpenSystem): LindbladTerms {
  let terms = known.get(system);
  if (!terms) known.set(system, (terms = collectTerms(system)));
  return terms;
}

function collectTerms({ operators: { hamiltonian, jumps }, units }: OpenSystem): LindbladTerms {
  const channels: { shape: Real; box: SpectralBox }[] = [
    { shape: 1, box: { decay: 0, frequency: 0 } },
  ];
  const channelOf = (shape: Real): number => {
    const index = channels.findIndex(
      (channel) => signal.keyOf(channel.shape) === signal.keyOf(shape),
    );
    return index >= 0 ? index : channels.push({ shape, box: { decay: 0, frequency: 0 } }) - 1;
  };
  const drift = Tensor.sum([
    [scalars.scalar(0, -1 / units.hbar), hamiltonian],
    ...jumps.map((jump) => [scalars.scalar(-0.5), jump.adjoint().times(jump)] as const),
  ]);
  const sandwiches = drift.terms.flatMap(({ shape, matrix }) => {
    const channel = channelOf(shape);
    const [lowest, highest] = eigenvalueBounds(hermitianPart(matrix.scaled(complex(0, 1))));
    channels[channel].box = {
      frequency: highest - lowest,
      decay: 4 * hermitianPart(matrix).normInfinity(),
    };
    return twoSided(matrix, channel);
  });
  for (const { terms } of jumps) {
    for (const left of terms) {
      for (const right of terms) {
        const channel = channelOf(signal.multiply(left.shape, right.shape));
        sandwiches.push({ left: left.matrix, right: right.matrix, channel });
      }
    }
  }
  return { sandwiches, channels };
}

/** The generator on packed Hermitian matrices. It is its own operator, at the time last asked for. */
export class Lindbladian implements LinearSystem, LinearOperator {
  readonly size: number;
  readonly drive: Drive | null;
  applications = 0;
  private readonly map: MatrixMap;
  private readonly boxes: readonly SpectralBox[];

  constructor(system: OpenSystem) {
    const { dimension } = system.space;
    const { sandwiches, channels } = lindbladTerms(system);
    this.size = dimension * dimension;
    this.map = hermitianMap(dimension, sandwiches, channels.length);
    this.boxes = channels.map(({ box }) => box);
    // Cross terms of a jump can cancel in A, and still act.
    const jumpStrength = (channel: number): number =>
      sandwiches.reduce(
        (sum, { left, right, channel: own }) =>
          own === channel && left && right ? sum + left.normInfinity() * right.normInfinity() : sum,
        0,
      );
    this.drive =
      channels.length > 1
        ? new Drive(
            channels.map(({ shape }) => shape),
            this.boxes.map((box, k) => spectralRadius(box) + jumpStrength(k)),
          )
        : null;
  }

  at(...samples: Sample[]): LinearOperator {
    if (!this.drive) return this;
    const weights = this.map.weights.fill(0);
    for (const { time, weight } of samples) {
      const values = this.drive.at(time);
      for (let k = 0; k < weights.length; k++) weights[k] += weight * values[k];
    }
    return this;
  }

  apply(y: Vector, x: Vector, alpha: number, beta: number, gamma: number): void {
    this.applications++;
    this.map.apply(y, x, alpha, beta, gamma);
  }

  bounds(): SpectralBox {
    let [decay, frequency] = [0, 0];
    this.boxes.forEach((box, k) => {
      decay += Math.abs(this.map.weights[k]) * box.decay;
      frequency += Math.abs(this.map.weights[k]) * box.frequency;
    });
    return { decay, frequency };
  }
}

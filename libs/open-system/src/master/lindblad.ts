// The Lindblad equation, in operator form and in inverse time units:
//
//   ρ′ = A·ρ + ρ·A† + Σ L·ρ·L†,   A = −iH/ħ − ½ Σ L†L.
//
// Its terms are grouped into channels, one for each real function of time that multiplies any.
import { scalars } from '@rholab/core';
import { complex, Drive, signal, spectralRadius, twoSided } from '@rholab/numerics';
import type { Real, Sandwich, SpectralBox } from '@rholab/numerics';
import { hermitianPart } from '../model/hermiticity';
import { eigenvalueBounds } from '../model/spectral';
import type { OpenSystem, Operators } from '../model/system';
import { Tensor } from '../model/tensor';

export interface LindbladTerms {
  readonly sandwiches: readonly Sandwich[];
  /** Each channel's function of time, and the spectral box of its terms. */
  readonly channels: readonly { shape: Real; box: SpectralBox }[];
  /** The operator A. */
  readonly drift: Tensor;
}

/** What the equation needs of a system. */
type Equation = Pick<OpenSystem, 'units'> & { operators: Pick<Operators, 'hamiltonian' | 'jumps'> };

const known = new WeakMap<Tensor, LindbladTerms>();

/** `hamiltonian` replaces the problem's own in a rotating frame. */
export function lindbladTerms(
  system: Equation,
  hamiltonian = system.operators.hamiltonian,
): LindbladTerms {
  let terms = known.get(hamiltonian);
  if (!terms) known.set(hamiltonian, (terms = collectTerms(system, hamiltonian)));
  return terms;
}

/** The channels' functions of time, or null if there is only the constant one. */
export function driveOf({ sandwiches, channels }: LindbladTerms): Drive | null {
  if (channels.length === 1) return null;
  // Cross terms of a jump can cancel in A, and still act.
  const jumpStrength = (channel: number): number =>
    sandwiches.reduce(
      (sum, { left, right, channel: own }) =>
        own === channel && left && right ? sum + left.normInfinity() * right.normInfinity() : sum,
      0,
    );
  return new Drive(
    channels.map(({ shape }) => shape),
    channels.map(({ box }, k) => spectralRadius(box) + jumpStrength(k)),
  );
}

function collectTerms(
  { operators: { jumps }, units }: Equation,
  hamiltonian: Tensor,
): LindbladTerms {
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
  return { sandwiches, channels, drift };
}

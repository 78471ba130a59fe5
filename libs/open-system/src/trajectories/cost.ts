// Forecasts for the methods that hold wave functions.
import { formatBytes } from '@rholab/core';
import { MEBIBYTE, sumOver } from '@rholab/numerics';
import type { OpenSystem } from '../model/system';
import type { Tensor } from '../model/tensor';
import { operatorNorm } from '../outputs/meter';
import { outputBytes } from '../outputs/readout';

/** The copies of one entry of an operator: as built, summed, stacked and laid out for the kernel. */
const ENTRY_BYTES = 100;
/** The dense matrices of a bath: its eigenbasis, K and Λ in two bases, and their sparse copies. */
const BATH_MATRICES = 24;

/** Peak bytes with this many kets. The operators are not built yet, so their entries are guessed. */
export function ketMemory(system: OpenSystem, kets: number): number {
  const { dimension, parts } = system.space;
  const baths = system.parameters.baths?.length ?? 0;
  const perLevel =
    16 * kets + ENTRY_BYTES * (2 + 3 * parts.length) + 16 * BATH_MATRICES * baths * dimension;
  return dimension * perLevel + 4 * outputBytes(system);
}

/** Measures need reduced density matrices at every time, in this many copies. */
export function measureRefusal(
  { operators, space, times }: OpenSystem,
  copies: number,
  limit = 4096,
): string | null {
  let bytes = 0;
  for (const { source } of new Set(operators.formulas.flatMap(({ inputs }) => inputs))) {
    if (source === 'time' || !('kind' in source)) continue;
    const parts = source.kind !== 'fidelity' ? source.parts : source.state.pure ? [] : space.parts;
    bytes += parts.reduce(
      (product, { levels }) => product * levels * levels,
      16 * copies * times.length,
    );
  }
  if (bytes <= limit * MEBIBYTE) return null;
  return `the density matrices behind its measures need about ${formatBytes(bytes)} of memory. Measure fewer parts, or at fewer times.`;
}

/** Rough seconds for one product with the drift, and how many radians the fastest level runs through. */
export function ketWorkload({ operators, space, units, duration }: OpenSystem): {
  product: number;
  angle: number;
} {
  const { hamiltonian, jumps, baths } = operators;
  const norm = ({ terms }: Tensor): number => sumOver(terms, ({ matrix }) => operatorNorm(matrix));
  const entries = sumOver([hamiltonian, ...jumps], ({ terms }) =>
    sumOver(terms, ({ matrix }) => matrix.entries),
  );
  const { dimension } = space;
  return {
    product: 5e-8 + 5e-10 * (2 * dimension + entries + 2 * baths.length * dimension * dimension),
    angle:
      duration *
      (norm(hamiltonian) / units.hbar + sumOver(jumps, (jump) => norm(jump) * norm(jump))),
  };
}

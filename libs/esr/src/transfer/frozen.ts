// Dipoles at rest. |κ| is u·√(1 + 3c²), with u and c uniform from 0 to 1: c is the cosine of the donor's
// angle to the line between them, and u that of the acceptor's angle to the donor's field.
import type { ExactSolution } from '@rholab/core';
import { Matrix, polarRule } from '@rholab/numerics';
import { refined } from '../langevin/refine';
import { populationsOf } from './fokker-planck';
import type { TransferSystem } from './system';
import { fillGenerator, transferRate } from './task';

const MOST_POINTS = 100;

export const frozenDipoles: ExactSolution<TransferSystem> = {
  name: 'dipoles at rest',
  version: 1,
  memory: ({ times }) => 100 * times.length,
  recognise(system) {
    const { pair, times, span } = system;
    const strongest = 2 * Math.abs(pair.coupling);
    const turns = strongest * Math.min(span, 5 / pair.dephasing);
    const points = 8 + Math.ceil(turns + 2 * Math.sqrt(transferRate(pair, strongest) * span || 0));
    if (pair.diffusion.some(Boolean) || points > MOST_POINTS) return null;
    const rowAt = (factor: number): Float64Array => {
      const { nodes, weights } = polarRule(factor * points);
      const row = new Float64Array(2 * times.length);
      nodes.forEach((c, i) =>
        nodes.forEach((u, j) => {
          const generator = fillGenerator(
            new Float64Array(16),
            pair,
            pair.coupling * u * Math.sqrt(1 + 3 * c * c),
            1,
          );
          populationsOf(new Matrix(4, 4, generator), times).forEach(
            (value, k) => (row[k] += weights[i] * weights[j] * value),
          );
        }),
      );
      return row;
    };
    return () => refined(rowAt, (row) => system.dataset(row));
  },
};

// Discrete states with a few discrete modes are a closed system, which is diagonalised. In its eigenbasis,
//
//   flux(t) = Σₐᵦ |Fₐᵦ|²·e^(−β(Eₐ + Eᵦ)/2)·cos (Eₐ − Eᵦ)t / Tr[h·e^(−βH)].
//
// The modes are truncated, and a run with fewer levels measures what that costs.
import type { ExactSolution } from '@rholab/core';
import {
  cAbs,
  cos,
  exp,
  expm1,
  hermitianEigensystem,
  Matrix,
  maxAbs,
  multiply,
  sin,
  SparseMatrix,
} from '@rholab/numerics';
import { OSCILLATOR } from '@rholab/open-system/model/local-operators';
import { Space } from '@rholab/open-system/model/space';
import type { Reaction } from '../model/reaction';
import type { DiagonalSystem } from '../model/states';
import { rateSolution } from '../outputs';
import type { Estimate, Findings } from '../outputs';

const MOST_STATES = 600;
/** A mode keeps the levels up to this many k_B·T, beyond those that its displacement fills. */
const THERMAL_REACH = 20;

type Name = Exclude<keyof Findings, 'rate' | 'population'>;

interface Mode {
  readonly omega: number;
  /** g·s on each state. */
  readonly forces: Float64Array;
  readonly levels: number;
}

export const fewModes: ExactSolution<Reaction> = {
  name: 'dense diagonalisation with the modes',
  version: 1,
  memory: ({ times }) => 160 * MOST_STATES * MOST_STATES + 256 * times.length,
  recognise(reaction) {
    const { system, baths, kT, times } = reaction;
    if (system.kind !== 'states' || reaction.solvent) return null;
    const modes: Mode[] = [];
    let states = system.reactant.length;
    for (const [bath, { density }] of baths.entries()) {
      for (const part of density.parts) {
        if (part.kind !== 'modes') return null;
        for (const [k, omega] of part.omega.entries()) {
          const forces = system.couplings[bath].map((s) => part.g[k] * s);
          const shift = maxAbs(forces) / omega;
          const levels = Math.ceil(5 + shift * (shift + 8) + (THERMAL_REACH * kT) / omega);
          if (!((states *= levels) <= MOST_STATES)) return null;
          modes.push({ omega, forces, levels });
        }
      }
    }
    return (context) => {
      const [fine, coarse] = [0, 2].map((less) =>
        valuesOf(
          reaction,
          system,
          modes.map((mode) => ({ ...mode, levels: mode.levels - less })),
        ),
      );
      const estimate = (name: Name): Estimate => ({
        values: fine[name],
        errors: fine[name].map(
          (value, k) => 2 * Math.abs(value - coarse[name][k]) + 1e-10 * Math.abs(value),
        ),
      });
      const findings = {
        partition: estimate('partition'),
        reactantPartition: estimate('reactantPartition'),
      };
      const overTime = times.length > 0 && {
        flux: estimate('flux'),
        runningRate: estimate('runningRate'),
      };
      return rateSolution(reaction, { ...findings, ...overTime }, context);
    };
  },
};

function valuesOf(
  { kT, times, units: { hbar } }: Reaction,
  system: DiagonalSystem,
  modes: readonly Mode[],
): Record<Name, Float64Array> {
  const space = new Space(
    [system.reactant.length, ...modes.map(({ levels }) => levels)].map((levels, k) => ({
      name: String(k),
      levels,
    })),
  );
  const [own, ...parts] = space.parts;
  const embedded = (matrix: Matrix): SparseMatrix =>
    space.embed(own, SparseMatrix.fromDense(matrix));
  // H′ plus each mode's energy about its displaced minimum.
  const hamiltonian = modes.reduce((sum, { omega, forces, levels }, k) => {
    const a = space
      .embed(parts[k], OSCILLATOR.a(levels))
      .plus(embedded(Matrix.diagonal(forces)), 1 / omega);
    return sum.plus(a.adjoint().times(a), omega);
  }, embedded(system.hamiltonian));
  const { values: energies, vectors } = hermitianEigensystem(hamiltonian.toDense());
  const [flux, reactant] = [system.flux, Matrix.diagonal(system.reactant)].map((matrix) =>
    multiply(vectors.adjoint(), embedded(matrix).timesDense(vectors)),
  );
  const roots = energies.map((energy) => exp((energies[0] - energy) / (2 * kT)));
  const total = roots.reduce((sum, root) => sum + root * root, 0);
  const share = roots.reduce((sum, root, a) => sum + root * root * reactant.get(a, a).re, 0);
  const scale = modes.reduce(
    (product, { omega }) => -product * expm1(-omega / kT),
    exp(-energies[0] / kT),
  );
  const [correlation, integral] = [new Float64Array(times.length), new Float64Array(times.length)];
  for (let a = 0; a < energies.length; a++) {
    for (let b = 0; b <= a; b++) {
      const size = cAbs(flux.get(a, b)) / hbar;
      const weight = ((a === b ? 1 : 2) * size * size * roots[a] * roots[b]) / share;
      const omega = (energies[a] - energies[b]) / hbar;
      times.forEach((t, k) => {
        correlation[k] += weight * cos(omega * t);
        integral[k] += weight * (omega === 0 ? t : sin(omega * t) / omega);
      });
    }
  }
  return {
    partition: Float64Array.of(scale * total),
    reactantPartition: Float64Array.of(scale * share),
    flux: correlation,
    runningRate: integral,
  };
}

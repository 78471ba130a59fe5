// Baths of a few discrete modes. System and modes together are a closed system, which is diagonalised.
// The modes are truncated, and a run with fewer levels measures what that costs.
import {
  cExp,
  cMul,
  complex,
  exp,
  hermitianEigensystem,
  linspace,
  log,
  Matrix,
  multiply,
  SparseMatrix,
} from '@rholab/numerics';
import { OSCILLATOR } from '../model/local-operators';
import { Space } from '../model/space';
import type { OpenSystem } from '../model/system';
import { operatorNorm } from '../outputs/meter';
import { constantSolution } from './solution';
import type { Formulas, History } from './solution';

const MOST_STATES = 600;
/** The population that a mode's truncation may leave out. */
const TAIL = 1e-10;
/** The times at which two truncations are compared. */
const CHECKS = 4;

interface Mode {
  readonly omega: number;
  /** g·Q. */
  readonly force: SparseMatrix;
  readonly kT: number;
  readonly levels: number;
}

export const discreteModes = constantSolution(
  'dense diagonalisation with the modes',
  1,
  formulasOf,
);

function formulasOf(system: OpenSystem): Formulas | null {
  const { baths, jumps } = system.operators;
  if (baths.length === 0 || jumps.length > 0) return null;
  const modes: Mode[] = [];
  let states = system.space.dimension;
  for (const { coupling, density, kT } of baths) {
    for (const part of density.parts) {
      if (part.kind !== 'modes') return null;
      for (const [k, omega] of part.omega.entries()) {
        const force = coupling.scaled(part.g[k]);
        const levels = levelsFor((2 * operatorNorm(force)) / omega, kT / omega);
        if (!((states *= levels) <= MOST_STATES)) return null;
        modes.push({ omega, force, kT, levels });
      }
    }
  }
  return {
    evolution(initial): History {
      let known: History['at'] | undefined;
      const at: History['at'] = (time) => (known ??= evolutionOf(system, modes, initial))(time);
      return {
        at,
        get error() {
          const fewer = modes.map((mode) => ({ ...mode, levels: mode.levels - 1 }));
          const coarse = evolutionOf(system, fewer, initial);
          const times = linspace(system.duration / CHECKS, system.duration, CHECKS);
          const changes = times.map((time) => at(time).add(coarse(time), -1).normInfinity());
          return 2 * Math.max(...changes) + TAIL;
        },
      };
    },
  };
}

/** For a thermal state that is displaced by up to `shift`. The temperature is in units of the frequency. */
function levelsFor(shift: number, temperature: number): number {
  let poisson = 1;
  for (let weight = 1; weight > TAIL && poisson < MOST_STATES; poisson++)
    weight *= (shift * shift) / poisson;
  return Math.max(3, poisson + Math.floor(-temperature * log(TAIL) * 0.6));
}

function evolutionOf(
  { operators, space: own, units }: OpenSystem,
  modes: readonly Mode[],
  initial: Matrix,
): History['at'] {
  const space = new Space(
    [own.dimension, ...modes.map(({ levels }) => levels)].map((levels, k) => ({
      name: String(k),
      levels,
    })),
  );
  const [system, ...parts] = space.parts;
  let hamiltonian = space.embed(system, operators.hamiltonian.at(0));
  let rho = SparseMatrix.fromDense(initial);
  modes.forEach(({ omega, force, kT, levels }, k) => {
    const a = space.embed(parts[k], OSCILLATOR.a(levels));
    const pull = space.embed(system, force).times(a.plus(a.adjoint()));
    hamiltonian = hamiltonian.plus(a.adjoint().times(a), omega).plus(pull);
    const weights = Array.from({ length: levels }, (_, n) => (n > 0 ? exp((-n * omega) / kT) : 1));
    const total = weights.reduce((sum, weight) => sum + weight);
    rho = rho.kronecker(SparseMatrix.fromDense(Matrix.diagonal(weights)).scaled(1 / total));
  });
  const { values, vectors } = hermitianEigensystem(hamiltonian.toDense());
  const adjoint = vectors.adjoint();
  const start = multiply(adjoint, rho.timesDense(vectors));
  const [size, rest] = [space.dimension, system.stride];
  return (time) => {
    const phases = Array.from(values, (energy) => cExp(complex(0, (-energy * time) / units.hbar)));
    const turned = Matrix.from(size, size, (i, k) => cMul(vectors.get(i, k), phases[k]));
    const half = multiply(turned, start);
    const run = rest * size;
    return Matrix.from(own.dimension, own.dimension, (i, j) =>
      turned.dotRun(j * run, half, i * run, run),
    );
  };
}

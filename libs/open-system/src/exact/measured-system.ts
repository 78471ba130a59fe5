// A system with no motion of its own, read out through V by a resonant, driven, damped mode that starts empty.
// Each eigenvalue g of V drives the mode to a coherent state of its own, and the system's coherences follow
//
//   ρᵢⱼ(t) = ρᵢⱼ(0)·exp[4·gᵢⱼ·(gᵢⱼ + 2iu)/κ² · (1 − κt/2 − e^(−κt/2))],   gᵢⱼ = gᵢ − gⱼ,
//
// with u the drive's imaginary part: Tokieda, Phys. Rev. A 109, 062228 (2024), Eq. (C4).
import {
  cAbs,
  cConj,
  cExp,
  cMul,
  complex,
  cScale,
  expm1,
  hermitianEigensystem,
  Matrix,
  multiply,
} from '@rholab/numerics';
import { coherentState } from '../model/local-operators';
import type { OpenSystem } from '../model/system';
import { structureOf } from '../moments/structure';
import { lindbladSolution } from './solution';
import type { Formulas } from './solution';

/** The levels must reach this many standard deviations beyond the most photons, and so many more. */
const DEVIATIONS = 7;
const SPARE_LEVELS = 14;
const ERROR = 1e-12;

export const measuredSystem = lindbladSolution('a system read out by a damped mode', 1, formulasOf);

function formulasOf(system: OpenSystem): Formulas | null {
  const structure = structureOf(system);
  if (typeof structure === 'string' || structure.lindblad.sandwiches.length > 0) return null;
  const [{ name, decay, reducible, forces }, ...others] = structure.modes;
  if (others.length > 0 || !reducible || forces.length !== 1) return null;
  const { space } = system;
  const [{ drive, real }, mode] = [forces[0], space.part(name)];
  const { values, vectors } = hermitianEigensystem(real.toDense());
  const resting = Array.from(values, (g) =>
    cMul(complex(g + drive.re, drive.im), complex(0, -2 / decay)),
  );
  const farthest = Math.max(...resting.map(cAbs));
  if (farthest * (farthest + DEVIATIONS) + SPARE_LEVELS > mode.levels) return null;
  const { own } = space.offsets(space.parts.filter((part) => part !== mode));
  const size = own.length;
  return {
    evolution(initial) {
      const empty = Matrix.from(size, size, (a, b) => initial.get(own[a], own[b]));
      if (Math.abs(empty.trace().re - 1) > 1e-15 * size) return null;
      const start = multiply(vectors.adjoint(), empty, vectors);
      const at = (time: number): Matrix => {
        const filled = -expm1((-decay * time) / 2);
        const alphas = resting.map((alpha) => cScale(alpha, filled));
        const kets = new Matrix(space.dimension, size);
        alphas.forEach((alpha, i) =>
          coherentState(mode.levels, alpha).forEach((level, _, re, im) =>
            own.forEach((offset, a) =>
              kets.set(offset + level * mode.stride, i, cMul(vectors.get(a, i), complex(re, im))),
            ),
          ),
        );
        // The trace over the mode brings the overlap of two coherent states, which is divided out here.
        const weights = Matrix.from(size, size, (i, j) => {
          const gap = (2 * (values[i] - values[j])) / decay;
          const shape = filled - (decay * time) / 2;
          const phase = (4 * gap * drive.im * shape) / decay - cMul(cConj(alphas[j]), alphas[i]).im;
          return cMul(
            start.get(i, j),
            cExp(complex(gap * gap * (shape + (filled * filled) / 2), phase)),
          );
        });
        return multiply(kets, weights, kets.adjoint());
      };
      return { at, error: ERROR };
    },
  };
}

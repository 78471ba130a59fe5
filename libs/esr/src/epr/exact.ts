// References in Hilbert space and the laboratory frame, which share no stepping with the schemes.
import type { ExactSolution } from '@rholab/core';
import {
  atan2,
  cExp,
  cMul,
  complex,
  cos,
  eulerRotation,
  expm,
  hermitianEigensystem,
  hypot,
  Matrix,
  multiply,
  powderGrid,
  quaternion,
  Random,
  rotateTensor,
  sin,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { Replay } from '../langevin/motion';
import type { Frames } from '../langevin/motion';
import { refined } from '../langevin/refine';
import { Noise } from '../langevin/walk';
import { nuclearStates } from '../model/species';
import { anisotropyOf, carrierOf, hamiltonianOf, spreadOf } from './hamiltonian';
import type { Spins } from './hamiltonian';
import type { EprSystem } from './system';

/** Past about this many multiply-adds at the first resolution, a reference takes too long. */
const MOST_WORK = 3e9;
const GAUSS = Math.sqrt(3) / 6;

const memory = ({ spins, times }: EprSystem): number =>
  2000 * nuclearStates(spins) * nuclearStates(spins) + 100 * times.length;

function hamiltonianAt(spins: Spins): (rotation: Matrix) => Matrix {
  const { isotropic, interactions } = hamiltonianOf(spins);
  return (rotation) =>
    interactions
      .reduce(
        (sum, each) => sum.plus(each.operator(rotateTensor(anisotropyOf(each.tensor), rotation))),
        isotropic,
      )
      .toDense();
}

/** Adds Tr S₊ρ at one time to a row of the signal. */
function enter(
  { spins, times, damping }: EprSystem,
  row: Float64Array,
  index: number,
  trace: Complex,
  weight: number,
): void {
  const { re, im } = cMul(
    trace,
    cExp(complex(-damping * times[index], -carrierOf(spins) * times[index])),
  );
  row[index] += (weight * re) / nuclearStates(spins);
  row[times.length + index] += (weight * im) / nuclearStates(spins);
}

/** Adds the signal of a constant H, from its transitions. */
function addStill(
  system: EprSystem,
  hamiltonian: Matrix,
  weight: number,
  row: Float64Array,
): Float64Array {
  const { values, vectors } = hermitianEigensystem(hamiltonian);
  const size = values.length;
  const [up, down] = [0, size / 2].map((at) => vectors.block(at, 0, size / 2, size));
  const { re, im } = multiply(up.adjoint(), down);
  const strengths = re.map((value, k) => value * value + (im ? im[k] * im[k] : 0));
  system.times.forEach((time, index) => {
    const [c, s] = [cos, sin].map((f) => values.map((value) => f(value * time)));
    let [real, imaginary] = [0, 0];
    for (let j = 0; j < size; j++) {
      for (let k = 0; k < size; k++) {
        real += strengths[j * size + k] * (c[j] * c[k] + s[j] * s[k]);
        imaginary += strengths[j * size + k] * (s[j] * c[k] - c[j] * s[k]);
      }
    }
    enter(system, row, index, complex(real, imaginary), weight);
  });
  return row;
}

/** By the Magnus series of fourth order, in steps that end on every frame. */
function alongFrames(system: EprSystem, frames: Frames, longest: number): Float64Array {
  const { spins, times } = system;
  const [at, path, half] = [hamiltonianAt(spins), new Replay(frames, null), nuclearStates(spins)];
  path.start(new Noise(new Random(0)));
  const row = new Float64Array(2 * times.length);
  let [propagator, now, frame] = [Matrix.identity(2 * half), 0, 1];
  times.forEach((time, index) => {
    while (now < time) {
      while (frames.times[frame] <= now) frame++;
      const stop = Math.min(time, frames.times[frame] ?? time);
      const count = Math.ceil((stop - now) / longest);
      const h = (stop - now) / count;
      for (let n = 0; n < count; n++) {
        const [a, b] = [0.5 - GAUSS, 0.5 + GAUSS].map((node) => {
          path.step(now, (n + node) * h);
          return at(new Matrix(3, 3, quaternion.toMatrix(path.orientation))).scaled(complex(0, -h));
        });
        const exponent = a
          .scaled(0.5)
          .add(b, 0.5)
          .add(multiply(b, a).add(multiply(a, b), -1), GAUSS / 2);
        propagator = multiply(expm(exponent), propagator);
      }
      now = stop;
    }
    const [up, down] = [0, half].map((corner) => propagator.block(corner, corner, half, half));
    enter(system, row, index, up.dotRun(0, down, 0, half * half), 1);
  });
  return row;
}

export const givenPath: ExactSolution<EprSystem> = {
  name: 'the propagator along one given path',
  version: 1,
  memory,
  recognise(system) {
    const { spins, motion, times, span } = system;
    if (motion.kind === 'planar' && motion.rate === 0) {
      return () => ({
        ...system.dataset(
          addStill(
            system,
            hamiltonianAt(spins)(eulerRotation(0, motion.beta, 0)),
            1,
            new Float64Array(2 * times.length),
          ),
        ),
        errorEstimate: null,
      });
    }
    if (motion.kind !== 'trajectory' || motion.isIsotropic) return null;
    const step = Math.min(span / 50, 0.25 / (carrierOf(spins) + spreadOf(spins).whole));
    const size = 2 * nuclearStates(spins);
    const steps = (span / step || 0) + motion.frames.times.filter((time) => time < span).length;
    if (steps * (2e5 + 30 * size * size * size) > MOST_WORK) return null;
    return () =>
      refined(
        (factor) => alongFrames(system, motion.frames, step / factor),
        (row) => system.dataset(row),
      );
  },
};

export const rigidPowder: ExactSolution<EprSystem> = {
  name: 'a powder at rest',
  version: 1,
  memory,
  recognise(system) {
    const { spins, motion, times, span } = system;
    if (motion.kind !== 'rotational-diffusion' || motion.rates.some(Boolean)) return null;
    const rings = 8 + Math.ceil(spreadOf(spins).anisotropic * span);
    const size = 2 * nuclearStates(spins);
    if (4 * rings * rings * (1e5 + size * size * (40 * size + 10 * times.length)) > MOST_WORK)
      return null;
    const rowAt = (factor: number): Float64Array => {
      const at = hamiltonianAt(spins);
      const { directions, weights } = powderGrid(factor * rings);
      const row = new Float64Array(2 * times.length);
      weights.forEach((weight, k) => {
        const [x, y, z] = directions.subarray(3 * k, 3 * k + 3);
        addStill(
          system,
          at(eulerRotation(atan2(y, x), atan2(hypot(x, y), z), 0).transpose()),
          weight,
          row,
        );
      });
      return row;
    };
    return () => refined(rowAt, (row) => system.dataset(row));
  },
};

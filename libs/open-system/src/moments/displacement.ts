// The amplitude α that a mode would have under its drive f alone: α′ = −(κ/2 + iΔ)·α − i·f(t). Moments of
// a − α stay small, where those of a would lose their digits to rounding.
import {
  cAbs,
  cAdd,
  cDiv,
  cExp,
  cMul,
  complex,
  cScale,
  cSub,
  Drive,
  gaussLegendre,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import type { DampedMode } from './structure';

const NODES = 12;

export interface Displacement {
  /** Whether the drive has left the equation, for α to carry. */
  readonly takesDrive: boolean;
  readonly isConstant: boolean;
  at(time: number): Complex;
}

export const UNDISPLACED: Displacement = {
  takesDrive: false,
  isConstant: true,
  at: () => complex(0),
};

const drivesOf = ({ forces }: DampedMode): DampedMode['forces'] =>
  forces.filter(({ drive }) => cAbs(drive) > 0);
export const isDriven = (mode: DampedMode): boolean => drivesOf(mode).length > 0;

/** α from `start` on. Without one it rests where the drive at t = 0 holds it, and with 'rest' it starts there. */
export function displacementOf(mode: DampedMode, start?: Complex | 'rest'): Displacement {
  const drives = drivesOf(mode);
  const rate = complex(mode.decay / 2, mode.detuning);
  const shapes = new Drive(
    drives.map(({ shape }) => shape),
    drives.map(({ drive }) => cAbs(drive)),
  );
  /** −i·f(t). */
  const push = (time: number): Complex =>
    shapes
      .at(time)
      .reduce(
        (sum, weight, k) => cAdd(sum, cMul(drives[k].drive, complex(0, -weight))),
        complex(0),
      );
  const fade = (span: number): Complex => cExp(cScale(rate, -span));
  const rest = cDiv(push(0), rate);
  const first = start === undefined || start === 'rest' ? rest : start;
  if (start === undefined || drives.every(({ shape }) => shape === 1)) {
    const gap = cSub(first, rest);
    return {
      takesDrive: true,
      isConstant: cAbs(gap) === 0,
      at: (time) => cAdd(rest, cMul(gap, fade(time))),
    };
  }

  // The drive is smooth between these times, at which α is kept.
  const [times, values] = [[0], [first]];
  const { nodes, weights } = gaussLegendre(NODES);
  const from = (k: number, time: number): Complex => {
    const half = (time - times[k]) / 2;
    return nodes.reduce(
      (sum, u, j) =>
        cAdd(
          sum,
          cScale(cMul(push(times[k] + half * (1 + u)), fade(half * (1 - u))), half * weights[j]),
        ),
      cMul(values[k], fade(2 * half)),
    );
  };
  let piece = 0;
  return {
    takesDrive: true,
    isConstant: false,
    at(time) {
      for (let last = times.length - 1; times[last] < time; last++) {
        times.push(shapes.reach(times[last], Math.min(time, times[last] + 2 / cAbs(rate))).end);
        values.push(from(last, times[last + 1]));
      }
      while (times[piece] > time) piece--;
      while (times[piece + 1] <= time) piece++;
      return time === times[piece] ? values[piece] : from(piece, time);
    },
  };
}
